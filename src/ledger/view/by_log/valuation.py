"""A ledger's closes, and its positions through one business day."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from functools import cache, partial
from operator import attrgetter, itemgetter

from ....adapters.store.log import Log
from ....domain.calendar import ONE_DAY
from ....domain.contracts import parse
from ....domain.controls.business_day import BusinessDay, nearest_future
from ....domain.facts.cash import Distribution
from ....domain.positions.movements import Leg
from ....domain.valuation.variation import Mark, Marks, PositionDay
from ....projections.by_session import actions, movements
from ....projections.by_session import positions as projections_positions
from ....projections.by_session import prices as projections_prices
from ....projections.scope import Scope
from . import facts
from .calendar import market_of
from .positions import Positions
from .sizes import sizes_on


def position_days(
    log: Log, scope: Scope, previous: date, day: date, known: int
) -> list[PositionDay]:
    return list(each_position_day(log, scope, previous, day, known))


def each_position_day(
    log: Log, scope: Scope, previous: date, day: date, known: int
) -> Iterator[PositionDay]:
    """Each position that was held at the previous close or has moved since, in order."""
    held = projections_positions.held(log.session, scope, previous, known)
    posted = movements.between(log.session, scope, known, previous + ONE_DAY, day)
    legs = [its.leg for its in sorted(posted, key=attrgetter("version"))]
    codes = {*map(itemgetter(1), held), *(leg.contract for leg in legs)}
    return _joined(held, legs, marks_of(log, codes, previous, day, known))


def position_days_in(
    day: BusinessDay, codes: Collection[str], positions: Positions
) -> Iterator[PositionDay]:
    """The same, for some contracts of a day that is loaded."""
    held = positions.held(Scope(contracts=codes), day.previous) if codes else []
    legs = [leg for code in codes for leg in day.contracts[code].legs]
    return _joined(held, legs, {code: day.contracts[code].marks for code in codes})


def _joined(
    held: list[tuple[str, str, int]], legs: Iterable[Leg], marks: Mapping[str, Marks]
) -> Iterator[PositionDay]:
    moves: dict[tuple[str, str], list[Leg]] = defaultdict(list)
    for leg in legs:
        moves[leg.account, leg.contract].append(leg)
    at = partial(bisect_left, held)
    held += [(a, c, 0) for a, c in moves if at((a, c)) == at((a, c, math.inf))]  # Newly opened.
    held.sort()
    make = partial(tuple.__new__, PositionDay)  # Twice as quick as the class itself.
    for account, code, opening in held:
        own = moves.get((account, code), ())
        closing = opening + sum(leg.quantity for leg in own) if own else opening
        yield make((account, code, opening, closing, own, marks[code]))


def marks_of(
    log: Log, codes: Collection[str], previous: date, day: date, known: int
) -> dict[str, Marks]:
    given = projections_prices.marks_on(log.session, codes, (previous, day), known)
    before, after = (_sized(log, codes, given[on], on, known) for on in (previous, day))
    by_premium = market_of(log, known).options == "premium"
    distributions = defaultdict(list)
    for its in facts.dated(log, Distribution, previous, day, known):
        distributions[its.contract].append(its)
    found = _sizes_found(log, codes, previous, day, known)
    return {
        code: Marks(
            before[code],
            after[code],
            distributions.get(code, ()),
            found=found.get(code),
            is_marked=not (by_premium and parse(code).strike),
        )
        for code in codes
    }


def _sized(
    log: Log, codes: Collection[str], marks: dict[str, Mark], day: date, known: int
) -> dict[str, Mark]:
    """A size holds until another is given, or an action changes it."""
    none = Mark(day, None, None)
    unsized = [code for code in codes if marks.get(code, none).size is None]
    sizes = sizes_on(log, unsized, [day], known)
    return marks | {c: Mark(day, marks.get(c, none).price, sizes.on(c, day)) for c in unsized}


def _sizes_found(
    log: Log, codes: Collection[str], previous: date, day: date, known: int
) -> dict[str, dict[str, Decimal]]:
    """By contract, the size that each of the day's subtracting actions found."""
    found: dict[str, dict[str, Decimal]] = defaultdict(dict)
    for action in actions.applied_between(log.session, previous, day, known):
        if log.applied(action.id, action.version).action.method == "subtract":
            its = [code for code in codes if parse(code).underlying == action.underlying]
            sizes = sizes_on(log, its, (previous, day), known)
            for code in its:
                if size := sizes.before(code, action.effective_order):
                    found[code][action.id] = size
    return found


def futures_prices(log: Log, underlying: str, day: date, known: int) -> dict[str, Decimal]:
    """Of a share's futures and CFDs, whether anyone holds them or not."""
    codes = [
        c for c in projections_prices.priced_on(log.session, underlying, day) if not parse(c).strike
    ]
    prices = projections_prices.prices_on(log.session, codes, [day], known)
    return {code: price for (code, _), price in prices.items()}


def reference_prices(
    log: Log, futures: Collection[str], day: date, known: int
) -> dict[str, Decimal]:
    """The price by which to judge the options on each of these, where there is one."""
    own = projections_prices.prices_on(log.session, futures, [day], known)
    others = cache(lambda share: futures_prices(log, share, day, known))
    found = {
        code: own.get((code, day)) or nearest_future(code, others(parse(code).underlying))
        for code in futures
    }
    return {code: price for code, price in found.items() if price is not None}
