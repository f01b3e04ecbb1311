"""The operations that answer a regulator."""

from typing import Literal

from .. import results
from ..presentation import columns as col
from ..presentation.answer_wording import describe_document
from ..presentation.columns import Column
from ..presentation.description import Arguments
from ..presentation.listings import Listing
from . import parameters as p
from .operation import ForMembers, Job, OutputFile, Parameter, Query, Visible

_WHO_RECORDED_COLUMNS = (col.COMMIT, col.TIME.headed("Recorded").optional(), col.ACTOR.optional())
_AMENDMENT_COLUMNS = (col.COMMIT, col.ACTOR, col.APPROVER.optional(), col.DATE, col.KIND, col.ID)
_PROPOSAL_COLUMNS = (
    Column("proposal"),
    col.STATUS,
    Column("command"),
    col.ACTOR,
    Column("decided_by").optional(),
)
_WOULD_DO = Column("would_do", kind="prose", read=lambda proposal: "\n".join(proposal.summary))
_HOLDER = Column("holder")
_OPEN_INTEREST = Column("open_interest")
_ACTUAL_EXPIRY = Column("actual_expiry").optional()
_START = Column("start", "From")
_END = Column("end", "To")

_JOURNAL_FIELDS = (
    "date cause reference account member contract quantity price counterparty commit time actor "
    "reason clearing_member undone_by attributes"
)
# A member sees no attributes, even on its own side of a trade. They are free text, and may name the
# other side's trader or client.
_JOURNAL_FIELDS_FOR_MEMBERS = (
    "date cause reference account member contract quantity price commit time clearing_member "
    "undone_by"
)
_CONTRACT_DETAILS = "underlying expiry strike option_type"

_ID = Parameter("id", "ID", "Only what has this id, with its amendments.")
_LATE = p.flag("late", "Also the facts that were first recorded for a day already closed.")


def _large_position_columns(rows: object, given: Arguments) -> list[Column]:
    """Return the columns of `large-positions` on a terminal. One account is on one side only."""
    columns = [col.CONTRACT, _HOLDER, col.QUANTITY, _OPEN_INTEREST, Column("share", "Percent")]
    return columns if given["by"] == "account" else [*columns, col.LONG, col.SHORT]


OPERATIONS = (
    Query(
        name="amendments",
        job=Job.CORRECTIONS,
        help="List every fact that was changed or taken back.",
        example="--from 2022-03-01 --underlying AGL",
        parameters=(*p.PERIOD, _ID, p.KNOWN_AT, *p.FILTERS, _LATE),
        row=results.Amendment,
        columns="date kind id old new commit time actor reason approver",
        listing=Listing(
            title="Amendments",
            question="What was changed or taken back?",
            columns=(
                *_AMENDMENT_COLUMNS,
                Column("old", kind="prose"),
                Column("new", kind="prose"),
                col.REASON.optional(),
            ),
            nothing="Nothing was changed.",
            terminal_columns=(*_AMENDMENT_COLUMNS, Column("change", kind="prose")),
            group_by=(col.COMMIT, col.ACTOR),
        ),
    ),
    Query(
        name="proposals",
        job=Job.DAY,
        help="List the writes that await a second person's approval.",
        example="--all",
        parameters=(p.flag("all", "Also those that were approved or rejected."),),
        row=results.Proposal,
        columns="proposal status command time actor reason decided_by decided_in would_do lines",
        paged=False,
        listing=Listing(
            title="Proposals",
            question="What awaits approval?",
            columns=(*_PROPOSAL_COLUMNS, col.REASON.optional(), Column("lines"), _WOULD_DO),
            nothing="No proposal waits.",
            terminal_columns=(*_PROPOSAL_COLUMNS, _WOULD_DO),
        ),
    ),
    Query(
        name="proposal",
        job=Job.DAY,
        help="""List all that one proposal would do, line by line.

        It has each record that was given, and each row of the dry run's result.""",
        example="12 --format csv",
        parameters=(
            p.argument(Parameter("number", "N", "Its number, as proposals shows it.", int)),
            p.KNOWN_AT,
        ),
        row=results.ProposalLine,
        columns="line kind change id date account counterparty contract quantity price value "
        "details before quantity_before price_before value_before usual_price attributes",
        listing=Listing(
            title="Proposal",
            question="What exactly was proposed?",
            columns=col.OF_A_PROPOSAL_LINE,
            nothing="It has no records or rows. The list of proposals says what it would do.",
            group_by=(col.KIND,),
            subject=lambda given: str(given["number"]),
            heading=lambda title, rows: f"{title}, line by line" + ("" if rows else ": none."),
        ),
    ),
    Query(
        name="journal",
        job=Job.QUESTIONS,
        help="""List every movement, with who made it and why.

        A correction is a line of its own, so the lines add up to the position.""",
        example="--account ALPHA --from 2022-03-01 --to 2022-03-31",
        parameters=(
            *p.PERIOD,
            *p.CLOCKS,
            *p.FILTERS,
            Parameter("cause", "CAUSE", "Only this cause, such as traded."),
            Parameter("actor", "NAME", "Only this actor's commits.", for_members=False),
            Parameter("commit", "N", "Only this commit.", int),
            _ID,
            Parameter(
                "back_dated",
                None,
                "Only what was written to a closed day, or dated before a trade already known.",
                bool,
                False,
                for_members=False,
            ),
            p.DETAILS,
        ),
        row=results.JournalLine,
        detailed_row=results.DetailedJournalLine,
        columns=lambda given: (
            f"{_JOURNAL_FIELDS} {_CONTRACT_DETAILS}" if given.get("details") else _JOURNAL_FIELDS
        ),
        first_date="from_",
        listing=Listing(
            title="Journal",
            question="What did a client do?",
            columns=(
                col.DATE,
                col.CAUSE,
                col.REFERENCE,
                col.ACCOUNT,
                col.MEMBER.optional(),
                col.CONTRACT,
                col.QUANTITY,
                col.PRICE,
                col.COUNTERPARTY.optional(),
                col.COMMIT,
                col.ACTOR.optional(),
                col.REASON.optional().pinned(),
                col.UNDONE_BY.optional(),
                col.ATTRIBUTES,
            ),
            detail_columns=(col.MEMBER, col.CLEARING_MEMBER, *col.OF_A_CONTRACTS_CODE),
            nothing="Nothing moved.",
            terminal_columns=(
                col.DATE,
                col.CAUSE,
                col.REFERENCE.headed("Id"),
                col.ACCOUNT,
                col.CONTRACT,
                col.QUANTITY,
                col.PRICE.optional(),
                col.COUNTERPARTY.optional(),
                col.COMMIT,
                col.ACTOR,
                col.UNDONE_BY.optional(),
                col.REASON.optional(),
                col.ATTRIBUTES,
            ),
            group_by=(col.DATE, col.COMMIT, col.ACTOR, col.CONTRACT, col.ACCOUNT),
        ),
        for_members=ForMembers(
            "rows",
            [
                Visible(results.JournalLine, _JOURNAL_FIELDS_FOR_MEMBERS, owned_on="date"),
                Visible(
                    results.DetailedJournalLine,
                    f"{_JOURNAL_FIELDS_FOR_MEMBERS} {_CONTRACT_DETAILS}",
                    owned_on="date",
                ),
            ],
        ),
    ),
    Query(
        name="changes",
        job=Job.CORRECTIONS,
        help="Show the positions that differ from what was known earlier.",
        example="--since 12 --as-of 2022-03-16",
        parameters=(
            Parameter(
                "since",
                "COMMIT|TIME",
                "The earlier commit or time to compare with.",
                required=True,
                example="1",
            ),
            *p.CLOCKS,
            *p.FILTERS,
        ),
        row=results.Change,
        columns="account contract before after",
        listing=Listing(
            title="Changes",
            question="What changed since we reported?",
            columns=(col.ACCOUNT, col.CONTRACT, col.BEFORE, col.AFTER),
            nothing="No position changed.",
            subject=lambda given: f"since {given['since']},",
        ),
        for_members=ForMembers("date", [Visible(results.Change, "account contract before after")]),
    ),
    Query(
        name="large-positions",
        job=Job.QUESTIONS,
        help="Show who holds a large share of a contract.",
        example="--share 5 --by member",
        parameters=(
            *p.CLOCKS,
            *p.FILTERS,
            Parameter(
                "share", "PERCENT", "The threshold, as a percentage of open interest.", default="5"
            ),
            p.BY,
        ),
        row=results.LargePosition,
        columns="holder contract quantity open_interest share long short",
        listing=Listing(
            title="Large positions",
            question="Who held 5% or more?",
            columns=(
                col.CONTRACT,
                _HOLDER,
                col.LONG,
                col.SHORT,
                col.QUANTITY.headed("Net"),
                _OPEN_INTEREST,
                Column("share", "Share %", kind="percent"),
            ),
            nothing="Nobody holds that much.",
            terminal_columns=_large_position_columns,
            group_by=(col.CONTRACT,),
        ),
    ),
    Query(
        name="open-interest",
        job=Job.QUESTIONS,
        help="Show long, short and net totals.",
        example="--by member --as-of 2022-03-16",
        parameters=(
            *p.CLOCKS,
            *p.FILTERS,
            Parameter("by", None, "What to total.", Literal["contract", "member"], "contract"),
        ),
        row=results.OpenInterest,
        columns=lambda given: (
            "member contract long short net"
            if given.get("by") == "member"
            else "contract long short net"
        ),
        listing=Listing(
            title="Open interest",
            question="How much is long, and how much short?",
            columns=(col.MEMBER.optional(), col.CONTRACT, col.LONG, col.SHORT, Column("net")),
            nothing="No position is open.",
        ),
        for_members=ForMembers(
            "date", [Visible(results.OpenInterest, "member contract long short net")]
        ),
    ),
    Query(
        name="prices",
        job=Job.QUESTIONS,
        help="List the settlement prices.",
        example="--from 2022-03-15 --underlying AGL",
        parameters=(*p.PERIOD, *p.CLOCKS, p.UNDERLYING, p.CONTRACT),
        row=results.PriceLine,
        columns="date contract price size commit time actor reason actual_expiry",
        first_date="from_",
        listing=Listing(
            title="Prices",
            question="Which prices were used?",
            columns=(
                col.DATE,
                col.CONTRACT,
                col.PRICE,
                col.SIZE,
                _ACTUAL_EXPIRY,
                *_WHO_RECORDED_COLUMNS,
                col.REASON.optional().pinned(),
            ),
            terminal_columns=(
                col.DATE,
                col.CONTRACT,
                col.PRICE,
                col.SIZE.optional(),
                _ACTUAL_EXPIRY,
                col.COMMIT,
                col.ACTOR,
                col.REASON.optional(),
            ),
            group_by=(col.DATE,),
        ),
        for_members=ForMembers(
            "public",
            [Visible(results.PriceLine, "date contract price size commit time actual_expiry")],
        ),
    ),
    Query(
        name="rates",
        job=Job.QUESTIONS,
        help="List the interest rates that fund CFDs.",
        example="--from 2022-03-15 --name RODI",
        parameters=(
            *p.PERIOD,
            *p.CLOCKS,
            Parameter("name", "NAME", "Only this rate: RODI or SABOR."),
        ),
        row=results.RateLine,
        columns="date name rate commit time actor reason",
        first_date="from_",
        listing=Listing(
            title="Rates",
            question="At which rates are CFDs funded?",
            columns=(
                col.DATE,
                Column("name"),
                Column("rate", "Percent a year"),
                *_WHO_RECORDED_COLUMNS,
                col.REASON.optional().pinned(),
            ),
            group_by=(col.DATE,),
        ),
        for_members=ForMembers("public", [Visible(results.RateLine, "date name rate commit time")]),
    ),
    Query(
        name="accounts",
        job=Job.QUESTIONS,
        help="List each account's members, or those in force on a date.",
        example="--as-of 2022-03-15",
        parameters=(*p.CLOCKS, *p.HOLDERS),
        row=results.AccountLine,
        columns="account member clearing_member start end commit time actor reason",
        listing=Listing(
            title="Accounts",
            question="Whose was each account?",
            columns=(
                col.ACCOUNT,
                col.MEMBER,
                col.CLEARING_MEMBER,
                _START,
                _END,
                *_WHO_RECORDED_COLUMNS,
                col.REASON.optional(),
            ),
            terminal_columns=(
                col.ACCOUNT,
                col.MEMBER,
                col.CLEARING_MEMBER,
                _START.optional(),
                _END.optional(),
                col.COMMIT,
                col.ACTOR,
                col.REASON.optional(),
            ),
            group_by=(col.CLEARING_MEMBER,),
        ),
        for_members=ForMembers(
            "rows",
            [
                Visible(
                    results.AccountLine,
                    "account member clearing_member start end commit time",
                    owned_on="start",
                )
            ],
        ),
    ),
    Query(
        name="document",
        job=Job.CORPORATE_ACTIONS,
        help="Write out the notice or terms file of an action.",
        example="111/2022 --output notice.pdf",
        parameters=(p.ACTION, p.KNOWN_AT),
        output=OutputFile("Where to write it."),
        row=results.KeptDocument,
        columns="id name sha256 size",
        describe=describe_document,
        paged=False,
        for_members=ForMembers(
            "public", [Visible(results.KeptDocument, "id name sha256 size content")]
        ),
    ),
)
