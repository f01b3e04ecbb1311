"""The daily jobs on today's code beside the last release's, taking turns, on a seeded market."""

import argparse
import csv
import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import timedelta
from pathlib import Path
from statistics import median

from . import market, released
from .processes import DATABASES, duration, run

_RELEASE = released.COMMITS[max(released.COMMITS)]


def table(folder: Path, titles: list[str], options: argparse.Namespace) -> list[list[str]]:
    _write_files(folder, options.legs)
    environments = {"release": released.environment(folder, _RELEASE), "today": None}
    cells: dict[str, list[str]] = defaultdict(list)
    for title in titles:
        seconds: dict[tuple[str, str], list[float]] = defaultdict(list)
        with DATABASES[title](folder / "a") as new_a, DATABASES[title](folder / "b") as new_b:
            for _ in range(options.rounds):
                databases = {"release": new_a(), "today": new_b()}
                runners = [_jobs(folder, databases[code], environments[code]) for code in databases]
                for (job, before, expected), (_, now, answer) in zip(*runners, strict=True):
                    if not _has_the_released_columns(answer, expected):
                        sys.exit(f"today's code and the release disagree about {job}.")
                    seconds[job, "release"].append(before)
                    seconds[job, "today"].append(now)
        for job in dict.fromkeys(job for job, _ in seconds):
            before, now = (median(seconds[job, code]) for code in environments)
            cells[job].append(f"{duration(before)}, then {now / before:.2f}x")
    heading = [f"At {_RELEASE}, then today", *titles]
    return [heading, *([job, *row] for job, row in cells.items())]


def _has_the_released_columns(answer: bytes, released_answer: bytes) -> bool:
    """Compare two CSV outputs. Today's may have further columns at the end."""
    rows = list(csv.reader(answer.decode().splitlines()))
    released_rows = list(csv.reader(released_answer.decode().splitlines()))
    width = len(released_rows[0]) if released_rows else 0
    return [row[:width] for row in rows] == released_rows


def _write_files(folder: Path, legs: int) -> None:
    market.write_trades(folder / "trades.csv", legs)
    (folder / "split.toml").write_text(market.SPLIT)
    days = (market.LDT - timedelta(1), market.LDT)
    rows = [
        f"{day},{code},{2700 if code[-1] in 'CP' else 3000},1\n"
        for day in days
        for code in market.CONTRACTS
    ]
    (folder / "prices.csv").write_text("".join(["date,contract,price,size\n", *rows]))


def _jobs(
    folder: Path, database: str, environment: Mapping[str, str] | None
) -> Iterator[tuple[str, float, bytes]]:
    """Yield each job's name, its seconds, and what it printed."""

    def job(name: str, *arguments: object) -> tuple[str, float, bytes]:
        options = ("--db", database, "--format", "csv")
        done = run("exdate", name, *arguments, *options, env=environment)
        return f"`{name}`", done.seconds, done.output

    yield job("import", folder / "trades.csv")
    calls = run("benchmarks.calls", "trades", database, env=environment)
    yield "one durable trade", float(calls.output), b""
    job("import", folder / "prices.csv")
    yield job("check", "--as-of", market.LDT)
    yield job("close-day", market.LDT)
    job("announce", folder / "split.toml")
    yield job("apply", "split")
