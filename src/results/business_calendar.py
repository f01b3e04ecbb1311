"""A ledger's business days, for a host to ask about."""

import datetime

from ..domain import values
from ..domain.calendar import Calendar
from ..domain.input_types import DateLike
from ..domain.market import TimestampedDate

__all__ = ["BusinessCalendar"]


class BusinessCalendar:
    """The days on which the market has a session, as the ledger knew them at one commit.

    Get one from `Ledger.calendar`. It follows the calendar that the ledger has recorded, its
    declared closures and openings, and its closed days. It needs no database, and does not change
    when the ledger does.

    Each method takes a date, a time, or the ISO text of either. A time with a zone is taken in the
    market's zone. Each refuses anything else with `invalid_value`.
    """

    def __init__(self, calendar: Calendar, commit: int) -> None:
        self._calendar = calendar
        self._commit = commit

    @property
    def commit(self) -> int:
        """The number of the commit at which it was taken."""
        return self._commit

    @property
    def closed_through(self) -> datetime.date | None:
        """The last day that is closed, or None before the first close."""
        return max(self._calendar.closed, default=None)

    def is_business_day(self, date: DateLike) -> bool:
        """Tell whether the market has a session on a date."""
        return self._calendar.is_business_day(self._day(date))

    def next_business_day(self, date: DateLike) -> datetime.date:
        """Return the first business day after a date, which need not be a business day itself."""
        return self._calendar.after(self._day(date))

    def previous_business_day(self, date: DateLike) -> datetime.date:
        """Return the last business day before a date, which need not be a business day itself."""
        return self._calendar.before(self._day(date))

    def _day(self, given: DateLike) -> datetime.date:
        day = values.day(given, "the date")
        return self._calendar.market.date_of(day) if isinstance(day, TimestampedDate) else day
