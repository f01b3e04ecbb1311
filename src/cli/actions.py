"""How an action's terms, steps and working read on a terminal."""

from ..domain.actions import Action
from ..results import Adjustment, Step
from .output import Block
from .text_tables import TextTable, cell_text, labelled

_METHODS = {
    "size": "the size is adjusted, and not the quantity",
    "lot": "the size of every series is adjusted, and not the quantity",
    "subtract": "the amount is taken off each strike and each future's price",
}


def headline(action: Action) -> str:
    kind = action.kind.replace("_", " ")
    return f"{action.id}: {action.underlying} {kind}, LDT {action.ldt}, Ex-date {action.ex_date}"


def terms(action: Action) -> str:
    figures: dict[str, object] = {
        key.replace("_", " ").capitalize(): value
        for key, value in action.own_terms().items()
        if value != "0"
    }
    figures["Method"] = _METHODS.get(action.method)
    if action.rounding != type(action.rounding)():
        figures["Decimal places"] = ", ".join(
            f"{k} {n}" for k, n in action.to_terms()["rounding"].items()
        )
    figures |= {f"Strike {old:f} becomes": new for old, new in action.strikes.items()}
    if action.document:
        figures["Contracts listed"] = len(action.document.contracts) or None
    return f"{headline(action)}\n{labelled(figures)}".rstrip()


def step(step: Step) -> str:
    inputs = {
        "Close": step.close,
        "Exchange rate": step.fx,
        "Allocation": step.allocation,
        "Position factor": step.factor,
        "Strike factor": step.strike_factor,
    }
    details = terms(step.action) if step.step in ("announced", "amended") else labelled(inputs)
    heading = f"Commit {step.commit}, {step.time:%Y-%m-%d %H:%M:%S}Z: {step.step} by {step.actor}"
    reason = f" ({step.reason})" if step.reason else ""
    return f"{heading}{reason}\n{details}".rstrip()


def working(a: Adjustment) -> list[Block]:
    spot, adjusted = cell_text("price", a.spot), cell_text("price", a.adjusted)

    def factor(used: object, computed: object, above: str, below: str) -> object:
        if used != computed:
            published = f"{used}, from the published factor"
            return f"{published} (computed: {computed})" if computed else published
        return f"{above} / {below} = {used}" if spot and "/" not in above + below else used

    figures = {
        "Close on LDT": cell_text("price", a.close) or None,
        "Exchange rate": a.fx,
        "Spot price": spot or None,
        "Adjusted price": adjusted or None,
        "Position factor": factor(a.factor, a.computed_factor, spot, adjusted),
        "Strike factor": factor(a.strike_factor, a.computed_strike_factor, adjusted, spot),
        "Allocation": a.allocation if a.factor and a.action.moves_quantities else None,
    }
    totals = (
        "contract new_contract:Becomes? long_before:Long short_before:Short long_after short_after "
        "size_before:Size? size_after?"
    )
    return [
        terms(a.action),
        labelled(figures),
        TextTable(a.totals, totals, groups="contract new_contract")
        if a.totals
        else "No positions were open.",
    ]
