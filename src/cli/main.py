"""The `exdate` command."""

import gc
import io
import sys
import traceback

from ..domain.errors import ExdateError
from .application import app
from .output import without_passwords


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
        if isinstance(error, ExdateError):
            message, status = _refusal(error), 2
        elif hasattr(error, "format_message"):  # Typer's own: a mistake in the arguments.
            command = getattr(getattr(error, "ctx", None), "command_path", "exdate")
            message, status = f"error: {error.format_message()}\nSee: {command} --help", 2
        else:  # A fault of ours, which must not pass for 1, "a check found differences".
            message, status = traceback.format_exc(), 3
        print(without_passwords(message), file=sys.stderr)
        return status


def _refusal(error: ExdateError) -> str:
    message = f"error: {error}"
    notes = getattr(error, "__notes__", ())
    if message.endswith("\n"):  # It ends in a draft, which must stay valid TOML.
        return message + "".join(f"\n# {note}" for note in notes)
    return ("\n" if "\n" in message else " ").join([message, *notes])
