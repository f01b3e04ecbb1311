"""Set-ups that ordinary hosts have, on both databases or on SQLite."""

import os
import signal
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
import sqlalchemy as sa
from eventsourcing.persistence import Tracking
from eventsourcing.popo import POPOTrackingRecorder
from eventsourcing.projection import Projection, ProjectionRunner
from exdate import DamageError, Ledger, LedgerApplication, StorageError, events
from exdate.ledger.audit.follower_recorder import FollowerRecorder
from sqlalchemy.ext.asyncio import create_async_engine

from tests.book import FUTURE, holds, ratio, refused, run, trade


def test_a_commit_that_fails_as_busy_is_rolled_back(tmp_path):
    engine = sa.create_engine(
        f"sqlite:///{tmp_path}/h.db", isolation_level="AUTOCOMMIT", connect_args={"timeout": 0.05}
    )
    with engine.connect() as host, closing(sqlite3.connect(tmp_path / "h.db")) as reader:
        ledger = Ledger.open(host)
        ledger.record([trade(1)])
        reader.execute("BEGIN").execute("SELECT * FROM exdate_head").fetchall()
        with pytest.raises(StorageError):
            ledger.record([trade(10, id="T2")])
        reader.rollback()
        assert ledger.record([trade(10, id="T2")]).commit == 2
        assert reader.execute("SELECT commit_number FROM exdate_head").fetchall() == [(2,)]


@pytest.mark.parametrize("pool", [sa.SingletonThreadPool, sa.StaticPool])
@pytest.mark.parametrize("end", ["commit", "rollback"])
def test_we_never_end_a_transaction_on_an_engines_only_connection(pool, end):
    engine = sa.create_engine("sqlite://", poolclass=pool)
    ledger = Ledger.open(engine)
    ledger.record([trade(1)])
    with engine.begin() as host:
        host.exec_driver_sql("CREATE TABLE host_rows (n)")
    with engine.connect() as host:
        host.exec_driver_sql("INSERT INTO host_rows VALUES (1)")
        assert holds(ledger) == {FUTURE: 1}
        ledger.record([trade(1)])
        getattr(host, end)()
        rows = host.exec_driver_sql("SELECT count(*) FROM host_rows").scalar()
    assert (rows, holds(ledger)) == ((1, {FUTURE: 2}) if end == "commit" else (0, {FUTURE: 1}))


class AlwaysInATransaction(sqlite3.Connection):
    """What `autocommit=False` does from Python 3.12, for earlier versions."""

    autocommit = False

    def __init__(self, *arguments, **options):
        super().__init__(*arguments, **options | {"isolation_level": None})
        self.execute("BEGIN")

    def commit(self):
        self.execute("COMMIT").execute("BEGIN")

    def rollback(self):
        self.execute("ROLLBACK").execute("BEGIN")


def test_an_engine_whose_driver_is_always_in_a_transaction(tmp_path, caplog):
    mode = (
        {"autocommit": False} if sys.version_info >= (3, 12) else {"factory": AlwaysInATransaction}
    )
    ledger = Ledger.open(sa.create_engine(f"sqlite:///{tmp_path}/h.db", connect_args=mode))
    ledger.record([trade(1, id="T1")])
    with refused("T1", ledger=ledger):
        ledger.record([trade(2, id="T1")])
    with Ledger.open(tmp_path / "h.db") as other:
        assert holds(other) == {FUTURE: 1}
        assert caplog.text == ""


def test_a_hosts_row_factory_is_left_alone_and_what_cannot_work_is_named(tmp_path):
    def ledger_with(name, setup):
        engine = sa.create_engine(f"sqlite:///{tmp_path}/{name}.db")
        sa.event.listen(engine, "connect", lambda connection, _: setup(connection))
        return Ledger.open(engine)

    ledger = ledger_with("rows", lambda c: setattr(c, "row_factory", sqlite3.Row))
    ledger.record([trade(1), trade(2, seller="C")])
    assert holds(ledger) == {FUTURE: 3}
    assert ledger.verify().ok is True
    with refused("UTF-16"):
        ledger_with("wide", lambda c: c.execute("PRAGMA encoding = 'UTF-16'")).record([trade(1)])
    with refused("text_factory"):
        ledger_with("bytes", lambda c: setattr(c, "text_factory", bytes)).status()


@pytest.mark.parametrize("row", ["1, 'x', 1", "NULL, 'commits', 1"])
def test_replace_does_not_pass_the_triggers(tmp_path, row):
    with (
        Ledger.open(tmp_path / "b.db") as ledger,
        closing(sqlite3.connect(tmp_path / "b.db")) as raw,
    ):
        ledger.record([trade(1)])
        with pytest.raises(sqlite3.IntegrityError, match="append-only"):
            raw.execute(f"REPLACE INTO exdate_events VALUES ({row}, 't', '{{}}')")


@pytest.mark.parametrize("table", ["positions", "movements"])
def test_nothing_is_written_after_rows_were_deleted_from_a_read_table(ledger, tamper, table):
    ledger.record([trade(1, id="T1")])
    ledger.announce(ratio(2, 1))
    tamper(f"DELETE FROM exdate_{table} WHERE account = 'A'")
    for write in (lambda: ledger.record([trade(1, id="T1")]), lambda: ledger.apply("X")):
        with pytest.raises(DamageError, match="rebuild"):
            write()
    ledger.rebuild()
    ledger.apply("X")
    tamper("UPDATE exdate_positions SET version = 1")
    with pytest.raises(DamageError, match="rebuild"):
        ledger.record([trade(1)])


def test_the_hosts_own_error_comes_through_its_iterator(ledger, engine):
    def trades():
        yield trade(1)
        with engine.connect() as connection:
            connection.exec_driver_sql("SELECT * FROM no_such_table")

    ledger.record([trade(1)])
    with pytest.raises(sa.exc.DBAPIError, match="no_such_table"):
        ledger.record(trades())
    assert holds(ledger) == {FUTURE: 1}


def test_an_iterator_may_query_the_ledger_but_not_write_or_commit_on_its_connection(engine):
    with engine.connect() as host:
        ledger = Ledger.open(host)
        ledger.record([trade(1)])
        ledger.record(trade(p.quantity) for _ in "x" for p in ledger.positions(account="A"))
        with refused("inside another"):
            ledger.record(ledger.record([trade(1)]) for _ in "x")
        with pytest.raises(StorageError, match="ended the transaction"):
            ledger.record(host.commit() or trade(1) for _ in "x")
        assert holds(ledger) == {FUTURE: 2}
        assert ledger.verify().ok is True


def test_verify_and_backup_never_pass_a_ledger_that_they_did_not_find(ledger, tmp_path):
    for check in (ledger.verify, lambda: ledger.backup(tmp_path / "copy.db")):
        with refused("no ledger"):
            check()


def test_a_cursor_from_before_a_restore_is_refused(ledger, new_db, tmp_path):
    ledger.record([trade(1)])
    ledger.backup(tmp_path / "copy.db")
    ledger.record([trade(10)])
    first, second = ledger.feed(hash="0" * 64)
    with Ledger.open(new_db()) as restored:
        restored.restore(tmp_path / "copy.db")
        for _ in ("shorter", "as long"):
            with refused("not in this chain") as caught:
                restored.feed(after=2, hash=second.hash)
            restored.record([trade(100)])
        assert caught.value.code == "cursor_not_in_chain"
        assert [c.commit for c in restored.feed(after=1, hash=first.hash)] == [2, 3]


def test_a_follower_saves_its_cursor_on_the_retry_after_a_failure_to_save_it(ledger):
    class FailsOnce(POPOTrackingRecorder):
        has_failed = False

        def insert_tracking(self, tracking):
            if not self.has_failed:
                self.has_failed = True
                raise OSError("the follower's disk is full")
            super().insert_tracking(tracking)

    ledger.record([trade(1)])
    tracking = FailsOnce()
    recorder = FollowerRecorder(ledger._database, tracking)
    with pytest.raises(OSError, match="disk is full"):
        recorder.select_notifications(1, 10)
    assert len(recorder.select_notifications(1, 10)) == ledger.verify().events
    assert tracking.max_tracking_id("exdate.chain") is not None


@pytest.mark.external
@pytest.mark.filterwarnings("ignore:.*fork")
def test_each_process_has_its_own_connections_after_a_fork(ledger):
    ledger.record([trade(n + 1, buyer=f"W{n}") for n in range(3)])
    children = []
    for n in range(3):
        if not (child := os.fork()):
            status = 1
            try:
                right = all(holds(ledger, f"W{n}") == {FUTURE: n + 1} for _ in range(100))
                ledger.record([trade(1, id=f"F{n}")])
                ledger.close()
                status = int(not right)
            finally:
                os._exit(status)
        children.append(child)
    assert [os.waitpid(child, 0)[1] for child in children] == [0] * 3
    assert holds(ledger) == {FUTURE: 3}
    assert ledger.verify().ok is True


def test_writers_that_wait_give_up_and_leave_readers_their_connections(db, engine):
    with (
        Ledger.open(db, timeout=0.5) as ledger,
        engine.connect() as host,
        ThreadPoolExecutor(110) as pool,
    ):
        ledger.record([trade(1)])
        Ledger.open(host).record([trade(1)])
        waiting = [pool.submit(ledger.record, [trade(1)]) for _ in range(110)]
        assert holds(ledger) == {FUTURE: 1}
        assert {write.exception().code for write in waiting} == {"busy"}


def test_a_driver_that_cannot_work_is_refused_by_name():
    engine = create_async_engine("sqlite+aiosqlite://")
    for target, word in ((engine.sync_engine, "aiosqlite"), (engine, "run_sync")):
        with refused(word):
            Ledger.open(target)


FOLLOWER = """
import os, sys
from uuid import NAMESPACE_URL, uuid5
from eventsourcing.domain import Aggregate, event
from eventsourcing.system import Follower
from exdate import LedgerApplication, events

class Total(Aggregate):
    create_id = staticmethod(lambda: uuid5(NAMESPACE_URL, "total"))
    def __init__(self): self.quantity = 0
    @event("Moved")
    def move(self, quantity): self.quantity += quantity

class Totals(Follower):
    def policy(self, domain_event, processing_event):
        if isinstance(domain_event, events.Movement) and domain_event.account == "A":
            total = self.repository.get(Total.create_id()) if Total.create_id() in self.repository else Total()
            total.move(domain_event.quantity)
            processing_event.collect_events(total)
            if total.version == int(sys.argv[2]): os.kill(os.getpid(), 9)

totals = Totals({"PERSISTENCE_MODULE": "eventsourcing.sqlite", "SQLITE_DBNAME": "totals.db"})
LedgerApplication({"EXDATE_DB": sys.argv[1]}).lead(totals)
totals.pull_and_process("exdate")
print(totals.repository.get(Total.create_id()).quantity)
"""


@pytest.mark.external
def test_a_follower_resumes_after_a_kill_with_nothing_missed_or_doubled(ledger, db, folder):
    ledger.record([trade(n) for n in range(1, 21)])
    run(ledger, ratio(2, 1))
    runs = [
        subprocess.run([sys.executable, "-c", FOLLOWER, db, at], capture_output=True, text=True)
        for at in ("9", "0")
    ]
    assert [(r.returncode, r.stdout, r.stderr) for r in runs] == [
        (-signal.SIGKILL, "", ""),
        (0, "420\n", ""),
    ]


def test_a_projection_runner_follows_new_commits(ledger, db):
    class Commits(Projection):
        topics = (events.Sealed.TOPIC,)

        def process_event(self, domain_event, tracking: Tracking):
            seen.append(domain_event.version)
            self.view.insert_tracking(tracking)

    seen = []
    ledger.record([trade(1)])
    options = {
        "projection_class": Commits,
        "view_class": POPOTrackingRecorder,
        "env": {"EXDATE_DB": db},
    }
    with ProjectionRunner(application_class=LedgerApplication, **options) as runner:
        ledger.record([trade(1)])
        runner.wait(runner.app.recorder.max_notification_id(), timeout=30)
    assert seen == [1, 2]
