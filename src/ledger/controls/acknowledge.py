"""Acknowledging findings."""

from collections.abc import Collection, Iterator
from datetime import date

from ...domain.controls import finding
from ...domain.controls.finding import Finding
from ...domain.errors import ExdateError, abbreviate_list, quoted
from ...domain.values import YEARS
from ...projections.by_session import controls, journal
from ...projections.by_session.journal import JournalRange
from ...projections.scope import Scope
from ...results import Acknowledgement
from ..commit.completion import complete
from ..commit.unit_of_work import UnitOfWork
from ..view.by_log.calendar import calendar_of
from ..view.ledger_view import LedgerView
from .check import check

_DAYS_SEARCHED = 30


def acknowledge(unit: UnitOfWork, ids: Collection[str]) -> Acknowledgement:
    versions = controls.acknowledged(unit.session, ids, unit.number)
    wanted = {id for id in ids if versions.get(id, (0, None))[1] is None}
    found: dict[str, Finding] = {}
    for day in _days_to_search(unit, wanted):
        if wanted <= found.keys():
            break
        _, findings = check(LedgerView(unit.log, unit.number - 1), day, unit.now)
        found = {its.id: its for its in findings if its.id in wanted} | found
    if unknown := sorted(wanted - found.keys()):
        raise ExdateError(
            f"no finding has the id {abbreviate_list(map(quoted, unknown))}. It may have been "
            "mended, or have "
            "new figures. Run check.",
            "unknown_id",
        )
    accepted = tuple(found[id] for id in sorted(found))
    unit.add([finding.acknowledged(its, versions.get(its.id, (0,))[0] + 1) for its in accepted])
    return complete(unit).receipt(Acknowledgement, findings=accepted)


def _days_to_search(unit: UnitOfWork, ids: Collection[str]) -> Iterator[date | None]:
    """Most ids name their day. One that lasts for days began on a day when something moved."""
    yield None
    days = {finding.date_in(id) for id in ids}
    yield from sorted(day for day in days if day and day.year in YEARS)
    if None in days:
        calendar = calendar_of(unit.log, unit.number)
        yield from [calendar.after(max(calendar.closed))] if calendar.closed else []
        span = JournalRange(date.min, date.max, 0, unit.number)
        yield from sorted(journal.counts_by_day(unit.session, Scope(), span))[::-1][:_DAYS_SEARCHED]
