"""A real primary and a streaming standby, and each way in which the first can be lost."""

import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path

import psycopg
import pytest
from eventsourcing.system import Follower
from exdate import Ledger, LedgerApplication, StorageError

from benchmarks import postgresql
from tests.book import FUTURE, holds, refused, trade
from tests.server.serving import TRADE, client

pytestmark = pytest.mark.slow


@pytest.fixture
def primary(server):
    with postgresql.running(on_loopback=True) as primary:
        yield primary


@pytest.fixture
def standby(primary):
    with Ledger.open(primary.url()) as ledger:
        ledger.record([trade(1)])
    with postgresql.running(primary, on_loopback=True) as standby:
        yield standby


def both(*servers, query=""):
    hosts = ",".join(f"127.0.0.1:{server.port}" for server in servers)
    return f"postgresql://postgres@{hosts}/postgres{query}"


def sql(server, statement):
    with psycopg.connect(server.url(), autocommit=True) as admin:
        cursor = admin.execute(statement)
        return cursor.fetchall() if cursor.description else None


def until(condition):
    end = time.monotonic() + 30
    while not (found := condition()):
        assert time.monotonic() < end
        time.sleep(0.02)
    return found


def configure(server, name, value):
    escaped = value.replace("'", "''")
    sql(server, f"ALTER SYSTEM SET {name} = '{escaped}'")
    sql(server, "SELECT pg_reload_conf()")
    until(lambda: sql(server, f"SHOW {name}") == [(value,)])
    time.sleep(0.2)  # The other processes take it in by themselves.


def cut_off(standby):
    configure(standby, "primary_conninfo", "")
    until(lambda: not sql(standby, "SELECT 1 FROM pg_stat_wal_receiver WHERE status = 'streaming'"))


def caught_up(standby, commit):
    until(lambda: sql(standby, "SELECT commit_number FROM exdate_head") == [(commit,)])


@pytest.mark.parametrize("how", ["cancel", "terminate", "timeout"])
def test_a_commit_that_no_standby_confirmed_has_an_unknown_outcome(primary, standby, how):
    cut_off(standby)
    configure(primary, "synchronous_standby_names", "*")
    configure(primary, "client_min_messages", "error")
    waiting = "SELECT pid FROM pg_stat_activity WHERE wait_event = 'SyncRep'"
    with (
        Ledger.open(primary.url(), timeout=1 if how == "timeout" else 30) as ledger,
        ThreadPoolExecutor() as pool,
    ):
        write = pool.submit(ledger.record, [trade(10)])
        ((pid,),) = until(lambda: sql(primary, waiting))
        if how != "timeout":
            sql(primary, f"SELECT pg_{how}_backend({pid})")
        error = write.exception(20)
        assert type(error) is StorageError
        assert error.code == "outcome_unknown"
        sql(primary, f"SELECT pg_cancel_backend({pid})")
        until(lambda: ledger.verify(head=str(error)[-64:]).ok)
    standby.run("pg_ctl", "promote")
    with Ledger.open(standby.url()) as promoted:
        assert not promoted.verify(head=str(error)[-64:]).ok


class Blotter(Follower):
    def policy(self, event, processing_event):
        pass


@pytest.mark.parametrize("new_trades", [0, 5])
def test_a_follower_is_refused_in_another_chain_also_after_a_restart(
    primary, standby, folder, new_trades
):
    def following(name="blotter.db"):
        blotter = Blotter({"PERSISTENCE_MODULE": "eventsourcing.sqlite", "SQLITE_DBNAME": name})
        LedgerApplication({"EXDATE_DB": both(primary, standby)}).lead(blotter)
        return lambda: blotter.pull_and_process("exdate")

    (in_time := following("in-time.db"))()
    cut_off(standby)
    with Ledger.open(both(primary, standby)) as ledger:
        ledger.record([trade(10)])
        (pull := following())()
        app = LedgerApplication({"EXDATE_DB": both(primary, standby)})
        subscription = app.recorder.subscribe()
        ids = list(range(1, ledger.verify().events + 1))
        assert [next(subscription).id for _ in ids] == ids
        primary.run("pg_ctl", "stop", "--mode=immediate")
        with pytest.raises(StorageError, match=r"standby.*Try again"):
            pull()
        standby.run("pg_ctl", "promote")
        for _ in range(new_trades):
            ledger.record([trade(100)])
    for again in (pull, following(), subscription.__next__):
        with refused("not in this chain") as caught:
            again()
        assert caught.value.code == "cursor_not_in_chain"
    in_time()


@pytest.mark.parametrize("query", ["", "?target_session_attrs=read-write"])
def test_an_open_ledger_follows_a_switchover(primary, standby, folder, query):
    with Ledger.open(both(standby, primary, query=query)) as ledger:
        api = client(ledger, folder / "tokens.toml", role="writer")
        ledger.record([trade(10)])
        caught_up(standby, 2)
        assert api.get("/health").status_code == 200
        configure(primary, "default_transaction_read_only", "on")
        assert api.get("/health").status_code == 503
        assert api.post("/v1/records", json={"trades": [TRADE]}).status_code == 503
        standby.run("pg_ctl", "promote")
        assert api.post("/v1/records", json={"trades": [TRADE]}).json()["commit"] == 3
        assert api.get("/health").status_code == 200
        assert holds(ledger) == {FUTURE: 111}


@contextmanager
def frozen(pids):
    for pid in pids:
        os.kill(pid, signal.SIGSTOP)
    try:
        yield
    finally:
        for pid in pids:
            os.kill(pid, signal.SIGCONT)


@pytest.mark.parametrize("when", ["idle", "midway", "only the backend"])
def test_a_write_gives_up_on_a_frozen_primary(primary, when):
    with (
        Ledger.open(primary.url(), timeout=1) as ledger,
        ThreadPoolExecutor() as pool,
        ExitStack() as ice,
    ):
        ledger.record([trade(1)])
        other_backends = "SELECT pid FROM pg_stat_activity WHERE backend_type = 'client backend' AND pid <> pg_backend_pid()"
        pids = [pid for (pid,) in sql(primary, other_backends)]
        if when != "only the backend":
            pids.append(int(Path(primary.folder, "data/postmaster.pid").read_text().split()[0]))

        def trades():
            ice.enter_context(frozen(pids))
            yield trade(10)

        if when == "idle":
            ice.enter_context(frozen(pids))
            time.sleep(0.2)
        assert type(pool.submit(ledger.record, trades()).exception(20)) is StorageError
        ice.close()
        assert until(lambda: ledger.record([trade(100)])) and holds(ledger) == {FUTURE: 101}


def test_a_statement_that_is_only_slow_is_waited_for(primary):
    with Ledger.open(primary.url(), timeout=0) as ledger:
        ledger.record([trade(1)])
        sql(
            primary,
            """CREATE FUNCTION slow() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN PERFORM pg_sleep(2.5); RETURN NULL; END $$;
            CREATE TRIGGER slow AFTER UPDATE ON exdate_head EXECUTE FUNCTION slow()""",
        )
        assert ledger.record([trade(1)]).commit == 2


def test_a_standby_that_lags_or_cancels_says_so(primary, standby):
    configure(standby, "max_standby_streaming_delay", "0")
    with Ledger.open(primary.url()) as ledger, Ledger.open(standby.url()) as replica:

        def conflict(*_):
            sql(primary, "BEGIN; LOCK exdate_events; COMMIT")
            time.sleep(0.5)

        with pytest.raises(StorageError, match=r"standby.*Try again") as caught:
            replica.verify(progress=conflict)
        assert caught.value.code == "standby_not_ready"
        cut_off(standby)
        ledger.record([trade(1)])
        head = ledger.status().hash
        for ask in (
            lambda: replica.feed(after=2, hash=head),
            lambda: replica.positions(known_at=2),
        ):
            with refused("standby", "Try again"):
                ask()
        assert "standby" in replica.verify(head=head).problem
        with refused("not in this chain"):
            replica.feed(after=1, hash=head)
