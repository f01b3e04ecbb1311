"""The queries about what is due, and what is delivered.

An account's due for a day is its variation margin, plus its cash entries and distributions, plus
any corrections to days that are already closed. A positive due is paid to the account.
"""

from .. import results
from ..domain.arithmetic import total
from ..presentation import answer_wording
from ..presentation import columns as col
from ..presentation.cells import cell_text
from ..presentation.columns import Column
from ..presentation.description import Arguments, Block
from ..presentation.listings import Listing
from . import parameters as p
from .operation import ForMembers, Job, Query, Visible

_DUE_FIELDS = (
    "account member clearing_member variation correction due provisional cash payable date commit"
)
_DUE_LINE_FIELDS = (
    "date account cause contract reference quantity price settlement size previous_size type "
    "amount commit"
)
_CASH_FIELDS = "date cash_id account member clearing_member type amount entry_date commit time"
_DISTRIBUTION_FIELDS = (
    "date account member clearing_member contract type per_share quantity size amount source "
    "reference working missing"
)
_DELIVERY_FIELDS = "date account member clearing_member underlying shares cash"

# A row names one of these, or several, as `by` asks.
_PARTY_COLUMNS = (col.ACCOUNT.optional(), col.MEMBER.optional(), col.CLEARING_MEMBER.optional())

_CASH_ID = Column("cash_id", "Id")
_TYPE = Column("type")
# It is shown only where it differs from the day on which the entry is due.
_ENTRY_DATE = Column(
    "entry_date", read=lambda line: None if line.entry_date == line.date else line.entry_date
).optional()
_PER_SHARE = Column("per_share", kind="money")
_SOURCE = Column("source")
_MISSING = Column("missing", kind="prose").optional()


def _total_due(lines: list[results.DueLine], given: Arguments) -> list[Block]:
    if not lines:
        return []
    due = total(line.amount for line in lines)
    return [f"Due: {cell_text(due, 'money')}"]


MONEY = (
    Query(
        name="statement",
        job=Job.DAY,
        help="Show what is due for a day, or for each day of a period.",
        example="2022-03-16 --by member",
        parameters=(p.DATE, p.TO, p.KNOWN_AT, *p.HOLDERS, p.BY),
        row=results.Due,
        columns=_DUE_FIELDS,
        describe=answer_wording.describe_statement,
        listing=Listing(
            title="Statement",
            question="What is due for a day?",
            columns=(
                *_PARTY_COLUMNS,
                col.VARIATION,
                col.CASH,
                col.CORRECTION,
                col.DUE.pinned(),
                col.PAYABLE.optional(),
            ),
            nothing="Nothing is due.",
        ),
        for_members=ForMembers(
            "date",
            [
                Visible(results.Due, f"{_DUE_FIELDS} corrections"),
                Visible(
                    results.MoneyMoved,
                    "date account contract before after amount commit cause",
                    owned_on="date",
                    paid_by="party",
                ),
            ],
        ),
    ),
    Query(
        name="explain",
        job=Job.DAY,
        help="Show the lines of one account's due.",
        example="2022-03-16 --account ALPHA",
        parameters=(
            p.DATE,
            p.required(p.ACCOUNT, "The account."),
            p.MEMBER,
            p.CLEARING_MEMBER,
            p.KNOWN_AT,
        ),
        row=results.DueLine,
        columns=f"{_DUE_LINE_FIELDS} reason working",
        listing=Listing(
            title="Explanation",
            question="How does an account's due add up?",
            columns=(
                col.DATE,
                col.CONTRACT.optional(),
                col.CAUSE,
                col.REFERENCE.optional(),
                Column("type").optional(),
                col.QUANTITY.optional(),
                col.PRICE.optional(),
                Column("settlement", kind="money").optional(),
                Column("previous_size").optional(),
                col.SIZE.optional(),
                col.AMOUNT.pinned(),
                col.COMMIT.optional(),
                col.REASON.optional(),
                col.WORKING.optional(),
            ),
            nothing="Nothing is due.",
            group_by=(col.DATE, col.CONTRACT),
            subject=lambda given: f"of {given['account']}",
            footer=_total_due,
        ),
        for_members=ForMembers("date", [Visible(results.DueLine, f"{_DUE_LINE_FIELDS} working")]),
    ),
    Query(
        name="cash",
        job=Job.QUESTIONS,
        help="List the cash entries, such as fees.",
        example="--from 2022-03-01 --to 2022-03-31 --member M1",
        parameters=(*p.PERIOD, *p.CLOCKS, *p.HOLDERS),
        row=results.CashLine,
        columns=f"{_CASH_FIELDS} actor reason",
        first_date="from_",
        listing=Listing(
            title="Cash entries",
            question="Which fees and other cash were booked?",
            columns=(
                col.DATE,
                _CASH_ID,
                col.ACCOUNT,
                col.MEMBER.optional(),
                col.CLEARING_MEMBER.optional(),
                _TYPE,
                col.AMOUNT,
                _ENTRY_DATE,
                col.COMMIT,
                col.ACTOR.optional(),
                col.REASON.optional().pinned(),
            ),
            nothing="No cash entry is due.",
            terminal_columns=(
                col.DATE,
                _CASH_ID,
                col.ACCOUNT,
                col.MEMBER.optional(),
                _TYPE,
                col.AMOUNT,
                _ENTRY_DATE,
                col.COMMIT,
                col.ACTOR,
                col.REASON.optional(),
            ),
            group_by=(col.DATE,),
        ),
        for_members=ForMembers("rows", [Visible(results.CashLine, _CASH_FIELDS, owned_on="date")]),
    ),
    Query(
        name="distributions",
        job=Job.QUESTIONS,
        help="List what dividends and funding pay to each account.",
        example="--from 2022-03-16 --to 2022-03-16 --underlying AGL",
        parameters=(*p.PERIOD, *p.CLOCKS, *p.FILTERS),
        row=results.DistributionLine,
        columns=_DISTRIBUTION_FIELDS,
        first_date="from_",
        listing=Listing(
            title="Distributions",
            question="Who got which dividends and funding?",
            columns=(
                col.DATE,
                col.ACCOUNT,
                col.MEMBER.optional(),
                col.CONTRACT,
                _TYPE,
                _PER_SHARE,
                col.QUANTITY,
                col.SIZE,
                col.AMOUNT.pinned(),
                _SOURCE,
                col.WORKING.optional(),
                _MISSING,
            ),
            nothing="Nothing is distributed.",
            terminal_columns=(
                col.DATE,
                col.ACCOUNT,
                col.CONTRACT,
                _TYPE,
                _PER_SHARE,
                col.QUANTITY,
                col.SIZE,
                col.AMOUNT,
                _SOURCE,
                _MISSING,
            ),
            group_by=(col.DATE, col.CONTRACT),
        ),
        for_members=ForMembers(
            "rows", [Visible(results.DistributionLine, _DISTRIBUTION_FIELDS, owned_on="date")]
        ),
    ),
    Query(
        name="deliveries",
        job=Job.QUESTIONS,
        help="List the shares and cash of a day's physically settled futures.",
        example="2022-06-15 --by member",
        parameters=(p.DATE, p.KNOWN_AT, *p.FILTERS, p.BY),
        row=results.Delivery,
        columns=_DELIVERY_FIELDS,
        listing=Listing(
            title="Deliveries",
            question="Who delivers which shares at an expiry?",
            columns=(*_PARTY_COLUMNS, col.UNDERLYING, Column("shares"), col.CASH),
            nothing="Nothing is delivered.",
        ),
        for_members=ForMembers("date", [Visible(results.Delivery, _DELIVERY_FIELDS)]),
    ),
)
