"""Which of an action's earlier inputs still hold when its terms are revised.

An input is a fact about something, and holds only while that thing stays the same. LDT is the last
day to trade, and the allocation is the way in which holdings are rounded to whole contracts.

    input                   holds while these are unchanged
    close                   LDT and the underlying
    fx                      LDT and the currency
    factor, strike_factor   LDT, the underlying, the kind, the amounts and the method
    allocation              LDT

For example, a dividend of 7.49885 was applied with a close of 779 and a published factor of
1.00995. The dividend is revised to 15. The close is reused, because the share still closed at 779.
The factor is not, because the exchange worked it out from 7.49885.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..errors import LedgerWarning
from .factors import Inputs
from .lifecycle import Applied
from .terms import Action
from .twins import has_same_amounts

_PUBLISHED_FACTORS = ("factor", "strike_factor")


@dataclass(frozen=True, slots=True)
class RevisedInputs:
    """The inputs with which to apply an action's new terms.

    Attributes:
        inputs: What the operator gave now, filled in with the earlier inputs that still hold.
        insist: Whether the checks that the inputs are plausible are waived.
        reused: The names of the options that were taken from the earlier application.
        missing: The names of the inputs that the new terms need and do not have.
    """

    inputs: Inputs
    insist: bool
    reused: tuple[str, ...]
    missing: tuple[str, ...]


def revised_inputs(
    earlier: Applied,
    action: Action,
    given: Inputs,
    *,
    allocation_is_given: bool,
    insist: bool,
    computes_a_dividend: bool,
) -> RevisedInputs:
    """Fill in the inputs that the operator left out, from an earlier application of the action.

    Args:
        earlier: How the old terms were applied.
        action: The new terms.
        given: What the operator gave now. Its allocation is the market's, unless one was given.
        computes_a_dividend: Whether the ledger will work out the new terms' cash dividend. That
            needs any exchange rate, even where a published factor takes the place of the close.
    """
    left_out = [name for name in ("close", "fx") if getattr(given, name) is None]
    # Either published factor gives the other, so an old one is never paired with a new one.
    if not (given.factor or given.strike_factor):
        left_out += _PUBLISHED_FACTORS
    if not allocation_is_given:
        left_out.append("allocation")
    reused = [
        name
        for name in left_out
        if getattr(earlier.inputs, name) and _still_holds(name, earlier.action, action)
    ]
    inputs = replace(given, **{name: getattr(earlier.inputs, name) for name in reused})

    if not insist and _was_insisted_on(earlier, action, inputs):
        insist = True
        reused.append("insist")
    needs = action.needs
    if inputs.factor or inputs.strike_factor:
        needs = ("fx",) if computes_a_dividend and "fx" in needs else ()
    missing = tuple(need for need in needs if getattr(inputs, need) is None)
    return RevisedInputs(inputs, insist, tuple(reused), missing)


def _still_holds(name: str, old: Action, new: Action) -> bool:
    """Apply the table at the top of this module to one input."""
    if old.ldt != new.ldt:
        return False
    if name == "close":
        return "close" in new.needs and old.underlying == new.underlying
    if name == "fx":
        has_same_currency = old.own_terms().get("currency") == new.own_terms().get("currency")
        return "fx" in new.needs and has_same_currency
    if name in _PUBLISHED_FACTORS:
        return has_same_amounts(old, new) and old.method == new.method
    return True  # The allocation.


def _was_insisted_on(earlier: Applied, action: Action, inputs: Inputs) -> bool:
    """Tell whether an earlier --insist accepted the very figures that would be checked now."""
    old = earlier.action
    is_same_day_and_share = (old.ldt, old.underlying) == (action.ldt, action.underlying)
    has_same_inputs = (earlier.inputs.close, earlier.inputs.fx) == (inputs.close, inputs.fx)
    if not (earlier.insisted and is_same_day_and_share and has_same_inputs):
        return False
    # An action that takes no close has its own amount checked, such as a takeover's price.
    return "close" in action.needs or has_same_amounts(old, action)


def dropped_factor_warnings(
    earlier: Applied, action: Action, inputs: Inputs
) -> Iterator[LedgerWarning]:
    """Warn if the old terms were applied with a published factor, and the new ones have none."""
    old = earlier.inputs
    why = "LDT has changed" if earlier.action.ldt != action.ldt else "it was for the old terms"
    if (old.factor or old.strike_factor) and not (inputs.factor or inputs.strike_factor):
        yield LedgerWarning(
            f"{action.id}: the published factor {old.factor or old.strike_factor} is not reused, "
            f"as {why}. If the exchange publishes one for the new terms, give it.",
            "input_not_reused",
        )


def dropped_allocation_warnings(
    earlier: Applied, action: Action, inputs: Inputs
) -> Iterator[LedgerWarning]:
    """Warn if the market's allocation takes the place of another, which the operator had chosen."""
    chosen = earlier.inputs.allocation
    if chosen != inputs.allocation:
        yield LedgerWarning(
            f"{action.id}: the allocation {chosen} is not reused, as LDT has changed. The market's "
            f"is {inputs.allocation}. To keep it, give --allocation {chosen}.",
            "input_not_reused",
        )
