"""Loading what it takes to judge the factors of a day's actions."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from functools import partial

from ...adapters.store.log import Log
from ...domain.actions.lifecycle import Applied
from ...domain.calendar import ONE_DAY, Calendar
from ...domain.controls.action_rules import implausible_factors
from ...domain.controls.business_day import BusinessDay
from ...domain.controls.finding import Finding
from ...domain.market import Market
from ...projections.by_session import actions
from ..view.by_log.valuation import futures_prices
from .day_batches import day_of, with_linked


def check_factors(
    log: Log,
    known: int,
    market: Market,
    in_turn: Iterable[Applied],
    load_day: Callable[[], BusinessDay],
) -> Iterator[Finding]:
    """After another action of the same day, LDT's prices no longer tell what is right."""
    adjusted = set[str | None]()
    for applied in in_turn:
        action = applied.action
        on_ldt = futures_prices(log, action.underlying, action.ldt, known)
        on_ldt = {} if action.underlying in adjusted else on_ldt
        notice = log.action(action.id, applied.version).notice()
        yield from implausible_factors(applied, notice, on_ldt, market.tolerance, load_day)
        adjusted.add(action.new_underlying)


def check_underlying(
    log: Log, known: int, calendar: Calendar, ex_date: date, underlying: str
) -> Iterator[Finding]:
    day = calendar.after(ex_date - ONE_DAY)  # An Ex-date may have become a holiday.
    today = actions.applied_between(log.session, calendar.before(day), day, known)
    shares = with_linked([underlying], today)
    in_turn = (log.applied(its.id, its.version) for its in today if its.underlying in shares)
    load_day = partial(day_of, log, known, calendar, day, shares)
    return check_factors(log, known, calendar.market, in_turn, load_day)
