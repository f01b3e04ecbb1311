"""The findings that stand."""

from datetime import date, datetime

from ...adapters.store.log import Log
from ...domain import findings
from ...domain.entries import KIND_OF
from ...domain.findings import Finding
from ...domain.positions import Traded
from ...projections import movements, registers
from ...projections.scope import Scope
from ...results import Rows
from ..loading.days import position_days
from ..loading.findings import duplicates, on_day, still_missing
from ..loading.market import calendar_of
from .view import View
from .warnings import about_positions


def check(view: View, now: datetime) -> Rows[Finding]:
    log, known = view.log, view.known
    day, found = view.as_of or _latest_day(log, known), list[Finding]()
    if day:
        calendar = calendar_of(log, known)
        positions = position_days(log, Scope(), calendar.before(day), day, known)
        found += on_day(log, known, calendar, day, positions, closing=False)
        found += still_missing(log, known, day, view.as_of or date.max)
    else:
        found += duplicates(log, known, date.min, {})
    if known and known == log.head.commit:
        found += findings.clock_ahead(known, log.seal(known).time, now)
    return Rows(found, day, known, about_positions(view, ()))


def _latest_day(log: Log, known: int) -> date | None:
    """With a trade or a price; in a ledger with neither, with any entry."""
    priced = registers.last_priced_day(log.session, known)
    traded = movements.last_day(log.session, [Traded], priced or date.min, known)
    return traded or priced or movements.last_day(log.session, KIND_OF, date.min, known)
