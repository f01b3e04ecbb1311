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

from ...results import Repeat
from .formulas import escaped

_BLOCK = 10_000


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
        columns = [_cells(field, list(map(attrgetter(field), block))) for field in fields]
        file.write("\n".join(map(",".join, zip(*columns, strict=True))) + "\n")


def _cells(field: str, column: list[Any]) -> list[str]:
    """Most values repeat, so each distinct one is converted and quoted once."""
    line = csv.writer(SimpleNamespace(write=str), lineterminator="\n").writerow
    cells = {value: line([_cell(field, value), None]).removesuffix(",\n") for value in set(column)}
    return list(map(cells.__getitem__, column))


def _cell(field: str, value: Any) -> Any:
    if isinstance(value, str):
        return escaped(value, is_account=field == "account")
    if isinstance(value, tuple):
        return escaped(" ".join(value))
    if dataclasses.is_dataclass(value):
        return str(value)
    return value if value is None or isinstance(value, int) else plain(value)


def plain(value: Any) -> Any:
    """Figures become exact text."""
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, Fraction):
        return str(value)
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Repeat):
        return dict(value.reply)
    if hasattr(value, "to_terms"):
        return {**value.to_terms(), "document": value.document}
    return {name: getattr(value, name) for name in _shown_fields(value.__class__)}


@cache
def _shown_fields(cls: Any) -> list[str]:
    in_order = sorted(dataclasses.fields(cls), key=lambda field: "last" in field.metadata)
    return [field.name for field in in_order if field.repr]
