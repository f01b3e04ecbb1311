"""Writes a small book and a notice, and runs the real commands on them."""

import shlex
import sys
from contextlib import chdir, redirect_stdout
from importlib.resources import files
from pathlib import Path
from typing import Annotated

from typer import Argument, Context, Option, Typer

from ..domain.errors import ExdateError
from .options import FormatOption, example

app = Typer()

_DB = "demo.db"
_STEPS = (
    "configure jse",
    "import trades.csv accounts.csv prices.csv distributions.csv",
    "announce notice.txt",
    "close-day 2022-03-15",
    "apply 111/2022 --close 779.00",
    "positions --as-of 2022-03-15",
    "positions --as-of 2022-03-16",
    "close-day 2022-03-16",
    "import late-trade.csv --reason 'reported late'",
    "close-day 2022-03-17",
    "statement 2022-03-17",
    "history --account ALPHA --contract '15JUN22 AGL PHY 777C'",
    "report 2022-03-16 --output report.html",
    "verify",
)


@app.command(epilog=example("demo my-folder"))
def demo(
    context: Context,
    folder: Annotated[str, Argument(metavar="FOLDER")] = "exdate-demo",
    market: Annotated[
        bool, Option("--market", help="Write a month of a larger market instead, for the console.")
    ] = False,
    format: FormatOption = "table",
) -> int:
    """Write example files, and run an Ex-date on them."""
    if market:
        return _write_market(Path(folder, "market.db"))
    _write_samples(Path(folder))
    with chdir(folder):
        with redirect_stdout(sys.stdout if format == "table" else sys.stderr):
            for step in _STEPS:
                print(f"$ exdate {step}", flush=True)
                if status := _run(context, step):
                    return status
                print()
            more = shlex.quote(str(Path(folder, _DB)))
            print(
                f"Open {Path(folder, 'report.html')}, or go on with: exdate positions --db {more}"
            )
        return 0 if format == "table" else _run(context, f"positions --format {format}")


def _write_market(path: Path) -> int:
    from .demo_market import write_market

    if path.exists():
        raise ExdateError(f"{path} exists already. Name another folder.", "unwritable_file")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ExdateError(f"{path.parent}: {error.strerror}.", "unwritable_file") from None
    write_market(path)
    print(f"Wrote {path}. Explore it with: exdate serve --db {shlex.quote(str(path))}")
    return 0


def _run(context: Context, step: str) -> int:
    arguments = [*shlex.split(step), "--db", _DB]
    exdate = context.find_root().command
    return exdate.main(arguments, prog_name="exdate", standalone_mode=False) or 0


def _write_samples(folder: Path) -> None:
    samples = {s.name: s.read_bytes() for s in files(__package__).joinpath("sample").iterdir()}
    try:
        found = {path.name for path in folder.glob("*")}
        ours = {
            name for name in samples.keys() & found if (folder / name).read_bytes() == samples[name]
        }
        if ours != samples.keys() and (theirs := found & {*samples, _DB, "report.html"} - ours):
            raise ExdateError(
                f"{folder} already has its own {min(theirs)}. Name another folder.",
                "unwritable_file",
            )
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in samples.items():
            (folder / name).write_bytes(content)
    except OSError as error:
        raise ExdateError(f"{folder}: {error.strerror}.", "unwritable_file") from None
