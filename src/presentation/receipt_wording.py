"""How the receipt of a write reads. The type of the receipt says what there is to tell.

Several functions take `detailed`. It is for a page on which someone decides whether to confirm the
write: there is room for more than on a terminal, and the commit does not exist yet.
"""

from collections.abc import Sequence
from dataclasses import fields

from .. import results
from ..results import Market, MoneyMoved, Receipt, Restatement
from . import columns as col
from .action_wording import describe_adjustment, describe_terms
from .cells import label_for
from .columns import Column
from .description import Block, LabelledValue, RowTable, ValueList

MONEY_MOVED = "Money moved on closed days, to be paid at the next close"

_INPUT_NAMES = {
    "close": "closing price",
    "fx": "exchange rate",
    "factor": "position factor",
    "strike_factor": "strike factor",
    "allocation": "rounding",
    "insist": "acceptance of an unusual figure",
}
_REPLACED_HOLDING = (col.ACCOUNT, col.CONTRACT, col.BEFORE, col.AFTER)
_TALLY = (col.KIND, Column("recorded"), Column("amended"), Column("unchanged"), Column("cancelled"))
_ANNOUNCED_ACTION = (
    col.ID,
    col.UNDERLYING,
    col.KIND,
    col.LDT,
    col.EX_DATE,
    Column("terms", kind="prose"),
    Column("needs", read=lambda action: action.needs or None).optional(),
    Column("change"),
)
_FINDING = (col.ID, col.CODE, col.DATE, col.CONTRACT)
_FINDING_IN_DETAIL = (
    col.ID,
    col.FINDING,
    col.DATE.optional(),
    col.CONTRACT.optional(),
    Column("action").optional(),
    col.REFERENCE.optional(),
    col.AMOUNT.optional(),
    col.MESSAGE,
)
_CLEARING_MEMBER_TOTAL = (
    col.CLEARING_MEMBER,
    Column("accounts"),
    Column("gains", kind="money"),
    Column("losses", kind="money"),
    col.PAYABLE,
)
# Who is billed for a change. `party` is None for a change that was stored in format 2.
_PARTY = (
    Column("member", read=lambda change: change.party and change.party.member).optional(),
    Column(
        "clearing_member",
        short_heading="Clearer",
        read=lambda change: change.party and change.party.clearing_member,
    ).optional(),
)


def describe_outcome(receipt: Receipt, *, detailed: bool = False) -> list[Block]:
    """Return what a write itself did. A bare `Receipt` has nothing to tell."""
    match receipt:
        case results.Configuration():
            return [_changed_settings(receipt) if detailed else ValueList(settings(receipt.market))]
        case results.Recording():
            return [RowTable(receipt.tallies, _TALLY) if receipt.tallies else "There are no rows."]
        case results.Cancellation():
            return [_cancellation(receipt)]
        case results.Undoing():
            return [_undoing(receipt)]
        case results.Acknowledgement():
            columns = _FINDING_IN_DETAIL if detailed else _FINDING
            return [RowTable(receipt.findings, columns, "Acknowledged:")]
        case results.Announcement() if receipt.actions:
            return [RowTable(receipt.actions, _ANNOUNCED_ACTION)]
        case results.Announcement():
            return [describe_terms(receipt.action)]
        case results.Application():
            return describe_adjustment(receipt)
        case results.ActionRevision():
            return _revision(receipt, detailed)
        case results.Expiry():
            return _expiry(receipt)
        case results.DayClose():
            return _day_close(receipt, detailed)
        case results.Reconciliation():
            return [
                RowTable(receipt.breaks, col.OF_A_BREAK, "Breaks"),
                RowTable(receipt.replaced, _REPLACED_HOLDING, "It overrules an earlier statement:"),
            ]
    return []


def awaiting_approval(proposal: int) -> str:
    """Say that a write was only proposed, and what must happen next."""
    return f"This is only proposed. Someone else must run: exdate approve {proposal}"


def settings(market: Market) -> list[LabelledValue]:
    """Return all of a market's settings, each under the key that a settings file gives it."""
    return [LabelledValue(key.name, getattr(market, key.name)) for key in fields(market)]


def _changed_settings(receipt: results.Configuration) -> ValueList:
    changed = [
        LabelledValue(label_for(key), getattr(receipt.market, key)) for key in receipt.changed_keys
    ]
    return ValueList(changed, "Settings that change" if changed else "")


def _cancellation(receipt: results.Cancellation) -> Block:
    cancelled = f"Cancelled {receipt.kind} {receipt.id}"
    if not receipt.undone:  # A cash entry, for one, moves no position.
        return f"{cancelled}." if receipt.changed else ""
    columns = (col.DATE, col.ACCOUNT, col.CONTRACT, col.QUANTITY)
    return RowTable(receipt.undone, columns, f"{cancelled}, which had moved:")


def _undoing(receipt: results.Undoing) -> Block:
    undid = f"Undid commit {receipt.undone_commit}, {receipt.command}"
    if not receipt.taken_back:
        return f"{undid}." if receipt.changed else ""
    return RowTable(receipt.taken_back, (col.KIND, Column("name"), Column("now")), f"{undid}:")


def _revision(receipt: results.ActionRevision, detailed: bool) -> list[Block]:
    blocks: list[Block] = []
    if receipt.replaces:
        blocks.append(f"{receipt.replaces} ends, and {receipt.id} replaces it.")
    if receipt.status == "applied":
        blocks += describe_adjustment(receipt)
    else:
        blocks.append(describe_terms(receipt.action))
    if receipt.reused and detailed:
        names = ", ".join(_INPUT_NAMES.get(name, name) for name in receipt.reused)
        blocks.append(f"Reused from the earlier application: {names}.")
    elif receipt.reused:
        flags = ", ".join(f"--{name.replace('_', '-')}" for name in receipt.reused)
        blocks.append(f"Reused from the earlier application: {flags}.")
    if receipt.left_announced:
        blocks.append("The old terms are reversed. The new ones are left announced, NOT applied.")
    return blocks


def _expiry(receipt: results.Expiry) -> list[Block]:
    heading = f"Expired up to {receipt.through}"
    if not (receipt.contracts or receipt.restated):
        heading += ": nothing was open."
    columns = list(col.OF_AN_EXPIRED_CONTRACT)
    if any(contract.exercised for contract in receipt.contracts):
        columns.append(Column("exercised"))
    return [heading, RowTable(receipt.contracts, columns)]


def _day_close(receipt: results.DayClose, detailed: bool) -> list[Block]:
    net = [
        LabelledValue(column.heading, getattr(receipt, column.field), column.kind)
        for column in (col.VARIATION, col.CASH, col.CORRECTION, col.DUE, col.PAYABLE)
    ]
    heading = f"{receipt.date} is closed. The net of all {receipt.accounts} accounts:"
    blocks: list[Block] = [ValueList(net, heading)]
    if detailed:
        title = "Money that moves. A positive payable is paid to the clearing member"
        blocks.append(RowTable(receipt.clearing_members, _CLEARING_MEMBER_TOTAL, title))
        blocks.append(RowTable(receipt.overridden, _FINDING_IN_DETAIL, "Overridden"))
    elif any(total.clearing_member for total in receipt.clearing_members):
        blocks.append(RowTable(receipt.clearing_members, _CLEARING_MEMBER_TOTAL))
    return blocks


def restatements_table(restatements: Sequence[Restatement]) -> RowTable:
    """Return the positions on which an earlier adjustment or expiry now comes out differently."""
    columns = [
        col.DATE,
        col.REFERENCE.headed("Cause"),
        col.ACCOUNT,
        col.CONTRACT,
        Column("movement_before", "Old move"),
        Column("movement_after", "New move"),
    ]
    if any(row.price_before or row.price_after for row in restatements):
        columns.append(Column("price_before", "Old price", kind="money"))
        columns.append(Column("price_after", "New price", kind="money"))
    columns.append(Column("quantity_before", "Old qty"))
    columns.append(Column("quantity_after", "New qty"))
    title = "Restated: what each adjustment or expiry moves, and the position at that day's close"
    return RowTable(restatements, columns, title, group_by=(col.DATE, col.REFERENCE, col.CONTRACT))


def money_moved_table(
    changes: Sequence[MoneyMoved], title: str = MONEY_MOVED, *, detailed: bool = False
) -> RowTable:
    """Return the changes to the figures of closed days. Most are to variation alone."""
    columns = [col.DATE, col.ACCOUNT, col.CONTRACT.optional()]
    if any(change.cause != "variation" for change in changes):
        columns += [col.CAUSE, *_PARTY]
    if detailed:
        columns += [Column("before", kind="money"), Column("after", kind="money"), col.AMOUNT]
    else:
        columns += [col.AMOUNT, col.COMMIT]
    return RowTable(changes, columns, title, group_by=(col.DATE, col.CONTRACT))
