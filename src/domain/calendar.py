"""Business days, and the order of things within one."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

from .market import Market

ONE_DAY = timedelta(days=1)
MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")


class Turn(NamedTuple):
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
