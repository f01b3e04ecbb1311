"""What the `holidays` package says about a market's business days, a year at a time.

This is the only module that asks the package about days. Its answer can change from one release to
the next, so a ledger records the answer and then reads its own record: see `recorded_calendar`.
"""

from collections import Counter
from collections.abc import Set
from dataclasses import dataclass
from datetime import date
from typing import Any, Self

_SATURDAY_AND_SUNDAY = (6, 7)
_HALF_A_YEAR_IN_WEEKS = 26


@dataclass(frozen=True, slots=True)
class UsualYear:
    """A market's business days in one year, before any declared closure or opening.

    Build one with `with_business_days`, so that the same days always give an equal value.

    Attributes:
        year: The year.
        weekend: The days of the week on which the market is shut for most of the year. Monday is 1
            and Sunday is 7.
        holidays: The other days on which it is shut, in order.
        weekend_sessions: The days of that weekend on which it is open, in order. A year has some
            if the market changed its weekend during it.
    """

    year: int
    weekend: tuple[int, ...]
    holidays: tuple[date, ...]
    weekend_sessions: tuple[date, ...]

    @classmethod
    def with_business_days(cls, year: int, business_days: Set[date]) -> Self:
        """Return the year in which the market is open on these days and no others."""
        sessions_by_weekday = Counter(day.isoweekday() for day in business_days)
        weekend = tuple(
            weekday
            for weekday in range(1, 8)
            if sessions_by_weekday[weekday] < _HALF_A_YEAR_IN_WEEKS
        )
        shut_days = [day for day in _days_of(year) if day not in business_days]
        holidays = tuple(day for day in shut_days if day.isoweekday() not in weekend)
        sessions = tuple(day for day in sorted(business_days) if day.isoweekday() in weekend)
        return cls(year, weekend, holidays, sessions)

    def is_open(self, day: date) -> bool:
        """Tell whether a day of this year is a business day."""
        if day.isoweekday() in self.weekend:
            return day in self.weekend_sessions
        return day not in self.holidays

    def business_days(self) -> set[date]:
        return {day for day in _days_of(self.year) if self.is_open(day)}


class PublishedYears:
    """The package's answers, each asked for once. Keep this no longer than one open ledger."""

    def __init__(self) -> None:
        self._years: dict[tuple[str, int], UsualYear | None] = {}

    def get(self, calendar: str, year: int) -> UsualYear | None:
        """Return a year of a calendar such as "XJSE", or None if the package lacks the calendar."""
        key = (calendar, year)
        if key not in self._years:
            self._years[key] = _published_year(calendar, year)
        return self._years[key]


def is_published_business_day(calendar: str, day: date) -> bool:
    """Tell whether the installed package has a day as neither a weekend day nor a holiday."""
    return _is_business_day(_ask_the_package(calendar, day.year), day)


def _published_year(calendar: str, year: int) -> UsualYear | None:
    try:
        answer = _ask_the_package(calendar, year)
    except NotImplementedError:  # This is how the package refuses a name that it does not know.
        return None
    business_days = {day for day in _days_of(year) if _is_business_day(answer, day)}
    return UsualYear.with_business_days(year, business_days)


def _ask_the_package(calendar: str, year: int) -> Any:
    import holidays  # Slow to load, and many commands never need it.

    return holidays.financial_holidays(calendar, years=year)


def _is_business_day(answer: Any, day: date) -> bool:
    """Tell whether a day is open, given the package's answer for its year.

    The package's own `is_working_day` is not used. It counts the Saturdays on which a country's
    offices make up for a holiday, and an exchange's calendar can inherit those from its country.
    """
    if hasattr(answer, "is_weekend"):
        # Unlike the attribute `weekend`, this knows the date on which a weekend changed.
        is_weekend = answer.is_weekend(day)
    else:  # A host has put a plain collection of dates in the package's place.
        is_weekend = day.isoweekday() in _SATURDAY_AND_SUNDAY
    return not is_weekend and day not in answer


def _days_of(year: int) -> list[date]:
    first = date(year, 1, 1).toordinal()
    last = date(year, 12, 31).toordinal()
    return [date.fromordinal(ordinal) for ordinal in range(first, last + 1)]
