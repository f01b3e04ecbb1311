"""The operations that answer an operator's questions.

A finding is something that makes an answer doubtful, such as a missing price. A break is a position
on which the ledger and an outside statement disagree.
"""

from collections.abc import Iterable
from dataclasses import replace

from .. import results
from ..domain.positions.movements import ADJUSTMENTS, Assigned, Delivered, Exercised
from ..presentation import answer_wording
from ..presentation import columns as col
from ..presentation.action_wording import describe_step, working
from ..presentation.columns import Column
from ..presentation.description import Arguments, Block
from ..presentation.listings import Listing
from . import parameters as p
from .money import MONEY
from .operation import FileParameter, ForMembers, Job, OutputFile, Parameter, Query, Visible

_DAILY_FIELDS = (
    "clearing_member account contract opening quantity price size value variation date member "
    "commit"
)
_POSITION_REPORT_FIELDS = (
    "account contract member clearing_member price opening corporate_actions trades transfers "
    "exercised assigned from_exercises from_assignments expired closing"
)
_HOLDING_FIELDS = "account contract quantity"
_DETAILED_HOLDING_FIELDS = (
    f"{_HOLDING_FIELDS} member clearing_member underlying expiry strike option_type"
)
_BREAK_FIELDS = "account contract ledger statement difference explanation"
_ACTION_FIELDS = "id kind underlying ldt ex_date status factor strike_factor replaces replaced_by"
_ALLOCATION_FIELDS = "contract new_contract account member before exact after rounding given"
_ALLOCATION_COLUMNS = (
    col.CONTRACT,
    col.NEW_CONTRACT.optional(),
    col.ACCOUNT,
    col.MEMBER.optional(),
    col.BEFORE,
    Column("exact"),
    col.AFTER,
    Column("rounding"),
    Column("source"),
)
_HELD_ON = p.day("as_of", "Start from this date's positions. By default, all before the Ex-date.")
# A history line's counterpart is the other end of its movement. For these causes that is a
# contract. For any other it is someone's account, which a member may not see.
_CAUSES_WITH_A_CONTRACT = {cause.verb for cause in (*ADJUSTMENTS, Exercised, Assigned, Delivered)}


def _end_of_day_columns(rows: Iterable[results.DailyPosition], given: Arguments) -> list[Column]:
    """Return the columns of `end-of-day` on a terminal, where one day needs fewer than a period."""
    position = [col.ACCOUNT, col.CONTRACT, col.OPENING, col.QUANTITY, col.PRICE]
    money = [col.VALUE, col.VARIATION]
    if given["to"]:
        return [col.DATE, col.MEMBER.optional(), *position, col.SIZE, *money]
    # Sizes are shown if any was adjusted, which puts a mark such as CA1 at the end of the code. The
    # expiry and its space are skipped, so that an underlying that starts with CA is not a match.
    if any(" CA" in row.contract[len("15JUN22 ") :] for row in rows):
        position.append(col.SIZE)
    return [col.CLEARING_MEMBER.headed("Clearer").optional(), *position, *money]


def _period_in_title(given: Arguments) -> str:
    return f"from {given['date']} to {given['to']}" if given["to"] else ""


def _steps_of_one_action(records: list[results.ActionRecord], given: Arguments) -> list[Block]:
    if not given["id"]:
        return []
    return [describe_step(step) for record in records for step in record.history]


OPERATIONS = (
    Query(
        name="check",
        job=Job.DAY,
        help="List what makes the ledger's answers doubtful.\n\nIt fails if there is any finding.",
        example="--as-of 2022-03-16",
        parameters=(
            p.day("as_of", "The day to check. By default, the latest with a trade or a price."),
            p.KNOWN_AT,
            p.flag("all", "Include advisories, and acknowledged findings."),
        ),
        row=results.Finding,
        columns="code message stops_close date contract action accounts id underlying reference "
        "amount acknowledged_by acknowledged_in reason advisory",
        failed=lambda findings: any(
            not (finding.acknowledged_by or finding.advisory) for finding in findings
        ),
        listing=Listing(
            title="Findings",
            question="What makes the answers doubtful?",
            columns=(
                col.ID,
                col.FINDING,
                col.MESSAGE,
                Column("stops_close"),
                Column("advisory", read=lambda finding: finding.advisory or None).optional(),
                Column("action").optional(),
                Column("acknowledged_by").optional(),
                col.REASON.optional(),
            ),
            nothing="There are no findings.",
            terminal_columns=(
                col.ID,
                col.CODE,
                Column("stops_close"),
                Column("advisory", read=lambda finding: finding.advisory or None).optional(),
                Column("acknowledged_by").optional(),
                col.MESSAGE,
            ),
        ),
    ),
    *MONEY,
    Query(
        name="positions",
        job=Job.QUESTIONS,
        help="Show who holds what.",
        example="--as-of 2022-03-16 --underlying AGL",
        parameters=(*p.CLOCKS, *p.FILTERS, p.DETAILS),
        row=results.Holding,
        detailed_row=results.DetailedHolding,
        columns=lambda given: _DETAILED_HOLDING_FIELDS if given.get("details") else _HOLDING_FIELDS,
        listing=Listing(
            title="Positions",
            question="Who holds what?",
            columns=(col.ACCOUNT, col.CONTRACT, col.QUANTITY),
            detail_columns=(col.MEMBER, col.CLEARING_MEMBER, *col.OF_A_CONTRACTS_CODE),
            nothing="No position is open.",
        ),
        for_members=ForMembers(
            "date",
            [
                Visible(results.Holding, _HOLDING_FIELDS),
                Visible(results.DetailedHolding, _DETAILED_HOLDING_FIELDS),
            ],
        ),
    ),
    Query(
        name="end-of-day",
        job=Job.DAY,
        help="Show the daily position record, with values.",
        example="2022-03-16 --format csv",
        parameters=(p.DATE, p.TO, p.KNOWN_AT, *p.FILTERS),
        row=results.DailyPosition,
        columns=_DAILY_FIELDS,
        first_date="date",
        listing=Listing(
            title="End of day",
            question="How did a position build up?",
            columns=(
                col.DATE,
                col.MEMBER.optional(),
                col.ACCOUNT,
                col.CONTRACT,
                col.OPENING,
                col.QUANTITY.headed("Closing"),
                col.PRICE,
                col.SIZE,
                col.VALUE,
                col.VARIATION,
            ),
            nothing="Nothing was held or moved.",
            terminal_columns=_end_of_day_columns,
            group_by=(col.DATE, col.MEMBER, col.CLEARING_MEMBER, col.ACCOUNT, col.CONTRACT),
            subject=_period_in_title,
        ),
        for_members=ForMembers("date", [Visible(results.DailyPosition, _DAILY_FIELDS)]),
    ),
    Query(
        name="sizes",
        job=Job.QUESTIONS,
        help="Show each contract's size on a date.",
        example='2022-03-16 --contract "15JUN22 AGL PHY"',
        parameters=(p.DATE, p.KNOWN_AT, *p.FILTERS),
        row=results.ContractSize,
        columns="date contract size",
        listing=Listing(
            title="Contract sizes",
            question="How many shares is a contract for?",
            columns=(col.CONTRACT, col.SIZE),
            nothing="Nothing is held.",
        ),
        for_members=ForMembers("date", [Visible(results.ContractSize, "date contract size")]),
    ),
    Query(
        name="position-report",
        job=Job.DAY,
        help="Write a FIX PositionReport for each position.",
        example="2022-03-16 --output positions.xml",
        parameters=(p.DATE, p.KNOWN_AT, *p.FILTERS),
        output=OutputFile("FIXML (.xml) or tag=value (.fix).", ("xml", "fix")),
        row=results.PositionReport,
        columns=_POSITION_REPORT_FIELDS,
        describe=answer_wording.describe_position_report,
        paged=False,
        for_members=ForMembers("date", [Visible(results.PositionReport, _POSITION_REPORT_FIELDS)]),
    ),
    Query(
        name="reconcile",
        job=Job.DAY,
        help="""Compare a statement with the ledger.

        The statement is someone else's list of positions: a table with the columns account,
        contract and quantity, or FIX PositionReports. If it names no account, it is taken to be
        for the one given as --account. The command fails if any position differs, which is called
        a break.""",
        example="statement.csv --as-of 2022-03-16",
        parameters=(
            p.argument(Parameter("file", "FILE", "The statement.", FileParameter)),
            *p.CLOCKS,
            *p.FILTERS,
            p.DECIMAL_MARK,
            p.LAYOUT,
            replace(
                p.flag("record", "Record the statement. Each break then becomes a finding."),
                for_members=False,
            ),
        ),
        writes_if="record",
        body="Reconciling",
        row=results.Break,
        columns=_BREAK_FIELDS,
        describe=answer_wording.describe_breaks,
        failed=bool,  # The result is a list of breaks, so any at all is a failure.
        paged=False,
        for_members=ForMembers("date", [Visible(results.Break, _BREAK_FIELDS)]),
    ),
    Query(
        name="history",
        job=Job.QUESTIONS,
        help="Explain one position, line by line.",
        example='--account ALPHA --contract "15JUN22 AGL PHY"',
        parameters=(
            *p.CLOCKS,
            p.required(p.ACCOUNT, "The account."),
            p.required(p.CONTRACT, "The contract."),
        ),
        row=results.HistoryLine,
        columns="date cause reference contract counterpart movement price quantity commit actor "
        "reason",
        listing=Listing(
            title="History",
            question="How did one position come about?",
            columns=(
                col.DATE,
                col.CAUSE,
                col.REFERENCE,
                col.CONTRACT,
                Column("counterpart").optional(),
                col.MOVEMENT,
                col.PRICE,
                col.QUANTITY.headed("Held"),
                col.COMMIT,
                col.ACTOR.optional(),
                col.REASON.optional().pinned(),
            ),
            terminal_columns=(
                col.DATE,
                col.CAUSE,
                col.REFERENCE.headed("Id"),
                col.CONTRACT,
                col.MOVEMENT,
                col.PRICE.optional(),
                col.QUANTITY.headed("Held"),
                col.COMMIT,
                col.ACTOR,
                col.REASON.optional(),
            ),
            group_by=(col.CONTRACT, col.DATE, col.ACTOR),
            subject=lambda given: f"of {given['account']}",
        ),
        for_members=ForMembers(
            "account",
            [
                Visible(
                    results.HistoryLine,
                    "date cause reference contract counterpart movement price quantity commit",
                    owned_on="date",
                    only_if={"counterpart": lambda line: line.cause in _CAUSES_WITH_A_CONTRACT},
                )
            ],
        ),
    ),
    Query(
        name="actions",
        job=Job.CORPORATE_ACTIONS,
        help="List the corporate actions, or show one's history.",
        example="111/2022",
        parameters=(
            *p.CLOCKS,
            replace(p.ACTION, required=False, help="Show this action's terms and history."),
            p.UNDERLYING,
        ),
        row=results.ActionRecord,
        columns=_ACTION_FIELDS,
        listing=Listing(
            title="Corporate actions",
            question="Which actions were there, and where is the notice?",
            columns=(
                col.EX_DATE,
                col.ACTION_ID,
                col.UNDERLYING,
                col.KIND,
                col.LDT,
                col.STATUS,
                col.FACTOR,
                col.STRIKE_FACTOR,
                col.REPLACES.optional(),
                col.REPLACED_BY.optional(),
            ),
            nothing="No action is announced.",
            terminal_columns=(
                col.ID,
                col.KIND,
                col.UNDERLYING,
                col.LDT,
                col.EX_DATE,
                col.STATUS,
                col.FACTOR.optional(),
                col.STRIKE_FACTOR.optional(),
                col.REPLACES.optional(),
                col.REPLACED_BY.optional(),
            ),
            group_by=(col.UNDERLYING, col.KIND),
            footer=_steps_of_one_action,
        ),
        for_members=ForMembers(
            "public",
            [
                Visible(results.ActionRecord, f"{_ACTION_FIELDS} action history"),
                Visible(
                    results.Step,
                    "step commit time action close fx allocation factor strike_factor "
                    "replaces replaced_by",
                ),
            ],
        ),
    ),
    Query(
        name="allocation",
        job=Job.CORPORATE_ACTIONS,
        help="Show each account's exact share and its rounding.",
        example="111/2022 --member M1",
        parameters=(p.KNOWN_AT, p.ACTION, *p.FILTERS),
        row=results.AccountShare,
        columns=_ALLOCATION_FIELDS,
        listing=Listing(
            title="Allocation",
            question="What did an action do to each account?",
            columns=_ALLOCATION_COLUMNS,
            group_by=(col.CONTRACT, col.NEW_CONTRACT),
            subject=lambda given: f"of {given['id']}",
        ),
        for_members=ForMembers("ldt", [Visible(results.AccountShare, _ALLOCATION_FIELDS)]),
    ),
    Query(
        name="preview",
        job=Job.CORPORATE_ACTIONS,
        help="Show what an announced action would give each account.",
        example="111/2022 --member M1",
        parameters=(p.ACTION, *p.ACTION_INPUTS, _HELD_ON, p.KNOWN_AT, *p.FILTERS),
        row=results.AccountShare,
        columns=_ALLOCATION_FIELDS,
        listing=Listing(
            title="Preview",
            question="What will an action do to each account?",
            columns=_ALLOCATION_COLUMNS,
            nothing="No position would be adjusted.",
            working=lambda preview: working(preview.adjustment),
            group_by=(col.CONTRACT, col.NEW_CONTRACT),
            subject=lambda given: f"of {given['id']}",
        ),
        for_members=ForMembers("ldt", [Visible(results.AccountShare, _ALLOCATION_FIELDS)]),
    ),
    Query(
        name="status",
        job=Job.DAY,
        help="Show the latest commit, its hash and what is pending.",
        example="--format json",
        parameters=(p.KNOWN_AT,),
        row=results.Status,
        columns="commit hash time format_version open_positions not_applied expired_through "
        "findings closed_through",
        describe=answer_wording.describe_status,
        paged=False,
    ),
    Query(
        name="checklist",
        job=Job.DAY,
        help="Show the next day to close, and what is left to do.",
        example="--format json",
        parameters=(p.KNOWN_AT,),
        row=results.Checklist,
        columns="name state detail command",
        csv_rows_field="steps",
        describe=answer_wording.describe_checklist,
        paged=False,
    ),
    Query(
        name="market",
        job=Job.ADMINISTRATION,
        help="Show the market's settings.",
        example="--format json",
        parameters=(p.KNOWN_AT,),
        row=results.Market,
        columns="currency calendar zone book strict tolerance allocation rounding exercise options "
        "method payout_method approval dividends day_count rounding_account stop_on cash_limit",
        describe=answer_wording.describe_market,
        paged=False,
    ),
    Query(
        name="commits",
        job=Job.AUDIT,
        help="List the latest commits: who did what, and when.",
        example="--limit 5",
        parameters=(
            p.KNOWN_AT,
            Parameter("limit", "N", "How many of the latest.", int, 20, most=50_000),
        ),
        row=results.Commit,
        columns="commit time actor command reason hash approver",
        paged=False,
        listing=Listing(
            title="Commits",
            question="Who did what, and when?",
            columns=(
                col.COMMIT,
                col.TIME,
                col.ACTOR,
                col.APPROVER.optional(),
                Column("command"),
                col.REASON.optional(),
            ),
            nothing="Nothing has been recorded.",
            heading=lambda title, commits: f"{title} up to {commits.commit}",
        ),
    ),
)
