"""One result, printed as a table, CSV or JSON. Nothing here treats text as markup."""

import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from threading import Timer
from typing import Any, Literal

from ..adapters.files.export import as_json, write_csv, write_json
from ..operations.operation import Operation
from ..presentation.description import Arguments, Description
from ..results import Stream
from .terminal import lines_of

Format = Literal["table", "csv", "json"]

_PATIENCE = 0.7  # Seconds, for the work and again for its printing.


def show(
    operation: Operation, given: Arguments, result: Any, description: Description, format: Format
) -> int:
    """Print a result, and its warnings to standard error. Return the exit status."""
    with _printing():
        if format == "csv":
            write_csv(operation.csv_rows(result), operation.csv_columns(given), sys.stdout)
        elif format == "table":
            sys.stdout.writelines(f"{line}\n" for line in lines_of(description.blocks))
        elif isinstance(result, Stream):
            write_json(result, sys.stdout)
        else:
            print(as_json(result))
    notes = list(lines_of(description.beside_csv)) if format == "csv" else []
    warnings = (*getattr(result, "warnings", ()), *description.warnings)
    notes += [f"warning: {warning}" for warning in warnings]
    if given.get("dry_run"):
        notes.append("This was a dry run: nothing was stored.")
    for note in notes:
        print(note, file=sys.stderr)
    return int(operation.failed(result))


@contextmanager
def _printing() -> Iterator[None]:
    to_a_file = sys.stdout.seekable() and not sys.stdout.isatty()  # Any other shows its own rows.
    try:
        with progress_bar(None) if to_a_file else nullcontext():
            yield
        sys.stdout.flush()
    except BrokenPipeError:  # As with `| head`.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@contextmanager
def progress_bar(label: str | None) -> Iterator[Callable[[int, int], None] | None]:
    """A job that has no label, and so cannot count its work, shows only that it is still busy."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task(label or "Working", total=None)
    late = Timer(_PATIENCE, bar.start)
    if label:
        bar.start()
    else:
        late.start()
    try:
        yield (lambda done, total: bar.update(task, completed=done, total=total)) if label else None
    finally:
        late.cancel()
        if late.is_alive():
            late.join()
        if bar.live.is_started:
            bar.stop()


def without_passwords(message: str) -> str:
    """For a URL typed where a file or an id belongs, which a message then repeats."""
    return re.sub(r"(:/+[^/:\s]*:)\S*(?=@)|(password=)[^&\s]+", r"\1\2***", message)
