"""A ledger's closes, and its positions through one business day."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from decimal import Decimal
from functools import cache, partial
from operator import attrgetter, itemgetter

from ...adapters.store import search
from ...adapters.store.log import Log
from ...adapters.store.mapper import MAPPER
from ...domain.calendar import ONE_DAY
from ...domain.closing import (
    CLOSES,
    MONEY,
    ClosedDaysCorrected,
    DayClosed,
    MoneyMoved,
    corrections_after,
)
from ...domain.contracts import parse
from ...domain.findings.day import FLAT, ContractDay, nearest_future
from ...domain.positions import Leg
from ...domain.valuation import Mark, Marks, PositionDay
from ...projections import holdings, movements, registers
from ...projections.days import Close
from ...projections.scope import Scope
from .sizes import sizes_on


def close_event(log: Log, close: Close) -> DayClosed:
    return log.event(DayClosed, CLOSES, close.version)


def moved_since(log: Log, closed: date, known: int) -> list[MoneyMoved]:
    """What was corrected between the close of a day and the next close."""
    events = log.stream(ClosedDaysCorrected, corrections_after(closed))
    return [change for event in events for change in event.moved if change.commit <= known]


def left_unknown(log: Log, known: int) -> Iterator[MoneyMoved]:
    """The corrections after which a closed day's variation lacked a figure."""
    for row in search.rows(log.session, MONEY, log.last_id(min(known, log.head.commit))):
        event = MAPPER.to_domain_event(row) if b'"after":null' in row.state else None
        if isinstance(event, ClosedDaysCorrected):
            yield from (change for change in event.moved if change.after is None)


def position_days(
    log: Log, scope: Scope, previous: date, day: date, known: int
) -> list[PositionDay]:
    return list(each_position_day(log, scope, previous, day, known))


def each_position_day(
    log: Log, scope: Scope, previous: date, day: date, known: int
) -> Iterator[PositionDay]:
    """Each position that was held at the previous close or has moved since, in order."""
    session = log.session
    held = holdings.held(session, scope, previous, known)
    moves: dict[tuple[str, str], list[Leg]] = defaultdict(list)
    posted = movements.between(session, scope, known, previous + ONE_DAY, day)
    for leg, *_ in sorted(posted, key=attrgetter("version")):
        moves[leg.account, leg.contract].append(leg)
    codes = {*map(itemgetter(1), held), *map(itemgetter(1), moves)}
    marks = marks_of(log, codes, previous, day, known)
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
    opening, closing = (holdings.sides(log.session, scope, on, known) for on in (previous, day))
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
    return {
        code: Marks(*(Mark(on, prices.get((code, on)), sizes.on(code, on)) for on in both))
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
