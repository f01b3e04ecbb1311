"""What the Ex-date report says, as sections that a page or a workbook lays out.

The report shows a `Replay`: one day's corporate actions, expiries and dues, worked out again from
the log and compared with what was recorded. A *step* is an event in an action's life, such as being
announced or applied. A *due* is the money that an account is to pay or be paid for the day.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from ...domain.contracts import parse
from ...presentation import action_wording, replay_wording
from ...presentation import columns as col
from ...presentation.cells import cell_text
from ...presentation.columns import Column
from ...presentation.description import LabelledValue
from ...results import ActionRecord, Replay

_ACTION = Column("action")
_VALUE = Column("value")
_DIFFERENCE = (col.REFERENCE, Column("recorded"), Column("recomputed"))
_STEP = (
    Column("step"),
    col.COMMIT,
    col.TIME,
    col.ACTOR,
    col.REASON,
    Column("close", kind="money"),
    Column("fx", "FX"),
    col.FACTOR,
)
_DUE = (
    col.ACCOUNT,
    col.MEMBER,
    col.CLEARING_MEMBER,
    col.VARIATION,
    col.CASH,
    col.CORRECTION,
    col.DUE,
    col.PAYABLE,
)
_LATER_MOVEMENT = (
    col.COMMIT,
    col.ACTOR,
    col.REASON,
    col.REFERENCE,
    col.ACCOUNT,
    col.CONTRACT,
    col.CAUSE,
    col.MOVEMENT,
    col.DATE,
    col.PRICE,
    col.TIME,
)
_ACCOUNT_SHARE = (
    col.ACCOUNT,
    col.MEMBER,
    col.CONTRACT,
    col.NEW_CONTRACT,
    col.BEFORE,
    Column("exact"),
    col.AFTER,
    Column("rounding"),
    Column("source"),
)


@dataclass(frozen=True, slots=True)
class Section:
    """One table of the report. An empty column stays, so that every report has the same shape."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[object]]  # Each has a value for each column.

    @property
    def headings(self) -> list[str]:
        return [column.heading for column in self.columns]


def sections(replay: Replay, *, as_numbers: bool) -> list[Section]:
    """Return the report's sections, in order.

    The section "Working" shows how each factor was calculated. With `as_numbers` it has bare
    numbers, which a spreadsheet can calculate with. Otherwise it is set out as in a notice.
    """
    steps = [(record.id, record.history) for record in replay.actions]
    totals = [(adjustment.id, adjustment.totals) for adjustment in replay.adjustments]
    # Each account's part of an adjustment. These are not shares of a company.
    shares = ((adjustment.id, list(adjustment.shares())) for adjustment in replay.adjustments)
    totals_columns = action_wording.totals_columns([row for _, rows in totals for row in rows])

    report = [
        _summary(replay),
        _section("Findings", (col.CODE, col.MESSAGE), replay.findings),
        _section("Differences", _DIFFERENCE, replay.differences),
        _terms(replay),
        _working(replay, as_numbers),
        _section_by_action("Steps", _STEP, steps),
        _strike_map(replay),
        _section_by_action("Totals", totals_columns, totals),
    ]
    if replay.payment:
        report.append(_section("Dues", _DUE, replay.payment.dues))
    report += [
        _section("Expiries", col.OF_AN_EXPIRED_CONTRACT, replay.expiries),
        _section("Later restatements", _LATER_MOVEMENT, replay.restatements),
        _section_by_action("Accounts", _ACCOUNT_SHARE, shares),
    ]
    return report


def _values(columns: Sequence[Column], rows: Sequence[object]) -> Iterator[tuple[object, ...]]:
    return zip(*(column.values_in(rows) for column in columns), strict=True)


def _section(title: str, columns: Sequence[Column], rows: Sequence[object]) -> Section:
    return Section(title, columns, list(_values(columns, rows)))


def _section_by_action(
    title: str, columns: Sequence[Column], rows_by_action: Iterable[tuple[str, Sequence[object]]]
) -> Section:
    """Return the rows of several actions as one section, each row after its action's id."""
    all_rows = []
    for action_id, rows in rows_by_action:
        all_rows += [(action_id, *values) for values in _values(columns, rows)]
    return Section(title, (_ACTION, *columns), all_rows)


def _summary(replay: Replay) -> Section:
    rows = [
        ("Ex-date", replay.ex_date),
        ("Replay", replay_wording.verdict(replay)),
        ("Known at commit", replay.commit),
        ("Head hash (SHA-256)", "not confirmed" if replay.damage else replay.hash),
        ("Evidence", replay_wording.evidence(replay)),
    ]
    return Section("Summary", (Column("item"), _VALUE), rows)


def _terms(replay: Replay) -> Section:
    rows = [
        (record.id, term.label, term.value)
        for record in replay.actions
        for term in _terms_with_source(record)
    ]
    return Section("Terms", (_ACTION, Column("term"), _VALUE), rows)


def _terms_with_source(record: ActionRecord) -> Iterator[LabelledValue]:
    yield LabelledValue("Status", record.status)
    yield from action_wording.terms(record.action, complete=True)
    document = record.action.document
    if document and document.sha256:
        yield LabelledValue("Source file", document.name)
        yield LabelledValue("Source SHA-256", document.sha256)


def _working(replay: Replay, as_numbers: bool) -> Section:
    rows = []
    for adjustment in replay.adjustments:
        for label, value, kind in action_wording.working(adjustment, as_numbers=as_numbers):
            rows.append((adjustment.id, label, value if as_numbers else cell_text(value, kind)))
    return Section("Working", (_ACTION, Column("figure"), _VALUE), rows)


def _strike_map(replay: Replay) -> Section:
    rows = set()  # A call and a put, and several expiries, may have the same strike.
    for adjustment in replay.adjustments:
        for totals in adjustment.totals:
            old_strike = parse(totals.contract).strike
            if old_strike and totals.new_contract:
                rows.add((adjustment.id, old_strike, parse(totals.new_contract).strike))
    columns = (_ACTION, Column("old_strike"), Column("new_strike"))
    return Section("Strike map", columns, sorted(rows))
