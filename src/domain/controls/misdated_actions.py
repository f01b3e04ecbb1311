"""Telling whether a jump in a price is better explained by an action whose Ex-date is a day out.

Say that a share splits in two on Wednesday, and the action's terms say Thursday. On Wednesday the
future halves with no action to explain it. On Thursday the action is applied, and the future does
not move. Both days have the finding `price_jump`, and the prices are right on both.
"""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from ..actions.factors import Inputs, subtracted, work_out
from ..actions.kinds import ByPrice
from ..actions.lifecycle import ActionEvent, Applied
from ..contracts import Contract
from ..errors import ExdateError

_ORDINARY_MOVE = Fraction(15, 100)
"""How far a price may have moved for other reasons on the same day, as a fraction of it."""


def action_that_explains(
    future: Contract, previous_price: Decimal, price: Decimal, latest_steps: Iterable[ActionEvent]
) -> ActionEvent | None:
    """Return the first of these actions that would take a future from one price to the other.

    Args:
        latest_steps: The latest event of each action, whether it is applied or only announced.
    """
    for step in latest_steps:
        if step.action.underlying != future.underlying:
            continue
        expected = _price_after(step, previous_price)
        if expected and is_an_ordinary_move(expected, price):
            return step
    return None


def is_an_ordinary_move(start: Fraction | Decimal, end: Decimal) -> bool:
    """Tell whether the market may well go from one price to the other in a day."""
    return abs(Fraction(end) - Fraction(start)) <= Fraction(start) * _ORDINARY_MOVE


def _price_after(step: ActionEvent, price: Decimal) -> Fraction | None:
    """Return what an action makes of a future's price, or None if its terms do not tell."""
    action = step.action
    if isinstance(step, Applied):
        inputs = step.inputs
        working = step.working
    else:
        # The future's price stands in for the share's close, and the notice's example has a rate.
        example_fx = action.document.example_fx if action.document else None
        inputs = Inputs(close=price, fx=example_fx if "fx" in action.needs else None)
        try:
            working = work_out(action, inputs)
        except ExdateError:
            return None
    if isinstance(action, ByPrice) and inputs.close and working.adjusted:
        # The future falls in step with the share, from its close to its theoretical price after the
        # action. That includes the fall by any cash dividend, which the factors leave out.
        return Fraction(price) * working.adjusted / Fraction(inputs.close)
    if working.strike_factor is None:
        return None
    # A future's price scales as a strike does. A split in two halves both.
    return (Fraction(price) - subtracted(action, inputs)) * working.strike_factor
