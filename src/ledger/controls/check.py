"""What `check` lists. `status` counts it, and `acknowledge` chooses from it."""

from collections.abc import Callable, Iterator
from datetime import date, datetime
from itertools import starmap

from ...adapters.store.log import Log
from ...domain.calendar import Calendar
from ...domain.controls import completeness_rules
from ...domain.controls.business_day import BusinessDay
from ...domain.controls.finding import Finding
from ...domain.positions.entries import KIND_OF
from ...domain.positions.movements import Traded
from ...projections.by_session import actions, movements, prices
from ...projections.scope import Scope
from ..view.by_log.actions import overdue
from ..view.by_log.calendar import calendar_of
from . import factors
from .check_day import duplicates
from .open_findings import of_the_clock, open_findings, without_acknowledged


def check(
    log: Log,
    known: int,
    as_of: date | None,
    now: datetime,
    *,
    acknowledged_too: bool = False,
    see: Callable[[BusinessDay], None] = lambda _: None,
) -> tuple[date | None, list[Finding]]:
    """The day that was judged, and the findings. An earlier commit is judged at its own time."""
    calendar, found = calendar_of(log, known), list[Finding]()
    if known == log.head.commit:
        found += of_the_clock(log, known, now)
    elif known:
        now = log.seal(known).time
    day = as_of or latest_day(log, known, calendar)
    found += open_findings(
        log,
        known,
        calendar,
        day or calendar.market.date_of(now),
        through=as_of or date.max,
        now=now,
        acknowledged_too=acknowledged_too,
        see=see,
    )
    if not day:
        found += duplicates(log, known, date.min, ())
    elif not as_of:
        found += _of_later_actions(log, known, calendar, day, calendar.market.date_of(now))
    return day, without_acknowledged(log, known, calendar, found, acknowledged_too=acknowledged_too)


def latest_day(log: Log, known: int, calendar: Calendar) -> date | None:
    """With a trade or a price. Any entry will do in a ledger with neither, or with a close."""
    priced = prices.last_priced_day(log.session, known)
    causes = KIND_OF if calendar.closed else [Traded]
    entered = movements.last_day(log.session, causes, priced or date.min, known)
    return entered or priced or movements.last_day(log.session, KIND_OF, date.min, known)


def _of_later_actions(
    log: Log, known: int, calendar: Calendar, day: date, today: date
) -> Iterator[Finding]:
    """On the morning of an Ex-date, that day has no trade or price yet."""
    yield from starmap(completeness_rules.not_applied, overdue(log, known, today, Scope()))
    for its in actions.applied(log.session, known):
        if its.ex_date > day:
            yield from factors.check_underlying(log, known, calendar, its.ex_date, its.underlying)
