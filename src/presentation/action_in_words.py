"""A corporate action in sentences, and its working line by line, as an exchange's notice has it.

A kind of action that is not known here, such as one that a host has added, gets its name and its
terms.
"""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from ..domain.actions import Action, kinds
from ..domain.arithmetic import Exact
from ..results import Adjustment
from .action_wording import taker_of_odd_contracts
from .cells import cell_text

_ALLOCATIONS = {
    "nearest": "Each account's result is rounded to the nearest whole contract.",
    "balanced": "The longs' total is rounded once and shared among them, and so is the shorts'.",
    "member": "Within each trading member, the longs' total is rounded once and shared among "
    "them, and so is the shorts'.",
}


class WorkingLine(NamedTuple):
    """One line of the working, which reads "figure = rule = calculation"."""

    figure: str  # Such as "Spot price".
    rule: str  # Such as "closing price - cash dividend".
    calculation: str  # Such as "779.00 - 17.697286 = 761.30".


def in_sentences(action: Action, status: str) -> list[str]:
    """Return what happens to the underlying, when, and what that does to positions."""
    if status != "applied":
        return [what_happens(action), f"The action is {status}, so it moves no position."]
    if isinstance(action, kinds.OrdinaryDividend):
        paid = (
            f"On the Ex-date, {action.ex_date}, shorts pay it to longs in the CFDs and "
            f"dividend-neutral futures that were held at the close of {action.ldt}."
        )
        return [what_happens(action), paid, "No position moves."]
    if isinstance(action, kinds.EarlyExpiry):
        return [what_happens(action), *_what_expires(action)]
    when = (
        f"Positions held at the close of {action.ldt}, the last day to trade, are adjusted on the "
        f"Ex-date, {action.ex_date}."
    )
    return [what_happens(action), when, _what_positions_become(action)]


def what_happens(action: Action) -> str:
    """Return one sentence on what happens to the underlying, with the action's amounts."""
    name = action.underlying
    match action:
        case kinds.SpecialDividend():
            return f"{name} pays a special dividend of {_payout(action)}."
        case kinds.OrdinaryDividend():
            amount = f"{action.currency} {_price(action.cash_dividend)}"
            return f"{name} pays an ordinary dividend of {amount} a share."
        case kinds.CapitalReduction():
            return f"{name} returns capital of {_payout(action)}."
        case kinds.Subdivision():
            return f"{name}'s shares are split: {_every(action.source, action.resultant)}."
        case kinds.Consolidation():
            return f"{name}'s shares are consolidated: {_every(action.source, action.resultant)}."
        case kinds.LotRevision():
            return (
                f"The contracts on {name} are resized: {_every(action.source, action.resultant)}."
            )
        case kinds.CapitalisationIssue():
            return f"{name} issues free shares: {action.new:f} for every {action.held:f} held."
        case kinds.RightsIssue():
            offer = f"{action.new:f} for every {action.held:f} held"
            return f"{name} offers new shares at {_price(action.price)}: {offer}."
        case kinds.Merger():
            cash = f", with cash of {_price(action.cash)} a share" if action.cash else ""
            conversion = _every(action.source, action.resultant)
            return f"{name} merges into {action.into}: of its shares, {conversion}{cash}."
        case kinds.NameChange():
            return f"{name} is renamed {action.into}."
        case kinds.Unbundling():
            return f"{name} is unbundled, and its contracts move to the basket {action.into}."
        case kinds.ExpiryChange():
            which = "All contracts" if name == "*" else f"The contracts on {name}"
            return f"{which} that expire on {action.expiry} now expire on {action.new_expiry}."
        case kinds.EarlyExpiry():
            return f"Every contract on {name} expires early, at the close of {action.ldt}."
        case kinds.Takeover():
            return f"{name} is taken over at {_price(action.price)} a share."
    terms = [f"{cell_text(key, 'words')} {text}" for key, text in action.own_terms().items()]
    with_terms = f", with {', '.join(terms)}" if terms else ""
    return f"{name} has a corporate action: {cell_text(action.kind, 'words')}{with_terms}."


def _payout(action: kinds.Payout) -> str:
    text = f"{action.currency} {_price(action.payout())} a share"
    if action.cash_dividend:
        text += f", and a cash dividend of {action.currency} {_price(action.cash_dividend)} a share"
    return text


def _every(source: Decimal, resultant: Decimal) -> str:
    return f"every {source:f} {'becomes' if source == 1 else 'become'} {resultant:f}"


def _price(figure: Decimal | Exact | None) -> str:
    return cell_text(figure, "money")


def _what_expires(action: kinds.EarlyExpiry) -> list[str]:
    return [
        "As at any expiry, futures are closed at that day's settlement price, and options are "
        "exercised or lapse.",
        f"From the Ex-date, {action.ex_date}, the same codes may be listed again as new contracts.",
    ]


def _what_positions_become(action: Action) -> str:
    if action.new_underlying is None:
        return "Futures are closed out at that price, and options at their intrinsic value."
    if action.method == "subtract":
        return (
            "Quantities stay as they are. The whole amount is taken off each strike, and off the "
            "price at which each future is carried over."
        )
    if action.method == "size":
        return (
            "Quantities stay as they are. Each contract is closed out at zero, and reopened at "
            "zero with a new size, a mark in its code, and any new strike."
        )
    if action.method == "lot":
        return (
            "Quantities stay as they are. Every contract gets a new size, and options are closed "
            "out at zero and reopened at zero at their new strikes."
        )
    if action.reopens:
        return "Each position is closed out at zero, and reopened at zero on the new terms."
    return (
        "Futures and CFDs get their extra contracts at zero. Options are closed out at zero, and "
        "reopened at zero with their new strikes and quantities."
    )


def working_lines(adjustment: Adjustment) -> list[WorkingLine]:
    """Return each step from the operator's inputs to the factors and the new positions."""
    if not adjustment.action.is_an_adjustment:  # It has no factors to speak of.
        return list(_inputs(adjustment))
    return [*_inputs(adjustment), *_prices(adjustment), *_factors(adjustment), *_uses(adjustment)]


def _inputs(adjustment: Adjustment) -> Iterator[WorkingLine]:
    on_ldt = f"on {adjustment.action.ldt}, as the operator gave it"
    if adjustment.close:
        yield WorkingLine("Closing price", on_ldt, _price(adjustment.close))
    if adjustment.fx:
        yield WorkingLine("Exchange rate", on_ldt, cell_text(adjustment.fx))


def _prices(adjustment: Adjustment) -> Iterator[WorkingLine]:
    action = adjustment.action
    close, spot, adjusted = map(_price, (adjustment.close, adjustment.spot, adjustment.adjusted))
    if isinstance(action, kinds.Payout) and action.method == "subtract":
        yield _amount_subtracted(action, adjustment.fx)
    if adjustment.spot is None:
        return
    if isinstance(action, kinds.Payout):
        # An amount in another currency is converted at the exchange rate, unrounded.
        times_rate = " * exchange rate" if adjustment.fx else ""
        times_fx = f" * {cell_text(adjustment.fx)}" if adjustment.fx else ""
        if action.cash_dividend:
            calculation = f"{close} - {_price(action.cash_dividend)}{times_fx} = {spot}"
            yield WorkingLine(
                "Spot price", f"closing price - cash dividend{times_rate}", calculation
            )
        else:
            yield WorkingLine("Spot price", "closing price", spot)
        rule = f"spot price - {cell_text(action.kind, 'words')}{times_rate}"
        calculation = f"{spot} - {_price(action.payout())}{times_fx} = {adjusted}"
        yield WorkingLine("Adjusted price", rule, calculation)
    elif isinstance(action, kinds.RightsIssue):
        yield WorkingLine("Spot price", "closing price", spot)
        yield _price_after_rights(action, adjustment)
    else:
        yield WorkingLine("Spot price", "the price before the action", spot)
        yield WorkingLine("Adjusted price", "the price after the action", adjusted)


def _amount_subtracted(action: kinds.Payout, fx: Decimal | None) -> WorkingLine:
    rule = f"{cell_text(action.kind, 'words')} + cash dividend"
    figures = f"{_price(action.payout())} + {_price(action.cash_dividend)}"
    amount = Exact(action.payout()) + Exact(action.cash_dividend)
    if fx:
        rule = f"({rule}) * exchange rate"
        figures = f"({figures}) * {cell_text(fx)}"
        amount *= Exact(fx)
    return WorkingLine("Amount", rule, f"{figures} = {_price(Exact(amount))}")


def _price_after_rights(action: kinds.RightsIssue, adjustment: Adjustment) -> WorkingLine:
    adjusted = _price(adjustment.adjusted)
    if adjustment.close is None or action.price >= adjustment.close:
        return WorkingLine("Adjusted price", "closing price, as the rights are worthless", adjusted)
    held = f"{action.held:f}"
    new = f"{action.new:f}"
    value = f"{held} * {_price(adjustment.close)} + {new} * {_price(action.price)}"
    return WorkingLine(
        "Adjusted price",
        "(held * closing price + new * offer price) / (held + new)",
        f"({value}) / ({held} + {new}) = {adjusted}",
    )


def _factors(adjustment: Adjustment) -> Iterator[WorkingLine]:
    action = adjustment.action
    if adjustment.factor is None or action.method == "subtract":
        return
    position, strike = _computed_factors(adjustment)
    for line, used, computed in (
        (position, adjustment.factor, adjustment.computed_factor),
        (strike, adjustment.strike_factor, adjustment.computed_strike_factor),
    ):
        if used == computed:
            yield line
            continue
        if computed:
            yield line._replace(figure=f"{line.figure}, as computed")
        yield WorkingLine(line.figure, "from the published factor, which is used", cell_text(used))


def _computed_factors(adjustment: Adjustment) -> tuple[WorkingLine, WorkingLine]:
    action = adjustment.action
    factor = cell_text(adjustment.computed_factor)
    strike_factor = cell_text(adjustment.computed_strike_factor)
    if adjustment.spot is not None:
        spot, adjusted = map(_operand, (adjustment.spot, adjustment.adjusted))
        position = ("spot price / adjusted price", f"{spot} / {adjusted} = {factor}")
        strike = ("adjusted price / spot price", f"{adjusted} / {spot} = {strike_factor}")
    elif isinstance(action, kinds.LotRevision):
        new = f"{action.resultant:f}"
        old = f"{action.source:f}"
        position = ("new contracts / old contracts", f"{new} / {old} = {factor}")
        strike = ("strikes do not change", strike_factor)
    elif shares := _shares_after_and_before(action):
        after, before = shares
        position = ("shares after / shares before", f"{after} / {before} = {factor}")
        strike = ("shares before / shares after", f"{before} / {after} = {strike_factor}")
    else:
        position = ("from the terms", factor)
        strike = ("from the terms", strike_factor)
    return WorkingLine("Position factor", *position), WorkingLine("Strike factor", *strike)


def _operand(price: Exact | None) -> str:
    """Return a price as text for a division. An unrounded one such as 1000/3 gets brackets."""
    text = _price(price)
    return f"({text})" if "/" in text else text


def _shares_after_and_before(action: Action) -> tuple[str, str] | None:
    if isinstance(action, kinds.Conversion):
        return f"{action.resultant:f}", f"{action.source:f}"
    if isinstance(action, kinds.CapitalisationIssue):
        return f"({action.held:f} + {action.new:f})", f"{action.held:f}"
    return None


def _uses(adjustment: Adjustment) -> Iterator[WorkingLine]:
    """Yield how the factors are used. The tables that follow have the figures."""
    action = adjustment.action
    if adjustment.factor is None:
        return
    if action.method == "subtract":
        yield WorkingLine("New strike", "old strike - amount", "")
        return
    if action.moves_quantities:
        calculation = f"old position * {adjustment.factor}"
        yield WorkingLine("New position", "old position * position factor", calculation)
    if isinstance(action, kinds.LotRevision):
        yield WorkingLine("New size", "old size / position factor", "")
        return
    if action.moves_sizes:
        yield WorkingLine("New size", "old size / strike factor", "")
    rule = "old strike * strike factor"
    if action.strikes:
        rule += ", unless the terms list it"
    yield WorkingLine("New strike", rule, f"old strike * {adjustment.strike_factor}")


def rounding_sentences(adjustment: Adjustment) -> list[str]:
    """Return how the figures of the working, and the new positions, are rounded."""
    action = adjustment.action
    if adjustment.factor is None or not action.is_an_adjustment:
        return []
    rounding = action.rounding
    places: dict[str, int | None] = {}
    if adjustment.spot is not None:
        places |= {"prices": rounding.price, "the position factor": rounding.factor}
        places["the strike factor"] = rounding.strike_factor
    if not rounding.strike_tick:
        places["strikes"] = rounding.strike
    if action.moves_sizes:
        # A lot is a whole number of shares.
        places["sizes"] = 0 if action.method == "lot" else rounding.size
    rounded = [f"{name} {count}" for name, count in places.items() if count is not None]
    sentences = []
    if rounded:
        sentences.append(f"Decimal places: {', '.join(rounded)}. Halves round away from zero.")
    if rounding.strike_tick:
        sentences.append(f"Strikes are rounded to a multiple of {rounding.strike_tick:f}.")
    if action.moves_quantities:
        sentences.append(_ALLOCATIONS[adjustment.allocation])
    if rounding_account := taker_of_odd_contracts(adjustment):
        sentences.append(
            "Where that leaves a contract's longs and shorts unequal, the rounding account "
            f"{rounding_account} takes the difference, at zero."
        )
    return sentences
