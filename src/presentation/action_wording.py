"""How a corporate action reads: its terms, the steps of its life, and its factors' working.

The working is the arithmetic that leads from the underlying's close on the last day to trade (LDT)
to the factors. The spot price is that close, less any ordinary dividend that goes ex on the same
day. The adjusted price is what the share should be worth after the action.
"""

from collections.abc import Sequence

from ..domain.actions import Action, Rounding
from ..domain.arithmetic import Exact
from ..results import ActionRecord, Adjustment, Step, TermsChange, Totals
from . import columns as col
from .cells import cell_text, label_for
from .columns import Column
from .description import Block, LabelledValue, RowTable, ValueList, with_a_value

# The usual method, "quantity", goes without saying.
_METHODS = {
    "size": "the size is adjusted, and not the quantity",
    "lot": "the size of every series is adjusted, and not the quantity",
    "subtract": "the amount is taken off each strike and each future's price",
}
_QUANTITY_TOTALS = (
    col.CONTRACT,
    col.NEW_CONTRACT.optional(),
    Column("long_before", short_heading="Long"),
    Column("short_before", short_heading="Short"),
    Column("long_after"),
    Column("short_after"),
)
_SIZE_TOTALS = (Column("size_before", short_heading="Size"), Column("size_after"))

NO_POSITIONS = "No positions were open."


def action_name(action: Action) -> str:
    """Return what an action is called, as in "111/2022: AGL special dividend"."""
    return f"{action.id}: {action.underlying} {cell_text(action.kind, 'words')}"


def headline(action: Action) -> str:
    """Return an action's name and its two dates, on one line."""
    return f"{action_name(action)}, LDT {action.ldt}, Ex-date {action.ex_date}"


def terms(action: Action, *, complete: bool = False) -> list[LabelledValue]:
    """Return an action's terms.

    By default they are to be read below its `headline`, and leave out what goes without saying: an
    amount of zero, and the usual rounding. With `complete` they stand alone, as an auditor needs.
    """
    values = []
    if complete:
        values += [
            LabelledValue("Kind", cell_text(action.kind, "words")),
            LabelledValue("Underlying", action.underlying),
            LabelledValue("Last day to trade", action.ldt),
            LabelledValue("Ex-date", action.ex_date),
        ]
    for key, text in action.own_terms().items():
        if complete or text != "0":
            values.append(LabelledValue(label_for(key), getattr(action, key)))
    values.append(LabelledValue("Method", _METHODS.get(action.method)))
    if complete or action.rounding != Rounding():
        rounding = action.to_terms()["rounding"]
        places = ", ".join(
            f"{cell_text(figure, 'words')} {count}" for figure, count in rounding.items()
        )
        values.append(LabelledValue("Decimal places", places))
    for old_strike, new_strike in action.strikes.items():
        values.append(LabelledValue(f"Strike {old_strike:f} becomes", new_strike))
    if action.document and action.document.contracts:
        values.append(LabelledValue("Contracts listed", len(action.document.contracts)))
    return with_a_value(values)


def describe_terms(action: Action) -> ValueList:
    """Return an action's terms below its headline."""
    return ValueList(terms(action), headline(action))


def status_of(record: ActionRecord) -> list[LabelledValue]:
    """Return an action's status, and the ids of any actions that came before and after it."""
    return with_a_value(
        [
            LabelledValue("Status", record.status),
            LabelledValue("Replaces", record.replaces),
            LabelledValue("Replaced by", record.replaced_by),
        ]
    )


def describe_terms_change(change: TermsChange) -> str:
    """Return a sentence on one revision of an action."""
    if change.new_id != change.id:
        return f"{change.id} was replaced by {change.new_id} in commit {change.commit}."
    return f"{change.id} was revised in commit {change.commit}: {change.changes}."


def step_inputs(step: Step) -> list[LabelledValue]:
    """Return the inputs and the factors that a step recorded. Only "applied" has any."""
    return with_a_value(
        [
            LabelledValue("Close on LDT", step.close, "money"),
            LabelledValue("Exchange rate", step.fx),
            LabelledValue("Allocation", step.allocation),
            LabelledValue("Rounding account", step.rounding_account),
            LabelledValue("Position factor", step.factor),
            LabelledValue("Strike factor", step.strike_factor),
        ]
    )


def describe_step(step: Step) -> ValueList:
    """Return who took one step in an action's life, with the terms or the inputs that they gave."""
    heading = f"Commit {step.commit}, {cell_text(step.time)}: {step.step} by {step.actor}"
    if step.replaces:
        heading += f", in place of {step.replaces}"
    if step.replaced_by:
        heading += f", and replaced by {step.replaced_by}"
    if step.reason:
        heading += f" ({step.reason})"
    if step.step in ("announced", "amended"):
        return ValueList(terms(step.action), f"{heading}\n{headline(step.action)}")
    return ValueList(step_inputs(step), heading)


def working(adjustment: Adjustment, *, as_numbers: bool = False) -> list[LabelledValue]:
    """Return how an adjustment's factors follow from its inputs.

    A factor is set out as a notice sets it out: "761.30 / 753.80 = 1.00995". With `as_numbers`,
    which a workbook needs, each factor is a bare number. Where one was published, the computed
    factors then follow under labels of their own.
    """
    if not adjustment.action.is_an_adjustment:  # Its factors are 1, and are used for nothing.
        return with_a_value([LabelledValue("Exchange rate", adjustment.fx)])
    spot = cell_text(adjustment.spot, "money")
    adjusted = cell_text(adjustment.adjusted, "money")
    factor: object = adjustment.factor
    strike_factor: object = adjustment.strike_factor
    if not as_numbers:
        factor = _factor_with_origin(adjustment.factor, adjustment.computed_factor, spot, adjusted)
        strike_factor = _factor_with_origin(
            adjustment.strike_factor, adjustment.computed_strike_factor, adjusted, spot
        )

    values = [
        LabelledValue("Close on LDT", adjustment.close, "money"),
        LabelledValue("Exchange rate", adjustment.fx),
        LabelledValue("Spot price", adjustment.spot, "money"),
        LabelledValue("Adjusted price", adjustment.adjusted, "money"),
        LabelledValue("Position factor", factor),
        LabelledValue("Strike factor", strike_factor),
    ]
    if adjustment.factor and adjustment.action.moves_quantities:  # Otherwise nothing is rounded.
        values.append(LabelledValue("Allocation", adjustment.allocation))
    values.append(LabelledValue("Odd contracts go to", taker_of_odd_contracts(adjustment)))
    if as_numbers and _uses_a_published_factor(adjustment):
        values += [
            LabelledValue("Position factor as computed", adjustment.computed_factor),
            LabelledValue("Strike factor as computed", adjustment.computed_strike_factor),
        ]
    return with_a_value(values)


def taker_of_odd_contracts(adjustment: Adjustment) -> str | None:
    """Return the rounding account, or None if the adjustment shows it taking no odd contract."""
    for series in adjustment._series:
        if series.odd_contracts:
            return series.odd_contracts.account
    return None


def _uses_a_published_factor(adjustment: Adjustment) -> bool:
    return (
        adjustment.factor != adjustment.computed_factor
        or adjustment.strike_factor != adjustment.computed_strike_factor
    )


def _factor_with_origin(
    used: Exact | None, computed: Exact | None, numerator: str, denominator: str
) -> object:
    """Return a factor with where it came from: a division of two prices, or the exchange."""
    if used != computed:
        published = f"{used}, from the published factor"
        return f"{published} (computed: {computed})" if computed else published
    # A price may be absent, or be a fraction such as 1000/3, which would make a division unclear.
    are_decimals = all(price and "/" not in price for price in (numerator, denominator))
    return f"{numerator} / {denominator} = {used}" if are_decimals else used


def totals_columns(totals: Sequence[Totals]) -> Sequence[Column]:
    """Return the columns for each contract's totals, with the sizes if any was adjusted."""
    if any(contract.size_before or contract.size_after for contract in totals):
        return _QUANTITY_TOTALS + _SIZE_TOTALS
    return _QUANTITY_TOTALS


def describe_adjustment(adjustment: Adjustment) -> list[Block]:
    """Return an applied action's terms, its working, and what it did to each contract."""
    totals: Block = NO_POSITIONS
    if adjustment.totals:
        columns = totals_columns(adjustment.totals)
        totals = RowTable(adjustment.totals, columns, group_by=(col.CONTRACT, col.NEW_CONTRACT))
    return [describe_terms(adjustment.action), ValueList(working(adjustment)), totals]
