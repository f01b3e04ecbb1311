"""Writes a small book and a notice, and runs the real commands on them."""

import inspect
import shlex
import sys
from contextlib import chdir, redirect_stdout
from importlib.resources import files
from pathlib import Path
from typing import Annotated

from typer import Argument

from ..domain.errors import ExdateError
from .commands import FORMAT, add, app, refuse
from .output import Format

_DB = "demo.db"
_STEPS = (
    "import trades.csv accounts.csv prices.csv",
    "announce notice.txt",
    "apply 111/2022 --close 779.00",
    "positions --as-of 2022-03-15",
    "positions --as-of 2022-03-16",
    "import late-trade.csv",
    "history --account ALPHA --contract '15JUN22 AGL PHY 777C'",
    "report 2022-03-16 --output report.html",
    "verify",
)


def demo(
    folder: Annotated[str, Argument(metavar="FOLDER")] = "exdate-demo", *, format: Format
) -> int:
    """Write example files, and run an Ex-date on them."""
    try:
        _write_samples(Path(folder))
    except ExdateError as error:
        return refuse(error, writes=False)
    with chdir(folder):
        with redirect_stdout(sys.stdout if format == "table" else sys.stderr):
            for step in _STEPS:
                print(f"$ exdate {step}", flush=True)
                if status := _run(step):
                    return status
                print()
            more = shlex.quote(str(Path(folder, _DB)))
            print(
                f"Open {Path(folder, 'report.html')}, or go on with: exdate positions --db {more}"
            )
        return 0 if format == "table" else _run(f"positions --format {format}")


def _run(step: str) -> int:
    arguments = [*shlex.split(step), "--db", _DB]
    return app(arguments, prog_name="exdate", standalone_mode=False) or 0


def _write_samples(folder: Path) -> None:
    samples = {s.name: s.read_bytes() for s in files(__package__).joinpath("sample").iterdir()}
    try:
        found = {path.name for path in folder.glob("*")}
        ours = {
            name for name in samples.keys() & found if (folder / name).read_bytes() == samples[name]
        }
        if ours != samples.keys() and (theirs := found & {*samples, _DB, "report.html"} - ours):
            raise ExdateError(f"{folder} already has its own {min(theirs)}. Name another folder.")
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in samples.items():
            (folder / name).write_bytes(content)
    except OSError as error:
        raise ExdateError(f"{folder}: {error.strerror}.") from None


add("demo my-folder", demo, [inspect.signature(demo).parameters["folder"], *FORMAT], demo)
