"""The kinds of corporate action. To add one, add a class here: nothing else has to change.

A kind gets its position factor from prices (spot / adjusted) or from a share ratio.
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


def currency_code(value: object, what: str) -> str:
    code = values.name(value, what)
    if code == "GBp" or not re.fullmatch(r"(?!ZAC|ZAX|GBX|USC|USX)[A-Z]{3}", code.upper()):
        raise ExdateError(
            f"{what} {quoted(code)} must be a code for whole units, such as ZAR.", "invalid_terms"
        )
    return code.upper()


Positive = Annotated[Decimal, values.positive]
ZeroOrMore = Annotated[Decimal, values.not_negative]


class ByPrice(Action):
    @property
    def needs(self) -> tuple[str, ...]:
        return ("close",)

    def prices(self, close: Fraction, fx: Fraction, round: Round) -> tuple[Fraction, Fraction]:
        """The spot price and the adjusted price, in rand."""
        raise NotImplementedError


class ByRatio(Action):
    def ratio(self) -> Fraction:
        """Shares held afterwards for each one held before."""
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class Payout(ByPrice):
    """Cash for each share. Any ordinary cash dividend comes off the close first."""

    methods = (*Action.methods, "subtract")

    cash_dividend: ZeroOrMore = Decimal(0)
    currency: Annotated[str, currency_code] = DEFAULT_MARKET.currency

    @property
    def needs(self) -> tuple[str, ...]:
        close = () if self.method == "subtract" else ("close",)
        return close if self.currency == self._market_currency else (*close, "fx")

    @classmethod
    def usual_method(cls, market: Market) -> Method:
        return market.payout_method

    def payout(self) -> Decimal:
        raise NotImplementedError

    def prices(self, close: Fraction, fx: Fraction, round: Round) -> tuple[Fraction, Fraction]:
        spot = round(close - Fraction(self.cash_dividend) * fx)
        return spot, round(spot - Fraction(self.payout()) * fx)


@dataclass(frozen=True, kw_only=True)
class Conversion(ByRatio):
    """`resultant` shares in place of every `source` held."""

    reopens = True

    resultant: Positive
    source: Positive

    def ratio(self) -> Fraction:
        return Fraction(self.resultant) / Fraction(self.source)


@dataclass(frozen=True, kw_only=True)
class Move(ByRatio):
    """Positions go to another underlying, one for one unless the kind says otherwise."""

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
    kind = "special_dividend"

    special_dividend: Positive

    def payout(self) -> Decimal:
        return self.special_dividend


class Subdivision(Conversion):
    kind = "subdivision"

    def terms_warnings(self) -> list[str]:
        return [] if self.ratio() > 1 else ["a subdivision's resultant should exceed its source."]


class Consolidation(Conversion):
    kind = "consolidation"

    def terms_warnings(self) -> list[str]:
        return [] if self.ratio() < 1 else ["a consolidation's source should exceed its resultant."]


class LotRevision(Conversion):
    """It splits the contract, and not the share. Strikes and prices stay."""

    kind = "lot_revision"
    methods = ("quantity",)

    @property
    def moves_sizes(self) -> bool:
        return True


@dataclass(frozen=True, kw_only=True)
class CapitalisationIssue(ByRatio):
    kind = "capitalisation_issue"

    new: Positive
    held: Positive

    def ratio(self) -> Fraction:
        return 1 + Fraction(self.new) / Fraction(self.held)


@dataclass(frozen=True, kw_only=True)
class CapitalReduction(Payout):
    kind = "capital_reduction"

    amount: Positive

    def payout(self) -> Decimal:
        return self.amount


@dataclass(frozen=True, kw_only=True)
class RightsIssue(ByPrice):
    kind = "rights_issue"

    new: Positive
    held: Positive
    price: Positive

    def prices(self, close: Fraction, fx: Fraction, round: Round) -> tuple[Fraction, Fraction]:
        new, held = Fraction(self.new), Fraction(self.held)
        price = min(Fraction(self.price), close)  # Rights at or above the close are worthless.
        return round(close), round((held * close + new * price) / (held + new))


@dataclass(frozen=True, kw_only=True)
class Merger(Conversion, Move):
    kind = "merger"

    cash: ZeroOrMore = Decimal(0)  # With any cash, the share ratio is not the factor.

    @property
    def needs(self) -> tuple[str, ...]:
        return ("factor",) if self.cash else ()


class NameChange(Move):
    kind = "name_change"

    @classmethod
    def usual_method(cls, market: Market) -> Method:
        return "quantity"


class Unbundling(Move):
    kind = "unbundling"


@dataclass(frozen=True, kw_only=True)
class ExpiryChange(ByRatio):
    """One expiry's contracts go to another date, as when theirs is declared a holiday."""

    kind = "expiry_change"
    methods = ("quantity",)
    reopens = True

    expiry: Annotated[date, values.day]
    new_expiry: Annotated[date, values.day]

    def __post_init__(self) -> None:
        super().__post_init__()
        stamp(self.new_expiry)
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


@dataclass(frozen=True, kw_only=True)
class Takeover(Action):
    """Positions end: futures and CFDs at the price, options at their intrinsic value."""

    kind = "takeover"
    methods = ("quantity",)
    reopens = True

    price: Positive

    @property
    def new_underlying(self) -> None:
        return None

    def closing_price(self, contract: Contract) -> Fraction:
        if contract.strike is None:
            return Fraction(self.price)
        gain = Fraction(self.price) - Fraction(contract.strike)
        return max(gain if contract.is_call else -gain, Fraction(0))
