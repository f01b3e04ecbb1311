"""Business days, and the order of things within one."""

import datetime
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple, Self

from .aggregate import Aggregate, Event
from .errors import ExdateError
from .market import Market

ONE_DAY = timedelta(days=1)
MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")


class EffectiveOrder(NamedTuple):
    """A point in business time. A day starts with its actions, in the order applied."""

    date: date
    order: int  # The commit that applied the action, or AFTER_ACTIONS.


AFTER_ACTIONS = 2**63


@dataclass(frozen=True, slots=True)
class Calendar:
    """A ledger's business days. Those that it closed stay so, whatever `holidays` says later."""

    market: Market
    closures: Collection[date] = ()  # Declared in the ledger.
    closed: Mapping[date, date] = field(default_factory=dict)  # Each one's previous business day.
    openings: Collection[date] = ()

    def is_business_day(self, day: date) -> bool:
        if self.closed and min(self.closed) <= day <= max(self.closed):
            return day in self.closed
        return day in self.openings or (
            self.market.is_usually_open(day) and day not in self.closures
        )

    def before(self, day: date) -> date:
        return self.closed.get(day) or self._step(day, -ONE_DAY)

    def after(self, day: date) -> date:
        return self._step(day, ONE_DAY)

    def between(self, first: date, last: date) -> list[date]:
        days = (first + n * ONE_DAY for n in range((last - first).days + 1))
        return [day for day in days if self.is_business_day(day)]

    def _step(self, day: date, step: timedelta) -> date:
        while not self.is_business_day(day := day + step):
            pass
        return day


@dataclass(frozen=True, slots=True)
class DayDeclared(Event):
    date: datetime.date
    withdrawn: bool = False

    @property
    def originator_id(self) -> str:
        return f"closure:{self.date}"


@dataclass(frozen=True, slots=True)
class ClosureDeclared(DayDeclared):
    """The market is closed on a day that `holidays` takes for a business day."""

    TOPIC = "exdate.closure.declared"


@dataclass(frozen=True, slots=True)
class OpeningDeclared(DayDeclared):
    """The market has a session on a weekend or a holiday."""

    TOPIC = "exdate.opening.declared"


class DayDeclaration(Aggregate[DayDeclared], events=[DayDeclared]):
    """What has been declared about one day: that the market is closed, or that it is open."""

    def __init__(self, day: datetime.date) -> None:
        super().__init__(f"closure:{day}")
        self.day = day
        self.latest: DayDeclared | None = None

    def declare(self, kind: type[DayDeclared], calendar: Calendar) -> None:
        """Declare a closure or an opening, unless the calendar has it already."""
        if self.latest and not self.latest.withdrawn:
            if type(self.latest) is not kind:
                other = _DECLARATION_NAMES[type(self.latest)]
                raise ExdateError(
                    f"run declare-{other} {self.day} --withdraw instead.", "invalid_argument"
                )
        elif calendar.market.is_usually_open(self.day) != (kind is OpeningDeclared):
            self._refuse_if_closed(calendar)
            self.trigger_event(kind, self.day)

    def withdraw(self, kind: type[DayDeclared], calendar: Calendar) -> None:
        if self.latest is None or type(self.latest) is not kind:
            name = _DECLARATION_NAMES[kind]
            raise ExdateError(f"no {name} was declared for {self.day}.", "no_match")
        if not self.latest.withdrawn:
            self._refuse_if_closed(calendar)
            self.trigger_event(kind, self.day, withdrawn=True)

    def _refuse_if_closed(self, calendar: Calendar) -> None:
        if calendar.closed and self.day <= max(calendar.closed):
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
