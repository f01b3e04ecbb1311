"""The read table of the calendar's recorded years, and the dates for which a ledger needs one."""

import json
from datetime import date
from functools import cache, lru_cache

import sqlalchemy as sa

from ..domain.recorded_calendar import CalendarRecorded
from ..sql import Row
from . import tables
from .table_reader import ONE_ROW, TableReader

_year = tables.calendars.c
# A year's first record also counts for the commits before it: see `domain.recorded_calendar`.
_RECORDS = (
    sa.select(_year.calendar, _year.year, _year.version, _year.days)
    .where(
        sa.or_(_year.known_from <= sa.bindparam("known"), _year.version == sa.literal_column("1"))
    )
    .order_by(_year.version)
)
_BUSINESS_DATE_COLUMNS = (
    tables.movements.c.date,
    tables.prices.c.date,
    tables.actions.c.ex_date,
    tables.expiries.c.through,
    tables.closes.c.date,
    tables.closures.c.date,
    tables.statements.c.date,
    tables.advices.c.date,
    tables.days.c.date,
)
_LISTS_OF_DATES = ("holidays", "weekend_sessions", "overruled")


def calendar_row(record: CalendarRecorded, commit: int) -> Row:
    """Return the row of `exdate_calendars` for a record that a commit made."""
    days = {"weekend": record.weekend} | {name: getattr(record, name) for name in _LISTS_OF_DATES}
    return record.calendar, record.year, record.version, json.dumps(days, default=str), commit


@lru_cache(maxsize=512)
def _record_in_row(calendar: str, year: int, version: int, days_as_json: str) -> CalendarRecorded:
    days = json.loads(days_as_json)
    dates = {name: tuple(map(date.fromisoformat, days[name])) for name in _LISTS_OF_DATES}
    return CalendarRecorded(version, calendar, year, tuple(days["weekend"]), **dates)


class CalendarReader(TableReader):
    TABLE = tables.calendars

    def records(self) -> list[CalendarRecorded]:
        """Return the record in force for each year of each calendar.

        That is the latest one up to this commit, or else the first, which a later commit made.
        """
        latest: dict[tuple[str, int], Row] = {}
        for row in self._rows(_RECORDS):  # A later version replaces the one before.
            calendar, year, _version, _days = row
            latest[calendar, year] = row
        return [_record_in_row(*row) for row in latest.values()]

    def has_business_dates(self) -> bool:
        """Tell whether anything with a business date was ever recorded, in any commit."""
        return bool(self._rows(_select_one_business_date()))

    def business_dates(self) -> list[date]:
        """Return every business date that any commit has used. This scans the largest tables."""
        rows = self._rows(_select_business_dates())
        return [date.fromisoformat(day) for (day,) in rows if day]  # A given allocation has none.


@cache
def _select_one_business_date() -> sa.Executable:
    return sa.union_all(*map(sa.select, _BUSINESS_DATE_COLUMNS)).limit(ONE_ROW)


@cache
def _select_business_dates() -> sa.Executable:
    return sa.union(*(sa.select(column).distinct() for column in _BUSINESS_DATE_COLUMNS))
