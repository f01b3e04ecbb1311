"""Changing a market's settings: the presets, each key's check, and what may change when."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from functools import partial
from typing import Any, Self, get_args

from .. import values
from ..actions.kinds import currency_code
from ..actions.terms import read_rounding
from ..aggregate import Aggregate, Event
from ..codes import AdvisoryCode
from ..errors import ExdateError, quoted, unknown
from ..market import DEFAULT_MARKET, Allocation, Market, Method, Rounding
from ..zones import portable_zone_names
from .approvals import WRITES

MARKET = "market"  # The name of the stream of settings.
PRESETS = {
    "jse": replace(DEFAULT_MARKET, strict=True, exercise="automatic"),
    "nse": Market(
        currency="INR",
        calendar="XNSE",
        zone="Asia/Kolkata",
        strict=True,
        exercise="automatic",
        options="premium",
        method="lot",
        payout_method="subtract",
        rounding=Rounding(price=None, strike_factor=6, strike_tick=Decimal("0.05")),
    ),
}
# A change to one of these would give another meaning to what is already recorded.
_FIXED_BY_ENTRIES = ("currency", "calendar", "zone", "options")


@dataclass(frozen=True, slots=True)
class MarketConfigured(Event):
    """The market's settings were chosen or changed. Each event replaces the one before.

    Attributes:
        market: All the settings from this commit on, including those that did not change.
    """

    TOPIC = "exdate.market.configured"

    market: Market

    @property
    def originator_id(self) -> str:
        """The name of the one stream of the market's settings."""
        return MARKET


# Each check takes a value as it was given and the name of its setting. It returns the value to
# store, or refuses with "invalid_argument".


def _one_of(choices: Collection[str], value: object, what: str) -> str:
    if not isinstance(value, str) or value not in choices:
        raise ExdateError(unknown(what, value, choices), "invalid_argument")
    return value


def _calendar(value: object, what: str) -> str:
    import holidays  # Slow to load, and most commands do not need it.

    calendars = list(holidays.list_supported_financial(include_aliases=False))
    return _one_of(calendars, value, what)


def _zone(current_zone: str, value: object, what: str) -> str:
    """A ledger may keep its zone, even one that only an earlier release would accept."""
    name = str(value)
    if name != current_zone and name not in portable_zone_names():
        raise ExdateError(
            f"{what} {quoted(value)} is not a time zone such as Asia/Kolkata. Give its IANA name, "
            "which means the same on every machine.",
            "invalid_argument",
        )
    return name


def _true_or_false(value: object, what: str) -> bool:
    if not isinstance(value, bool):
        raise ExdateError(f"{what} must be true or false, with no quotes.", "invalid_argument")
    return value


def _writes(value: object, what: str) -> tuple[str, ...]:
    if not isinstance(value, list | tuple):
        raise ExdateError(f'{what} must be a list, such as ["apply"].', "invalid_argument")
    return tuple(sorted({_one_of(WRITES, name, "write") for name in value}))


def _fraction(value: object, what: str) -> Decimal:
    # As text, a float such as 0.25 is accepted. A tolerance is no part of any amount.
    fraction = values.positive(str(value), what)
    if fraction > 1:
        raise ExdateError(
            f'{what} "{fraction:f}" must be a fraction up to 1, such as 0.25.', "invalid_argument"
        )
    return fraction


def _day_count(value: object, what: str) -> int:
    days = values.whole(value, what)
    if not 360 <= days <= 366:  # Funding counts calendar days, so 252 business days would be wrong.
        raise ExdateError(
            f"{what} {days} must be the days in a year: 360 to 366.", "invalid_argument"
        )
    return days


def _account_or_none(value: object, what: str) -> str | None:
    """TOML has no null, so an empty text also means no account."""
    return None if value is None or value == "" else values.name(value, what)


def _advisories(value: object, what: str) -> tuple[str, ...]:
    codes = ["all"] if value == "all" else value
    if not isinstance(codes, list | tuple):
        raise ExdateError(
            f'{what} must be "all", or a list such as ["unusual_cash"].', "invalid_argument"
        )
    choices = (*get_args(AdvisoryCode), "all")
    return tuple(sorted({_one_of(choices, code, "advisory") for code in codes}))


def with_settings(market: Market, preset: str | None, given: Mapping[str, object]) -> Market:
    """Return the settings with the given keys changed. A preset first replaces all of them."""
    current_zone = market.zone
    if preset is not None:
        market = PRESETS[_one_of(PRESETS, preset, "preset")]
    checks: dict[str, Callable[[object, str], Any]] = {
        "currency": currency_code,
        "calendar": _calendar,
        "zone": partial(_zone, current_zone),
        "book": partial(_one_of, ("market", "member")),
        "strict": _true_or_false,
        "tolerance": _fraction,
        "exercise": partial(_one_of, ("manual", "automatic")),
        "options": partial(_one_of, ("variation", "premium")),
        "approval": _writes,
        "allocation": partial(_one_of, get_args(Allocation)),
        "method": partial(_one_of, ("quantity", "size", "lot")),
        "payout_method": partial(_one_of, get_args(Method)),
        "rounding": partial(read_rounding, usual=market.rounding),
        "dividends": partial(_one_of, ("recorded", "computed")),
        "day_count": _day_count,
        "rounding_account": _account_or_none,
        "stop_on": _advisories,
        "cash_limit": values.positive,
    }
    checked = {}
    for key, value in given.items():
        check = checks[_one_of(checks, key, "setting")]
        checked[key] = check(value, key)
    return replace(market, **checked)


def differences(old: Market, new: Market) -> list[str]:
    """Return the names of the settings that differ."""
    return [key.name for key in fields(Market) if getattr(old, key.name) != getattr(new, key.name)]


class MarketSettings(Aggregate[MarketConfigured], events=[MarketConfigured]):
    """A ledger's settings. Some are fixed once it is in use, and loosening one needs a reason."""

    def __init__(self) -> None:
        super().__init__(MARKET)
        self.market = DEFAULT_MARKET

    def configure(self, new: Market, *, is_in_use: bool, may_loosen: bool) -> None:
        """Change the settings. The first choice is recorded even if it is the default.

        Args:
            is_in_use: Whether the ledger has entries, prices, actions or closes.
            may_loosen: Whether a control may be made weaker, as it may when a reason is given.
        """
        if is_in_use:
            _refuse_if_fixed(self.market, new)
        if not may_loosen:
            _refuse_if_looser(self.market, new)
        if new != self.market or not self.version:
            self.trigger_event(MarketConfigured, new)

    @classmethod
    def before(cls, first_event: MarketConfigured) -> Self:
        return cls()

    def apply(self, event: MarketConfigured) -> None:
        self.market = event.market


def _refuse_if_fixed(old: Market, new: Market) -> None:
    fixed = [key for key in differences(old, new) if key in _FIXED_BY_ENTRIES]
    if fixed:
        raise ExdateError(
            f"{fixed[0]} is {getattr(old, fixed[0])}, and cannot change once the ledger has "
            "entries. Start a new ledger.",
            "setting_is_fixed",
        )


def loosened_settings(old: Market, new: Market) -> list[str]:
    """Return the names of the settings whose change makes a control weaker."""
    is_looser = {
        "strict": old.strict and not new.strict,
        "book": old.book == "market" and new.book == "member",
        "tolerance": new.tolerance > old.tolerance,
        "approval": any(write not in new.approval for write in old.approval),
        "stop_on": any(
            old.stops_on(code) and not new.stops_on(code) for code in get_args(AdvisoryCode)
        ),
        "cash_limit": new.cash_limit > old.cash_limit,
    }
    return [key for key in is_looser if is_looser[key]]


def _refuse_if_looser(old: Market, new: Market) -> None:
    loosened = loosened_settings(old, new)
    if loosened:
        raise ExdateError(
            f"this loosens a control, by changing {' and '.join(loosened)}. Give a --reason.",
            "reason_required",
        )
