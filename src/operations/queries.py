"""The operations that answer an operator's questions."""

from dataclasses import replace

from .. import results
from ..domain.positions.movements import ADJUSTMENTS, Assigned, Delivered, Exercised
from . import parameters as p
from .money import MONEY
from .operation import FileParameter, ForMembers, Listing, OutputFile, Parameter, Query, Visible

_DAILY = (
    "clearing_member account contract opening quantity price size value variation date member "
    "commit"
)
_REPORTED = (
    "account contract member clearing_member price opening corporate_actions trades transfers "
    "exercised assigned from_exercises from_assignments expired closing"
)
_BREAK = "account contract ledger statement difference explanation"
_ACTION = "id kind underlying ldt ex_date status factor strike_factor"
_SHARE = "contract new_contract account member before exact after rounding given"
_WITH_A_CONTRACT = {cause.verb for cause in (*ADJUSTMENTS, Exercised, Assigned, Delivered)}

OPERATIONS = (
    Query(
        name="check",
        help="List what makes the ledger's answers doubtful.\n\nIt fails if there is any finding.",
        example="--as-of 2022-03-16",
        parameters=(
            p.day("as_of", "By default, the latest with a trade or a price."),
            p.KNOWN_AT,
            p.flag("all", "Also those that were acknowledged."),
        ),
        row=results.Finding,
        columns="code message stops_close date contract action accounts id underlying reference "
        "amount acknowledged_by acknowledged_in reason",
        failed=lambda findings: any(not its.acknowledged_by for its in findings),
        listing=Listing(
            "Findings",
            "What makes the answers doubtful?",
            "id code:Finding message stops_close action? acknowledged_by? reason?",
            "There are no findings.",
            on_terminal="id code stops_close acknowledged_by? message",
        ),
    ),
    *MONEY,
    Query(
        name="positions",
        help="Show who holds what.",
        example="--as-of 2022-03-16 --underlying AGL",
        parameters=(*p.CLOCKS, *p.FILTERS),
        row=results.Holding,
        columns="account contract quantity",
        listing=Listing(
            "Positions", "Who holds what?", "account contract quantity", "No position is open."
        ),
        for_members=ForMembers("date", [Visible(results.Holding, "account contract quantity")]),
    ),
    Query(
        name="end-of-day",
        help="Show the daily position record, with values.",
        example="2022-03-16 --format csv",
        parameters=(p.DATE, p.TO, p.KNOWN_AT, *p.FILTERS),
        row=results.DailyPosition,
        columns=_DAILY,
        first_date="date",
        listing=Listing(
            "End of day",
            "How did a position build up?",
            "date member? account contract opening quantity:Closing price size value variation",
            "Nothing was held or moved.",
            on_terminal="date member? account contract opening quantity price size value variation",
            groups="date member account contract",
        ),
        for_members=ForMembers("date", [Visible(results.DailyPosition, _DAILY)]),
    ),
    Query(
        name="position-report",
        help="Write a FIX PositionReport for each position.",
        example="2022-03-16 --output positions.xml",
        parameters=(p.DATE, p.KNOWN_AT, *p.FILTERS),
        output=OutputFile("FIXML (.xml) or tag=value (.fix).", ("xml", "fix")),
        row=results.PositionReport,
        columns=_REPORTED,
        paged=False,
        for_members=ForMembers("date", [Visible(results.PositionReport, _REPORTED)]),
    ),
    Query(
        name="reconcile",
        help="""Compare a statement with the ledger.

        The statement is a table with the columns account, contract and quantity, or FIX
        PositionReports. It fails if there is a break.""",
        example="statement.csv --as-of 2022-03-16",
        parameters=(
            p.argument(Parameter("file", "FILE", "The statement.", FileParameter)),
            *p.CLOCKS,
            *p.FILTERS,
            p.DECIMAL_MARK,
            p.LAYOUT,
            replace(
                p.flag("record", "Keep it. Each break then stands as a finding."), for_members=False
            ),
        ),
        writes_if="record",
        body="Reconciling",
        row=results.Break,
        columns=_BREAK,
        failed=bool,
        paged=False,
        for_members=ForMembers("date", [Visible(results.Break, _BREAK)]),
    ),
    Query(
        name="history",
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
            "History",
            "How did one position come about?",
            "date cause reference contract counterpart? movement price quantity:Held commit "
            "actor? reason?",
            on_terminal="date cause reference:Id contract movement:Move price? quantity:Held "
            "commit actor reason?",
            groups="contract date actor",
        ),
        for_members=ForMembers(
            "account",
            [
                Visible(
                    results.HistoryLine,
                    "date cause reference contract counterpart movement price quantity commit",
                    owned_on="date",
                    only_if={"counterpart": lambda line: line.cause in _WITH_A_CONTRACT},
                )
            ],
        ),
    ),
    Query(
        name="actions",
        help="List the corporate actions, or show one's history.",
        example="111/2022",
        parameters=(
            *p.CLOCKS,
            replace(p.ACTION, required=False, help="Show this action's terms and history."),
            p.UNDERLYING,
        ),
        row=results.ActionRecord,
        columns=_ACTION,
        listing=Listing(
            "Corporate actions",
            "Which actions were there, and where is the notice?",
            "ex_date:Ex-date id:Action underlying kind ldt:LDT status factor strike_factor",
            "No action is announced.",
            on_terminal="id kind underlying ldt:LDT ex_date:Ex-date status factor? strike_factor?",
            groups="underlying kind",
        ),
        for_members=ForMembers(
            "public",
            [
                Visible(results.ActionRecord, f"{_ACTION} action history"),
                Visible(
                    results.Step, "step commit time action close fx allocation factor strike_factor"
                ),
            ],
        ),
    ),
    Query(
        name="allocation",
        help="Show each account's exact share and its rounding.",
        example="111/2022 --member M1",
        parameters=(p.KNOWN_AT, p.ACTION, *p.FILTERS),
        row=results.AccountShare,
        columns=_SHARE,
        listing=Listing(
            "Allocation",
            "What did an action do to each account?",
            "contract new_contract:Becomes? account member? before exact after rounding source",
            groups="contract new_contract",
        ),
        for_members=ForMembers("ldt", [Visible(results.AccountShare, _SHARE)]),
    ),
    Query(
        name="status",
        help="Show the latest commit, its hash and what is pending.",
        example="--format json",
        parameters=(p.KNOWN_AT,),
        row=results.Status,
        columns="commit hash time format_version open_positions not_applied expired_through "
        "findings closed_through",
        paged=False,
    ),
    Query(
        name="market",
        help="Show the market's settings.",
        example="--format json",
        parameters=(p.KNOWN_AT,),
        row=results.Market,
        columns="currency calendar zone book strict tolerance allocation rounding exercise options "
        "method payout_method approval",
        paged=False,
    ),
    Query(
        name="commits",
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
            "Commits",
            "Who did what, and when?",
            "commit time actor approver? command reason?",
            "Nothing has been recorded.",
        ),
    ),
)
