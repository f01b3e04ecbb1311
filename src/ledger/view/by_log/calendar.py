"""A ledger's market, and its business days."""

from dataclasses import replace
from datetime import date

from ....adapters.store.log import Log
from ....domain.calendar import Calendar, ClosureDeclared, OpeningDeclared
from ....domain.market import DEFAULT_MARKET, Market
from ....projections.by_session import closes as projections_closes
from ....projections.by_session import controls
from ....projections.by_session.closes import CloseRow


def market_of(log: Log, known: int) -> Market:
    return controls.market(log.session, known)[1] if log.head.format > 2 else DEFAULT_MARKET


def closes(log: Log, known: int, first: date = date.min) -> list[CloseRow]:
    return (
        projections_closes.closed(log.session, log.head.format, known, first)
        if log.head.format > 1
        else []
    )


def declared_calendar(log: Log, known: int, market: Market) -> Calendar:
    """Without the closed days, which grow with the ledger's age."""
    declared = projections_closes.declared(log.session, known) if log.head.format > 1 else []
    closures, openings = (
        {its.date for its in declared if type(its) is kind and not its.withdrawn}
        for kind in (ClosureDeclared, OpeningDeclared)
    )
    return Calendar(market, closures, openings=openings)


def calendar_of(log: Log, known: int) -> Calendar:
    closed = {close.date: close.previous for close in closes(log, known)}
    return replace(declared_calendar(log, known, market_of(log, known)), closed=closed)
