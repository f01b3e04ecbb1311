"""A ledger's closes, and its positions through one business day."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from functools import cache, partial
from operator import attrgetter, itemgetter

from ...adapters.store.log import Log
from ...domain.advices import Distribution
from ...domain.calendar import ONE_DAY
from ...domain.contracts import parse
from ...domain.findings.day import FLAT, ContractDay, nearest_future
from ...domain.positions import Leg
from ...domain.valuation import Mark, Marks, PositionDay
from ...projections import actions, holdings, movements, registers
from ...projections.scope import Scope, contracts_on
from . import advices
from .market import market_of
from .sizes import sizes_on


def position_days(
    log: Log, scope: Scope, previous: date, day: date, known: int
) -> list[PositionDay]:
    return list(each_position_day(log, scope, previous, day, known))


def each_position_day(
    log: Log, scope: Scope, previous: date, day: date, known: int
) -> Iterator[PositionDay]:
    """Each position that was held at the previous close or has moved since, in order."""
    held = holdings.held(log.session, scope, previous, known)
    posted = movements.between(log.session, scope, known, previous + ONE_DAY, day)
    legs = [its.leg for its in sorted(posted, key=attrgetter("version"))]
    codes = {*map(itemgetter(1), held), *(leg.contract for leg in legs)}
    return joined(held, legs, marks_of(log, codes, previous, day, known))


def joined(
    held: list[tuple[str, str, int]], moved: Iterable[Leg], marks: Mapping[str, Marks]
) -> Iterator[PositionDay]:
    """`held` is at the previous close, and in order."""
    moves: dict[tuple[str, str], list[Leg]] = defaultdict(list)
    for leg in moved:
        moves[leg.account, leg.contract].append(leg)
    at = partial(bisect_left, held)
    held += [(a, c, 0) for a, c in moves if at((a, c)) == at((a, c, math.inf))]  # Newly opened.
    held.sort()
    make = partial(tuple.__new__, PositionDay)  # Twice as quick as the class itself.
    for account, code, opening in held:
        legs = moves.get((account, code), ())
        closing = opening + sum(leg.quantity for leg in legs) if legs else opening
        yield make((account, code, opening, closing, legs, marks[code]))


def contract_days(
    log: Log, scope: Scope, previous: date, day: date, known: int
) -> dict[str, ContractDay]:
    """The same by contract, added up in the database."""
    if scope.underlyings is not None:  # Look their contracts up once.
        first = min(previous, registers.expired_through(log.session, known)[1]) + ONE_DAY
        listed = (contracts_on(log.session, share, first) for share in scope.underlyings)
        scope = Scope(contracts=[code for codes in listed for code in codes])
    opening, closing = holdings.sides(log.session, scope, (previous, day), known)
    legs: dict[str, list[Leg]] = defaultdict(list)
    for leg, *_ in movements.between(log.session, scope, known, previous + ONE_DAY, day):
        legs[leg.contract].append(leg)
    for its in legs.values():
        its.sort(key=attrgetter("reference", "account", "quantity"))
    marks = marks_of(log, sorted(opening.keys() | legs.keys()), previous, day, known)
    return {
        code: ContractDay(
            parse(code), opening.get(code, FLAT), closing.get(code, FLAT), legs[code], its
        )
        for code, its in marks.items()
    }


def marks_of(
    log: Log, codes: Collection[str], previous: date, day: date, known: int
) -> dict[str, Marks]:
    both = (previous, day)
    prices = registers.prices_on(log.session, codes, both, known)
    sizes = sizes_on(log, codes, both, known)
    by_premium = market_of(log, known).options == "premium"
    distributions = defaultdict(list)
    for its in advices.dated(log, Distribution, previous, day, known):
        distributions[its.contract].append(its)
    today = [its for its in actions.applied(log.session, known) if previous < its.ex_date <= day]
    subtracting = [x for x in today if log.applied(x.id, x.version).action.method == "subtract"]
    return {
        code: Marks(
            Mark(previous, prices.get((code, previous)), sizes.on(code, previous)),
            Mark(day, prices.get((code, day)), sizes.on(code, day)),
            distributions=distributions.get(code, ()),
            found={
                its.id: size
                for its in subtracting
                if its.underlying == parse(code).underlying
                and (size := sizes.before(code, its.turn))
            },
            is_marked=not (by_premium and parse(code).strike),
        )
        for code in codes
    }


def futures_prices(log: Log, underlying: str, day: date, known: int) -> dict[str, Decimal]:
    """Of a share's futures and CFDs, whether anyone holds them or not."""
    codes = [c for c in registers.priced_on(log.session, underlying, day) if not parse(c).strike]
    prices = registers.prices_on(log.session, codes, [day], known)
    return {code: price for (code, _), price in prices.items()}


def yardsticks(log: Log, futures: Collection[str], day: date, known: int) -> dict[str, Decimal]:
    """The price by which to judge the options on each of these, where there is one."""
    own = registers.prices_on(log.session, futures, [day], known)
    others = cache(lambda share: futures_prices(log, share, day, known))
    found = {
        code: own.get((code, day)) or nearest_future(code, others(parse(code).underlying))
        for code in futures
    }
    return {code: price for code, price in found.items() if price is not None}
