"""The findings that `check` lists. `status` counts them, and `acknowledge` chooses from them."""

from collections.abc import Iterator
from datetime import date, datetime

from ...domain.calendar import Calendar
from ...domain.controls.finding import Finding
from ...domain.positions.entries import KIND_OF
from ...domain.positions.movements import Traded
from ...results import Rows
from ..view.answer_warnings import warnings_about_positions
from ..view.ledger_view import LedgerView
from ..view.query_context import QueryContext
from .check_day import OnBatch, check_duplicate_actions, check_overdue_actions, ignore_batch
from .check_records import check_later_records
from .factors import check_factors_on
from .open_findings import check_clock, open_findings, without_acknowledged


def list_findings(query: QueryContext, now: datetime, *, acknowledged_too: bool) -> Rows[Finding]:
    """Answer the query `check`."""
    day, findings = check(
        query.view,
        query.as_of,
        now,
        acknowledged_too=acknowledged_too,
        advisories_too=acknowledged_too,
    )
    return Rows(findings, day, query.view.commit_number, warnings_about_positions(query, ()))


def check(
    view: LedgerView,
    as_of: date | None,
    now: datetime,
    *,
    acknowledged_too: bool = False,
    advisories_too: bool = False,
    on_batch: OnBatch = ignore_batch,
) -> tuple[date | None, list[Finding]]:
    """Return the day that was checked, and the open findings with the gravest first.

    The day is `as_of`, or else the `latest_day`. It is None for a ledger with no entry or price.
    An earlier commit is checked as at the time when it was made, so its answer never changes.
    """
    calendar = view.calendar()
    found: list[Finding] = []
    if view.is_at_head:
        found += check_clock(view, now)
    elif view.commit_number:
        now = view.log.seal(view.commit_number).time
    today = calendar.market.date_of(now)
    day = as_of or latest_day(view, calendar)
    found += open_findings(
        view,
        calendar,
        day or today,
        through=as_of or date.max,
        now=now,
        acknowledged_too=acknowledged_too,
        on_batch=on_batch,
    )
    if day is None:  # Nothing is entered or priced yet, so look at the actions of every date.
        found += check_duplicate_actions(view, date.min, held_underlyings=())
    elif as_of is None:
        found += _check_later_actions(view, calendar, day, today)
    if as_of is None:
        found += check_later_records(view, calendar, day or date.min)
    return day, without_acknowledged(
        view, calendar, found, acknowledged_too=acknowledged_too, advisories_too=advisories_too
    )


def latest_day(view: LedgerView, calendar: Calendar) -> date | None:
    """Return the latest day with a trade or a price.

    An entry of any kind counts too, if a day has been closed or there is no trade or price at all.
    """
    last_priced = view.prices.last_priced_day()
    every_entry = KIND_OF.keys()  # The causes of trades, balances, transfers and exercises.
    causes = every_entry if calendar.closed else [Traded]
    entered_later = view.movements.last_day(causes, after=last_priced or date.min)
    return entered_later or last_priced or view.movements.last_day(every_entry, after=date.min)


def _check_later_actions(
    view: LedgerView, calendar: Calendar, day: date, today: date
) -> Iterator[Finding]:
    """Check the actions after the latest day. An Ex-date's morning has no trade or price yet."""
    yield from check_overdue_actions(view, today)
    for action in view.actions.applied():
        if action.ex_date > day:
            yield from check_factors_on(view, calendar, action.ex_date, action.underlying)
