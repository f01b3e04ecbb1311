"""Checking the factors of a day's corporate actions against the market's prices."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from functools import partial

from ...domain.actions.estimates import follows_the_close
from ...domain.actions.lifecycle import ActionEvent, Applied
from ...domain.calendar import Calendar
from ...domain.contracts import parse
from ...domain.controls.action_rules import implausible_factors
from ...domain.controls.business_day import BusinessDay
from ...domain.controls.finding import Finding
from ...domain.market import Market
from ..view.ledger_view import LedgerView
from ..view.valuation import futures_prices
from .day_batches import load_day, with_linked_underlyings


def check_factors_on(
    view: LedgerView, calendar: Calendar, ex_date: date, underlying: str
) -> Iterator[Finding]:
    """Check the factors of the actions that take effect on an underlying on an Ex-date."""
    # The first business day on or after the Ex-date, which may have become a holiday.
    day = calendar.on_or_after(ex_date)
    days_actions = view.actions.applied_between(calendar.before(day), day)
    underlyings = with_linked_underlyings([underlying], days_actions)
    applied = (view.applied(row) for row in days_actions if row.underlying in underlyings)
    get_day = partial(load_day, view, calendar, day, underlyings)
    return check_factors(view, calendar.market, applied, get_day)


def check_factors(
    view: LedgerView,
    market: Market,
    in_effective_order: Iterable[Applied],
    get_day: Callable[[], BusinessDay],
) -> Iterator[Finding]:
    """Check one day's actions. `get_day` is called only to put an amount on a finding."""
    already_adjusted: set[str | None] = set()
    for applied in in_effective_order:
        action = applied.action
        if action.underlying in already_adjusted:
            # The prices of the last day to trade do not allow for the day's earlier action.
            prices_on_ldt = {}
        else:
            prices = futures_prices(view, action.underlying, action.ldt)
            prices_on_ldt = {
                code: price for code, price in prices.items() if follows_the_close(parse(code))
            }
        notice = view.log.action(action.id, applied.version).notice()
        yield from implausible_factors(applied, notice, prices_on_ldt, market.tolerance, get_day)
        if action.is_an_adjustment:
            already_adjusted.add(action.new_underlying)


def actions_a_day_away(
    view: LedgerView, calendar: Calendar, day: date, underlying: str
) -> list[ActionEvent]:
    """Return the latest event of each action that takes effect a business day before or after."""
    previous = calendar.before(day)
    two_days_before = calendar.before(previous)
    following = calendar.after(day)
    return [
        view.action(row).history[-1]
        for row in view.actions.listed([underlying])
        if two_days_before < row.ex_date <= previous or day < row.ex_date <= following
    ]
