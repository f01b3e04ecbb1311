"""A ledger's calendar, and its positions through one business day."""

from collections import defaultdict
from datetime import date

from ...adapters.store.log import Log
from ...domain.calendar import ONE_DAY, Calendar
from ...domain.closing import CLOSES, ClosedDaysCorrected, DayClosed, MoneyMoved, corrections_after
from ...domain.positions import Leg
from ...domain.valuation import Mark, PositionDay
from ...projections import days, holdings, movements, registers
from ...projections.days import Close
from ...projections.holdings import Scope
from .sizes import sizes_on


def closes(log: Log, known: int, first: date = date.min) -> list[Close]:
    return days.closed(log.session, known, first) if log.head.format > 1 else []


def calendar_of(log: Log, known: int) -> Calendar:
    declared = days.declared(log.session, known) if log.head.format > 1 else {}
    return Calendar(
        closures={day for day, closure in declared.items() if not closure.withdrawn},
        closed={close.date: close.previous for close in closes(log, known)},
    )


def close_event(log: Log, close: Close) -> DayClosed:
    return log.event(DayClosed, CLOSES, close.version)


def moved_since(log: Log, closed: date, known: int) -> list[MoneyMoved]:
    """What was corrected between the close of a day and the next close."""
    events = log.stream(ClosedDaysCorrected, corrections_after(closed))
    return [change for event in events for change in event.moved if change.commit <= known]


def position_days(
    log: Log, scope: Scope, previous: date, day: date, known: int
) -> list[PositionDay]:
    """Each position that was held at the previous close or has moved since, in order."""
    session = log.session
    openings = holdings.quantities(session, scope, previous, known)
    moves: dict[tuple[str, str], list[Leg]] = defaultdict(list)
    for posted in sorted(
        movements.between(session, scope, known, previous + ONE_DAY, day), key=lambda p: p.version
    ):
        moves[posted.leg.account, posted.leg.contract].append(posted.leg)
    keys = sorted(openings.keys() | moves.keys())
    codes, both = {code for _, code in keys}, (previous, day)
    prices, sizes = (
        registers.prices_on(session, codes, both, known),
        sizes_on(log, codes, both, known),
    )
    marks = {
        (code, on): Mark(on, prices.get((code, on)), sizes.on(code, on))
        for code in codes
        for on in both
    }
    return [
        PositionDay(
            account,
            code,
            openings[account, code],
            moves.get((account, code), ()),
            marks[code, previous],
            marks[code, day],
        )
        for account, code in keys
    ]
