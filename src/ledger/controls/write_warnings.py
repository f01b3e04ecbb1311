"""Warning a writer of the findings and advisories that its write causes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from ...domain.calendar import Calendar
from ...domain.contracts import parse
from ...domain.controls import entry_advisories
from ...domain.controls.finding import Finding, as_warnings
from ...domain.errors import LedgerWarning
from ...domain.positions.movements import Leg
from ..view.ledger_view import LedgerView
from .day_batches import load_day
from .open_findings import without_acknowledged

MOST_DAYS_CHECKED = 5
"""A write that has more days than this leaves them to `check` and `close-day`."""


def warnings_of(view: LedgerView, found: Iterable[Finding]) -> list[LedgerWarning]:
    """Return a bounded number of warnings, for those that nobody has acknowledged."""
    findings = list(found)
    if not findings:
        return []
    return as_warnings(without_acknowledged(view, view.calendar(), findings, advisories_too=True))


def check_exercises_and_transfers(view: LedgerView, legs: Sequence[Leg]) -> Iterator[Finding]:
    """Check the exercises and the transfers among some legs. Other legs cost no query."""
    exercises = [leg for leg in legs if leg.cause in entry_advisories.EXERCISES]
    transfers = [leg for leg in legs if leg.cause in entry_advisories.TRANSFERS and leg.price]
    if not (exercises or transfers):
        return
    calendar = view.calendar()
    underlyings_by_day = _underlyings_by_day(exercises, calendar)
    # The one advisory about a transfer is for its price on an Ex-date, so other days are left out.
    for day, underlyings in _underlyings_by_day(transfers, calendar).items():
        days_actions = view.actions.applied_between(calendar.before(day), day)
        if adjusted := underlyings & {row.new_underlying for row in days_actions}:
            underlyings_by_day[day] |= adjusted
    if len(underlyings_by_day) > MOST_DAYS_CHECKED:
        return
    ids = {leg.reference for leg in (*exercises, *transfers)}
    for day, underlyings in sorted(underlyings_by_day.items()):
        batch = load_day(view, calendar, day, underlyings)
        found = [
            *entry_advisories.unusual_exercises(batch),
            *entry_advisories.unadjusted_transfer_prices(batch),
        ]
        yield from (finding for finding in found if finding.reference in ids)


def _underlyings_by_day(legs: Iterable[Leg], calendar: Calendar) -> dict[date, set[str]]:
    underlyings_by_day = defaultdict(set)
    for leg_date, code in {(leg.date, leg.contract) for leg in legs}:
        underlyings_by_day[calendar.on_or_after(leg_date)].add(parse(code).underlying)
    return underlyings_by_day
