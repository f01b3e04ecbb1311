"""What was fixed at each close, what has moved since, and what a day's dues rest on."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from ....adapters.store import search
from ....adapters.store.log import Log
from ....adapters.store.mapper import MAPPER
from ....domain.calendar import Calendar
from ....domain.closing import CLOSES, MONEY, ClosedDaysCorrected, DayClosed, corrections_after
from ....domain.controls.business_day import BusinessDay
from ....domain.facts.cash import Cash
from ....domain.valuation.dues import Dues, Earnings, MoneyMoved, dues
from ....domain.valuation.variation import Marks
from ....projections.by_session import memberships, positions
from ....projections.by_session.closes import CloseRow
from ....projections.scope import Scope
from . import facts
from .calendar import closes
from .positions import Stored
from .valuation import position_days_in


def close_event(log: Log, close: CloseRow) -> DayClosed:
    return log.event(DayClosed, CLOSES, close.version)


def moved_since(log: Log, closed: date, known: int) -> list[MoneyMoved]:
    """What was corrected between the close of a day and the next close."""
    events = log.stream(ClosedDaysCorrected, corrections_after(closed))
    return [change for event in events for change in event.moved if change.commit <= known]


def moved_on(log: Log, day: date, known: int) -> list[MoneyMoved]:
    """All that was ever corrected of one closed day, oldest first."""
    return [its for its in _moved(log, day, f'"date":"{day}"', known) if its.date == day]


def left_unknown(log: Log, known: int) -> Iterator[MoneyMoved]:
    """The corrections after which a closed day's variation lacked a figure."""
    return (its for its in _moved(log, date.min, '"after":null', known) if its.after is None)


def _moved(log: Log, first: date, sign: str, known: int) -> Iterator[MoneyMoved]:
    end = log.last_id(min(known, log.head.commit))
    for row in search.rows(log.session, MONEY, end, first=corrections_after(first)):
        event = MAPPER.to_domain_event(row) if sign.encode() in row.state else None
        yield from event.moved if isinstance(event, ClosedDaysCorrected) else ()


def cash_of(log: Log, scope: Scope, previous: date, day: date, known: int) -> list[Cash]:
    entries = facts.dated(log, Cash, previous, day, known)
    return [its for its in entries if scope.accounts is None or its.account in scope.accounts]


class VariationAccumulator:
    """A whole market's earnings. It is shown each part of the day, and then reads who held what."""

    def __init__(self, log: Log, known: int) -> None:
        self._session, self._known = log.session, known
        self._earnings, self._marks = Earnings(), dict[str, Marks]()

    def see(self, day: BusinessDay) -> None:
        sound = [its for its in day if its.contract.code not in day.lacking]
        self._marks |= {its.contract.code: its.marks for its in sound}
        self._earnings.add_moved((its.legs, its.marks) for its in sound)
        self._earnings.add(position_days_in(day, day.lacking, Stored(self._session, self._known)))

    def through(self, day: date) -> Earnings:
        with positions.each_held(self._session, day, self._known) as held:
            self._earnings.add_held(held, self._marks)
        return self._earnings


def dues_of(
    log: Log,
    calendar: Calendar,
    scope: Scope,
    day: date,
    known: int,
    earnings: Earnings,
) -> Dues:
    """As they would be fixed if the day were closed now. `scope` may name accounts."""
    previous, moved, carried = calendar.before(day), list[MoneyMoved](), dict[str, Decimal]()
    if previous in calendar.closed:
        moved = moved_since(log, previous, known)
        carried = dict(close_event(log, closes(log, known, previous)[0]).carried)
    return dues(
        earnings,
        cash_of(log, scope, previous, day, known),
        [its for its in moved if scope.accounts is None or its.account in scope.accounts],
        memberships.members_on(log.session, day, known),
        carried,
    )
