"""Results as JSON and CSV, the same for the command line and for any other way in."""

import csv
import dataclasses
import json
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import islice
from operator import attrgetter
from types import SimpleNamespace
from typing import Any, TextIO

from .formulas import escaped

_BLOCK = 10_000

COLUMNS = {
    "accounts": "account member clearing_member start end commit time actor reason",
    "changes": "account contract before after",
    "actions": "id kind underlying ldt ex_date status factor strike_factor",
    "allocation": "contract new_contract account member before exact after rounding",
    "check": "code message stops_close date contract action accounts",
    "statement": "account member clearing_member variation correction due provisional",
    "commits": "commit time actor command reason hash",
    "end-of-day": "clearing_member account contract opening quantity price size value variation "
    "date member commit",
    "journal": "date cause reference account member contract quantity price counterparty commit "
    "time actor reason clearing_member undone_by",
    "large-positions": "holder contract quantity open_interest share long short",
    "position-report": "account contract member clearing_member price opening corporate_actions "
    "trades transfers exercised assigned from_exercises from_assignments expired closing",
    "prices": "date contract price size commit time actor reason",
    "history": "date cause reference contract counterpart movement price quantity commit actor "
    "reason",
    "open-interest": "contract long short net",
    "positions": "account contract quantity",
    "reconcile": "account contract ledger statement difference explanation",
    "status": "commit hash time format_version open_positions not_applied expired_through "
    "findings closed_through",
}
"""Each query's CSV columns. Released ones keep their order, so new ones go at the end."""


def as_json(result: object) -> str:
    return json.dumps(result, default=plain, ensure_ascii=False)


def write_json(rows: Iterable[object], file: TextIO) -> None:
    """The same as `as_json` of the list, a block at a time."""
    rows, comma = iter(rows), ""
    file.write("[")
    while block := list(islice(rows, _BLOCK)):
        file.write(comma + as_json(block)[1:-1])
        comma = ", "
    file.write("]\n")


def write_csv(rows: Iterable[object], fields: Sequence[str], file: TextIO) -> None:
    rows = iter(rows)
    file.write(",".join(fields) + "\n")
    while block := list(islice(rows, _BLOCK)):
        columns = [_cells(list(map(attrgetter(field), block))) for field in fields]
        file.write("\n".join(map(",".join, zip(*columns, strict=True))) + "\n")


def _cells(column: list[Any]) -> list[str]:
    """Most values repeat, so each distinct one is converted and quoted once."""
    line = csv.writer(SimpleNamespace(write=str), lineterminator="\n").writerow
    cells = {value: line([_cell(value), None]).removesuffix(",\n") for value in set(column)}
    return list(map(cells.__getitem__, column))


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return escaped(value)
    if isinstance(value, tuple):
        return escaped(" ".join(value))
    return value if value is None or isinstance(value, int) else plain(value)


def plain(value: Any) -> Any:
    """Figures become exact text."""
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, Fraction):
        return str(value)
    if isinstance(value, date):
        return value.isoformat()
    if hasattr(value, "to_terms"):
        return {**value.to_terms(), "document": value.document}
    return {name: getattr(value, name) for name in _shown_fields(value.__class__)}


@cache
def _shown_fields(cls: Any) -> list[str]:
    in_order = sorted(dataclasses.fields(cls), key=lambda field: "last" in field.metadata)
    return [field.name for field in in_order if field.repr]
