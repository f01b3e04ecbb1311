"""The market's usual business days, as a ledger's log records them a year at a time.

An answer for a commit must never change, and the `holidays` package does change. So a year is
recorded when a write first depends on it, and from then on the ledger reads its own record.

A year's first record counts for every commit, also for those before it. A later record counts only
from its own commit. Say that commit 4 first records 2023, and commit 9 moves one of its holidays.
Then commits 1 to 8 have the holiday on the old day, and commit 9 has it on the new one.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise
from typing import Self

from .aggregate import Aggregate, Event
from .errors import ExdateError
from .published_calendar import PublishedYears, UsualYear

# The business day before or after a date is taken to be at most this many days away from it.
_MOST_DAYS_TO_A_BUSINESS_DAY = 14
# Dates that are further apart than this are taken for a slip, and not for one run of business.
_LONGEST_GAP_IN_YEARS = 10

CALENDAR_STREAMS = "calendar:"
"""How the name of each year's stream starts."""


def streams_of_year(year: int) -> str:
    """Return how the streams of a year's records start. The calendar's name follows."""
    return f"{CALENDAR_STREAMS}{year}:"


@dataclass(frozen=True, slots=True)
class CalendarRecorded(Event):
    """One year of the market's calendar is recorded, or is recorded again because it has changed.

    The event is added to a commit that some other write is making. A year's first record also
    counts for the commits before its own. Declared closures and openings take precedence over it.

    Attributes:
        calendar: The calendar's name in the `holidays` package, such as "XJSE".
        year: The year.
        weekend: The days of the week on which the market is shut. Monday is 1 and Sunday is 7.
        holidays: The other days on which it is shut.
        weekend_sessions: The days of that weekend on which it is open. A year has some if the
            market changed its weekend during it.
        overruled: The days on which the package has come to disagree with this record, and which
            a close or a declaration has settled. No further warning is given about them.
    """

    TOPIC = "exdate.calendar.recorded"

    calendar: str
    year: int
    weekend: tuple[int, ...]
    holidays: tuple[date, ...]
    weekend_sessions: tuple[date, ...] = ()
    overruled: tuple[date, ...] = ()

    @property
    def originator_id(self) -> str:
        """The name of the year's stream, such as "calendar:2022:XJSE"."""
        return streams_of_year(self.year) + self.calendar


def usual_year_in(record: CalendarRecorded) -> UsualYear:
    """Return the business days that a record holds."""
    return UsualYear(record.year, record.weekend, record.holidays, record.weekend_sessions)


def usual_years_in(records: Iterable[CalendarRecorded]) -> dict[tuple[str, int], UsualYear]:
    """Return the business days that some records hold, by the calendar's name and the year."""
    return {(record.calendar, record.year): usual_year_in(record) for record in records}


class RecordedYear(Aggregate[CalendarRecorded], events=[CalendarRecorded]):
    """What the log says about one year of one calendar."""

    def __init__(self, calendar: str, year: int, latest: CalendarRecorded | None = None) -> None:
        """Start with no record, or resume from the latest, which holds the whole year."""
        super().__init__(streams_of_year(year) + calendar, latest.version if latest else 0)
        self.calendar = calendar
        self.latest = latest

    def record(self, usual_year: UsualYear, overruled: Collection[date] = ()) -> None:
        """Record the year's days, and add to its overruled ones. A repeat records nothing."""
        overruled_before = self.latest.overruled if self.latest else ()
        all_overruled = tuple(sorted({*overruled_before, *overruled}))
        has_these_days = self.latest is not None and usual_year_in(self.latest) == usual_year
        if has_these_days and all_overruled == overruled_before:
            return
        self.trigger_event(
            CalendarRecorded,
            calendar=self.calendar,
            year=usual_year.year,
            weekend=usual_year.weekend,
            holidays=usual_year.holidays,
            weekend_sessions=usual_year.weekend_sessions,
            overruled=all_overruled,
        )

    @classmethod
    def before(cls, first_event: CalendarRecorded) -> Self:
        return cls(first_event.calendar, first_event.year)

    def apply(self, event: CalendarRecorded) -> None:
        self.latest = event


@dataclass(frozen=True, slots=True)
class UsualDays:
    """The usual business days: those that are recorded, and the package's for any other year.

    Attributes:
        recorded: The recorded years, by the calendar's name and the year.
        published: The answers of the `holidays` package.
    """

    recorded: Mapping[tuple[str, int], UsualYear] = field(default_factory=dict)
    published: PublishedYears = field(default_factory=PublishedYears)

    def is_open(self, calendar: str, day: date) -> bool:
        """Tell whether a day is a usual business day, or refuse with `unknown_calendar`."""
        year = self.recorded.get((calendar, day.year)) or self.published.get(calendar, day.year)
        if year is None:
            raise ExdateError(
                f"the ledger has not recorded the calendar of {day.year}, and the installed "
                f"holidays package does not know {calendar}. Install a release that does.",
                "unknown_calendar",
            )
        return year.is_open(day)

    def is_disputed(self, calendar: str, day: date) -> bool:
        """Tell whether the package now disagrees with the record about a day."""
        published = self.published.get(calendar, day.year)
        return published is not None and published.is_open(day) != self.is_open(calendar, day)


def years_around(days: Iterable[date]) -> set[int]:
    """Return the years of some dates, and of the business days just before and after them.

    For example, 3 January 2023 gives 2022 and 2023, because it opens with the close of 30 December.
    """
    years = set()
    for day in days:
        years.add(day.year)
        if day.month == 1 and day.day <= _MOST_DAYS_TO_A_BUSINESS_DAY:
            years.add(day.year - 1)
        if day.month == 12 and day.day > 31 - _MOST_DAYS_TO_A_BUSINESS_DAY:
            years.add(day.year + 1)
    return years


def with_years_between(years: Collection[int]) -> set[int]:
    """Return some years and those between them, leaving out any gap of more than ten years.

    So 2020 and 2023 give four years, but a date that is mistyped as 1923 adds only its own.
    """
    filled = set(years)
    for earlier, later in pairwise(sorted(years)):
        if 1 < later - earlier <= _LONGEST_GAP_IN_YEARS:
            filled.update(range(earlier, later))
    return filled
