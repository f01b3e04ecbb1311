"""The same day's work after one quarter and after ten, and beside the first release."""

import argparse
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from statistics import median

from . import released
from .processes import DATABASES, NewDatabase, duration, run

_RELEASED = ("replay", "end-of-day")
_OLDEST, _BARE = "oldest replay", "bare hash"


def _seconds(
    jobs: str, *ledgers: object, env: Mapping[str, str] | None = None
) -> dict[str, list[float]]:
    seconds: dict[str, list[float]] = json.loads(
        run("benchmarks.age", jobs, *ledgers, env=env).output
    )
    return seconds


def _loaded(new: NewDatabase, ledger: Path, env: Mapping[str, str] | None = None) -> str:
    if "://" not in (db := new()):
        return str(ledger)
    import psycopg

    run("exdate", "restore", ledger, "--db", db, env=env)
    with psycopg.connect(db, autocommit=True) as connection:
        connection.execute("VACUUM ANALYZE")  # As the server would have, over the years.
    return db


def _column(
    new: NewDatabase, kept: Path, old_code: Mapping[str, str], rounds: int
) -> dict[str, str]:
    old, one = _loaded(new, kept / "r1.db", old_code), _loaded(new, kept / "q1.db")
    jobs = ",".join(_RELEASED)
    turns = [(_seconds(jobs, old, 1, env=old_code), _seconds(jobs, one, 1)) for _ in range(rounds)]
    ages = _seconds("", one, 1, _loaded(new, kept / "q10.db"), 10)
    (_, oldest), (_, bare) = ages.pop(_OLDEST), ages.pop(_BARE)
    cells = {
        job: f"{duration(young)}, then {aged / young:.2f}x" for job, (young, aged) in ages.items()
    }
    cells["the oldest replay at ten, time against a bare read and hash"] = f"{oldest / bare:.1f}x"
    for job in _RELEASED:
        speed = median(theirs[job][0] / ours[job][0] for theirs, ours in turns)
        cells[f"{job} at one, speed against the first release"] = f"{speed:.1f}x"
    return cells


def table(folder: Path, titles: list[str], options: argparse.Namespace) -> Iterator[list[str]]:
    kept, old_code, columns = options.keep or folder, released.environment(folder), []
    for name, age, env in (("r1.db", 1, old_code), ("q1.db", 1, None), ("q10.db", 10, None)):
        if not (kept / name).exists():
            run("benchmarks.quarters", age, kept / name, env=env)
    for title in titles:
        with DATABASES[title](folder / title) as new:
            columns.append(_column(new, kept, old_code, options.rounds))
    yield ["After one quarter, then ten", *titles]
    yield from ([job, *(column[job] for column in columns)] for job in columns[0])
