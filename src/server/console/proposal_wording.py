"""What a proposal would do, in plain words: briefly for a list, and in full for who decides it.

A proposal keeps its dry run's receipt as JSON, which another release may have written. So no field
is taken for granted, and one that this module does not know is shown under its own name.
"""

import json
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from types import SimpleNamespace
from typing import Any

from ...presentation import columns as col
from ...presentation.cells import cell_text, counted, label_for
from ...presentation.columns import Column
from ...presentation.description import Block, LabelledValue, RowTable, ValueList
from ...results import Proposal, ProposalTotal

_Json = Mapping[str, Any]

_LABELS = {
    "adjusted": "Adjusted price",
    "allocation": "Rounding",
    "changed_keys": "Settings that change",
    "close": "Closing price",
    "ex_date": "Ex-date",
    "factor": "Position factor",
    "fx": "Exchange rate",
    "ldt": "Last day to trade",
    "left_announced": "Left announced, and NOT applied",
    "needs": "Still needed",
    "reused": "Reused from the earlier application",
    "spot": "Spot price",
    "through": "Expired up to",
}
# The parts of a receipt that are shown apart from its other figures, with their titles.
_TITLES = {"action": "The action's terms", "market": "All the settings afterwards"}
_NOT_FIGURES = ("changed", "readings", "tallies", *_TITLES)

# The kinds of line that are clearer as a table: the receipt's field with the rows, and a title.
_TABLES_BY_KIND = {
    "adjusted_contract": ("totals", "Positions before and after"),
    "clearing_member": ("clearing_members", "A positive payable is paid to the clearing member"),
    "restated": ("restated", "Earlier adjustments and expiries that come out differently"),
}
_NAMES_IN_TABLES = ("account", "clearing_member", "contract", "date", "new_contract", "reference")

_TOTAL = (
    col.KIND,
    Column("change"),
    Column("lines"),
    Column("contracts").optional(),
    Column("bought").optional(),
    Column("sold").optional(),
    col.VALUE.optional(),
    Column("net", kind="money").optional(),
    Column("not_valued", read=lambda total: total.not_valued or None).optional(),
)
_VERB_BY_CHANGE = {"new": "Record", "amend": "Amend", "cancel": "Cancel", "repeat": "Repeat"}
_RESULT_PHRASES = {
    "adjusted_contract": ("Adjust", "contract"),
    "clearing_member": ("Settle with", "clearing member"),
    "expired_contract": ("Expire", "contract"),
    "money_moved": ("Move money on closed days, in", "item"),
    "overridden_finding": ("Override", "finding"),
    "restated": ("Restate", "position"),
    "undone": ("Take back", "movement"),
    "warning": ("It comes with", "warning"),
}


def in_brief(proposal: Proposal) -> str:
    """Return a few sentences, such as "Record 2 trades: 30 contracts bought and 30 sold."."""
    sentences = list(_main_effects(json.loads(proposal.receipt)))
    sentences += [_total_text(total) for total in proposal.totals if total.kind != "setting"]
    return " ".join(sentences) or "What its command says. It has no figures of its own."


def in_full(proposal: Proposal) -> list[Block]:
    """Return a proposal's figures, its totals, and its lines or else the largest of them."""
    blocks = figures_and_totals(proposal)
    if len(proposal.largest) < proposal.lines:
        return [*blocks, RowTable(proposal.largest, col.OF_A_PROPOSAL_LINE, "Its largest lines")]
    receipt = json.loads(proposal.receipt)
    for field, title in _TABLES_BY_KIND.values():
        if rows := receipt.get(field):
            blocks.append(_table(rows, title))
    other_lines = [line for line in proposal.largest if line.kind not in _TABLES_BY_KIND]
    return [*blocks, RowTable(other_lines, col.OF_A_PROPOSAL_LINE, "Its lines")]


def figures_and_totals(proposal: Proposal) -> list[Block]:
    """Return all that a proposal's receipt says besides its lines, and those lines added up."""
    receipt = json.loads(proposal.receipt)
    figures = {
        field: value
        for field, value in receipt.items()
        if field not in _NOT_FIGURES and value is not False and not _is_rows(value)
    }
    blocks: list[Block] = []
    if values := list(_labelled_values(figures)):
        blocks.append(ValueList(values, "Its figures"))
    for field, title in _TITLES.items():
        if receipt.get(field):
            is_one_of_several = field == "action" and receipt.get("actions")
            heading = "The first action's terms" if is_one_of_several else title
            blocks.append(ValueList(list(_labelled_values(receipt[field])), heading))
    if tallies := receipt.get("tallies"):
        blocks.append(_table(tallies, "Records"))
    return [*blocks, RowTable(proposal.totals, _TOTAL, "Totals")]


def _main_effects(receipt: _Json) -> Iterator[str]:
    """Yield what the receipt's own figures come to. Its rows are in the proposal's totals."""
    action = receipt.get("action")
    if action and not receipt.get("actions"):
        name = f"{action['underlying']} {cell_text(action['kind'], 'words')}"
        name += f" with Ex-date {action['ex_date']}"
        if factor := receipt.get("factor"):
            close = f", from a closing price of {receipt['close']}" if receipt.get("close") else ""
            yield f"Apply the {name}, with a position factor of {factor}{close}."
        else:
            yield f"Record the terms of the {name}."
    if receipt.get("left_announced"):
        yield "Reverse the old terms, and leave the new ones NOT applied."
    if "date" in receipt and "accounts" in receipt:
        yield f"Close {receipt['date']} for {counted(receipt['accounts'], 'account')}."
    if through := receipt.get("through"):
        yield f"Contracts are then expired up to {through}."
    for key in receipt.get("changed_keys", ()):
        yield f"Set “{label_for(key)}” to {_text(receipt['market'].get(key)) or 'none'}."


def _total_text(total: ProposalTotal) -> str:
    verb = _VERB_BY_CHANGE.get(total.change, "List")
    kind = cell_text(total.kind, "words")
    noun = "cash item" if total.kind == "cash" else kind
    if total.change == "result":
        verb, noun = _RESULT_PHRASES.get(total.kind, ("Its result has", f"{kind} line"))
    figures = []
    if total.bought is not None:
        figures.append(f"{counted(total.bought, 'contract')} bought and {total.sold:,} sold")
    elif total.contracts:
        figures.append(f"a quantity of {total.contracts:,} in all")
    if total.net is not None:
        figures.append(f"{total.value:,f} gross and {total.net:,f} net")
    elif total.value is not None:
        figures.append(f"worth {total.value:,f}")
        if total.not_valued:
            figures.append(f"besides {total.not_valued} with no known price or size")
    text = f"{verb} {counted(total.lines, noun)}"
    return f"{text}: {', '.join(figures)}." if figures else f"{text}."


def _is_rows(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(row, dict) for row in value)


def _label(field: str) -> str:
    return _LABELS.get(field) or label_for(field)


def _labelled_values(figures: _Json) -> Iterator[LabelledValue]:
    """Yield a value for each field that is not empty. A zero is kept, and so is a "no"."""
    for field, value in figures.items():
        if value in (None, "", [], {}):
            continue
        if field == "document":
            yield LabelledValue("From the file", value["name"] if value["sha256"] else None)
        elif field == "strikes":
            yield from (LabelledValue(f"Strike {old} becomes", new) for old, new in value.items())
        elif field == "rounding":
            yield LabelledValue("Decimal places", _text(value))
        elif field in ("needs", "reused", "changed_keys"):
            yield LabelledValue(_label(field), ", ".join(_label(name).lower() for name in value))
        else:
            yield LabelledValue(_label(field), _text(value, is_a_code=field == "kind"))


def _text(value: Any, *, is_a_code: bool = False) -> str:
    if isinstance(value, dict):
        given = {field: part for field, part in value.items() if part is not None}
        return ", ".join(f"{cell_text(key, 'words')} {_text(part)}" for key, part in given.items())
    if isinstance(value, list):
        return ", ".join(map(_text, value))
    return cell_text(value, "words" if is_a_code else "plain")


def _table(rows: Sequence[_Json], title: str) -> RowTable:
    """Return a receipt's rows, with a column for each of their fields that has a value."""
    columns = [Column(field).optional() for field in rows[0]]
    cells = [{field: _cell(field, value) for field, value in row.items()} for row in rows]
    return RowTable([SimpleNamespace(**row) for row in cells], columns, title)


def _cell(field: str, value: Any) -> Any:
    """Return a figure as a number, so that it is aligned. The JSON has each decimal as text."""
    is_a_decimal = (
        isinstance(value, str) and value.removeprefix("-").replace(".", "", 1).isdecimal()
    )
    return Decimal(value) if is_a_decimal and field not in _NAMES_IN_TABLES else value
