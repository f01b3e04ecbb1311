"""Runs exdate beside the baseline, as whole processes, and prints a table in Markdown.

The two must print the same positions, before and after the split, or the run fails.
"""

import argparse
import json
import os
import platform
import sqlite3
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from itertools import islice
from pathlib import Path
from statistics import median

from . import against_release, batching, evening, exporting, market, years
from .processes import DATABASES, NewDatabase, Run, call, duration, run, sqlite

Figures = dict[str, float]
Jobs = Iterator[tuple[Figures, bytes]]  # Each job's seconds, and any positions that it printed.

# Containers often set these, and they would slow every process's start and output.
_UNSET = ("PYTHONDONTWRITEBYTECODE", "PYTHONUNBUFFERED")


def baseline(db: str, trades: Path) -> Jobs:
    def job(name: str, *arguments: object) -> Run:
        return run("benchmarks.baseline", name, db, *arguments)

    sides = run("benchmarks.baseline", "import", f"{db}.sides", trades.with_name("sides.csv"))
    yield {"sides": sides.seconds}, b""
    yield {"import": job("import", trades).seconds}, b""
    before = job("positions", market.AS_OF)
    yield {"positions": before.seconds}, before.output
    yield {"account": call("baseline_account", db), "trade": call("baseline_trades", db)}, b""
    yield {"apply": job("apply").seconds}, b""
    yield {}, job("positions", market.EX_DATE).output


def product(new: NewDatabase, trades: Path) -> Jobs:
    def exdate(*arguments: object) -> Run:
        return run("exdate", *arguments, "--db", db, "--format", "csv")

    db = new()
    yield {"sides": exdate("import", trades.with_name("sides.csv")).seconds}, b""
    db = new()
    yield {"import": exdate("import", trades).seconds}, b""
    before = exdate("positions", "--as-of", market.AS_OF)
    yield {"positions": before.seconds, "verify": exdate("verify").seconds}, before.output
    yield {"account": call("account", db), "trade": call("trades", db)}, b""
    exdate("announce", trades.with_name("split.toml"))
    yield {"apply": exdate("apply", "split").seconds}, b""
    yield {}, exdate("positions").output


def in_turns(runners: dict[str, Jobs]) -> dict[str, Figures]:
    """All do one job before any does the next, so that a slow minute slows them alike."""
    results: dict[str, Figures] = {title: {} for title in runners}
    for turn in zip(*runners.values(), strict=True):
        if len({positions for _, positions in turn}) > 1:
            sys.exit("exdate and the baseline disagree about the positions.")
        for title, (figures, _) in zip(runners, turn, strict=True):
            results[title] |= figures
    return results


def alone(new: NewDatabase, files: dict[str, Path], small: Figures) -> Figures:
    """The figures that need no baseline."""
    figures = {"long": call("long_history", new())}
    run("exdate", "import", files["small"], "--db", db := new())
    if "://" not in db:
        figures["floor"] = call("floor", db)
    else:
        jobs = ("trades", "writers", "baseline_writers")
        times = [[call(job, new()) for job in jobs] for _ in range(5)]
        figures |= {
            "server": call("beside", new()),
            "8": median(alone / together for alone, together, _ in times),
            "8, server": median(plain / together for _, together, plain in times),
        }
    run("exdate", "import", files["open"], "--db", db := new())
    run("exdate", "announce", files["open"].with_name("split.toml"), "--db", db)
    figures["apply MB"] = run("exdate", "apply", "split", "--db", db).megabytes
    if "large" in files:
        for large, _ in islice(product(new, files["large"]), 1, None):
            figures |= {f"{job} x10": seconds / small[job] for job, seconds in large.items()}
        db = new()
        for job, *rest in (("import", files["memory"]), ("verify",), ("rebuild",)):
            figures[f"{job} MB"] = run("exdate", job, *rest, "--db", db).megabytes
    return figures


def measure(
    folder: Path, files: dict[str, Path], titles: list[str], rounds: int
) -> dict[str, Figures]:
    with ExitStack() as stack:
        plain = stack.enter_context(sqlite(folder / "Baseline"))
        new = {title: stack.enter_context(DATABASES[title](folder / title)) for title in titles}
        runs = [
            in_turns(
                {"Baseline": baseline(plain(), files["small"])}
                | {title: product(new[title], files["small"]) for title in titles}
            )
            for _ in range(rounds)
        ]
        results = {
            title: {job: median(one[title][job] for one in runs) for job in figures}
            for title, figures in runs[0].items()
        }
        for title in titles:
            results[title] |= alone(new[title], files, results[title])
    return results


def table(base: Figures, results: dict[str, Figures]) -> Iterator[list[str]]:
    def cells(key: str, show: Callable[[float], str]) -> list[str]:
        return [show(figures[key]) if key in figures else "" for figures in results.values()]

    yield ["Work", "Baseline", *results]
    for key, work in (
        ("import", "`import`, both sides on a row"),
        ("sides", "`import`, a row for each side"),
        ("apply", "`apply`, a split of all positions"),
        ("positions", "`positions --as-of`, as CSV"),
        ("trade", "one durable trade, from Python"),
        ("account", "one account as of a date, from Python"),
    ):
        b = base[key]
        yield [work, duration(b), *cells(key, lambda x, b=b: f"{duration(x)}, {b / x:,.1f}x")]
    ratio, megabytes, jobs = (
        "{:.1f}x".format,
        "{:.0f} MB".format,
        ("import", "apply", "positions", "verify"),
    )
    for key, work, show in (
        ("floor", "the floor: bare `executemany` of the log", duration),
        ("server", "one trade, speed against the baseline on PostgreSQL", ratio),
        ("8, server", "the same, in total for 8 writers each", ratio),
        ("8", "8 writers in total, speed against one", ratio),
        ("long", "a trade after 100,000 events, time against a first one", ratio),
        ("apply MB", "`apply` at ten times the positions, peak memory", megabytes),
        *((f"{job} x10", f"`{job}` at ten times the size, time", ratio) for job in jobs),
        *(
            (f"{j} MB", f"`{j}` at five times the size, peak memory", megabytes)
            for j in ("import", "verify", "rebuild")
        ),
    ):
        if any(shown := cells(key, show)):
            yield [work, "", *shown]


def young(folder: Path, titles: list[str], options: argparse.Namespace) -> Iterator[list[str]]:
    sizes = {"small": 1} if options.quick else {"small": 1, "memory": 5, "large": 10}
    (folder / "split.toml").write_text(market.SPLIT)
    files = {size: folder / f"{size}.csv" for size in [*sizes, "open"]}
    for size, times in sizes.items():
        market.write_trades(files[size], options.legs * times)
    market.write_trades(files["open"], options.legs * 10, only_openers=True)
    market.write_sides(files["small"], folder / "sides.csv")
    results = measure(folder, files, titles, options.rounds)
    return table(results.pop("Baseline"), results)


def fix(folder: Path, titles: list[str], options: argparse.Namespace) -> Iterator[list[str]]:
    files = [folder / name for name in ("trades.csv", "trades.fix", "trades.xml")]
    market.write_trades(files[0], options.legs)
    market.write_fix(*files)
    yield [f"`import` of {options.legs // 2:,} trades", "CSV", "tag=value", "FIXML"]
    for title in titles:
        with DATABASES[title](folder / title) as new:
            turns = [
                [run("exdate", "import", f, "--db", new()) for f in files]
                for _ in range(options.rounds)
            ]
        yield [title] + [
            f"{duration(median(t[n].seconds for t in turns))}, "
            f"{median(t[n].seconds / t[0].seconds for t in turns):.1f}x, "
            f"{turns[0][n].megabytes:.0f} MB"
            for n in range(len(files))
        ]


def http(folder: Path, titles: list[str], _: argparse.Namespace) -> Iterator[list[str]]:
    columns = []
    for title in titles:
        with DATABASES[title](folder / title) as new:
            columns.append(json.loads(run("benchmarks.served", new()).output))
    yield ["A second, from Python and over HTTP", *titles]
    for key, work in (
        ("trade 1", "single trades, one client"),
        ("trade 16", "single trades, 16 clients"),
        ("account 1", "one account's positions"),
    ):
        yield [work, *("{:,.0f} and {:,.0f}, {:.2f}x".format(*column[key]) for column in columns)]


PARTS = {
    "young": young,
    "years": years.table,
    "export": exporting.table,
    "fix": fix,
    "http": http,
    "batch": batching.table,
    "evening": evening.table,
    "memory": evening.memory_table,
    "release": against_release.table,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(PARTS), help=f"of {', '.join(PARTS)}")
    parser.add_argument("--legs", type=int, default=200_000)
    parser.add_argument("--rounds", type=int, default=3, help="the median counts")
    parser.add_argument("--quick", action="store_true", help="leave out the larger sizes")
    parser.add_argument("--only", choices=DATABASES)
    parser.add_argument(
        "--keep", type=Path, help="a folder for the aged ledgers, to use them again"
    )
    options = parser.parse_args()
    for name in _UNSET:
        os.environ.pop(name, None)
    print(
        f"{os.cpu_count()} cores; Python {platform.python_version()}; SQLite "
        f"{sqlite3.sqlite_version}"
    )
    for part in options.parts:
        with tempfile.TemporaryDirectory() as name:
            titles = [options.only] if options.only else list(DATABASES)
            heading, *rows = PARTS[part](Path(name), titles, options)
        print()
        for row in (heading, ["---"] * len(heading), *rows):
            print("|", " | ".join(row), "|", flush=True)


if __name__ == "__main__":
    main()
