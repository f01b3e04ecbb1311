"""The columns of the tables that only one page of the console has."""

from ...presentation import columns as col
from ...presentation.columns import Column

# Today
WAITING_ACTIONS = (col.EX_DATE, col.ACTION_ID, col.UNDERLYING, col.KIND, col.STATUS)
APPLIED_ACTIONS = (col.EX_DATE, col.ACTION_ID, col.UNDERLYING, col.KIND, col.FACTOR)
PAYMENTS = {  # By the level at which the statement is added up.
    "account": (col.ACCOUNT, col.DUE, col.PAYABLE.optional()),
    "clearing_member": (col.CLEARING_MEMBER, col.DUE, col.PAYABLE.optional()),
}

# An action
DIFFERENCES = (Column("recorded"), Column("recomputed"))
STEPS = (
    Column("step", kind="words"),
    col.COMMIT,
    col.TIME,
    col.ACTOR.optional(),
    col.REASON.optional(),
    col.REPLACES.optional(),
    col.REPLACED_BY.optional(),
)
LATER_MOVEMENTS = (
    col.COMMIT,
    col.ACTOR,
    col.REASON,
    col.DATE,
    col.CAUSE,
    col.REFERENCE,
    col.ACCOUNT,
    col.CONTRACT,
    col.MOVEMENT,
)

# A commit
MOVEMENTS = (
    col.DATE,
    col.CAUSE,
    col.REFERENCE,
    col.ACCOUNT,
    col.MEMBER.optional(),
    col.CONTRACT,
    col.QUANTITY,
    col.PRICE,
    col.COUNTERPARTY.optional(),
    col.UNDONE_BY.optional(),
    col.ATTRIBUTES,
)
