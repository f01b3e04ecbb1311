"""Configuring the market, and acknowledging findings."""

from collections.abc import Collection, Iterator, Mapping
from datetime import date

from ...domain import settings
from ...domain.advices import Abandonment, Cash
from ...domain.errors import ExdateError, quoted, some
from ...domain.findings import finding
from ...domain.findings.finding import Finding
from ...domain.settings import MarketConfigured
from ...domain.values import YEARS
from ...projections import actions, advices, controls, holdings, journal, registers
from ...projections.journal import Span
from ...projections.scope import Scope
from ...results import Acknowledgement, Configuration
from ..commit.completion import complete
from ..commit.unit import Unit
from ..loading.check import check
from ..loading.market import calendar_of

_DAYS_SEARCHED = 30


def configure(unit: Unit, preset: str | None, given: Mapping[str, object]) -> Configuration:
    session = unit.session
    version, old = controls.market(session, unit.number)
    new = settings.with_settings(old, preset, given)
    if (
        holdings.accounts(session)
        or registers.priced_contracts(session)
        or actions.listed(session, unit.number)
        or advices.dated(session, Cash, date.min, date.max, unit.number)
        or unit.snapshot.last_closed > date.min
    ):
        settings.refuse_if_fixed(old, new)
    if unit.number > 1 and not unit.has_reason:
        settings.refuse_if_looser(old, new)
    if new != old or not version:
        unit.add([MarketConfigured(version + 1, new)])
    if new.book != old.book:  # It decides who is assigned.
        for abandonment in advices.dated(session, Abandonment, date.min, date.max, unit.number):
            unit.footprint.advise(abandonment)
    changes = tuple(settings.differences(old, new))
    return complete(unit).receipt(Configuration, market=new, changed_keys=changes)


def acknowledge(unit: Unit, ids: Collection[str]) -> Acknowledgement:
    versions = controls.acknowledged(unit.session, ids, unit.number)
    wanted = {id for id in ids if versions.get(id, (0, None))[1] is None}
    found: dict[str, Finding] = {}
    for day in _days_to_search(unit, wanted):
        if wanted <= found.keys():
            break
        _, findings = check(unit.log, unit.number - 1, day, unit.now)
        found = {its.id: its for its in findings if its.id in wanted} | found
    if unknown := sorted(wanted - found.keys()):
        raise ExdateError(
            f"no finding has the id {some(map(quoted, unknown))}. It may have been mended, or have "
            "new figures. Run check.",
            "unknown_id",
        )
    accepted = tuple(found[id] for id in sorted(found))
    unit.add([finding.acknowledged(its, versions.get(its.id, (0,))[0] + 1) for its in accepted])
    return complete(unit).receipt(Acknowledgement, findings=accepted)


def _days_to_search(unit: Unit, ids: Collection[str]) -> Iterator[date | None]:
    """Most ids name their day. One that lasts for days began on a day when something moved."""
    yield None
    days = {finding.date_in(id) for id in ids}
    yield from sorted(day for day in days if day and day.year in YEARS)
    if None in days:
        calendar = calendar_of(unit.log, unit.number)
        yield from [calendar.after(max(calendar.closed))] if calendar.closed else []
        span = Span(date.min, date.max, 0, unit.number)
        yield from sorted(journal.counts_by_day(unit.session, Scope(), span))[::-1][:_DAYS_SEARCHED]
