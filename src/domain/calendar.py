"""Business days, and the order of things within one.

A market's usual days come from the `holidays` package, by way of the log: see `recorded_calendar`.
An operator can declare that the market is closed on one of them, or open on another day. Once the
ledger has closed a day, the calendar up to that day is fixed.

Two similar words differ here. A *closure* is a day on which the market is shut. A *closed day* is a
business day whose dues the ledger has fixed, so the market was open on it.
"""

import datetime
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple, Self

from .aggregate import Aggregate, Event
from .errors import ExdateError
from .market import Market
from .recorded_calendar import UsualDays

ONE_DAY = timedelta(days=1)
MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")


class EffectiveOrder(NamedTuple):
    """A point in business time. A day starts with its actions, in the order applied."""

    date: date
    order: int  # The commit that applied the action, or AFTER_ACTIONS.


AFTER_ACTIONS = 2**63
"""The order of everything else on a day. It is larger than any commit number."""


@dataclass(frozen=True, slots=True)
class Calendar:
    """A ledger's business days.

    Each close names the business day before it. So from the day before the first close to the last
    close, the closes say which days are business days, whatever the usual days are.

    Attributes:
        market: The market, whose setting `calendar` names the usual business days.
        closures: Usual business days on which the market was declared to be closed.
        closed: The days that the ledger has closed, each with the business day before it.
        openings: Weekend days and holidays on which the market was declared to be open.
        usual_days: The years that the ledger has recorded. By default there are none.
    """

    market: Market
    closures: Collection[date] = ()
    closed: Mapping[date, date] = field(default_factory=dict)
    openings: Collection[date] = ()
    usual_days: UsualDays = field(default_factory=UsualDays)

    def is_business_day(self, day: date) -> bool:
        if self.is_fixed(day):
            before_first_close = self.closed[min(self.closed)]
            if day >= before_first_close:
                return day in self.closed or day == before_first_close
        if day in self.openings:
            return True
        return day not in self.closures and self.is_usually_open(day)

    def is_usually_open(self, day: date) -> bool:
        """Tell whether a day is neither a weekend day nor a holiday, whatever was declared."""
        return self.usual_days.is_open(self.market.calendar, day)

    def is_fixed(self, day: date) -> bool:
        """Tell whether a day is on or before the last close, so that it cannot be declared."""
        return bool(self.closed) and day <= max(self.closed)

    def before(self, day: date) -> date:
        """Return the last business day before a day."""
        return self.closed.get(day) or self._next_business_day(day, -ONE_DAY)

    def after(self, day: date) -> date:
        """Return the first business day after a day."""
        return self._next_business_day(day, ONE_DAY)

    def on_or_after(self, day: date) -> date:
        """Return the day itself if it is a business day, or else the next one."""
        return self.after(day - ONE_DAY)

    def between(self, first: date, last: date) -> list[date]:
        """Return the business days from `first` to `last`, both included."""
        days = (first + offset * ONE_DAY for offset in range((last - first).days + 1))
        return [day for day in days if self.is_business_day(day)]

    def _next_business_day(self, day: date, step: timedelta) -> date:
        day += step
        while not self.is_business_day(day):
            day += step
        return day


@dataclass(frozen=True, slots=True)
class DayDeclared(Event):
    """An exception to the market's published calendar is declared, or withdrawn.

    Attributes:
        date: The day in question.
        withdrawn: True if this takes back the earlier declaration for that day.
    """

    date: datetime.date
    withdrawn: bool = False

    @property
    def originator_id(self) -> str:
        # A day has one stream, which has this stored name even if it holds an opening.
        return f"closure:{self.date}"


@dataclass(frozen=True, slots=True)
class ClosureDeclared(DayDeclared):
    """The market is closed on a day that its published calendar has as a business day.

    Attributes:
        date: The day on which the market is closed.
        withdrawn: True if this takes back the closure, so that the published calendar applies.
    """

    TOPIC = "exdate.closure.declared"


@dataclass(frozen=True, slots=True)
class OpeningDeclared(DayDeclared):
    """The market is open on a weekend day or a published holiday.

    Attributes:
        date: The day on which the market is open.
        withdrawn: True if this takes back the opening, so that the published calendar applies.
    """

    TOPIC = "exdate.opening.declared"


class DayDeclaration(Aggregate[DayDeclared], events=[DayDeclared]):
    """What has been declared about one day: that the market is closed, or that it is open."""

    def __init__(self, day: datetime.date) -> None:
        super().__init__(f"closure:{day}")
        self.day = day
        self.latest: DayDeclared | None = None

    def declare(self, kind: type[DayDeclared], calendar: Calendar) -> None:
        """Declare a closure or an opening. Nothing is recorded if the day is so already.

        A day about which the `holidays` package disagrees with the ledger can be declared either
        way, since that settles it.
        """
        if self.latest and not self.latest.withdrawn:
            if type(self.latest) is not kind:
                declared = _DECLARATION_NAMES[type(self.latest)]
                raise ExdateError(
                    f"{self.day} has a declared {declared}. To take that back, "
                    f"run declare-{declared} {self.day} --withdraw instead.",
                    "invalid_argument",
                )
            return
        is_to_be_open = kind is OpeningDeclared
        is_a_change = calendar.is_usually_open(self.day) != is_to_be_open
        is_disputed = calendar.usual_days.is_disputed(calendar.market.calendar, self.day)
        if is_a_change or (is_disputed and not calendar.is_fixed(self.day)):
            self._refuse_if_calendar_is_fixed(calendar)
            self.trigger_event(kind, self.day)

    def withdraw(self, kind: type[DayDeclared], calendar: Calendar) -> None:
        """Take back a closure or an opening. Nothing is recorded if it is withdrawn already."""
        if self.latest is None or type(self.latest) is not kind:
            name = _DECLARATION_NAMES[kind]
            raise ExdateError(f"no {name} was declared for {self.day}.", "no_match")
        if not self.latest.withdrawn:
            self._refuse_if_calendar_is_fixed(calendar)
            self.trigger_event(kind, self.day, withdrawn=True)

    def _refuse_if_calendar_is_fixed(self, calendar: Calendar) -> None:
        if calendar.is_fixed(self.day):
            raise ExdateError(
                f"the days up to {max(calendar.closed)} are closed, so their calendar is fixed.",
                "day_is_closed",
            )

    @classmethod
    def before(cls, first_event: DayDeclared) -> Self:
        return cls(first_event.date)

    def apply(self, event: DayDeclared) -> None:
        self.latest = event


_DECLARATION_NAMES = {ClosureDeclared: "closure", OpeningDeclared: "opening"}
