"""Declaring that the market is closed, or open, on a day."""

from datetime import date

from ...domain import calendar as domain_calendar
from ...domain.calendar import ClosureDeclared, DayDeclared
from ...domain.errors import ExdateError, LedgerWarning
from ...domain.positions.entries import KIND_OF
from ...projections.by_session import closes as projections_closes
from ...projections.by_session import movements, prices
from ...projections.scope import Scope
from ...results import Receipt
from ..commit.completion import complete
from ..commit.unit_of_work import UnitOfWork
from ..view.by_log.calendar import calendar_of


def declare(unit: UnitOfWork, kind: type[DayDeclared], day: date, *, withdraw: bool) -> Receipt:
    latest = {its.date: its for its in projections_closes.declared(unit.session, unit.number)}.get(
        day
    )
    events = domain_calendar.declared(
        kind, day, latest, calendar_of(unit.log, unit.number), withdraw=withdraw
    )
    if events and withdraw != (kind is ClosureDeclared) and _has_business(unit, day):
        doubt = f"{day} has entries or prices, so the market seems to have been open."
        if unit.market.strict:
            raise ExdateError(f"{doubt} Undo or amend those first.", "ambiguous_value")
        unit.warn(LedgerWarning(f"{doubt} Its entries count for the next day.", "market_closed"))
    unit.add(events)
    return complete(unit).receipt(Receipt)


def _has_business(unit: UnitOfWork, day: date) -> bool:
    session, known = unit.session, unit.number
    moved = movements.between(session, Scope(), known, day, day)
    return any(leg.cause in KIND_OF for leg, *_ in moved) or bool(
        prices.prices_by_day(session, prices.priced_contracts(session), day, day, known)
    )
