"""From an action's terms and the operator's inputs to its two factors.

The position factor multiplies quantities, and the strike factor multiplies strikes:

    position factor = spot / adjusted     or the ratio of new shares to old
    strike factor   = adjusted / spot     or that ratio's reciprocal

`spot` is the underlying's price before the action, and `adjusted` its theoretical price after it.
A factor that the exchange has published takes precedence over the computed one.
"""

from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import get_args

from .. import values
from ..arithmetic import Exact, ratio, rounded
from ..errors import ExdateError, quoted
from ..market import Allocation, whole_unit_name
from .kinds import ByPrice, ByRatio, LotRevision, Payout, Takeover
from .terms import Action, Rounding

_INPUT_DESCRIPTIONS = {
    "close": "--close, the share's closing price on LDT in {unit}",
    "fx": "--fx, the exchange rate on LDT in {unit}",
    "factor": "--factor, as the exchange publishes it",
}
UNROUNDED = Rounding(price=None, factor=None, strike_factor=None)
_ONE = Exact(1)


@dataclass(frozen=True, slots=True)
class Inputs:
    """What the operator gave to `apply`. Each figure is positive, or None if it was not used.

    Attributes:
        close: The underlying's closing price on the last day to trade (LDT), in whole units of the
            market's currency.
        fx: The exchange rate on LDT: the market's currency for one whole unit of the terms'.
        factor: The position factor, as the exchange published it.
        strike_factor: The strike factor, as the exchange published it.
        allocation: How quantities are rounded to whole contracts: each account alone ("nearest"),
            each side's total once ("balanced"), or that within each trading member ("member").
    """

    close: Decimal | None = None
    fx: Decimal | None = None
    factor: Exact | None = None
    strike_factor: Exact | None = None
    allocation: Allocation = "nearest"

    def __str__(self) -> str:
        given = ((name, getattr(self, name)) for name in self.__slots__)
        return ", ".join(f"{name} {value}" for name, value in given if value is not None)


@dataclass(frozen=True, slots=True)
class Working:
    """How an action's factors were worked out, as a notice lays it out.

    Prices are in whole units of the market's currency. A figure that does not apply is None: a
    subdivision has no prices, and a takeover has no factors either.

    Attributes:
        spot: The underlying's close on the last day to trade, less any ordinary cash dividend.
        adjusted: The underlying's theoretical price after the action.
        computed_factor: `spot` / `adjusted`, or the ratio of new shares to old.
        computed_strike_factor: `adjusted` / `spot`, or the reciprocal of that ratio.
        factor: The position factor that is used: from a published factor if one was given, and
            otherwise the computed one.
        strike_factor: The strike factor that is used, chosen in the same way.
    """

    spot: Exact | None = None
    adjusted: Exact | None = None
    computed_factor: Exact | None = None
    computed_strike_factor: Exact | None = None
    factor: Exact | None = None
    strike_factor: Exact | None = None

    def __str__(self) -> str:
        return ", ".join(f"{name} {getattr(self, name)}" for name in self.__slots__)


def checked_inputs(
    close: object, fx: object, factor: object, strike_factor: object, allocation: Allocation
) -> Inputs:
    """Return a caller's arguments as `Inputs`, refusing any that is not valid."""
    if allocation not in get_args(Allocation):
        raise ExdateError(
            f"allocation {quoted(allocation)} must be one of {', '.join(get_args(Allocation))}.",
            "invalid_argument",
        )
    return Inputs(
        close=None if close is None else values.positive(close, "close"),
        fx=None if fx is None else values.positive(fx, "fx"),
        factor=None if factor is None else ratio(factor, "factor"),
        strike_factor=None if strike_factor is None else ratio(strike_factor, "strike factor"),
        allocation=allocation,
    )


def used_inputs(action: Action, inputs: Inputs) -> Inputs:
    """Return the inputs without a close or an exchange rate that the action does not need.

    An unneeded rate other than 1 is refused, because it suggests that the terms lack a currency.
    """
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


def optional_inputs(action: Action) -> list[str]:
    """Return the options of `apply` that can matter for an action, besides those that it needs."""
    names = []
    if _takes_published_factor(action):
        names += ["factor", "strike_factor"]
        if action.moves_quantities:
            names.append("allocation")
    elif isinstance(action, LotRevision):
        names.append("allocation")
    has_a_price_to_check = isinstance(action, ByPrice | Takeover)
    if has_a_price_to_check or "fx" in action.needs:
        names.append("insist")
    return [name for name in names if name not in action.needs]


def described(need: str, action: Action) -> str:
    """Describe one of `action.needs` to an operator: its flag, its meaning and its unit."""
    return _INPUT_DESCRIPTIONS[need].format(unit=whole_unit_name(action._market_currency))


def subtracted(action: Action, inputs: Inputs) -> Fraction:
    """Return what the subtract method takes off each strike and each future's price.

    That is the payout and any cash dividend, in the market's currency. Other methods take nothing.
    """
    if not isinstance(action, Payout) or action.method != "subtract":
        return Fraction(0)
    amount = Fraction(action.payout()) + Fraction(action.cash_dividend)
    return amount * Fraction(inputs.fx or 1)


def work_out(action: Action, inputs: Inputs) -> Working:
    """Return an action's factors, with the figures that they came from.

    Raises:
        ExdateError: `missing_input`; `invalid_argument` for a published factor where the action
            has none; `implausible_input` if the inputs leave no positive price or factor.
    """
    is_published = bool(inputs.factor or inputs.strike_factor)
    if is_published and not _takes_published_factor(action):
        raise ExdateError(
            f"{action.id}: this {action.kind} has no factor. "
            "Leave out --factor and --strike-factor.",
            "invalid_argument",
        )
    if not isinstance(action, ByPrice | ByRatio):
        return Working()

    missing = [described(need, action) for need in action.needs if getattr(inputs, need) is None]
    if missing and not is_published:
        raise ExdateError(f"{action.id} needs {', and '.join(missing)}.", "missing_input")
    if action.method == "subtract":
        return Working(
            computed_factor=_ONE, computed_strike_factor=_ONE, factor=_ONE, strike_factor=_ONE
        )

    if missing or "factor" in action.needs:
        # There is only the published factor to go by: an input such as the close was left out, or
        # the terms have no formula, as in a merger that also pays cash.
        working = Working()
    elif isinstance(action, ByRatio):
        working = _computed_from_ratio(action)
    else:
        working = _computed_from_prices(action, inputs)

    factor, strike_factor = _factors_to_use(action, inputs, working)
    if not (factor and strike_factor):
        raise ExdateError(
            f"a factor of {action.id} rounds to zero. Check the inputs.", "implausible_input"
        )
    return replace(working, factor=factor, strike_factor=strike_factor)


def _takes_published_factor(action: Action) -> bool:
    """Tell whether the operator may give --factor or --strike-factor for an action."""
    # A kind with a single method is decided by its terms alone. Of the built-in kinds, those are
    # a lot revision, an expiry change and a takeover.
    has_choice_of_method = len(action.methods) > 1
    has_formula = isinstance(action, ByPrice | ByRatio)
    return has_formula and has_choice_of_method and action.method != "subtract"


def _computed_from_ratio(action: ByRatio) -> Working:
    factor = action.ratio()
    strike_factor = 1 if isinstance(action, LotRevision) else 1 / factor
    return Working(computed_factor=Exact(factor), computed_strike_factor=Exact(strike_factor))


def _computed_from_prices(action: ByPrice, inputs: Inputs) -> Working:
    rounding = action.rounding
    spot, adjusted = spot_and_adjusted(action, inputs, rounding.price)
    if adjusted <= 0:
        raise ExdateError(
            f"{action.id}: its amounts reach the close of {inputs.close:f}, leaving an adjusted "
            f"price of {adjusted}. Check the close, the rate and the terms' units.",
            "implausible_input",
        )
    return Working(
        spot=spot,
        adjusted=adjusted,
        computed_factor=rounded(spot / adjusted, rounding.factor),
        computed_strike_factor=rounded(adjusted / spot, rounding.strike_factor),
    )


def spot_and_adjusted(action: ByPrice, inputs: Inputs, places: int | None) -> tuple[Exact, Exact]:
    """Return the spot price and the adjusted price, rounded to `places` unless that is None."""
    close = Fraction(inputs.close or 0)
    fx = Fraction(inputs.fx or 1)
    spot, adjusted = action.prices(close, fx, partial(rounded, places=places))
    return Exact(spot), Exact(adjusted)


def _factors_to_use(
    action: ByPrice | ByRatio, inputs: Inputs, computed: Working
) -> tuple[Exact | None, Exact | None]:
    """Return the position factor and the strike factor. One published factor decides both."""
    rounding = action.rounding if isinstance(action, ByPrice) else UNROUNDED
    if inputs.factor and inputs.strike_factor:
        return inputs.factor, inputs.strike_factor
    if inputs.factor:
        return inputs.factor, rounded(1 / inputs.factor, rounding.strike_factor)
    if inputs.strike_factor:
        return rounded(1 / inputs.strike_factor, rounding.factor), inputs.strike_factor
    return computed.computed_factor, computed.computed_strike_factor
