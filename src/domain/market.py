"""A market's settings. They are in the log, and every rule that needs one is given it."""

from dataclasses import dataclass, fields, replace
from datetime import date, datetime, timedelta, timezone, tzinfo
from decimal import Decimal
from functools import cache
from typing import Any, Literal, TypeVar
from zoneinfo import ZoneInfo

T = TypeVar("T")

Allocation = Literal["nearest", "balanced", "member"]
Method = Literal["quantity", "size", "lot", "subtract"]

SAST = timezone(timedelta(hours=2), "SAST")
_WESTERNMOST_ZONE = timezone(timedelta(hours=-12))
_NAMES = {"XJSE": "the JSE", "XNSE": "NSE"}


class TimestampedDate(date):
    """The date of a time that was given before its ledger was known, as the default market has it.

    It keeps the time, so that a ledger in another zone can date it anew.
    """

    time: datetime | None = None


@dataclass(frozen=True, slots=True)
class Rounding:
    """Decimal places; None means exact."""

    price: int | None = 2
    factor: int | None = 6
    strike_factor: int | None = 5
    strike: int = 2
    size: int = 4
    strike_tick: Decimal | None = None  # New strikes are multiples of it, in place of `strike`.

    def __str__(self) -> str:
        places = ((field.name, getattr(self, field.name)) for field in fields(self))
        shown = ((name, n) for name, n in places if n or name != "strike_tick")
        return ", ".join(f"{name} {'exact' if n is None else n}" for name, n in shown)


@dataclass(frozen=True, slots=True)
class Market:
    currency: str = "ZAR"
    calendar: str = "XJSE"  # As the `holidays` package names it.
    zone: str = "Africa/Johannesburg"
    book: Literal["market", "member"] = "member"  # A market's holds both sides of every trade.
    strict: bool = False
    tolerance: Decimal = Decimal("0.25")  # How far a figure may be from the market, as a fraction.
    exercise: Literal["manual", "automatic"] = "manual"  # Whether `expire` needs to be asked.
    options: Literal["variation", "premium"] = "variation"  # How they are paid for.
    approval: tuple[str, ...] = ()  # The writes that need a second person.
    allocation: Allocation = "nearest"  # This and the rest are defaults for actions.
    method: Method = "quantity"
    payout_method: Method = "quantity"  # For a special dividend or a capital reduction.
    rounding: Rounding = Rounding()

    @property
    def name(self) -> str:
        return _NAMES.get(self.calendar, self.calendar)

    @property
    def tzinfo(self) -> tzinfo:
        # Johannesburg has kept one offset since 1944, so it needs no zone database on the machine.
        return SAST if self.zone == "Africa/Johannesburg" else ZoneInfo(self.zone)

    def is_usually_open(self, day: date) -> bool:
        """By the published holidays. A ledger's `Calendar` also knows what was declared."""
        return day.weekday() < 5 and day not in _holidays(self.calendar, day.year)

    def zoned(self, moment: datetime) -> datetime:
        """A time that names no zone is in this one."""
        return moment if moment.tzinfo else moment.replace(tzinfo=self.tzinfo)

    def date_of(self, when: date) -> date:
        """The business date of a time."""
        when = (when.time or when) if isinstance(when, TimestampedDate) else when
        if isinstance(when, datetime):
            return self.zoned(when).astimezone(self.tzinfo).date()
        return when

    def redated(self, record: T) -> T:
        """Return a record with each time that it was given as a date in this market's zone.

        The record is built anew, so any check that waited for its date is now made.
        """
        changed: dict[str, Any] = {}
        record_class: Any = type(record)
        for name in _field_names(record_class):
            value = getattr(record, name)
            if type(value) is TimestampedDate:
                changed[name] = self.date_of(value)
            elif name == "entry" and value is not None:  # That of an `Amend` or a `Cancel`.
                entry = self.redated(value)
                if entry is not value:
                    changed[name] = entry
        return replace(record, **changed) if changed else record  # type: ignore[type-var]


@cache
def _field_names(record_class: Any) -> tuple[str, ...]:
    return tuple(field.name for field in fields(record_class))


def is_after_in_every_zone(day: date, last_day: date) -> bool:
    """Tell whether a date is later than another, whichever market's ledger it may go to."""
    if isinstance(day, TimestampedDate) and day.time:
        return day.time.astimezone(_WESTERNMOST_ZONE).date() > last_day
    return day > last_day


def unit_of(currency: str) -> str:
    """For a message."""
    return "rand" if currency == "ZAR" else currency


DEFAULT_MARKET = Market()
"""That of a ledger with no settings, and of a value that is built before it meets a ledger."""


@cache
def _holidays(calendar: str, year: int) -> frozenset[date]:
    import holidays

    return frozenset(holidays.financial_holidays(calendar, years=year))
