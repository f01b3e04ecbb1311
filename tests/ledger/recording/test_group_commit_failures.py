"""Batched writes, while their process is killed or their database fails over.

No acknowledged trade is lost, and none is doubled.
"""

import random
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path

import pytest
from exdate import Ledger

from benchmarks import postgresql
from tests.book import FUTURE, call, holds, trade
from tests.ledger.recording import gateway
from tests.ledger.recording.batched import together
from tests.sql.test_failover import both, configure, cut_off, sql, until

ROOT = Path(__file__).parents[3]

pytestmark = pytest.mark.external


def acknowledged_until_killed(db, new_calls, delay):
    """Run the gateway from its first call, and kill it once it has got further than before."""
    command = [sys.executable, "-m", gateway.__name__, db]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as process:
        lines = [process.stdout.readline() for _ in range(new_calls)]
        time.sleep(delay)
        process.kill()
        lines += process.stdout.readlines()
    assert process.returncode == -9
    return dict(line.split() for line in lines)


@pytest.mark.slow
def test_a_killed_gateway_loses_no_acknowledged_trade_and_doubles_none_when_it_resends(db):
    rng = random.Random(1)
    stored = {}
    for _ in range(3):
        acknowledged = acknowledged_until_killed(db, len(stored) + 100, rng.uniform(0, 0.03))
        with Ledger.open(db) as ledger:
            before, stored = stored, gateway.commits_by_call(ledger)
            assert ledger.verify().ok
            assert holds(ledger) == {FUTURE: len(stored), call(700): len(stored)}
        assert len(stored) > len(before)
        assert before.items() <= stored.items()
        for name, commit in acknowledged.items():
            is_a_repeat_without_an_id = commit == "None" and name in before
            assert is_a_repeat_without_an_id or stored[name] == int(commit)
    assert len(set(stored.values())) < len(stored) / 2  # The calls did share commits.


@pytest.fixture
def primary_and_synchronous_standby(server):
    with postgresql.running(on_loopback=True) as primary:
        with Ledger.open(primary.url()) as ledger:
            ledger.record([trade(1, buyer="X", seller="Y")])
        with postgresql.running(primary, on_loopback=True) as standby:
            configure(primary, "synchronous_standby_names", "*")
            yield primary, standby


@pytest.mark.slow
def test_a_failover_loses_no_acknowledged_trade_and_doubles_none(primary_and_synchronous_standby):
    primary, standby = primary_and_synchronous_standby
    acknowledged, errors, is_over = {}, [], threading.Event()

    def send_until_over(thread):
        for number in count():
            name = f"G{thread}-{number}"
            acknowledged[name] = gateway.send(ledger, name, errors).commit
            if is_over.is_set():
                return

    with (
        Ledger.open(both(primary, standby), actor="gateway") as ledger,
        ThreadPoolExecutor(gateway.THREADS) as threads,
    ):
        senders = [threads.submit(send_until_over, thread) for thread in range(gateway.THREADS)]
        try:
            until(lambda: len(acknowledged) > 200)
            # The primary dies with a commit that it has made, and that the standby never got.
            cut_off(standby)
            until(
                lambda: sql(primary, "SELECT 1 FROM pg_stat_activity WHERE wait_event = 'SyncRep'")
            )
            primary.run("pg_ctl", "stop", "--mode=immediate")
            standby.run("pg_ctl", "promote")
            before_the_failover = len(acknowledged)
            until(lambda: len(acknowledged) > before_the_failover + 200)
        finally:
            is_over.set()
        for sender in senders:
            sender.result()
        assert "outcome_unknown" in errors
        stored = gateway.commits_by_call(ledger)
        assert stored.keys() == acknowledged.keys()
        assert all(commit in (None, stored[name]) for name, commit in acknowledged.items())
        assert len(set(stored.values())) < len(stored) / 2
        assert holds(ledger) == {FUTURE: len(stored), call(700): len(stored)}
        assert ledger.verify().ok


@pytest.mark.slow
def test_every_call_in_a_commit_that_no_standby_confirmed_is_told_so_and_so_is_its_repeat(
    primary_and_synchronous_standby,
):
    primary, standby = primary_and_synchronous_standby
    calls = [([trade(1, id="T1")], {"request_id": "1"}), [trade(1, id="T2")], [trade(1, id="T3")]]
    stop_waiting = (
        "SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE wait_event = 'SyncRep'"
    )
    cut_off(standby)
    with Ledger.open(primary.url()) as ledger, ThreadPoolExecutor() as pool:
        for _ in ("the first time", "the repeat"):
            outcomes = pool.submit(together, ledger, *calls)
            while not outcomes.done():
                sql(primary, stop_waiting)
            assert [outcome.code for outcome in outcomes.result()] == 3 * ["outcome_unknown"]
            assert ledger.status().commit == 2
