"""Loading what a day's variation needs: each contract's marks, and each position's day.

A *mark* is a contract's settlement price and size at one close. A *leg* is one movement of one
position, such as one side of a trade. Throughout, `previous` is the business day before `day`.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from functools import cache, partial
from operator import attrgetter, itemgetter

from ...domain.actions.kinds import EarlyExpiry
from ...domain.actions.lifecycle import Applied
from ...domain.calendar import ONE_DAY
from ...domain.contracts import parse
from ...domain.controls.business_day import BusinessDay, nearest_future
from ...domain.positions.book import PositionKey
from ...domain.positions.movements import Leg
from ...domain.valuation.variation import Mark, Marks, PositionDay
from ...projections.actions import ActionRow
from ...projections.position_scope import Scope
from .distributions import computed_funding, recorded_distributions, with_computed_dividends
from .early_expiries import early_expiries_from
from .ledger_view import LedgerView
from .position_source import PositionSource
from .sizes import load_sizes

# It runs once for each position of a market, and is twice as quick as calling the class.
_new_position_day = partial(tuple.__new__, PositionDay)


def position_days(view: LedgerView, scope: Scope, previous: date, day: date) -> list[PositionDay]:
    """Return each position that was held at the previous close or has moved since, in order."""
    return list(each_position_day(view, scope, previous, day))


def each_position_day(
    view: LedgerView, scope: Scope, previous: date, day: date
) -> Iterator[PositionDay]:
    """Yield what `position_days` returns, without keeping it all in memory."""
    opening = view.positions.held(scope, previous)
    movements = view.movements.between(scope, previous + ONE_DAY, day)
    legs = [movement.leg for movement in sorted(movements, key=attrgetter("version"))]
    contracts = {*map(itemgetter(1), opening), *(leg.contract for leg in legs)}
    return _join(opening, legs, marks_of(view, contracts, previous, day))


def position_days_in(
    day: BusinessDay, contracts: Collection[str], positions: PositionSource
) -> Iterator[PositionDay]:
    """Yield the positions in some contracts of a day whose movements and marks are loaded."""
    opening = positions.held(Scope(contracts=contracts), day.previous) if contracts else []
    legs = [leg for code in contracts for leg in day.contracts[code].legs]
    return _join(opening, legs, {code: day.contracts[code].marks for code in contracts})


def _join(
    opening: list[tuple[str, str, int]], legs: Iterable[Leg], marks: Mapping[str, Marks]
) -> Iterator[PositionDay]:
    """Yield each position's day, from the sorted opening quantities and the day's movements.

    To save a copy, `opening` is changed in place: a position that opened today gets a row of zero.
    """
    legs_by_position: dict[PositionKey, list[Leg]] = defaultdict(list)
    for leg in legs:
        legs_by_position[leg.account, leg.contract].append(leg)
    opening += [(*key, 0) for key in legs_by_position if not _has_position(opening, key)]
    opening.sort()
    for account, code, quantity in opening:
        own_legs = legs_by_position.get((account, code), ())
        closing = quantity + sum(leg.quantity for leg in own_legs) if own_legs else quantity
        yield _new_position_day((account, code, quantity, closing, own_legs, marks[code]))


def _has_position(sorted_rows: list[tuple[str, str, int]], key: PositionKey) -> bool:
    """Tell whether a position has a row. Bisection needs no set of a whole market's positions."""
    # Whatever its quantity, the row sorts after (account, contract) and before that with infinity.
    start = bisect_left(sorted_rows, key)
    end = bisect_left(sorted_rows, (*key, math.inf))
    return start < end


def marks_of(
    view: LedgerView, contracts: Collection[str], previous: date, day: date
) -> dict[str, Marks]:
    """Return each contract's price and size at both closes, with the day's distributions."""
    given = view.prices.marks_on(contracts, (previous, day))
    previous_marks = _with_sizes(view, contracts, given[previous], previous)
    todays_marks = _with_sizes(view, contracts, given[day], day)
    early_expiries = early_expiries_from(view, previous)
    expiring_early = _expired_early_on(day, early_expiries, contracts)
    for code in expiring_early:
        if parse(code).strike:  # An exchange may publish the underlying's price in an option's row.
            todays_marks[code] = todays_marks[code]._replace(price=None)
    if previous < day:
        for code in _expired_early_on(previous, early_expiries, contracts):
            previous_marks[code] = Mark(previous, None, None)  # Today the code is a new contract's.
    market = view.market()
    options_pay_a_premium = market.options == "premium"
    days_actions = {row: view.applied(row) for row in view.actions.applied_between(previous, day)}
    recorded = recorded_distributions(view, previous, day)
    distributions = with_computed_dividends(view, contracts, days_actions, recorded)
    funding = computed_funding(view, previous_marks, previous, day, recorded, market.day_count)
    sizes_before_actions = _sizes_before_subtracting(view, contracts, days_actions, previous, day)
    return {
        code: Marks(
            previous_marks[code],
            todays_marks[code],
            distributions.get(code, ()),
            funding=funding.get(code),
            sizes_before_actions=sizes_before_actions.get(code),
            # An option that is paid for by premium is not marked to market each day.
            is_marked=not (options_pay_a_premium and parse(code).strike),
            expires_early=code in expiring_early,
        )
        for code in contracts
    }


def _expired_early_on(
    day: date, early_expiries: Iterable[EarlyExpiry], contracts: Collection[str]
) -> set[str]:
    """Return those of some contracts that one of these actions expires at a day's close."""
    return {
        code
        for action in early_expiries
        if action.ldt == day
        for code in contracts
        if action.covers(parse(code))
    }


def _with_sizes(
    view: LedgerView, contracts: Collection[str], given: dict[str, Mark], day: date
) -> dict[str, Mark]:
    """Fill in the sizes that were not given on the day, from earlier prices and actions."""
    nothing_given = Mark(day, None, None)
    unsized = [code for code in contracts if given.get(code, nothing_given).size is None]
    sizes = load_sizes(view, unsized, [day])
    filled_in = {
        code: Mark(day, given.get(code, nothing_given).price, sizes.on(code, day))
        for code in unsized
    }
    return given | filled_in


def _sizes_before_subtracting(
    view: LedgerView,
    contracts: Collection[str],
    days_actions: Mapping[ActionRow, Applied],
    previous: date,
    day: date,
) -> dict[str, dict[str, Decimal]]:
    """Return the sizes just before each of the day's actions whose method is `subtract`.

    They are by contract and then by action. Such an action takes a payout off the price, and that
    is paid on the size that the action found, even if a later action that day changes the size.
    """
    found: dict[str, dict[str, Decimal]] = defaultdict(dict)
    for action, applied in days_actions.items():
        if applied.action.method != "subtract":
            continue
        covered = [code for code in contracts if parse(code).underlying == action.underlying]
        sizes = load_sizes(view, covered, (previous, day))
        for code in covered:
            if size := sizes.before(code, action.effective_order):
                found[code][action.id] = size
    return found


def futures_prices(view: LedgerView, underlying: str, day: date) -> dict[str, Decimal]:
    """Return a day's prices of an underlying's futures and CFDs, whether held or not."""
    priced = view.prices.contracts_on(underlying, day)
    futures = [code for code in priced if not parse(code).strike]
    return {code: price for (code, _), price in view.prices.on(futures, [day]).items()}


def reference_prices(view: LedgerView, futures: Collection[str], day: date) -> dict[str, Decimal]:
    """Return the price by which to judge the options on each future, where there is one.

    It is the future's own price, or else that of the underlying's nearest expiry.
    """
    own_prices = view.prices.on(futures, [day])
    prices_on = cache(lambda underlying: futures_prices(view, underlying, day))
    found = {}
    for code in futures:
        price = own_prices.get((code, day))
        price = price or nearest_future(code, prices_on(parse(code).underlying))
        if price is not None:
            found[code] = price
    return found
