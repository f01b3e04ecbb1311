"""How actions, workings and receipts read on a terminal."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from .output import Output
from .tables import WIDTH, Table, cell_text, labelled

if TYPE_CHECKING:
    from ..domain.actions import Action
    from ..results import Adjustment, MoneyMoved, Reading, Receipt, Rows, Step

TOTALS = (
    "contract new_contract long_before short_before long_after short_after size_before size_after"
)
EXPIRED = "contract price long short"
RESTATED = (
    "date reference account contract movement_before movement_after "
    "price_before price_after quantity_before quantity_after"
)


def listing(
    title: str, rows: Rows[Any], fields: str, table: Table | None = None, failed: bool = False
) -> Output:
    when = f"as of {rows.as_of}" if rows.as_of else "on all dates"
    heading = f"{title} {when}, known at commit {rows.commit}" + ("" if rows else ": none.")
    return Output(
        rows, rows, fields, [heading, table or Table(rows, fields)], rows.warnings, failed
    )


def receipt(
    result: Receipt, rows: Sequence[object], fields: str, blocks: Sequence[str | Table]
) -> Output:
    repriced = any(r.price_before or r.price_after for r in result.restated)
    restated = Table(
        result.restated,
        "date reference:Cause account contract movement_before:Old_move movement_after:New_move "
        + "price_before:Old_price price_after:New_price " * repriced
        + "quantity_before:Old_qty quantity_after:New_qty",
        "Restated: what each adjustment or expiry moves, and the position at that day's close",
        groups="date reference contract",
    )
    ending = f"Commit {result.commit}." if result.commit else ""
    ending = ending if result.changed else "The ledger already has this. No commit was made."
    moved = money_moved(
        result.money_moved, "Money moved on closed days, to be paid at the next close"
    )
    beside_csv = [] if rows is result.restated else [restated]
    return Output(
        result,
        rows,
        fields,
        [*blocks, restated, moved, ending],
        result.warnings,
        False,
        [*beside_csv, moved, ending],
    )


def money_moved(changes: Sequence[MoneyMoved], title: str) -> Table:
    return Table(changes, "date account contract amount commit", title, groups="date contract")


def with_readings(output: Output, readings: Sequence[Reading]) -> Output:
    """Start with what became of each file's rows and columns."""
    account = "\n".join(map(_reading, readings))
    return replace(
        output, blocks=[account, *output.blocks], beside_csv=[account, *output.beside_csv]
    )


def _reading(reading: Reading) -> str:
    def wrapped(label: str, items: list[str]) -> list[str]:
        text = ", ".join(item.replace(" ", "\0") for item in items)
        lines = textwrap.wrap(
            text,
            WIDTH,
            initial_indent=f"  {label}: ",
            subsequent_indent="    ",
            break_on_hyphens=False,
        )
        return [line.replace("\0", " ") for line in lines]

    used = [
        c.column if c.column == c.field else f"{c.column} as {c.field}"
        for c in reading.columns
        if c.field
    ]
    skips = [f"{' '.join(skip.place.split()[-2:])} ({skip.reason})" for skip in reading.skips[:10]]
    return "\n".join(
        [
            f"{reading.source}, as {reading.kind}: {reading.read} read = {reading.used} used + "
            f"{reading.repeated} repeated + {reading.skipped} skipped",
            *wrapped("Columns", used),
            *wrapped("Ignored", [c.column for c in reading.columns if not c.field]),
            *wrapped("Skipped", skips + ["and more"] * (reading.skipped > len(skips))),
        ]
    )


def headline(action: Action) -> str:
    kind = action.kind.replace("_", " ")
    return f"{action.id}: {action.underlying} {kind}, LDT {action.ldt}, Ex-date {action.ex_date}"


def terms(action: Action) -> str:
    figures: dict[str, object] = {
        key.replace("_", " ").capitalize(): value
        for key, value in action.own_terms().items()
        if value != "0"
    }
    if action.method == "size":
        figures["Method"] = "the size is adjusted, and not the quantity"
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


def working(a: Adjustment) -> list[str | Table]:
    spot, adjusted = cell_text("price", a.spot), cell_text("price", a.adjusted)

    def factor(used: object, computed: object, above: str, below: str) -> object:
        if used != computed:
            return f"{used}, from the published factor" + f" (computed: {computed})" * bool(
                computed
            )
        return f"{above} / {below} = {used}" if spot and "/" not in above + below else used

    figures = {
        "Close on LDT": cell_text("price", a.close) or None,
        "Exchange rate": a.fx,
        "Spot price": spot or None,
        "Adjusted price": adjusted or None,
        "Position factor": factor(a.factor, a.computed_factor, spot, adjusted),
        "Strike factor": factor(a.strike_factor, a.computed_strike_factor, adjusted, spot),
        "Allocation": a.allocation if a.factor and a.action.method != "size" else None,
    }
    totals = (
        "contract new_contract:Becomes? long_before:Long short_before:Short long_after short_after "
        "size_before:Size? size_after?"
    )
    return [
        terms(a.action),
        labelled(figures),
        Table(a.totals, totals, groups="contract new_contract")
        if a.totals
        else "No positions were open.",
    ]
