"""Changing the market's settings."""

from collections.abc import Mapping
from datetime import date

from ...domain.facts.abandonments import Abandonment
from ...domain.facts.cash import Cash
from ...domain.governance import settings
from ...domain.governance.settings import MarketConfigured
from ...projections.by_session import actions, controls, facts, positions, prices
from ...results import Configuration
from ..commit.completion import complete
from ..commit.unit_of_work import UnitOfWork


def configure(unit: UnitOfWork, preset: str | None, given: Mapping[str, object]) -> Configuration:
    session = unit.session
    version, old = controls.market(session, unit.number)
    new = settings.with_settings(old, preset, given)
    if (
        positions.accounts(session)
        or prices.priced_contracts(session)
        or actions.listed(session, unit.number)
        or facts.dated(session, Cash, date.min, date.max, unit.number)
        or unit.snapshot.last_closed > date.min
    ):
        settings.refuse_if_fixed(old, new)
    if unit.number > 1 and not unit.has_reason:
        settings.refuse_if_looser(old, new)
    if new != old or not version:
        unit.add([MarketConfigured(version + 1, new)])
    if new.book != old.book:  # It decides who is assigned.
        for abandonment in facts.dated(session, Abandonment, date.min, date.max, unit.number):
            unit.footprint.advise(abandonment)
    changes = tuple(settings.differences(old, new))
    return complete(unit).receipt(Configuration, market=new, changed_keys=changes)
