"""What a form shows of its dry run."""

from collections.abc import Sequence
from dataclasses import fields, is_dataclass
from typing import Any

from ...results import Configuration, Receipt
from .page_request import ROWS, PageRequest

_NOT_SHOWN = ("commit", "changed", "warnings", "proposal", "action", "market", "changed_keys")
_NO_COLUMN = ("accounts", "party", "commit", "columns", "skips")
_TITLES = {
    "money_moved": "Money moved on closed days, to be paid at the next close",
    "tallies": "What is recorded",
    "readings": "The files' rows",
    "totals": "Contracts",
    "clearing_members": "Money that moves. A positive payable is paid to the clearing member",
}


def shown_of(receipt: Receipt, here: PageRequest) -> dict[str, Any]:
    names = (f.name for f in fields(receipt) if f.repr and f.name not in _NOT_SHOWN)
    values = {name: getattr(receipt, name) for name in names}
    lists = {name: its for name, its in values.items() if isinstance(its, tuple | list)}
    facts = [(name, its) for name, its in values.items() if name not in lists]
    facts += [(n, ", ".join(its)) for n, its in lists.items() if its and isinstance(its[0], str)]
    if action := getattr(receipt, "action", None):
        facts[:0] = [
            (k, x) for k, x in action.to_terms().items() if isinstance(x, str) and k != "id"
        ]
    if isinstance(receipt, Configuration):
        settings = ((key, getattr(receipt.market, key)) for key in receipt.changed_keys)
        facts += [
            (key, ", ".join(x) or "none" if isinstance(x, tuple) else x) for key, x in settings
        ]
    for reading in values.get("readings", ()):
        if ignored := [its.column for its in reading.columns if not its.field]:
            facts.append((f"Columns ignored in {reading.source}", ", ".join(ignored)))
    tables = [
        (_TITLES.get(name, name.replace("_", " ").capitalize()), len(its), _table(here, its))
        for name, its in lists.items()
        if its and is_dataclass(its[0])
    ]
    return {"facts": facts, "tables": tables}


def _table(here: PageRequest, rows: Sequence[Any]) -> Any:
    simple = (f.name for f in fields(rows[0]) if f.name not in _NO_COLUMN)
    return here.table(rows[:ROWS], " ".join(f"{name}?" for name in simple))
