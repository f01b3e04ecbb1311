"""One long, seeded run: the reference model's random histories, with writers killed among them.

After a kill, the command must be whole or absent, and repeating it must bring the ledger level with
the model. It is run by `make soak`, and not by the suite.
"""

import argparse
import itertools
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
import traceback
from collections import Counter
from dataclasses import replace
from pathlib import Path

import psycopg
import sqlalchemy as sa
from exdate import Ledger
from exdate.adapters.store.schema import FORMAT
from exdate.ledger.audit.replay import spill_files
from exdate.ledger.commit import derivation, leg_sorter, unit_of_work
from exdate.ledger.controls import day_batches

from benchmarks import market, postgresql, released
from tests.book import trade
from tests.ledger.random_histories.history import THEMES, RandomHistory

_USUAL_PARTS = (
    day_batches.UNDERLYINGS_IN_A_BATCH,
    spill_files.ROWS_IN_A_FILE,
    derivation._EXPIRING_IN_A_BATCH,
    derivation._UNDERLYINGS_EXPIRING_TOGETHER,
    leg_sorter._LEGS_IN_A_RUN,
    unit_of_work._MOST_POSITIONS_KEPT,
)


def turn_of(seed):
    """Return which turn through the themes a seed is in.

    A history's theme goes by its seed. Its database and its sizes go by the turn, so that every
    theme meets each of them.
    """
    return seed // len(THEMES)


def killed(write, seconds):
    """Run a write in a process of its own. True if it was killed before it had returned."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        os.write(writing, b".")
        try:
            write()
        finally:
            os._exit(0)
    os.read(reading, 1)
    time.sleep(seconds)
    os.kill(child, signal.SIGKILL)
    os.close(reading)
    os.close(writing)
    return os.WIFSIGNALED(os.waitpid(child, 0)[1])


class Killing(RandomHistory):
    def __init__(self, url, seen, seed, chance):
        super().__init__(url, seen)
        self.fate, self.chance = random.Random(f"kills {seed}"), chance

    def both(self, name, ours, theirs):
        if not self.model.commit or self.fate.random() > self.chance:
            return super().both(name, ours, theirs)
        before, held = self.model.commit, self.holdings()
        seconds, was_killed, landed = 0, True, 0
        while was_killed and not landed:  # Later and later, so that kills reach the commit itself.
            was_killed = killed(ours, seconds := seconds * 1.1 + self.fate.random() * 0.01)
            self.ledger.record([], dry_run=True)  # Waits until the server has dropped its lock.
            landed = self.ledger.commits(limit=1).commit - before
            assert landed == 1 or (landed, self.holdings()) == (0, held)
            self.seen["kills"] += was_killed
            self.seen["kills after the commit"] += was_killed and landed

        def repeated():
            result = ours()
            assert result.commit is None
            return replace(result, commit=before + 1) if landed else result

        return super().both(name, repeated, theirs)


def history(url, seed, steps, chance, seen):
    """Half of them judge a day and write an expiry in parts, as a large market does."""
    sizes = (1, 20, 3, 1, 2, 0) if turn_of(seed) % 4 > 1 else _USUAL_PARTS
    (
        day_batches.UNDERLYINGS_IN_A_BATCH,
        spill_files.ROWS_IN_A_FILE,
        derivation._EXPIRING_IN_A_BATCH,
        derivation._UNDERLYINGS_EXPIRING_TOGETHER,
        leg_sorter._LEGS_IN_A_RUN,
        unit_of_work._MOST_POSITIONS_KEPT,
    ) = sizes
    machine = Killing(url, seen, seed, chance)
    machine.live(seed, steps)
    seen["commits"] += machine.model.commit


def upgrade(url, seed, trades, old_code, seen):
    """Kill the first write to a ledger of format 1, later and later, until it is upgraded."""
    command = [sys.executable, "-m", "exdate", "--db", url]
    options = {"env": old_code, "check": True, "stdout": subprocess.DEVNULL}
    subprocess.run([*command[:3], "import", trades, *command[3:]], **options)
    fate, late = random.Random(seed), trade(1, id="LATE")
    with Ledger.open(url) as ledger:
        head, held = ledger.verify().hash, ledger.positions()
        for attempt in itertools.count(1):
            was_killed = killed(lambda: ledger.record([late]), fate.random() * 0.012 * attempt)
            seen["kills of an upgrade"] += was_killed
            ledger.record([], dry_run=True)
            status = ledger.status()
            assert (status.format_version, status.commit) in [(FORMAT, 2), *[(1, 1)] * was_killed]
            assert ledger.verify(head=head).ok and ledger.positions(known_at=1) == held
            if status.commit == 2:
                return
            if attempt == 2:
                subprocess.run([*command[:3], "verify", *command[3:]], **options)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--histories", type=int, default=5000)
    parser.add_argument("--upgrades", type=int, default=30)
    parser.add_argument("--steps", type=int, default=25, help="after each history's opening")
    parser.add_argument("--chance", type=float, default=0.002, help="that a write is to be killed")
    parser.add_argument("--seed", type=int, default=0, help="of the first history")
    options, seen = parser.parse_args(), Counter()
    with tempfile.TemporaryDirectory() as name, postgresql.running() as server:
        folder = Path(name)
        old_code = released.environment(folder)
        market.write_trades(trades := folder / "trades.csv", 2_000)

        def empty(seed):
            """Return an empty ledger, on SQLite in even turns and on PostgreSQL in odd ones."""
            if turn_of(seed) % 2 == 0:
                for path in folder.glob("ledger.db*"):
                    path.unlink()
                return str(folder / "ledger.db")
            with psycopg.connect(server.url(), autocommit=True) as admin:
                admin.execute("DROP SCHEMA IF EXISTS soak CASCADE; CREATE SCHEMA soak")
            url = sa.make_url(server.url()).update_query_dict({"options": "-csearch_path=soak"})
            return url.render_as_string(hide_password=False)

        seed = None
        try:
            for seed in range(options.seed, options.seed + options.upgrades):
                upgrade(empty(seed), seed, trades, old_code, seen)
            for seed in range(options.seed, options.seed + options.histories):
                try:
                    history(empty(seed), seed, options.steps, options.chance, seen)
                except AssertionError:
                    print(f"seed {seed} FAILED", traceback.format_exc(), file=sys.stderr)
                    seen["failures"] += 1
                seen["histories"] += 1
                if seen["histories"] % 100 == 0:
                    print(summary(seen), file=sys.stderr)
        finally:
            print(f"last seed {seed}: {summary(seen)}")
    sys.exit(bool(seen["failures"]))


def summary(seen):
    counts = (
        "histories",
        "commits",
        "kills",
        "kills after the commit",
        "kills of an upgrade",
        "failures",
    )
    return ", ".join(f"{seen[name]:,} {name}" for name in counts)


if __name__ == "__main__":
    main()
