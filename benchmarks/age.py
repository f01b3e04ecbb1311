"""A day's jobs, from Python, on the ledgers that `quarters` builds. Prints the best seconds."""

import csv
import hashlib
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from datetime import date
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from exdate import Ledger, Trade
from exdate.adapters.files import checkpoints
from exdate.results import Checkpoint

from . import quarters
from .quarters import DAYS

_MOST_TURNS = 30


def jobs(ledger: Ledger, database: str, age: int, folder: Path) -> dict[str, Callable[[], object]]:
    """Writes are dry runs, which do all but the final sync, so that each can be repeated."""
    today = quarters.last_day(age)
    day, tomorrow, head = DAYS[today], today + 1, ledger.commits(limit=1).commit
    files = [
        _written(folder / "trades.csv", list(quarters.trades(tomorrow))),
        _written(folder / "prices.csv", quarters.prices(tomorrow)),
    ]
    late = [Trade(**t) for t in quarters.trades(today - 3, 1, "LATE")]
    replay = partial(ledger.replay, no_dues=True)
    ordinary_day, ex_date, oldest_ex_date = DAYS[today - 1], DAYS[today - 4], DAYS[2]
    signed = _checkpoint_of_a_close(ledger, oldest_ex_date, folder)
    report = folder / "report.html"
    return {
        "replay": lambda: _passes(replay(ex_date)),
        "replay with dues, an ordinary day": lambda: _pays(ledger.replay(ordinary_day)),
        "replay with dues, an Ex-date": lambda: _pays(ledger.replay(ex_date)),
        "report, an ordinary day": lambda: _pays(ledger.report(ordinary_day, report)),
        "report, an Ex-date": lambda: _pays(ledger.report(ex_date, report)),
        "replay with dues, the oldest Ex-date": lambda: _pays(ledger.replay(oldest_ex_date)),
        "the same, up to that evening's signed checkpoint": lambda: _pays(
            ledger.replay(oldest_ex_date, **signed)
        ),
        "status": ledger.status,
        "positions": ledger.positions,
        "one member's positions": lambda: ledger.positions(member="M07", as_of=day),
        "end-of-day": lambda: ledger.end_of_day(day),
        "apply": lambda: ledger.apply(quarters.split(tomorrow).id, dry_run=True),
        "a day's import": lambda: ledger.import_files(*files, dry_run=True),
        "a late trade": lambda: ledger.record(late, reason="late", dry_run=True),
        "expire": lambda: ledger.expire(DAYS[tomorrow], dry_run=True),
        "close-day": lambda: ledger.close_day(day, dry_run=True),
        "statement": lambda: ledger.statement(DAYS[today - 1]),
        "check": lambda: ledger.check(),
        "a day's journal": lambda: list(ledger.journal(from_=day, to=day)),
        "a day's changes": lambda: ledger.changes(head - 1),
        "oldest replay": lambda: _passes(replay(oldest_ex_date)),
        "bare hash": lambda: _bare_hash(database),
    }


def real_jobs(ledger: Ledger, _: str, age: int, folder: Path) -> dict[str, Callable[[], object]]:
    """For a ledger that never closes a day. Each write is a new one, and is kept."""
    today, turn = quarters.last_day(age), count()
    tomorrow, others = (
        today + 1,
        [s for s in quarters.SHARES if s != quarters.split_share(today + 1)],
    )
    splits = [quarters.split(tomorrow, share) for share in others]
    files = [
        _written(folder / f"{n}.csv", list(quarters.trades(tomorrow, prefix=f"N{n}x")))
        for n in range(_MOST_TURNS)
    ]
    for split in splits[:_MOST_TURNS]:
        ledger.announce(split)

    def late_trade() -> None:
        late = quarters.trades(today - 3, 1, f"L{next(turn)}x")
        ledger.record([Trade(**t) for t in late], reason="late")

    return {
        "replay": lambda: _passes(ledger.replay(DAYS[today - 4])),
        "status": ledger.status,
        "check": ledger.check,
        "end-of-day": lambda: ledger.end_of_day(DAYS[today]),
        "a late trade": late_trade,
        "apply": lambda: ledger.apply(splits.pop(0).id),
        "a day's import": lambda: ledger.import_files(files.pop()),
    }


def _passes(replay: Any) -> None:
    if not (replay.ok and replay.compared):
        sys.exit("the replay does not agree.")


def _pays(replay: Any) -> None:
    if not (replay.ok and replay.payment.dues):
        sys.exit("the dues do not agree.")


def _checkpoint_of_a_close(ledger: Ledger, day: date, folder: Path) -> dict[str, Path]:
    """Write the checkpoint that was due just after a day's close, and return `replay`'s options.

    `Ledger.checkpoint` signs only the head, and these ledgers were built without any.
    """
    key, signers, checkpoint = folder / "key", folder / "signers", folder / "checkpoint.txt"
    subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", key], check=True)
    signers.write_text(f"bench {key.with_suffix('.pub').read_text()}")
    close = ledger.replay(day, no_dues=True).close
    commit_hash = ledger.status(known_at=close.commit).hash
    signed_at = close.time.replace(microsecond=0)
    checkpoints.write(Checkpoint(close.commit, commit_hash, signed_at), key, checkpoint)
    return {"checkpoint": checkpoint, "signers": signers}


def _written(path: Path, rows: list[dict[str, Any]]) -> Path:
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path


def _bare_hash(database: str) -> None:
    url = database.replace("postgresql:", "postgresql+psycopg:")
    engine, digest = sa.create_engine(url if "://" in url else f"sqlite:///{url}"), hashlib.sha256()
    cursor = engine.raw_connection().cursor()
    cursor.execute(
        "SELECT originator_id, originator_version, topic, state FROM exdate_events ORDER BY id"
    )
    for stream, version, topic, state in cursor:
        digest.update(f"{stream}\t{version}\t{topic}\t{state}\n".encode())
    engine.dispose()


def main(kind: str, *ledgers: str) -> None:
    """Each ledger is given as its database and its age. They take turns at each job."""
    with ExitStack() as stack:
        ours = [
            (jobs if kind == "closed" else real_jobs)(
                stack.enter_context(Ledger.open(db)),
                db,
                int(age),
                Path(stack.enter_context(tempfile.TemporaryDirectory())),
            )
            for db, age in zip(ledgers[::2], ledgers[1::2], strict=True)
        ]
        seconds = {}
        for name in ours[0]:
            turns: list[list[float]] = []
            while len(turns) < 4 or (sum(map(sum, turns)) < 2 and len(turns) < _MOST_TURNS):
                turns.append([timed(its[name]) for its in ours])
            seconds[name] = list(map(min, zip(*turns, strict=True)))
    print(json.dumps(seconds))


def timed(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


if __name__ == "__main__":
    main(*sys.argv[1:])
