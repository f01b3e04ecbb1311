"""Writes results as JSON and CSV. The command and the server share it, so their output agrees."""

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

from ...results import Repeat
from .formulas import escaped

_ROWS_IN_A_BLOCK = 10_000


def as_json(result: object) -> str:
    """Return a result as JSON text, with each decimal figure as an exact string."""
    return json.dumps(result, default=plain, ensure_ascii=False)


def write_json(rows: Iterable[object], file: TextIO) -> None:
    """Write rows as one JSON array, without holding them all in memory."""
    rows = iter(rows)
    separator = ""
    file.write("[")
    while block := list(islice(rows, _ROWS_IN_A_BLOCK)):
        without_brackets = as_json(block)[1:-1]
        file.write(separator + without_brackets)
        separator = ", "
    file.write("]\n")


def write_csv(rows: Iterable[object], fields: Sequence[str], file: TextIO) -> None:
    """Write a header, and then these fields of each row."""
    rows = iter(rows)
    file.write(",".join(fields) + "\n")
    while block := list(islice(rows, _ROWS_IN_A_BLOCK)):
        columns = [_cells(field, list(map(attrgetter(field), block))) for field in fields]
        file.write("\n".join(map(",".join, zip(*columns, strict=True))) + "\n")


def _cells(field: str, column: list[Any]) -> list[str]:
    """Return a column's values as quoted CSV cells.

    Most values repeat, so each distinct one is converted and quoted once.
    """
    # `writerow` returns what its file's `write` returns, which here is the line itself.
    as_line = csv.writer(SimpleNamespace(write=str), lineterminator="\n").writerow
    # An empty cell alone on a line would be written as "", so a second is added and cut off.
    cell_by_value = {
        value: as_line([_cell(field, value), None]).removesuffix(",\n") for value in set(column)
    }
    return list(map(cell_by_value.__getitem__, column))


def _cell(field: str, value: Any) -> Any:
    if isinstance(value, str):
        return escaped(value, is_account=field == "account")
    if isinstance(value, tuple):
        return escaped(" ".join(value))
    if dataclasses.is_dataclass(value):
        return str(value)
    return value if value is None or isinstance(value, int) else plain(value)


def plain(value: Any) -> Any:
    """Convert a value that JSON has no type for. Figures become exact text, and results dicts."""
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, Fraction):
        return str(value)
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Repeat):  # A repeated request gets the first one's reply again.
        return dict(value.reply)
    if hasattr(value, "to_terms"):  # A corporate action.
        return {**value.to_terms(), "document": value.document}
    return {name: getattr(value, name) for name in _shown_fields(value.__class__)}


@cache
def _shown_fields(cls: Any) -> list[str]:
    """Return the names of the fields in a result's repr, in the order that JSON shows them.

    A field whose metadata has "last" comes after the others, even those of a subclass.
    """
    in_order = sorted(dataclasses.fields(cls), key=lambda field: "last" in field.metadata)
    return [field.name for field in in_order if field.repr]
