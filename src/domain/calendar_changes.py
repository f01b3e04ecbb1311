"""What a ledger does when the `holidays` package comes to disagree with a recorded year.

It depends on where the day in dispute falls:

    after the last close and the last entry    the package's answer is adopted, with one warning
    after the last close only                  each commit warns, until the day is declared
    up to the last close                       one commit warns, since nothing can change the day

To *declare* a day is to run `declare-closure` or `declare-opening` for it.
A day that is declared or closed is then recorded as *overruled*, and is in dispute no longer.
"""

from collections.abc import Collection, Iterable, Iterator
from datetime import date
from typing import NamedTuple

from .calendar import Calendar
from .errors import LedgerWarning, abbreviate_list
from .published_calendar import UsualYear
from .recorded_calendar import CalendarRecorded, usual_year_in


class DisputedDay(NamedTuple):
    """A day about which the package disagrees with the record, and what the package says."""

    day: date
    is_published_open: bool


def disputed_days(record: CalendarRecorded, published: UsualYear) -> list[DisputedDay]:
    """Return the days of a year on which the package differs, apart from those overruled."""
    recorded = usual_year_in(record)
    if recorded == published:
        return []
    if recorded.weekend == published.weekend:  # Then only a listed day can differ.
        differing = set(recorded.holidays) ^ set(published.holidays)
        differing |= set(recorded.weekend_sessions) ^ set(published.weekend_sessions)
    else:
        differing = recorded.business_days() ^ published.business_days()
    unsettled = sorted(differing.difference(record.overruled))
    return [DisputedDay(day, published.is_open(day)) for day in unsettled]


def with_adopted(recorded: UsualYear, adopted: Iterable[DisputedDay]) -> UsualYear:
    """Return a recorded year with the package's answer for those of some days that are in it."""
    days_to_change = {day for day, _ in adopted if day.year == recorded.year}
    if not days_to_change:
        return recorded
    # The package says the opposite of the record, so each open day shuts and each shut day opens.
    business_days = recorded.business_days().symmetric_difference(days_to_change)
    return UsualYear.with_business_days(recorded.year, business_days)


def is_settled(day: date, calendar: Calendar) -> bool:
    """Tell whether a close or a declaration decides a day, whatever the usual days are."""
    return calendar.is_fixed(day) or day in calendar.closures or day in calendar.openings


def warn_of_adopted(
    adopted: Collection[DisputedDay], calendar: Calendar
) -> Iterator[LedgerWarning]:
    """Warn of the days that a commit takes from the package. A declared day stays as declared."""
    in_effect = [disputed for disputed in adopted if not is_settled(disputed.day, calendar)]
    for is_open, days in _by_published_answer(in_effect):
        yield LedgerWarning(
            f"{_what_the_package_says(calendar, is_open, days)} The ledger's calendar follows it "
            "from this commit on.",
            "calendar_changed",
        )


def warn_of_kept(kept: Collection[DisputedDay], calendar: Calendar) -> Iterator[LedgerWarning]:
    """Warn of the days on which the ledger keeps its own answer, and say what can be done."""
    fixed = [
        disputed
        for disputed in kept
        if calendar.is_fixed(disputed.day)
        and calendar.is_business_day(disputed.day) != disputed.is_published_open
    ]
    for is_open, days in _by_published_answer(fixed):
        yield LedgerWarning(
            f"{_what_the_package_says(calendar, is_open, days)} The ledger keeps its own calendar. "
            f"The days up to {max(calendar.closed)} are closed, so {_declaration(is_open)} cannot "
            "change them. This warning is not repeated.",
            "calendar_differs",
        )
    undeclared = [disputed for disputed in kept if not is_settled(disputed.day, calendar)]
    for is_open, days in _by_published_answer(undeclared):
        for_the_rest = ", and likewise for each other day" if len(days) > 1 else ""
        yield LedgerWarning(
            f"{_what_the_package_says(calendar, is_open, days)} The ledger keeps its own calendar "
            "up to its last entry or price. If the package is right, run "
            f"{_declaration(is_open)} {days[0]}{for_the_rest}.",
            "calendar_differs",
        )


def _by_published_answer(disputed: Collection[DisputedDay]) -> Iterator[tuple[bool, list[date]]]:
    """Yield False with the days that the package has as shut, and then True with the others."""
    for is_open in (False, True):
        days = sorted(day for day, is_published_open in disputed if is_published_open == is_open)
        if days:
            yield is_open, days


def _what_the_package_says(calendar: Calendar, is_open: bool, days: list[date]) -> str:
    state = "open" if is_open else "closed"
    listed = abbreviate_list(map(str, days))
    return f"the holidays package now says that {calendar.market.name} is {state} on {listed}."


def _declaration(is_open: bool) -> str:
    return "declare-opening" if is_open else "declare-closure"
