"""One result, printed as a table, CSV or JSON. Nothing here treats text as markup."""

import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from threading import Timer
from typing import Any, Literal

from ..adapters.files.json_and_csv import write_csv, write_json
from ..domain.json_form import as_json, plain
from ..operations.operation import Operation
from ..presentation.description import Arguments, Description
from ..results import Export, Receipt, Repeat, Stream
from .terminal import lines_of

Format = Literal["table", "csv", "json"]

_SECONDS_BEFORE_BUSY = 0.7  # Work that cannot count its steps shows nothing for this long.

# The password in "postgresql://user:password@host", or in "?password=secret".
_PASSWORD_IN_URL = re.compile(r"(:/+[^/:\s]*:)\S*(?=@)|(password=)[^&\s]+")


def show(
    operation: Operation, given: Arguments, result: Any, description: Description, format: Format
) -> int:
    """Print a result, and its warnings to standard error.

    Returns the exit status: 1 if the result is a check that failed, and otherwise 0.
    """
    with _printing():
        if format == "csv":
            write_csv(operation.csv_rows(result), operation.csv_columns(given), sys.stdout)
        elif format == "table":
            sys.stdout.writelines(f"{line}\n" for line in lines_of(description.blocks))
        elif isinstance(result, Stream):
            write_json(result, sys.stdout)
        else:
            print(as_json(_with_warning_codes(result)))
    notes = list(lines_of(description.beside_csv)) if format == "csv" else []
    warnings = (*getattr(result, "warnings", ()), *description.warnings)
    notes += [f"warning: {warning}" for warning in warnings]
    if given.get("dry_run"):
        notes.append("This was a dry run: nothing was stored.")
    for note in notes:
        print(note, file=sys.stderr)
    return int(operation.failed(result))


def _with_warning_codes(result: Any) -> Any:
    """Return a receipt or an export with its warnings as the command gives them.

    The API gives a code and a message for each warning. The command's `warnings` has only the
    messages, so the codes are in `warning_codes`, in the same order.
    """
    if not isinstance(result, Receipt | Export):
        return result
    fields = plain(result)
    warnings = fields["warnings"]
    if not isinstance(result, Repeat):  # A repeat prints the stored reply, which is the API's.
        fields["warnings"] = [warning["message"] for warning in warnings]
    fields["warning_codes"] = [warning["code"] for warning in warnings]
    return fields


@contextmanager
def _printing() -> Iterator[None]:
    """Show that printing to a file is under way, and end quietly if a pipe is closed early."""
    to_a_file = sys.stdout.seekable() and not sys.stdout.isatty()  # A pipe cannot seek.
    try:
        with progress_bar(None) if to_a_file else nullcontext():
            yield
        sys.stdout.flush()
    except BrokenPipeError:  # As with `| head`. Python's last flush must not fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@contextmanager
def progress_bar(label: str | None) -> Iterator[Callable[[int, int], None] | None]:
    """Show progress on a terminal, and yield the function to call with the work done and its total.

    A job with no label cannot count its work. It gets None, and shows only that it is still busy.
    """
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task(label or "Working", total=None)

    def report_progress(done: int, total: int) -> None:
        bar.update(task, completed=done, total=total)

    delayed_start = Timer(_SECONDS_BEFORE_BUSY, bar.start)
    if label:
        bar.start()
    else:
        delayed_start.start()
    try:
        yield report_progress if label else None
    finally:
        delayed_start.cancel()
        if delayed_start.is_alive():
            delayed_start.join()
        if bar.live.is_started:
            bar.stop()


def without_passwords(message: str) -> str:
    """Hide any password. A message may repeat a URL that was typed in place of a file or an id."""
    return _PASSWORD_IN_URL.sub(r"\1\2***", message)
