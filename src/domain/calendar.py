"""The JSE's business days and time zone."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date, datetime, timedelta, timezone
from functools import cache
from typing import NamedTuple

# Africa/Johannesburg has kept this offset, with no summer time, since 1944.
JOHANNESBURG = timezone(timedelta(hours=2), "SAST")
ONE_DAY = timedelta(days=1)
MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")


class Turn(NamedTuple):
    """A point in business time. A day starts with its actions, in the order applied."""

    date: date
    order: int  # The commit that applied the action, or AFTER_ACTIONS.


AFTER_ACTIONS = 2**63


def zoned(moment: datetime) -> datetime:
    """A time that names no zone is Johannesburg's."""
    return moment if moment.tzinfo else moment.replace(tzinfo=JOHANNESBURG)


def business_date(moment: datetime) -> date:
    return zoned(moment).astimezone(JOHANNESBURG).date()


def is_business_day(day: date) -> bool:
    return day.weekday() < 5 and day not in _closures(day.year)


def previous_business_day(day: date) -> date:
    day -= ONE_DAY
    while not is_business_day(day):
        day -= ONE_DAY
    return day


@cache
def _closures(year: int) -> frozenset[date]:
    import holidays

    return frozenset(holidays.financial_holidays("XJSE", years=year))


@dataclass(frozen=True, slots=True)
class Calendar:
    """A ledger's business days. Those that it closed stay so, whatever `holidays` says later."""

    closures: Collection[date]  # Declared in the ledger.
    closed: Mapping[date, date]  # Each closed day's previous business day.

    def is_business_day(self, day: date) -> bool:
        if self.closed and min(self.closed) <= day <= max(self.closed):
            return day in self.closed
        return is_business_day(day) and day not in self.closures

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
