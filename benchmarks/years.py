"""The same day's work after one quarter and after ten, with the days closed and with none."""

import argparse
import json
import shutil
from collections.abc import Iterator
from pathlib import Path

from .processes import DATABASES, NewDatabase, duration, run

_KINDS, _AGES = {"closed": "", "open": ", never closed"}, (1, 10)
_OLDEST, _BARE = "oldest replay", "bare hash"


def aged_ledger(kept: Path, kind: str, quarters: int) -> Path:
    """Return the file of a ledger of so many quarters, building it unless it was kept."""
    path = kept / f"{kind}{quarters}.db"
    if not path.exists():
        run("benchmarks.quarters", quarters, path, kind)
    return path


def loaded(new: NewDatabase, ledger: Path, folder: Path) -> str:
    if "://" not in (db := new()):
        return str(shutil.copy(ledger, folder / f"copy-{ledger.name}"))
    import psycopg

    run("exdate", "restore", ledger, "--db", db)
    with psycopg.connect(db, autocommit=True) as connection:
        connection.execute("VACUUM ANALYZE")  # As the server would have, over the years.
    return db


def _column(new: NewDatabase, kept: Path, folder: Path) -> Iterator[tuple[str, str]]:
    for kind, words in _KINDS.items():
        ledgers = [x for n in _AGES for x in (loaded(new, kept / f"{kind}{n}.db", folder), n)]
        ages = json.loads(run("benchmarks.age", kind, *ledgers).output)
        oldest, bare = ages.pop(_OLDEST, None), ages.pop(_BARE, None)
        for job, (young, aged) in ages.items():
            yield job + words, f"{duration(young)}, then {aged / young:.2f}x"
        if oldest:
            ratio = f"{oldest[1] / bare[1]:.1f}x"
            yield "the oldest replay at ten, time against a bare read and hash", ratio


def table(folder: Path, titles: list[str], options: argparse.Namespace) -> Iterator[list[str]]:
    kept, columns = options.keep or folder, []
    for kind in _KINDS:
        for age in _AGES:
            aged_ledger(kept, kind, age)
    for title in titles:
        with DATABASES[title](folder / title) as new:
            columns.append(dict(_column(new, kept, folder)))
    yield ["After one quarter, then ten", *titles]
    yield from ([job, *(column[job] for column in columns)] for job in columns[0])
