"""Writes results as JSON and CSV. The command and the server share it, so their output agrees."""

import csv
import dataclasses
from collections.abc import Iterable, Sequence
from itertools import islice
from operator import attrgetter
from types import SimpleNamespace
from typing import Any, TextIO

from ...domain.json_form import as_json, plain
from ...domain.positions.attributes import Attributes, attributes_as_json
from .formulas import escaped

_ROWS_IN_A_BLOCK = 10_000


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
    value = flattened(value)
    if isinstance(value, str):
        return escaped(value, is_account=field == "account")
    return value if value is None or isinstance(value, int) else plain(value)


def flattened(value: Any) -> Any:
    """Return a value that has parts as the text of one cell. Any other is returned as it is."""
    if value is None or isinstance(value, str | int):  # Most values, so they are tested first.
        return value
    if isinstance(value, tuple):
        return " ".join(value)
    if isinstance(value, Attributes):
        return attributes_as_json(value) if value else None
    if dataclasses.is_dataclass(value):
        return str(value)
    return value
