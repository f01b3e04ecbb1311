"""The operations that make a commit.

In their help, an action is a corporate action, and LDT is its last day to trade on the old terms.
An entry is a trade, a balance, a transfer or an exercise. A finding is something that makes an
answer doubtful, such as a missing price.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from .. import results
from ..domain.governance.settings import PRESETS
from ..presentation.description import Arguments
from .operation import FileParameter, Job, Parameter, PresetParameter, Write
from .parameters import ACTION, ACTION_INPUTS, DATE, DECIMAL_MARK, LAYOUT, argument, day, flag


class _AnnouncedRow(NamedTuple):
    id: str
    commit: int | None
    needs: tuple[str, ...]


def _announced_rows(receipt: results.Announcement) -> list[_AnnouncedRow]:
    """Return a row of CSV for each action that was given."""
    actions: Sequence[results.AnnouncedAction | results.Announcement] = receipt.actions or [receipt]
    return [_AnnouncedRow(action.id, receipt.commit, action.needs) for action in actions]


def _market_state_text(given: Arguments, *, is_open: bool) -> str:
    return f"The market is {'open' if is_open else 'closed'} on {given['date']}."


_DATE_ORDER = Parameter(
    "date_order",
    None,
    "How to read a date such as 03/04/2022.",
    Literal["dmy", "mdy", "ymd"],
)
_PROPOSAL = argument(Parameter("proposal", "N", "Its number, as proposals shows it.", int))

OPERATIONS = (
    Write(
        name="configure",
        job=Job.ADMINISTRATION,
        help="""Record the market's settings, from a preset or a file.

        A file by itself changes only the keys that it gives. A preset replaces all the settings,
        and a file given with it then changes the preset's. Loosening a control needs a reason.""",
        example="jse market.toml",
        parameters=(
            Parameter(
                "preset",
                "PRESET",
                f"An exchange's usual settings: {' or '.join(PRESETS)}.",
                PresetParameter,
                positional=True,
            ),
            Parameter("file", "FILE", "Settings, as TOML.", FileParameter, positional=True),
        ),
        receipt=results.Configuration,
        columns="commit changed changed_keys",
        creates=True,
    ),
    Write(
        name="import",
        job=Job.DAY,
        help="""Record tables of trades, prices and more.

        Reads CSV, TSV and workbooks, each recognised by its columns, and FIX trade reports. All the
        files make one commit, or none. Importing a file again changes nothing.""",
        example="trades.csv accounts.xlsx",
        parameters=(
            argument(Parameter("files", "FILE", "One or more tables.", list[FileParameter])),
            Parameter(
                "kind", "KIND", "Such as trades, balances or prices, if the columns leave doubt."
            ),
            flag("amend", "Where a row differs from what is recorded for it, replace that record."),
            _DATE_ORDER,
            DECIMAL_MARK,
            LAYOUT,
        ),
        run=lambda ledger, files, **options: ledger.import_files(*files, **options),
        receipt=results.Recording,
        csv_rows_field="tallies",
        columns="kind recorded amended unchanged cancelled",
        progress="Importing",
        creates=True,
    ),
    Write(
        name="cancel",
        job=Job.CORRECTIONS,
        help="Cancel an entry, a cash entry, an abandonment, a distribution or a rate.",
        example='T17 --reason "booked twice"',
        parameters=(
            argument(
                Parameter(
                    "id",
                    "ID",
                    "Its id. A distribution's is DATE:CONTRACT:TYPE, a rate's NAME:DATE.",
                )
            ),
            Parameter(
                "kind", "KIND", "Such as trade or cash, if two kinds of record share the id."
            ),
        ),
        needs_reason=True,
        body="Cancelling",
        receipt=results.Cancellation,
        csv_rows_field="undone",
        columns="date account contract quantity",
    ),
    Write(
        name="announce",
        job=Job.CORPORATE_ACTIONS,
        help="""Record a corporate action from its notice or terms.

        Reads a JSE notice as text or PDF, terms as TOML, or a table with one action on each row.
        No position moves until apply.""",
        example="111-2022.pdf",
        parameters=(
            argument(Parameter("file", "FILE", "The notice, the terms or a table.", FileParameter)),
            flag("amend", "Replace an announced action's terms."),
            _DATE_ORDER,
            DECIMAL_MARK,
        ),
        receipt=results.Announcement,
        columns="id commit needs",
        csv_rows_from=_announced_rows,
        creates=True,
    ),
    Write(
        name="apply",
        job=Job.CORPORATE_ACTIONS,
        help="Adjust the positions for an announced action.",
        example="111/2022 --close 779.00",
        parameters=(ACTION, *ACTION_INPUTS),
        receipt=results.Application,
        csv_rows_field="totals",
        columns="contract new_contract long_before short_before long_after short_after "
        "size_before size_after",
    ),
    Write(
        name="revise",
        job=Job.CORPORATE_ACTIONS,
        help="""Replace an action's terms, and apply it again if it was applied.

        While the last day to trade (LDT) stays the same, the closing price and the other inputs
        that it was applied with are used again, where they still hold. If the file has another id,
        the old action is withdrawn. Revising an applied action needs a reason.""",
        example='111/2022 115-2022.pdf --reason "the dividend was corrected"',
        parameters=(
            ACTION,
            argument(Parameter("file", "FILE", "The new notice or terms.", FileParameter)),
            *ACTION_INPUTS,
        ),
        receipt=results.ActionRevision,
        columns="id commit status replaces left_announced needs reused factor strike_factor",
    ),
    Write(
        name="reverse",
        job=Job.CORPORATE_ACTIONS,
        help="Undo an applied action.\n\nIt may then be amended, and applied anew.",
        example='111/2022 --reason "wrong close"',
        parameters=(ACTION,),
        needs_reason=True,
        body="OfAnAction",
        outcome=lambda _, given: f"{given['id']} is reversed.",
        csv_rows_field="restated",
        columns="date reference account contract movement_before movement_after "
        "price_before price_after quantity_before quantity_after",
    ),
    Write(
        name="withdraw",
        job=Job.CORPORATE_ACTIONS,
        help="Withdraw an announced action that is not applied.",
        example='111/2022 --reason "called off by 115/2022"',
        parameters=(ACTION,),
        needs_reason=True,
        body="OfAnAction",
        outcome=lambda _, given: f"{given['id']} is withdrawn.",
        columns="commit changed",
    ),
    Write(
        name="undo",
        job=Job.CORRECTIONS,
        help="""Undo all that one import, cancel or acknowledge did.

        The ids that it recorded can be used again. So after undoing the import of a wrong file, you
        can import the right one. The latest close can be undone too, if nothing was due in it.""",
        example='17 --reason "the wrong file"',
        parameters=(argument(Parameter("commit", "COMMIT", "That commit's number.", int)),),
        needs_reason=True,
        receipt=results.Undoing,
        csv_rows_field="taken_back",
        columns="kind name now",
    ),
    Write(
        name="expire",
        job=Job.DAY,
        help="""Close what is left in contracts expiring up to a date.

        A future or a CFD is closed at its settlement price on its expiry day. An option is closed
        at zero, after any exercise.""",
        example="2022-03-17",
        parameters=(
            DATE,
            flag("exercise", "Exercise and assign what is in the money."),
            flag(
                "amend",
                "Go back to a date before the last one given, and reopen what expires after it.",
            ),
        ),
        receipt=results.Expiry,
        csv_rows_field="contracts",
        columns="contract price long short exercised",
        creates=True,
    ),
    Write(
        name="freeze",
        job=Job.CORPORATE_ACTIONS,
        help="""Keep an action's allocation as it is.

        It records the whole number of contracts that the action gave each account. A late entry
        then cannot change how the other accounts were rounded.""",
        example="111/2022",
        parameters=(ACTION,),
        receipt=results.Recording,
        csv_rows_field="tallies",
        columns="kind recorded amended unchanged cancelled",
    ),
    Write(
        name="acknowledge",
        job=Job.DAY,
        help="""Accept findings, on record.

        An accepted finding no longer stops a close. If its figures change later, it comes back as
        a new finding, with a new id.""",
        example='F20220316-3fa9c1e207 --reason "a block trade, confirmed"',
        parameters=(
            Parameter(
                "ids", "ID", "The findings' ids, as check shows them.", list[str], positional=True
            ),
            Parameter("code", "CODE", "In place of ids: each open finding with this code."),
            Parameter("underlying", "CODE", "In place of ids: each one on this underlying."),
            day("as_of", "In place of ids: each one that check lists for this date."),
        ),
        needs_reason=True,
        receipt=results.Acknowledgement,
        csv_rows_field="findings",
        columns="id code date contract",
    ),
    Write(
        name="close-day",
        job=Job.DAY,
        help="Record that a day's figures are final.",
        example="2022-03-16",
        parameters=(DATE, flag("insist", "Go ahead despite findings. It needs a reason.")),
        receipt=results.DayClose,
        columns="date accounts variation correction due commit cash payable",
    ),
    Write(
        name="declare-closure",
        job=Job.ADMINISTRATION,
        help="Record a market closure that the calendar lacks.",
        example='2023-12-15 --reason "public holiday"',
        parameters=(DATE, flag("withdraw", "Withdraw an earlier declaration.")),
        outcome=lambda _, given: _market_state_text(given, is_open=given["withdraw"]),
        columns="commit changed",
    ),
    Write(
        name="declare-opening",
        job=Job.ADMINISTRATION,
        help="Record a session on a weekend or a holiday.",
        example='2025-02-01 --reason "budget day"',
        parameters=(DATE, flag("withdraw", "Withdraw an earlier declaration.")),
        outcome=lambda _, given: _market_state_text(given, is_open=not given["withdraw"]),
        columns="commit changed",
    ),
    Write(
        name="approve",
        job=Job.DAY,
        help="Carry out someone else's proposal.",
        example="12",
        parameters=(_PROPOSAL,),
        outcome=lambda _, given: f"Proposal {given['proposal']} is approved.",
        columns="commit changed",
    ),
    Write(
        name="reject",
        job=Job.DAY,
        help="Reject a proposal, without carrying it out.",
        example="12",
        parameters=(_PROPOSAL,),
        outcome=lambda _, given: f"Proposal {given['proposal']} is rejected.",
        columns="commit changed",
    ),
)
