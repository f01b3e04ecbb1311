"""Business days, and the order of things within one."""

import datetime
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

from .aggregate import Event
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


def declared(
    kind: type[DayDeclared],
    day: datetime.date,
    latest: DayDeclared | None,
    calendar: Calendar,
    *,
    withdraw: bool,
) -> list[DayDeclared]:
    """What a declaration about a day adds to the latest one. Nothing if it is known already."""
    opens = kind is OpeningDeclared
    name, other = ("opening", "closure") if opens else ("closure", "opening")
    stands = bool(latest and not latest.withdrawn)
    if withdraw and type(latest) is not kind:
        raise ExdateError(f"no {name} was declared for {day}.", "no_match")
    if stands and type(latest) is not kind:
        raise ExdateError(f"run declare-{other} {day} --withdraw instead.", "invalid_argument")
    if withdraw != stands or not (withdraw or calendar.market.is_usually_open(day) != opens):
        return []
    if calendar.closed and day <= max(calendar.closed):
        raise ExdateError(
            f"the days up to {max(calendar.closed)} are closed, so their calendar is fixed.",
            "day_is_closed",
        )
    return [kind(latest.version + 1 if latest else 1, day, withdraw)]
