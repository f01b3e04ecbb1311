"""The entry point of the `exdate` command, which turns each kind of failure into an exit status."""

import gc
import io
import sys
import traceback

from ..domain.errors import ExdateError
from .application import app
from .printing import without_passwords

_EXIT_REFUSED = 2
_EXIT_BUG = 3  # Python would exit with 1, which here means that a check found differences.


def main() -> None:
    gc.disable()  # A command is short, and its millions of objects form no cycles.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    status = run(sys.argv[1:])
    gc.freeze()  # Or the interpreter would search them all for cycles as it exits.
    sys.exit(status)


def run(arguments: list[str]) -> int:
    """Run one command, and return its exit status."""
    try:
        return app(arguments or ["--help"], prog_name="exdate", standalone_mode=False) or 0
    except Exception as error:
        message, status = _describe_failure(error)
        print(without_passwords(message), file=sys.stderr)
        return status


def _describe_failure(error: Exception) -> tuple[str, int]:
    """Return what to print about an exception, and the exit status."""
    if isinstance(error, ExdateError):
        return _refusal_text(error), _EXIT_REFUSED
    if hasattr(error, "format_message"):  # Typer has found a mistake in the arguments.
        context = getattr(error, "ctx", None)
        command = getattr(context, "command_path", "exdate")
        return f"error: {error.format_message()}\nSee: {command} --help", _EXIT_REFUSED
    return traceback.format_exc(), _EXIT_BUG


def _refusal_text(error: ExdateError) -> str:
    """Return a refusal followed by its notes, such as "Nothing was recorded."."""
    message = f"error: {error}"
    notes = getattr(error, "__notes__", ())
    # Only a refusal that suggests a layout file ends in a line break. The user copies that TOML, so
    # the notes after it are written as comments.
    if message.endswith("\n"):
        return message + "".join(f"\n# {note}" for note in notes)
    separator = "\n" if "\n" in message else " "
    return separator.join([message, *notes])
