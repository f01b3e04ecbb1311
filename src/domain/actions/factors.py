"""From an action's terms and the operator's inputs to its two factors.

position factor = spot / adjusted     or the share ratio
strike factor   = adjusted / spot     or the ratio's reciprocal
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import get_args

from .. import values
from ..arithmetic import Exact, ratio, rounded
from ..errors import ExdateError, LedgerWarning, quoted
from ..facts.prices import Price
from ..market import Allocation, unit_of
from .kinds import ByPrice, ByRatio, LotRevision, Payout, Takeover
from .terms import Action, Document, Rounding

_NEEDS = {
    "close": "--close, the share's closing price on LDT in {unit}",
    "fx": "--fx, the exchange rate on LDT in {unit}",
    "factor": "--factor, as the exchange publishes it",
}
_FAR = 3  # Cents typed for rand are a hundred times out; no market moves threefold in a week.
_RECENT = timedelta(days=31)
_STRIKES_AGREE = Fraction(2, 100)
_COARSE = Fraction(1, 1000)


@dataclass(frozen=True, slots=True)
class Inputs:
    """What the operator gives to `apply`."""

    close: Decimal | None = None
    fx: Decimal | None = None
    factor: Exact | None = None  # As published.
    strike_factor: Exact | None = None  # As published.
    allocation: Allocation = "nearest"

    def __str__(self) -> str:
        given = ((name, getattr(self, name)) for name in self.__slots__)
        return ", ".join(f"{name} {value}" for name, value in given if value is not None)


@dataclass(frozen=True, slots=True)
class Working:
    """The figures that a notice lays out. Those that do not apply are None."""

    spot: Exact | None = None
    adjusted: Exact | None = None
    computed_factor: Exact | None = None
    computed_strike_factor: Exact | None = None
    factor: Exact | None = None  # The one used: published if given, else computed.
    strike_factor: Exact | None = None

    def __str__(self) -> str:
        return ", ".join(f"{name} {getattr(self, name)}" for name in self.__slots__)


def checked_inputs(
    close: object, fx: object, factor: object, strike_factor: object, allocation: Allocation
) -> Inputs:
    if allocation not in get_args(Allocation):
        raise ExdateError(
            f"allocation {quoted(allocation)} must be one of {', '.join(get_args(Allocation))}.",
            "invalid_argument",
        )
    return Inputs(
        None if close is None else values.positive(close, "close"),
        None if fx is None else values.positive(fx, "fx"),
        None if factor is None else ratio(factor, "factor"),
        None if strike_factor is None else ratio(strike_factor, "strike factor"),
        allocation,
    )


def described(need: str, action: Action) -> str:
    return _NEEDS[need].format(unit=unit_of(action._market_currency))


def subtracted(action: Action, inputs: Inputs) -> Fraction:
    """From each strike and each future's price."""
    if not isinstance(action, Payout) or action.method != "subtract":
        return Fraction(0)
    return (Fraction(action.payout()) + Fraction(action.cash_dividend)) * Fraction(inputs.fx or 1)


def work_out(action: Action, inputs: Inputs) -> Working:
    factor, strike_factor = inputs.factor, inputs.strike_factor
    has_factor = isinstance(action, ByPrice | ByRatio) and len(action.methods) > 1
    has_factor = has_factor and action.method != "subtract"
    if (factor or strike_factor) and not has_factor:
        raise ExdateError(f"{action.id}: this {action.kind} has no factor.", "invalid_argument")
    if not isinstance(action, ByPrice | ByRatio):
        return Working()
    missing = [described(need, action) for need in action.needs if getattr(inputs, need) is None]
    if missing and not (factor or strike_factor):
        raise ExdateError(f"{action.id} needs {', and '.join(missing)}.", "missing_input")
    if action.method == "subtract":
        return Working(None, None, Exact(1), Exact(1), Exact(1), Exact(1))
    places = action.rounding if isinstance(action, ByPrice) else Rounding(None, None, None)
    working = (
        Working() if missing or "factor" in action.needs else _computed(action, inputs, places)
    )
    if factor:
        strike_factor = strike_factor or rounded(1 / factor, places.strike_factor)
    elif strike_factor:
        factor = rounded(1 / strike_factor, places.factor)
    else:
        factor, strike_factor = working.computed_factor, working.computed_strike_factor
    if not (factor and strike_factor):
        raise ExdateError(
            f"a factor of {action.id} rounds to zero. Check the inputs.", "implausible_input"
        )
    return replace(working, factor=factor, strike_factor=strike_factor)


def _computed(action: ByPrice | ByRatio, inputs: Inputs, places: Rounding) -> Working:
    if isinstance(action, ByRatio):
        strikes = 1 if isinstance(action, LotRevision) else 1 / action.ratio()
        return Working(None, None, Exact(action.ratio()), Exact(strikes))
    spot, adjusted = _prices(action, inputs, places.price)
    if adjusted <= 0:
        raise ExdateError(
            f"{action.id}: its amounts reach the close of {inputs.close:f}, leaving an adjusted "
            f"price of {adjusted}. Check the close, the rate and the terms' units.",
            "implausible_input",
        )
    factor = rounded(spot / adjusted, places.factor)
    return Working(spot, adjusted, factor, rounded(adjusted / spot, places.strike_factor))


def _prices(action: ByPrice, inputs: Inputs, places: int | None) -> tuple[Exact, Exact]:
    close, fx = Fraction(inputs.close or 0), Fraction(inputs.fx or 1)
    spot, adjusted = action.prices(close, fx, partial(rounded, places=places))
    return Exact(spot), Exact(adjusted)


def used_inputs(action: Action, inputs: Inputs) -> Inputs:
    """Drop a close that cannot matter. A stray rate is refused: the terms may lack a currency."""
    if inputs.fx not in (None, 1) and "fx" not in action.needs:
        raise ExdateError(
            f"{action.id} has no amount in a foreign currency, so it takes no --fx. "
            "If its terms lack their currency, amend them.",
            "invalid_argument",
        )
    return replace(
        inputs,
        close=inputs.close if "close" in action.needs else None,
        fx=inputs.fx if "fx" in action.needs else None,
    )


def refuse_far_from_example(notice: Document, inputs: Inputs) -> None:
    for what, given, example, verb, unit in (
        ("close", inputs.close, notice.example_close, "uses", "rand, not cents"),
        ("fx", inputs.fx, notice.example_fx, "implies", "rand for one whole unit of the currency"),
    ):
        if given and example and is_far(Fraction(given) / Fraction(example)):
            raise ExdateError(
                f"--{what} {given:f} is far from the {example:f} that the notice's example {verb}. "
                f"It must be in {unit}. If it is right, add --insist.",
                "implausible_input",
            )


def recent_since(action: Action, applied_on: Iterable[date]) -> date:
    """The first day whose prices can judge a close: a month before LDT, or a later Ex-date.

    `applied_on` are the Ex-dates of the actions that are applied to its share.
    """
    return max([action.ldt - _RECENT, *(day for day in applied_on if day <= action.ex_date)])


def refuse_far_from_futures(action: Action, inputs: Inputs, recent: Collection[Price]) -> None:
    """`recent` are the settlement prices of the share's futures. The latest day's count."""
    what, given = (
        ("its price", action.price) if isinstance(action, Takeover) else ("--close", inputs.close)
    )
    unit = unit_of(action._market_currency)
    latest = max((price.date for price in recent), default=None)
    prices = [price.price for price in recent if price.price and price.date == latest]
    if given and prices and all(is_far(Fraction(given) / Fraction(price)) for price in prices):
        raise ExdateError(
            f"{action.id}: {what} {given:f} is far from {action.underlying}'s futures, lately at "
            f"{min(prices):f}. It must be in {unit}, not cents. If it is right, add --insist.",
            "implausible_input",
        )
    if prices and (amount := subtracted(action, inputs)) * _FAR > max(prices):
        raise ExdateError(
            f"{action.id}: its amount of {Exact(amount)} is over a third of {action.underlying}'s "
            f"futures price, lately {max(prices):f}. If it is right, add --insist.",
            "implausible_input",
        )


def strike_warnings(action: Action, working: Working) -> Iterator[LedgerWarning]:
    has_factor = working.strike_factor and action.method != "subtract"
    for old, listed in action.strikes.items() if has_factor else ():
        computed = rounded(Fraction(old) * (working.strike_factor or 1), action.rounding.strike)
        if abs(Fraction(listed) - computed) > max(computed * _STRIKES_AGREE, Fraction(1, 100)):
            yield LedgerWarning(
                f"{action.id}: the strike {old:f} is listed as becoming {listed:f}, but its factor "
                f"gives {computed}. The listed one is used.",
                "doubtful_terms",
            )


def is_far(multiple: Fraction) -> bool:
    return not 1 / Fraction(_FAR) <= multiple <= _FAR


def factor_warnings(action: Action, inputs: Inputs, working: Working) -> list[LedgerWarning]:
    warnings = [
        f"{action.id}: the published {what} {published} differs from the computed {computed}. "
        "The published one is used."
        for what, published, computed in (
            ("factor", inputs.factor, working.computed_factor),
            ("strike factor", inputs.strike_factor, working.computed_strike_factor),
        )
        if published and computed and published != computed
    ]
    factor, strike_factor = working.factor or Exact(1), working.strike_factor or Exact(1)
    if inputs.factor and inputs.strike_factor and abs(factor * strike_factor - 1) > _COARSE:
        warnings.append(f"{action.id}: {factor} and {strike_factor} are not reciprocals.")
    if isinstance(action, ByPrice) and not working.spot and not 1 <= factor <= _FAR:
        warnings.append(
            f"{action.id}: a position factor of {factor} is unlikely for a {action.kind}. "
            "Are the two factors swapped? Give --close too, to check it."
        )
    if isinstance(action, ByPrice) and working.spot and factor == 1:
        warnings.append(
            f"{action.id}: at a close of {inputs.close} the factor is 1, so no quantity changes."
        )
    if isinstance(action, ByPrice) and working.spot and working.adjusted:
        spot, adjusted = _prices(action, inputs, None)
        if abs(working.spot / working.adjusted * adjusted / spot - 1) > _COARSE:
            warnings.append(
                f"{action.id}: rounding the prices moves the factor by more than 0.1%: it is "
                f"{working.computed_factor} from {working.spot} / {working.adjusted}, but "
                f"{rounded(spot, 6)} / {rounded(adjusted, 6)} unrounded. "
                'To keep them unrounded, set price = "exact" under [rounding].'
            )
    return [LedgerWarning(warning, "doubtful_factor") for warning in warnings]
