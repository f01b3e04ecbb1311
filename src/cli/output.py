"""One result, printed as a table, CSV or JSON. Nothing here treats text as markup."""

import csv
import dataclasses
import json
import os
import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from operator import attrgetter
from typing import Any, Literal

from ..adapters.files.formulas import escaped
from .tables import Table, lines_of

Format = Literal["table", "csv", "json"]


@dataclass(frozen=True, slots=True)
class Output:
    data: object  # What JSON shows.
    rows: Sequence[object]  # What CSV shows,
    fields: str  # and in which columns.
    blocks: Sequence[str | Table]  # What a person sees.
    warnings: Sequence[str] = ()
    failed: bool = False
    beside_csv: Sequence[str | Table] = ()  # What CSV has no room for, and must still be said.


def show(output: Output, format: Format, *, dry_run: bool) -> int:
    try:
        if format == "json":
            print(json.dumps(output.data, default=_for_json, ensure_ascii=False))
        elif format == "csv":
            _write_csv(output.rows, output.fields.split())
        else:
            print("\n".join(_paragraphs(output.blocks)))
        sys.stdout.flush()
    except BrokenPipeError:  # As with `| head`.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    notes = list(_paragraphs(output.beside_csv)) if format == "csv" else []
    notes += [f"warning: {warning}" for warning in output.warnings]
    for note in notes + ["This was a dry run: nothing was stored."] * dry_run:
        print(note, file=sys.stderr)
    return int(output.failed)


def _paragraphs(blocks: Sequence[str | Table]) -> Iterator[str]:
    for index, block in enumerate(b for b in blocks if (b.rows if isinstance(b, Table) else b)):
        yield from [""] * bool(index)
        yield from lines_of(block) if isinstance(block, Table) else [block]


def _write_csv(rows: Sequence[object], fields: list[str]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(fields)
    columns = [_for_csv(list(map(attrgetter(field), rows))) for field in fields]
    writer.writerows(zip(*columns, strict=True))


def _for_csv(column: list[Any]) -> list[Any]:
    def cell(value: Any) -> Any:
        if isinstance(value, str):
            return escaped(value)
        if isinstance(value, tuple):
            return escaped(" ".join(value))
        return value if value is None or isinstance(value, int) else _for_json(value)

    cells = {value: cell(value) for value in set(column)}
    return list(map(cells.__getitem__, column))


def _for_json(value: Any) -> Any:
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, Fraction):
        return str(value)
    if isinstance(value, date | datetime):
        return value.isoformat()
    if hasattr(value, "to_terms"):
        return {**value.to_terms(), "document": value.document}
    return {
        field.name: getattr(value, field.name) for field in dataclasses.fields(value) if field.repr
    }


def without_passwords(message: str) -> str:
    """For a URL typed where a file or an id belongs, which a message then repeats."""
    return re.sub(r"(:/+[^/:\s]*:)\S*(?=@)|(password=)[^&\s]+", r"\1\2***", message)
