"""The export of the ledger of ten quarters: in full, for one night, and queried by DuckDB."""

import argparse
import json
import shutil
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from exdate import Ledger

from . import manual_queries, quarters
from .processes import DATABASES, duration, run
from .years import aged_ledger, loaded

_NIGHTS = 5


def table(folder: Path, titles: list[str], options: argparse.Namespace) -> Iterator[list[str]]:
    kept = options.keep or folder
    columns = []
    for title in titles:
        with DATABASES[title](folder / title) as new:
            young, old = (loaded(new, aged_ledger(kept, "closed", age), folder) for age in (1, 10))
            columns.append(dict(_column(young, old, folder / f"{title}-exports", options.rounds)))
    yield ["Ten quarters", *titles]
    yield from ([work, *(column[work] for column in columns)] for work in columns[0])


def _column(young: str, old: str, exports: Path, rounds: int) -> Iterator[tuple[str, str]]:
    turns = []
    for _ in range(rounds):
        shutil.rmtree(exports, ignore_errors=True)
        verify = run("exdate", "verify", "--db", old)
        turns.append((verify, run("exdate", "export", exports / "old", "--db", old)))
    seconds = median(export.seconds for _, export in turns)
    against_verify = median(export.seconds / verify.seconds for verify, export in turns)
    yield (
        "a full export, and its time against `verify`",
        f"{duration(seconds)}, {against_verify:.2f}x",
    )
    yield "its peak memory", f"{max(export.megabytes for _, export in turns):.0f} MB"
    size = sum(path.stat().st_size for path in exports.rglob("*.parquet"))
    yield "its size", f"{size / 1e6:.0f} MB"

    run("exdate", "export", exports / "young", "--db", young)
    figures = json.loads(run("benchmarks.exporting", young, old, exports).output)
    after_one, after_ten = figures["night"]
    yield (
        "a night's export after one quarter, then ten",
        f"{duration(after_one)}, then {after_ten / after_one:.2f}x",
    )
    by_ledger, by_duckdb = figures["large holders"]
    yield "large holders on each day of a year, from the ledger", duration(by_ledger)
    yield (
        "the same by DuckDB, and its speed against that",
        f"{duration(by_duckdb)}, {by_ledger / by_duckdb:.0f}x",
    )


def _large_holders(ledger: Ledger, export: Path) -> tuple[float, float]:
    days = manual_queries.closed_days(ledger)
    start = time.perf_counter()
    expected = manual_queries.large_holders(ledger, days)
    middle = time.perf_counter()
    connection = manual_queries.duckdb_on(export)
    connection.sql(manual_queries.QUERIES["daily_positions"])
    found = connection.sql(manual_queries.QUERIES["large_holders"]).fetchall()
    end = time.perf_counter()
    if not found or found != sorted(expected):
        sys.exit("DuckDB and the ledger disagree about the large holders.")
    return middle - start, end - middle


def _night(ledger: Ledger, export: Path, day: int) -> float:
    """Close a day and record the next, and time the export that follows."""
    quarters.live(ledger, range(day, day + 1), closes=True)
    start = time.perf_counter()
    ledger.export(export)
    return time.perf_counter() - start


def main(young_database: str, old_database: str, exports: str) -> None:
    """Time the jobs that run from Python. The two ledgers take turns at each night."""
    folder = Path(exports)
    with (
        Ledger.open(young_database, actor="bench") as young,
        Ledger.open(old_database, actor="bench") as old,
    ):
        large_holders = _large_holders(old, folder / "old")
        nights = [
            (
                _night(young, folder / "young", quarters.last_day(1) + night),
                _night(old, folder / "old", quarters.last_day(10) + night),
            )
            for night in range(1, _NIGHTS + 1)
        ]
    night = [median(times) for times in zip(*nights, strict=True)]
    print(json.dumps({"night": night, "large holders": large_holders}))


if __name__ == "__main__":
    main(*sys.argv[1:])
