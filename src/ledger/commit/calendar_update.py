"""`CalendarUpdate`: what one commit adds to the recorded calendar.

It works in two steps. Before the handler runs, it compares the recorded years with the `holidays`
package, so that the handler sees the days that the commit will adopt. After the handler, and only
if a commit is being made anyway, `finish` gives the events and the warnings.

All that it knows of the ledger is read in the commit's own transaction. So a rollback, or another
writer, cannot leave it believing that a year is recorded.
"""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from ...domain import calendar_changes
from ...domain.calendar_changes import DisputedDay
from ...domain.errors import LedgerWarning
from ...domain.market import Market
from ...domain.positions.entries import KIND_OF
from ...domain.published_calendar import PublishedYears
from ...domain.recorded_calendar import (
    CalendarRecorded,
    RecordedYear,
    UsualDays,
    usual_years_in,
    with_years_between,
    years_around,
)
from ...domain.values import YEARS
from ..view.ledger_view import LedgerView


class FinishedCalendarUpdate(NamedTuple):
    """The years whose pending events belong in the commit, and the warnings for its receipt."""

    years: list[RecordedYear]
    warnings: list[LedgerWarning]


class CalendarUpdate:
    """One commit's changes to the recorded calendar.

    Attributes:
        usual_days: The usual business days as they will be once the commit is made.
    """

    def __init__(self, view_before: LedgerView, market: Market, published: PublishedYears) -> None:
        self._view_before = view_before
        self._market = market
        self._published = published
        records = tuple(view_before.calendars.records())
        self._records, self.usual_days, disputed = _compare(records, market.calendar, published)
        # This is true of a ledger that an earlier release wrote, until its next commit.
        self._has_unrecorded_history = (
            not self._records and view_before.calendars.has_business_dates()
        )

        self._adopted: list[DisputedDay] = []
        self._kept: list[DisputedDay] = []
        if disputed:
            last_day_in_use = _last_day_in_use(view_before, since=disputed[0].day)
            self._adopted = [each for each in disputed if each.day > last_day_in_use]
            self._kept = [each for each in disputed if each.day <= last_day_in_use]
            years = dict(self.usual_days.recorded)
            for year in self._records:
                key = (market.calendar, year)
                years[key] = calendar_changes.with_adopted(years[key], self._adopted)
            self.usual_days = UsualDays(years, published)

    def finish(
        self, view: LedgerView, business_dates: Collection[date], today: date
    ) -> FinishedCalendarUpdate:
        """Record the years that are new or changed.

        Args:
            view: The ledger with all else that the commit does.
            business_dates: The dates of what the commit records.
            today: The date on which the commit is made.
        """
        finished = FinishedCalendarUpdate([], [])
        name = self._market.calendar
        if self._adopted or self._kept:
            calendar = view.calendar()
            finished.warnings.extend(calendar_changes.warn_of_adopted(self._adopted, calendar))
            finished.warnings.extend(calendar_changes.warn_of_kept(self._kept, calendar))
            settled = [day for day, _ in self._kept if calendar_changes.is_settled(day, calendar)]
            for year, record in sorted(self._records.items()):
                recorded_year = RecordedYear(name, year, record)
                overruled = [day for day in settled if day.year == year]
                recorded_year.record(self.usual_days.recorded[name, year], overruled)
                finished.years.append(recorded_year)

        for year in sorted(self._years_needed(view, business_dates, today) - self._records.keys()):
            if published := self._published.get(name, year):
                recorded_year = RecordedYear(name, year)
                recorded_year.record(published)
                finished.years.append(recorded_year)
        return finished

    def _years_needed(
        self, view: LedgerView, business_dates: Collection[date], today: date
    ) -> set[int]:
        """Return the years on which answers for this commit depend, recorded already or not."""
        # A question that names no date is about the day on which its commit was made.
        commit_years = years_around([today])
        if self._has_unrecorded_history:
            business_dates = view.calendars.business_dates()
            first_commit_date = self._view_before.at(1).commit_date()
            commit_years = with_years_between(years_around([first_commit_date, today]))
        # A date at either end of the supported `YEARS` has a neighbour outside them.
        business_years = {year for year in years_around(business_dates) if year in YEARS}
        if not business_years:
            # A ledger that has no business yet records nothing, as its calendar can still change.
            return commit_years if self._records else set()

        # Positions are held through the years between those with business. A recorded year that is
        # later than all business was recorded only as the year of a commit, and ends no such gap.
        last_year = max(business_years)
        has_a_new_year = not business_years <= self._records.keys()
        if has_a_new_year and last_year < max(self._records, default=last_year):
            last_day_in_use = _last_day_in_use(self._view_before, since=date(last_year, 1, 1))
            last_year = max(last_year, last_day_in_use.year)
        recorded_years = {year for year in self._records if year <= last_year}
        return commit_years | with_years_between(business_years | recorded_years)


class _ComparedYears(NamedTuple):
    records_by_year: Mapping[int, CalendarRecorded]  # Those of the market's present calendar.
    usual_days: UsualDays  # As recorded.
    disputed: Sequence[DisputedDay]  # In order.


@lru_cache(maxsize=16)
def _compare(
    records: tuple[CalendarRecorded, ...], calendar: str, published: PublishedYears
) -> _ComparedYears:
    """Compare the recorded years with the package's answers.

    Nearly every commit asks this about the same records as the one before, so the result is kept.
    It is kept by the records themselves, and so cannot outlive a rollback that removes one.
    """
    records_by_year = {record.year: record for record in records if record.calendar == calendar}
    disputed: list[DisputedDay] = []
    for year, record in sorted(records_by_year.items()):
        if published_year := published.get(calendar, year):
            disputed += calendar_changes.disputed_days(record, published_year)
    return _ComparedYears(records_by_year, UsualDays(usual_years_in(records), published), disputed)


def _last_day_in_use(view: LedgerView, since: date) -> date:
    """Return the latest day with a close, an entry, a price or a cash entry.

    To save work, nothing before `since` is looked for. If all is earlier, so is the result.
    """
    day_before = date.fromordinal(since.toordinal() - 1)
    days = [day_before, view.prices.last_priced_day() or day_before]
    days += [close.date for close in view.closes.since(since)]
    days += [cash.date for cash in view.facts.cash(max(days), date.max)]
    causes_of_entries = KIND_OF.keys()  # An action's or an expiry's movements do not count.
    return view.movements.last_day(causes_of_entries, after=max(days)) or max(days)
