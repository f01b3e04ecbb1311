"""A host that catches an interrupt, and carries on, loses nothing."""

import asyncio
import decimal
import os
import signal
import sqlite3
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from datetime import datetime
from itertools import count

import exdate
import psycopg
import pytest
import sqlalchemy as sa
import xlsxwriter
from exdate import ExdateError, Ledger, Price, StorageError, read_action
from exdate.adapters.files import workbooks
from exdate.ledger.recording import record as entries
from exdate.sql.postgresql.cursors import AwaitingCursor
from sqlalchemy.ext.asyncio import create_async_engine

from tests.book import FUTURE, LDT, holds, refused, trade
from tests.conftest import installed
from tests.ledger.recording.batched import wait_for, waiting_calls

PACKAGE = os.path.dirname(exdate.__file__) + os.sep  # Wherever it is installed.
HEADER = ["trade_id", "trade_date", "contract", "quantity", "price", "buyer", "seller"]


def interrupted(at, work, *arguments):
    """At one call, of ours, of contextlib or of the driver. Returns a list that notes the hit."""
    calls, hit = count(), []

    def trace(frame, *_):
        where = frame.f_code.co_filename
        is_counted = any(part in where for part in (PACKAGE, "contextlib", "/psycopg/"))
        if is_counted and frame.f_code.co_name != "__del__" and next(calls) == at:
            hit.append(KeyboardInterrupt())  # Kept, as a host's log would, with all its frames.
            raise hit[0]

    sys.settrace(trace)
    try:
        work(*arguments)
    except (KeyboardInterrupt, ExdateError):
        pass
    finally:
        sys.settrace(None)
    return hit


WORK = {
    "write": lambda ledger, n: ledger.record([trade(1, id=f"W{n}", buyer="W")]),
    "dry run": lambda ledger, n: ledger.record([trade(1, buyer="DRY")], dry_run=True),
    "refusal": lambda ledger, n: ledger.cancel("none", reason="r"),
    "query": lambda ledger, n: ledger.commits(limit=1),
}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("way", ["url", "connection", "transaction"])
@pytest.mark.parametrize("work", WORK)
def test_after_an_interrupt_at_any_call_the_next_write_is_stored(db, engine, way, work, request):
    step = 1 if db.startswith("sqlite") or request.config.getoption("--every-call") else 11
    with ExitStack() as stack:
        other = stack.enter_context(Ledger.open(db, timeout=2))
        host = stack.enter_context(engine.connect())
        if way == "connection":
            host.execution_options(isolation_level="AUTOCOMMIT")
        ledger = stack.enter_context(Ledger.open(db if way == "url" else host, timeout=2))
        other.record([trade(1, buyer="W")])
        kept = []
        for n in count(0, step):
            if way == "transaction":
                ledger.record([trade(1, buyer="BEFORE")])
            hit = interrupted(n, WORK[work], ledger, n)
            ledger.record([trade(1)])
            host.commit()
            kept.append(hit)
            assert holds(other) == {FUTURE: len(kept)}, n
            if not hit:
                break
        assert n > 40 and holds(other, "DRY") == {} and other.verify().ok
        assert holds(other, "BEFORE") == ({FUTURE: len(kept)} if way == "transaction" else {})


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_after_an_interrupt_at_any_call_of_a_batchs_leader_no_other_call_is_stuck(folder):
    def join_once_the_leader_is_writing(sql, _seconds):
        if sql.startswith("BEGIN") and to_send:
            companions.append(pool.submit(ledger.record, to_send.pop(), batch=True))
            trace = sys.gettrace()
            sys.settrace(None)  # Waiting must not use up the count of calls.
            wait_for(lambda: waiting_calls(ledger) == 2)
            sys.settrace(trace)

    to_send, companions, codes = [], [], set()
    with (
        Ledger.open("book.db", timeout=20, on_sql=join_once_the_leader_is_writing) as ledger,
        ThreadPoolExecutor(1) as pool,
    ):
        ledger.record([trade(1, buyer="W")])
        for n in count(0, 3):
            records = [trade(1, id=f"C{n}")]
            to_send[:] = [records]
            hit = interrupted(n, lambda: ledger.record([trade(1, buyer="W")], batch=True))
            to_send.clear()
            while companions:
                error = companions.pop().exception(10)
                codes.add(error and error.code)
                assert error or not ledger.record(records, dry_run=True).changed, n
            ledger.record(records, batch=True)
            assert holds(ledger) == {FUTURE: n // 3 + 1}
            if not hit:
                break
        assert codes == {None, "outcome_unknown"}
        assert ledger.verify().ok


@pytest.mark.slow
@pytest.mark.parametrize("when", ["before", "during", "after"])
@pytest.mark.parametrize("word", ["SAVEPOINT", "SELECT", "RELEASE"])
@pytest.mark.parametrize("work", ["write", "query"])
def test_a_time_out_leaves_the_hosts_transaction_usable_or_fails_its_commit(
    new_postgresql, monkeypatch, when, word, work
):
    url, execute, armed = new_postgresql(), AwaitingCursor.execute, []

    def slow(cursor, sql, parameters=None):
        if armed and sql.lstrip().startswith(word) and not parameters:
            armed.pop().reschedule(asyncio.get_running_loop().time() + 0.05)
            if when == "before":
                sa.util.await_only(asyncio.sleep(5))
            execute(cursor, f"SELECT pg_sleep(5); {sql}" if when == "during" else sql)
            sa.util.await_only(asyncio.sleep(5))
        return execute(cursor, sql, parameters)

    async def main():
        engine = create_async_engine(url.replace("postgresql://", "postgresql+psycopg://"))
        async with engine.connect() as host:
            await host.run_sync(lambda c: Ledger.open(c).record([trade(7)]))
            with pytest.raises(TimeoutError):
                async with asyncio.timeout(None) as timeout:
                    armed.append(timeout)
                    await host.run_sync(lambda c: WORK[work](Ledger.open(c), 0))
            try:
                await host.commit()
            except sa.exc.SQLAlchemyError:
                return False
            finally:
                await engine.dispose()
        return True

    monkeypatch.setattr(AwaitingCursor, "execute", slow)
    is_committed = asyncio.run(main())
    assert is_committed == ((word, when) != ("SAVEPOINT", "during"))
    with Ledger.open(url) as ledger:
        assert holds(ledger) == ({FUTURE: 7} if is_committed else {})


def test_a_connection_in_pipeline_mode_is_refused(new_postgresql):
    with psycopg.connect(new_postgresql()) as host, host.pipeline(), refused("pipeline"):
        Ledger.open(host).record([trade(1)])


@pytest.mark.parametrize("dry_run", [True, False])
@pytest.mark.parametrize("is_open", [True, False])
def test_an_iterator_that_commits_between_pages_stores_nothing(
    engine, monkeypatch, dry_run, is_open
):
    monkeypatch.setattr(entries, "BATCH", 2)
    with engine.connect() as host:
        ledger = Ledger.open(host)
        ledger.record([trade(1)])
        host.exec_driver_sql("CREATE TABLE mine (n integer)")
        host.commit()

        def trades():
            yield from (trade(1) for _ in range(5))
            host.commit()
            host.exec_driver_sql("INSERT INTO mine VALUES (1)")
            yield trade(1)

        if is_open:
            host.exec_driver_sql("INSERT INTO mine VALUES (0)")
        with pytest.raises(StorageError, match="ended the transaction"):
            ledger.record(trades(), dry_run=dry_run)
        host.commit()
        assert host.exec_driver_sql("SELECT max(n) FROM mine").scalar() == 1
        assert holds(ledger) == {FUTURE: 1}
        assert ledger.verify().ok is True


def test_a_progress_function_that_commits_is_noticed(engine):
    with engine.connect() as host:
        ledger = Ledger.open(host)
        ledger.record([trade(1)])
        with pytest.raises(StorageError, match="progress function ended the transaction"):
            ledger.rebuild(progress=lambda *_: host.commit())


@pytest.mark.external
@pytest.mark.slow
@pytest.mark.parametrize("by", ["path", "engine"])
def test_the_ledgers_own_file_is_never_opened_as_input_or_output(folder, by):
    with Ledger.open("b.db" if by == "path" else sa.create_engine("sqlite:///b.db")) as ledger:
        ledger.record([trade(1)])
        os.link("b.db", "hard.csv")
        os.symlink("b.db", "soft.xml")
        for use in (
            *(lambda n=name: ledger.import_files(n) for name in ("b.db", "b.db-shm", "hard.csv")),
            lambda: ledger.import_files("t.csv", layout="b.db"),
            lambda: ledger.reconcile("soft.xml"),
            lambda: read_action(folder / "b.db"),
            lambda: ledger.position_report(LDT, "soft.xml"),
        ):
            with refused("the ledger itself"):
                use()
        assert installed("status", "--db", "b.db").wait() == 0
        ledger.record([trade(1)])
        assert (
            f"A,{FUTURE},2" in installed("positions", "--db=b.db", "--format=csv").communicate()[0]
        )


@pytest.mark.parametrize("left", ["c.db-wal", "c.db-journal"])
def test_a_backup_is_not_put_beside_another_databases_journal(ledger, folder, left):
    ledger.record([trade(1)])
    (folder / left).write_bytes(b"old")
    with refused(left):
        ledger.backup("c.db")
    assert not (folder / "c.db").exists()


def test_no_stored_text_depends_on_the_decimal_context(new_db):
    hashes = set()
    for capitals in (0, 1):
        clock = lambda: datetime.fromisoformat("2022-03-16T00:00Z")
        with Ledger.open(new_db(), clock=clock) as ledger:
            with decimal.localcontext(capitals=capitals):
                price = Price(date=LDT, contract=FUTURE, price="0.0000002", size="0.0000001")
                ledger.record([trade(1, id="T", price="0.0000001"), price])
                ledger.close_day(LDT)
                assert ledger.verify().ok
            assert ledger.verify().ok
            hashes.add(ledger.status().hash)
    assert len(hashes) == 1


def write_workbook(path, day, **options):
    with xlsxwriter.Workbook(path, options) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        sheet.write_row(1, 0, ["T1", day, FUTURE, 1, 5, "A", "B"])


@pytest.mark.parametrize(("day", "in_1904"), [(43172, True), ("43172", True), (44634, False)])
def test_a_bare_serial_date_counts_from_its_workbooks_epoch(folder, day, in_1904):
    write_workbook("t.xlsx", day, date_1904=in_1904)
    with Ledger.open(":memory:") as ledger:
        ledger.import_files("t.xlsx")
        assert {str(line.date) for line in ledger.journal()} == {"2022-03-14"}


@pytest.mark.parametrize("kind", [TimeoutError, ValueError, SystemExit])
def test_a_signal_handlers_exception_is_not_the_files_fault(folder, monkeypatch, kind):
    def handler(*_):
        raise kind

    write_workbook("t.xlsx", "2022-03-14")
    os.mkfifo("slow.csv")
    monkeypatch.setattr(workbooks, "_read", lambda _: time.sleep(5))
    before = signal.signal(signal.SIGALRM, handler)
    try:
        for name in ("t.xlsx", "slow.csv"):
            with Ledger.open(":memory:") as ledger, pytest.raises(kind):
                signal.setitimer(signal.ITIMER_REAL, 0.5)
                ledger.import_files(name)
    finally:
        signal.signal(signal.SIGALRM, before)


OUTLIVES = """
import sys, threading
from exdate import Ledger, Trade

def write():
    threading.main_thread().join()
    terms = dict(trade_date="2022-03-15", contract="15JUN22 AGL PHY", quantity=1, price=1, seller="B")
    with Ledger.open(sys.argv[1]) as ledger:
        ledger.record(Trade(trade_id=f"T{n}", buyer="A", **terms) for n in range(11_000))

threading.Thread(target=write).start()
"""


@pytest.mark.external
@pytest.mark.slow
def test_a_thread_that_outlives_the_main_one_can_make_a_large_write(ledger, db):
    done = subprocess.run([sys.executable, "-c", OUTLIVES, db], capture_output=True, text=True)
    assert done.stderr == ""
    assert holds(ledger) == {FUTURE: 11_000}


@pytest.mark.parametrize("timeout", [None, float("inf"), float("nan"), -1, "5"])
def test_a_time_out_is_a_number_of_seconds(timeout):
    with refused("timeout"):
        Ledger.open(":memory:", timeout=timeout)


def test_a_very_long_time_out_waits(db, engine):
    with (
        Ledger.open(db, timeout=1e12) as ledger,
        engine.connect() as host,
        ThreadPoolExecutor() as pool,
    ):
        ledger.record([trade(1)])
        Ledger.open(host).record([trade(1)])
        waiting = pool.submit(ledger.record, [trade(1)])
        time.sleep(0.3)
        host.commit()
        assert waiting.result().commit == 3


@pytest.mark.external
@pytest.mark.slow
def test_closing_brings_every_commit_into_the_file_although_others_have_it_open(folder):
    with Ledger.open("b.db") as ledger:
        ledger.record([trade(1)])
        other = sqlite3.connect("b.db")
        other.execute("SELECT * FROM exdate_head").fetchall()
    with closing(other):
        subprocess.run(["cp", "b.db", "alone.db"], check=True)
    with Ledger.open("alone.db") as alone:
        assert holds(alone) == {FUTURE: 1}
