"""The next day to close, and its checklist.

The checklist goes by the ledger's own day, and not by the wall clock. So it is the same for a
commit whenever it is asked for. The one exception is a finding that the latest commit is dated in
the future.
"""

from collections.abc import Sequence
from datetime import date, datetime

from ...domain.calendar import Calendar
from ...domain.controls.business_day import BusinessDay
from ...domain.controls.finding import Finding
from ...domain.positions.movements import Traded
from ...projections.position_scope import Scope
from ...results import Checklist, ChecklistStep
from ..controls.check import check, latest_day
from ..settlement.first_close import first_day_to_close
from ..view.ledger_view import LedgerView
from .checklist_steps import DayProgress, steps_of_a_day, steps_of_an_empty_ledger
from .status import status_with_findings
from .waiting_proposals import WaitingProposals


def checklist(view: LedgerView, now: datetime) -> Checklist:
    """List the steps of the day after the last close, or else of the earliest day with dues."""
    calendar = view.calendar()
    proposals = WaitingProposals(view)
    if calendar.closed:
        day: date | None = calendar.after(max(calendar.closed))
    else:
        day = first_day_to_close(view, calendar)
    if day is None:
        steps = steps_of_an_empty_ledger(view, proposals)
        return _result(view, _day_of_the_commit(view, calendar, now), steps, [], None)

    # A day begins with its first entry or price. Until then, the controls would only report that
    # it has no prices, no expiry and no adjustment. Those are its steps, and not faults.
    last_day_with_data = latest_day(view, calendar) or date.min
    has_begun = last_day_with_data > calendar.before(day)
    checked_through = _day_to_check(view, calendar, day, has_begun=has_begun)
    is_checked = checked_through == day

    # The controls load the day's movements anyway, so the trades are counted as they go by.
    trade_counts: list[int] = []
    _, findings = check(
        view,
        checked_through,
        now,
        on_batch=lambda batch: trade_counts.append(_count_trades(batch)),
    )
    progress = DayProgress(
        day=day,
        has_begun=has_begun,
        checked_through=checked_through,
        findings=findings,
        trades=sum(trade_counts) if is_checked else 0,
        prices=view.prices.counts_by_day(view.prices.contracts(), day, day).get(day, 0),
        last_day_with_data=last_day_with_data,
    )
    return _result(view, day, steps_of_a_day(view, progress, proposals), findings, checked_through)


def default_date(view: LedgerView) -> date | None:
    """Return the last closed day, or else the latest day with data, or None if there is none."""
    calendar = view.calendar()
    return max(calendar.closed, default=None) or latest_day(view, calendar)


def current_day(view: LedgerView) -> date | None:
    """Return the checklist's `checked_through`, or None if no day has been closed."""
    calendar = view.calendar()
    if not calendar.closed:
        return None
    last_closed = max(calendar.closed)
    has_begun = (latest_day(view, calendar) or date.min) > last_closed
    return _day_to_check(view, calendar, calendar.after(last_closed), has_begun=has_begun)


def _day_to_check(view: LedgerView, calendar: Calendar, day: date, *, has_begun: bool) -> date:
    """Return the last day that the controls should look at, where `day` is the next to close.

    That is `day` itself once it has an entry or a price. Until then it is the day before, or every
    open position would be reported as lacking its price. With nothing held, there is no such noise.
    """
    previous = calendar.before(day)
    if has_begun or not view.positions.any_held(Scope(), previous):
        return day
    return previous


def _result(
    view: LedgerView,
    day: date,
    steps: Sequence[ChecklistStep],
    findings: Sequence[Finding],
    checked_through: date | None,
) -> Checklist:
    return Checklist(
        day=day,
        steps=tuple(steps),
        findings=tuple(findings),
        status=status_with_findings(view, len(findings)),
        checked_through=checked_through,
    )


def _day_of_the_commit(view: LedgerView, calendar: Calendar, now: datetime) -> date:
    """Return the business day on or after the view's commit was made.

    Commit 0 has no time of its own. It takes that of commit 1, or the present if there is none.
    """
    if view.log.head.commit:
        now = view.log.seal(max(view.commit_number, 1)).time
    return calendar.on_or_after(calendar.market.date_of(now))


def _count_trades(batch: BusinessDay) -> int:
    return len({leg.reference for leg in batch.legs() if leg.cause is Traded})
