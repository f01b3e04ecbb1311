"""The `demo` command: writes a small book and a notice, and runs the real commands on them."""

import shlex
import sys
from contextlib import chdir, redirect_stdout
from importlib.resources import files
from pathlib import Path
from typing import Annotated

from typer import Argument, Context, Option, Typer

from ..domain.errors import ExdateError
from ..operations.operation import Job
from .options import FormatOption, example_epilog

app = Typer()

_DB = "demo.db"
_STEPS = (
    "configure jse settings.toml",
    "import trades.csv accounts.csv prices.csv",
    "announce notice.txt",
    "close-day 2022-03-15",
    "apply 111/2022 --close 779.00",
    "positions --as-of 2022-03-15",
    "positions --as-of 2022-03-16",
    "close-day 2022-03-16",
    "explain 2022-03-16 --account BETA",
    "import late-trade.csv --reason 'reported late'",
    "close-day 2022-03-17",
    "statement 2022-03-17",
    "history --account ALPHA --contract '15JUN22 AGL PHY 777C'",
    "report 2022-03-16 --output report.html",
    "verify",
)


@app.command(epilog=example_epilog("demo my-folder"), rich_help_panel=Job.ADMINISTRATION.value)
def demo(
    context: Context,
    folder: Annotated[
        str, Argument(metavar="FOLDER", help="Where to write the files and the ledger.")
    ] = "exdate-demo",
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
                if status := _run_step(context, step):
                    return status
                print()
            db_path = shlex.quote(str(Path(folder, _DB)))
            report_path = Path(folder, "report.html")
            print(f"Open {report_path}, or go on with: exdate positions --db {db_path}")
        if format == "table":
            return 0
        # The steps went to standard error, so that standard output is only CSV or JSON.
        return _run_step(context, f"positions --format {format}")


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


def _run_step(context: Context, step: str) -> int:
    arguments = [*shlex.split(step), "--db", _DB]
    exdate = context.find_root().command
    return exdate.main(arguments, prog_name="exdate", standalone_mode=False) or 0


def _write_samples(folder: Path) -> None:
    sample_files = files(__package__).joinpath("sample").iterdir()
    samples = {sample.name: sample.read_bytes() for sample in sample_files}
    try:
        _refuse_to_overwrite(folder, samples)
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in samples.items():
            (folder / name).write_bytes(content)
    except OSError as error:
        raise ExdateError(f"{folder}: {error.strerror}.", "unwritable_file") from None


def _refuse_to_overwrite(folder: Path, samples: dict[str, bytes]) -> None:
    """Refuse a folder in which the demo would write to a file of the user's own."""
    existing = {path.name for path in folder.glob("*")}
    unchanged_samples = {
        name for name in samples.keys() & existing if (folder / name).read_bytes() == samples[name]
    }
    if unchanged_samples == samples.keys():
        return  # The demo has run here before, so the ledger and the report are its own too.
    written_by_demo = {*samples, _DB, "report.html"}
    users_files = (existing & written_by_demo) - unchanged_samples
    if users_files:
        raise ExdateError(
            f"{folder} already has its own {min(users_files)}. Name another folder.",
            "unwritable_file",
        )
