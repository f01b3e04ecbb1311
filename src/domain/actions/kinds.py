"""The kinds of corporate action. To add one, add a class here: nothing else has to change.

A class that sets `kind` is a kind, and its annotated fields are its terms. It gets its position
factor from prices (`ByPrice`) or from a ratio of shares (`ByRatio`). `Payout`, `Conversion` and
`Move` hold what several kinds have in common. Amounts and prices are for one share, in whole units
of the currency and never in cents.

Hosts import these names, those that are imported here included, from `exdate.domain.kinds`.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Annotated

from .. import values
from ..contracts import Contract, stamp, underlying_code
from ..errors import ExdateError, quoted
from ..market import DEFAULT_MARKET, Market, Method
from .terms import Action

Round = Callable[[Fraction], Fraction]
"""Rounds a price to the places that an action's terms give."""

_CURRENCY_CODE = re.compile(r"[A-Z]{3}")
_CODES_FOR_CENTS = ("ZAC", "ZAX", "GBX", "USC", "USX")
_PENCE = "GBp"  # It differs from the code for pounds only by its case.


def currency_code(value: object, what: str) -> str:
    """Return a three-letter currency code in upper case. A code for cents or pence is refused."""
    given = values.name(value, what)
    code = given.upper()
    if given == _PENCE or code in _CODES_FOR_CENTS or not _CURRENCY_CODE.fullmatch(code):
        raise ExdateError(
            f"{what} {quoted(given)} must be a code for whole units, such as ZAR.", "invalid_terms"
        )
    return code


Positive = Annotated[Decimal, values.positive]
ZeroOrMore = Annotated[Decimal, values.not_negative]


class ByPrice(Action):
    """A kind whose position factor is the spot price divided by the adjusted price.

    A subclass implements `prices`.
    """

    @property
    def needs(self) -> tuple[str, ...]:
        return ("close",)

    def prices(self, close: Fraction, fx: Fraction, round: Round) -> tuple[Fraction, Fraction]:
        """Return the spot price and the adjusted price, in the market's currency.

        Args:
            close: The underlying's closing price on the last day to trade.
            fx: The market's currency for one unit of the terms' currency. It is 1 if they are the
                same.
            round: Rounds a price as the terms ask. Call it on each of the two prices.
        """
        raise NotImplementedError


class ByRatio(Action):
    """A kind whose position factor is a ratio of shares. A subclass implements `ratio`."""

    def ratio(self) -> Fraction:
        """Return the number of shares held afterwards for each one held before."""
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class Payout(ByPrice):
    """A kind that pays cash for each share. A subclass implements `payout`.

    Attributes:
        cash_dividend: Any ordinary dividend with the same Ex-date. It is taken off the close to
            give the spot price, so the factor does not make up for it.
        currency: The currency of the amounts, by default the market's. Any other needs `fx`.
    """

    methods = (*Action.methods, "subtract")

    cash_dividend: ZeroOrMore = Decimal(0)
    currency: Annotated[str, currency_code] = DEFAULT_MARKET.currency

    @property
    def needs(self) -> tuple[str, ...]:
        needs = []
        if self.method != "subtract":
            needs.append("close")
        if self.currency != self._market_currency:
            needs.append("fx")
        return tuple(needs)

    @classmethod
    def usual_method(cls, market: Market) -> Method:
        return market.payout_method

    def payout(self) -> Decimal:
        """Return the amount for each share that the adjustment makes up for, in `currency`."""
        raise NotImplementedError

    def prices(self, close: Fraction, fx: Fraction, round: Round) -> tuple[Fraction, Fraction]:
        spot = round(close - Fraction(self.cash_dividend) * fx)
        adjusted = round(spot - Fraction(self.payout()) * fx)
        return spot, adjusted


@dataclass(frozen=True, kw_only=True)
class Conversion(ByRatio):
    """A kind that gives `resultant` shares in place of every `source` shares held."""

    reopens = True

    resultant: Positive
    source: Positive

    def ratio(self) -> Fraction:
        return Fraction(self.resultant) / Fraction(self.source)


@dataclass(frozen=True, kw_only=True)
class Move(ByRatio):
    """A kind that moves positions to the underlying `into`: by default one for one."""

    reopens = True

    into: Annotated[str, underlying_code]

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.into == self.underlying:
            raise ExdateError(
                f"into must be another underlying than {self.underlying}.", "invalid_terms"
            )

    @property
    def new_underlying(self) -> str:
        return self.into

    def ratio(self) -> Fraction:
        return Fraction(1)


@dataclass(frozen=True, kw_only=True)
class SpecialDividend(Payout):
    """A dividend outside the ordinary cycle, of `special_dividend` for each share."""

    kind = "special_dividend"

    special_dividend: Positive

    def payout(self) -> Decimal:
        return self.special_dividend


@dataclass(frozen=True, kw_only=True)
class OrdinaryDividend(ByRatio):
    """A dividend in the ordinary cycle. It moves no position, and needs no close.

    It covers only CFDs and dividend-neutral futures, whose holders are paid it as a distribution.

    Attributes:
        cash_dividend: The amount for each share.
        currency: The currency of that amount, by default the market's. Any other needs `fx`.
    """

    kind = "ordinary_dividend"
    methods = ("quantity",)

    cash_dividend: Positive
    currency: Annotated[str, currency_code] = DEFAULT_MARKET.currency

    @property
    def needs(self) -> tuple[str, ...]:
        return () if self.currency == self._market_currency else ("fx",)

    @property
    def moves_quantities(self) -> bool:
        return False

    @property
    def is_an_adjustment(self) -> bool:
        return False

    def ratio(self) -> Fraction:
        return Fraction(1)

    def covers(self, contract: Contract) -> bool:
        return super().covers(contract) and contract.is_owed_dividends


class Subdivision(Conversion):
    """A share split: every `source` shares become a larger number, `resultant`."""

    kind = "subdivision"

    def terms_warnings(self) -> list[str]:
        return [] if self.ratio() > 1 else ["a subdivision's resultant should exceed its source."]


class Consolidation(Conversion):
    """A reverse split: every `source` shares become a smaller number, `resultant`."""

    kind = "consolidation"

    def terms_warnings(self) -> list[str]:
        return [] if self.ratio() < 1 else ["a consolidation's source should exceed its resultant."]


class LotRevision(Conversion):
    """Every `source` contracts become `resultant` contracts. The underlying does not change.

    Sizes change in the opposite direction, and strikes and prices stay as they are. At 2 for 1,
    long 4 with size 500 becomes long 8 with size 250.
    """

    kind = "lot_revision"
    methods = ("quantity",)

    @property
    def moves_sizes(self) -> bool:
        return True


@dataclass(frozen=True, kw_only=True)
class CapitalisationIssue(ByRatio):
    """A bonus issue: `new` free shares for every `held` shares."""

    kind = "capitalisation_issue"

    new: Positive
    held: Positive

    def ratio(self) -> Fraction:
        return 1 + Fraction(self.new) / Fraction(self.held)


@dataclass(frozen=True, kw_only=True)
class CapitalReduction(Payout):
    """A return of capital, of `amount` for each share. It is adjusted as a special dividend is."""

    kind = "capital_reduction"

    amount: Positive

    def payout(self) -> Decimal:
        return self.amount


@dataclass(frozen=True, kw_only=True)
class RightsIssue(ByPrice):
    """The right to buy `new` shares at `price` each, for every `held` shares."""

    kind = "rights_issue"

    new: Positive
    held: Positive
    price: Positive

    def prices(self, close: Fraction, fx: Fraction, round: Round) -> tuple[Fraction, Fraction]:
        new = Fraction(self.new)
        held = Fraction(self.held)
        price = min(Fraction(self.price), close)  # Rights at or above the close are worthless.
        ex_rights_price = (held * close + new * price) / (held + new)
        return round(close), round(ex_rights_price)


@dataclass(frozen=True, kw_only=True)
class Merger(Conversion, Move):
    """Every `source` shares become `resultant` shares of the underlying `into`.

    If `cash` is paid as well, the ratio of shares is not the factor, and a published one is needed.
    """

    kind = "merger"

    cash: ZeroOrMore = Decimal(0)

    @property
    def needs(self) -> tuple[str, ...]:
        return ("factor",) if self.cash else ()


class NameChange(Move):
    """The underlying takes the code `into`. Quantities and strikes do not change."""

    kind = "name_change"

    @classmethod
    def usual_method(cls, market: Market) -> Method:
        return "quantity"  # Whatever the market's method is, a new name changes no size.


class Unbundling(Move):
    """A spin-off: positions move to `into`, a basket of the old share and the new ones."""

    kind = "unbundling"


@dataclass(frozen=True, kw_only=True)
class ExpiryChange(ByRatio):
    """The contracts that expire on `expiry` move to `new_expiry`, as when a holiday is declared.

    This is the only kind whose `underlying` may be "*", for every underlying.
    """

    kind = "expiry_change"
    methods = ("quantity",)
    reopens = True

    expiry: Annotated[date, values.day]
    new_expiry: Annotated[date, values.day]

    def __post_init__(self) -> None:
        super().__post_init__()
        stamp(self.new_expiry)  # Refuses a date that a contract code cannot spell.
        if self.new_expiry == self.expiry or min(self.expiry, self.new_expiry) < self.ex_date:
            raise ExdateError(
                "expiry and new_expiry must differ, and neither may be before ex_date.",
                "invalid_terms",
            )

    def ratio(self) -> Fraction:
        return Fraction(1)

    def covers(self, contract: Contract) -> bool:
        return super().covers(contract) and contract.expiry == self.expiry

    def expiry_for(self, contract: Contract) -> date:
        return self.new_expiry


class EarlyExpiry(Action):
    """Every contract on the underlying expires at the close of LDT, as if that were its expiry.

    It adjusts nothing: its movements are those of an expiry, which `valuation.expiry` works out.
    From the Ex-date, the same codes may be listed again as new contracts.
    """

    kind = "early_expiry"
    methods = ("quantity",)

    @property
    def new_underlying(self) -> None:
        return None

    @property
    def due_date(self) -> date:
        return self.ldt

    @property
    def holdings_date(self) -> date:
        return self.ldt

    def covers(self, contract: Contract) -> bool:
        return contract.underlying == self.underlying and contract.expiry >= self.ldt


@dataclass(frozen=True, kw_only=True)
class Takeover(Action):
    """Positions end: futures and CFDs at `price`, and options at their intrinsic value."""

    kind = "takeover"
    methods = ("quantity",)
    reopens = True  # Positions are closed out. With no `new_underlying`, none is then reopened.

    price: Positive

    @property
    def new_underlying(self) -> None:
        return None

    def closing_price(self, contract: Contract) -> Fraction:
        if contract.strike is None:
            return Fraction(self.price)
        above_strike = Fraction(self.price) - Fraction(contract.strike)
        in_the_money_by = above_strike if contract.is_call else -above_strike
        return max(in_the_money_by, Fraction(0))
