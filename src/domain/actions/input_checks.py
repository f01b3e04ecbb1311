"""Refusals and warnings for an action's inputs and factors that look mistyped.

The commonest slip is a price typed in cents. The operator can override each refusal here with
--insist. Nothing in this module changes a figure.
"""

from collections.abc import Collection, Iterable, Iterator
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from ..arithmetic import Exact, rounded
from ..errors import ExdateError, LedgerWarning
from ..facts.prices import Price
from ..market import whole_unit_name
from .factors import Inputs, Working, spot_and_adjusted, subtracted
from .kinds import ByPrice, Takeover
from .terms import Action, Document

# A price in cents is a hundred times too large, and a real price seldom moves threefold in days.
_IMPLAUSIBLE_MULTIPLE = 3
_RECENT = timedelta(days=31)
_FACTOR_TOLERANCE = Fraction(1, 1000)
# A listed strike may differ from the computed one by 2%, or by 0.01 if that is more.
_STRIKE_TOLERANCE = Fraction(2, 100)
_LEAST_STRIKE_TOLERANCE = Fraction(1, 100)


def _is_far_from(given: Decimal, reference: Decimal) -> bool:
    """Tell whether a figure is over three times its reference, or under a third of it."""
    multiple = Fraction(given) / Fraction(reference)
    return not Fraction(1, _IMPLAUSIBLE_MULTIPLE) <= multiple <= _IMPLAUSIBLE_MULTIPLE


def refuse_far_from_example(action: Action, notice: Document, inputs: Inputs) -> None:
    """Refuse a close or an exchange rate that is far from that of the notice's worked example."""
    unit = whole_unit_name(action._market_currency)
    if inputs.close and notice.example_close and _is_far_from(inputs.close, notice.example_close):
        raise ExdateError(
            f"--close {inputs.close:f} is far from the {notice.example_close:f} that the notice's "
            f"example uses. It must be in {unit}, not cents. If it is right, add --insist.",
            "implausible_input",
        )
    if inputs.fx and notice.example_fx and _is_far_from(inputs.fx, notice.example_fx):
        raise ExdateError(
            f"--fx {inputs.fx:f} is far from the {notice.example_fx:f} that the notice's example "
            f"implies. It must be in {unit} for one whole unit of the currency. "
            "If it is right, add --insist.",
            "implausible_input",
        )


def recent_since(action: Action, applied_on: Iterable[date]) -> date:
    """Return the first day whose futures prices can be compared with an action's close.

    That is a month before LDT. If another action has changed the underlying's price since then,
    it is that action's Ex-date. `applied_on` are the Ex-dates of the underlying's applied actions.
    """
    earlier_ex_dates = [day for day in applied_on if day <= action.ex_date]
    return max([action.ldt - _RECENT, *earlier_ex_dates])


def refuse_far_from_futures(action: Action, inputs: Inputs, recent: Collection[Price]) -> None:
    """Refuse a close, takeover price or subtracted amount that does not fit the futures' prices.

    `recent` are settlement prices of the underlying's futures. Only the latest day's are used.
    """
    latest_day = max((price.date for price in recent), default=None)
    futures_prices = [price.price for price in recent if price.price and price.date == latest_day]
    if not futures_prices:
        return

    given = action.price if isinstance(action, Takeover) else inputs.close
    if given and all(_is_far_from(given, price) for price in futures_prices):
        label = "its price" if isinstance(action, Takeover) else "--close"
        raise ExdateError(
            f"{action.id}: {label} {given:f} is far from {action.underlying}'s futures, lately at "
            f"{min(futures_prices):f}. It must be in "
            f"{whole_unit_name(action._market_currency)}, not "
            "cents. If it is right, add --insist.",
            "implausible_input",
        )

    amount = subtracted(action, inputs)
    if amount * _IMPLAUSIBLE_MULTIPLE > max(futures_prices):
        raise ExdateError(
            f"{action.id}: its amount of {Exact(amount)} is over a third of {action.underlying}'s "
            f"futures price, lately {max(futures_prices):f}. If it is right, add --insist.",
            "implausible_input",
        )


def strike_warnings(action: Action, working: Working) -> Iterator[LedgerWarning]:
    """Yield a warning for each new strike that the terms list, if the factor gives another."""
    if not working.strike_factor or action.method == "subtract":
        return
    for old_strike, listed in action.strikes.items():
        computed = rounded(Fraction(old_strike) * working.strike_factor, action.rounding.strike)
        tolerance = max(computed * _STRIKE_TOLERANCE, _LEAST_STRIKE_TOLERANCE)
        if abs(Fraction(listed) - computed) > tolerance:
            yield LedgerWarning(
                f"{action.id}: the strike {old_strike:f} is listed as becoming {listed:f}, but its "
                f"factor gives {computed}. The listed one is used.",
                "doubtful_terms",
            )


def factor_warnings(action: Action, inputs: Inputs, working: Working) -> list[LedgerWarning]:
    """Return a warning for each reason to doubt an action's factors."""
    doubts = list(_doubts_about_published_factors(inputs, working))
    if isinstance(action, ByPrice):
        doubts.extend(_doubts_about_price_factor(action, inputs, working))
    return [LedgerWarning(f"{action.id}: {doubt}", "doubtful_factor") for doubt in doubts]


def _doubts_about_published_factors(inputs: Inputs, working: Working) -> Iterator[str]:
    for label, published, computed in (
        ("factor", inputs.factor, working.computed_factor),
        ("strike factor", inputs.strike_factor, working.computed_strike_factor),
    ):
        if published and computed and published != computed:
            yield (
                f"the published {label} {published} differs from the computed {computed}. "
                "The published one is used."
            )
    if inputs.factor and inputs.strike_factor:
        distance_from_one = abs(inputs.factor * inputs.strike_factor - 1)
        if distance_from_one > _FACTOR_TOLERANCE:
            yield f"{inputs.factor} and {inputs.strike_factor} are not reciprocals."


def _doubts_about_price_factor(action: ByPrice, inputs: Inputs, working: Working) -> Iterator[str]:
    factor = working.factor or Exact(1)
    if not working.spot:  # No factor was computed, so all that can be checked is the range.
        # A payout or a rights issue lowers the price, so its position factor is at least 1.
        if not 1 <= factor <= _IMPLAUSIBLE_MULTIPLE:
            yield (
                f"a position factor of {factor} is unlikely for a {action.kind}. "
                "Are the two factors swapped? Give --close too, to check it."
            )
        return

    if factor == 1:
        yield f"at a close of {inputs.close} the factor is 1, so no quantity changes."
    if working.adjusted:
        exact_spot, exact_adjusted = spot_and_adjusted(action, inputs, places=None)
        from_rounded_prices = working.spot / working.adjusted
        # This is (factor from rounded prices) / (factor from exact prices) - 1.
        relative_error = from_rounded_prices * exact_adjusted / exact_spot - 1
        if abs(relative_error) > _FACTOR_TOLERANCE:
            yield (
                "rounding the prices moves the factor by more than 0.1%: it is "
                f"{working.computed_factor} from {working.spot} / {working.adjusted}, but "
                f"{rounded(exact_spot, 6)} / {rounded(exact_adjusted, 6)} unrounded. "
                'To keep them unrounded, set price = "exact" under [rounding].'
            )
