"""One result, printed as a table, CSV or JSON. Nothing here treats text as markup."""

import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import islice
from typing import TYPE_CHECKING, Any, Literal

from ..adapters.files.export import as_json, write_csv, write_json
from .tables import Table, lines_of

if TYPE_CHECKING:
    from ..results import Stream

_ROWS_IN_A_TABLE = 10_000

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


def show(output: Output, format: Format, *, dry_run: bool = False) -> int:
    with _printing():
        if format == "json":
            print(as_json(output.data))
        elif format == "csv":
            write_csv(output.rows, output.fields.split(), sys.stdout)
        else:
            print("\n".join(_paragraphs(output.blocks)))
    notes = list(_paragraphs(output.beside_csv)) if format == "csv" else []
    notes += [f"warning: {warning}" for warning in output.warnings]
    for note in notes + ["This was a dry run: nothing was stored."] * dry_run:
        print(note, file=sys.stderr)
    return int(output.failed)


def show_stream(title: str, rows: "Stream[Any]", fields: str, table: Table, format: Format) -> int:
    """`table` is the pattern for each block of rows."""
    with _printing():
        if format == "json":
            write_json(rows, sys.stdout)
        elif format == "csv":
            write_csv(rows, fields.split(), sys.stdout)
        else:
            rest = iter(rows)
            block = list(islice(rest, _ROWS_IN_A_TABLE))
            print(f"{title}, known at commit {rows.commit}" + ("" if block else ": none."))
            while block:
                print("", *lines_of(replace(table, rows=block)), sep="\n")
                block = list(islice(rest, _ROWS_IN_A_TABLE))
    for warning in rows.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    return 0


@contextmanager
def _printing() -> Iterator[None]:
    try:
        yield
        sys.stdout.flush()
    except BrokenPipeError:  # As with `| head`.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _paragraphs(blocks: Sequence[str | Table]) -> Iterator[str]:
    for index, block in enumerate(b for b in blocks if (b.rows if isinstance(b, Table) else b)):
        yield from [""] * bool(index)
        yield from lines_of(block) if isinstance(block, Table) else [block]


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def without_passwords(message: str) -> str:
    """For a URL typed where a file or an id belongs, which a message then repeats."""
    return re.sub(r"(:/+[^/:\s]*:)\S*(?=@)|(password=)[^&\s]+", r"\1\2***", message)
