"""A market's settings, and the business date of a time in its zone.

The settings are recorded in the log. No rule reads them from a global: each is passed the `Market`.
"""

from dataclasses import dataclass, fields, replace
from datetime import date, datetime, timedelta, timezone, tzinfo
from decimal import Decimal
from functools import cache
from typing import Any, Literal, TypeVar

from .json_form import JsonForm
from .published_calendar import is_published_business_day
from .zones import zone_named

T = TypeVar("T")

Allocation = Literal["nearest", "balanced", "member"]
"""How a corporate action rounds holdings to whole contracts. See `actions.allocation`."""
Method = Literal["quantity", "size", "lot", "subtract"]
"""What a corporate action adjusts, apart from strikes. See `method` in `actions.terms.Action`."""

SAST = timezone(timedelta(hours=2), "SAST")
_WESTERNMOST_ZONE = timezone(timedelta(hours=-12))
_EXCHANGE_NAMES = {"XJSE": "the JSE", "XNSE": "NSE"}


class TimestampedDate(date):
    """The date of a timestamp in the default market's zone, which remembers the timestamp.

    A record such as a trade is built before it is known which ledger it is for. A ledger in another
    zone uses `time` to work out the date again: see `Market.redated`.
    """

    time: datetime | None = None


@dataclass(frozen=True, slots=True)
class Rounding(JsonForm):
    """The decimal places that a corporate action rounds to. Halves round away from zero.

    None, where it is allowed, leaves the figure exact. A ratio of shares is never rounded.

    Attributes:
        price: The places of the spot price and the adjusted price.
        factor: The places of the position factor.
        strike_factor: The places of the strike factor.
        strike: The places of each new strike.
        size: The places of each new contract size, under the size method.
        strike_tick: If it is set, each new strike is rounded to a multiple of this amount, such as
            0.05, and `strike` is not used.
    """

    price: int | None = 2
    factor: int | None = 6
    strike_factor: int | None = 5
    strike: int = 2
    size: int = 4
    strike_tick: Decimal | None = None

    def __str__(self) -> str:
        places = {
            "price": self.price,
            "factor": self.factor,
            "strike_factor": self.strike_factor,
            "strike": self.strike,
            "size": self.size,
        }
        shown = [f"{name} {'exact' if count is None else count}" for name, count in places.items()]
        if self.strike_tick:
            shown.append(f"strike_tick {self.strike_tick}")
        return ", ".join(shown)


@dataclass(frozen=True, slots=True)
class Market(JsonForm):
    """A ledger's settings. The defaults are for a member of the JSE. `configure` changes them.

    Attributes:
        currency: The three-letter code of the currency of every price and amount.
        calendar: The market whose holidays apply, as the `holidays` package names it.
        zone: The IANA time zone that gives a timestamp its business date.
        book: "market" if the ledger holds both sides of every trade, so that longs must equal
            shorts. "member" if it holds only some accounts' sides.
        strict: Whether every finding stops a close, and an ambiguous file is refused.
        tolerance: How far a figure may be from the market before it is a finding, as a fraction:
            0.25 is 25%.
        exercise: "automatic" if `expire` exercises options that are in the money without being
            asked to.
        options: How options are paid for. With "variation" they are marked to market daily, as
            futures are. With "premium" the buyer pays on the day of the trade.
        approval: The writes that need a second person's approval.
        allocation: How an action rounds to whole contracts, unless `apply` is given another rule.
        method: What an action adjusts, unless its terms say.
        payout_method: The same, for a special dividend or a capital reduction.
        rounding: The decimal places of an action's figures, unless its terms say.
        dividends: With "computed", applying an action pays its cash dividend to the holders of CFDs
            and dividend-neutral futures. With "recorded", only recorded distributions do.
        day_count: The days in a year, for the funding of CFDs.
        rounding_account: The account that takes the odd contracts when an action's rounding leaves
            a balanced contract unbalanced. None if nobody does.
        stop_on: The advisories that count as findings, and stop a close: their codes, or "all".
        cash_limit: A cash entry that is larger than this is the advisory "unusual_cash".
    """

    currency: str = "ZAR"
    calendar: str = "XJSE"
    zone: str = "Africa/Johannesburg"
    book: Literal["market", "member"] = "member"
    strict: bool = False
    tolerance: Decimal = Decimal("0.25")
    exercise: Literal["manual", "automatic"] = "manual"
    options: Literal["variation", "premium"] = "variation"
    approval: tuple[str, ...] = ()
    allocation: Allocation = "nearest"
    method: Method = "quantity"
    payout_method: Method = "quantity"
    rounding: Rounding = Rounding()
    dividends: Literal["recorded", "computed"] = "recorded"
    day_count: int = 365
    rounding_account: str | None = None
    stop_on: tuple[str, ...] = ()
    cash_limit: Decimal = Decimal(1_000_000)

    def stops_on(self, advisory_code: str) -> bool:
        """Tell whether the setting `stop_on` makes an advisory a finding."""
        return advisory_code in self.stop_on or "all" in self.stop_on

    @property
    def name(self) -> str:
        """The market's name in a sentence, such as "the JSE"."""
        return _EXCHANGE_NAMES.get(self.calendar, self.calendar)

    @property
    def tzinfo(self) -> tzinfo:
        """The market's time zone, for use with `datetime`.

        Raises:
            ExdateError: `unknown_zone`, if this machine does not know the zone.
        """
        # Johannesburg has kept one offset since 1944, so it needs no zone database on the machine.
        return SAST if self.zone == "Africa/Johannesburg" else zone_named(self.zone)

    def is_usually_open(self, day: date) -> bool:
        """Tell whether a day is a business day, as the installed `holidays` package has it now.

        A ledger does not go by this. It keeps the years that it has recorded, and the closures and
        openings that were declared in it.
        """
        return is_published_business_day(self.calendar, day)

    def zoned(self, moment: datetime) -> datetime:
        """Return a time with a zone: its own, or the market's if it has none."""
        return moment if moment.tzinfo else moment.replace(tzinfo=self.tzinfo)

    def date_of(self, when: date) -> date:
        """Return the date of a time in the market's zone. A plain date is returned as it is."""
        if isinstance(when, TimestampedDate) and when.time:
            when = when.time
        if isinstance(when, datetime):
            return self.zoned(when).astimezone(self.tzinfo).date()
        return when

    def redated(self, record: T) -> T:
        """Return a record, such as a trade, with its timestamps dated in this market's zone.

        A record that has a timestamp is built again, so the checks that depend on its date are
        made now, and may raise `ExdateError`.
        """
        changed: dict[str, Any] = {}
        record_class: Any = type(record)
        for name in _field_names(record_class):
            value = getattr(record, name)
            if type(value) is TimestampedDate:
                changed[name] = self.date_of(value)
            elif name == "entry" and value is not None:  # An `Amend` or a `Cancel` wraps a record.
                entry = self.redated(value)
                if entry is not value:
                    changed[name] = entry
        return replace(record, **changed) if changed else record  # type: ignore[type-var]


@cache
def _field_names(record_class: Any) -> tuple[str, ...]:
    return tuple(field.name for field in fields(record_class))


def is_after_in_every_zone(day: date, last_day: date) -> bool:
    """Tell whether `day` is after `last_day`, whichever zone a timestamp is later dated in."""
    if isinstance(day, TimestampedDate) and day.time:
        # No zone gives a time an earlier date than the westernmost does.
        return day.time.astimezone(_WESTERNMOST_ZONE).date() > last_day
    return day > last_day


def whole_unit_name(currency: str) -> str:
    """Return what a message calls a currency's whole unit: "rand" for ZAR, or else the code."""
    return "rand" if currency == "ZAR" else currency


DEFAULT_MARKET = Market()
"""The settings of a ledger that was never configured, and for a value that has no ledger yet."""
