"""A host's hook sees each SQL statement and its duration, and cannot harm a command."""

import asyncio
import sqlite3
import time
from contextlib import closing

import psycopg
import pytest
import sqlalchemy as sa
from exdate import Ledger, LedgerApplication, Membership, StorageError
from exdate.sql.session import Session
from exdate.sql.sqlite import SQLITE
from sqlalchemy.ext.asyncio import create_async_engine

from tests.book import FUTURE, LDT, holds, price, ratio, refused, run, trade


class Statements(list):
    """A hook that keeps the text of each statement."""

    def __call__(self, sql, seconds):
        assert seconds >= 0
        self.append(sql)

    def has(self, words):
        return any(words in sql for sql in self)


def do_some_of_everything(ledger):
    trades = [trade(1, buyer="SECRET-A", id=f"SECRET-{number}") for number in range(9)]
    membership = Membership(account="SECRET-A", member="SECRET-M", clearing_member="SECRET-C")
    ledger.record([*trades, membership, price(LDT)], actor="SECRET-ACTOR")
    ledger.record([trade(1, id="SECRET-9")], request_id="SECRET-REQUEST")
    ledger.cancel("SECRET-1", reason="SECRET reason", dry_run=True)
    ledger.cancel("SECRET-1", reason="SECRET reason")
    ledger.record([trade(1, id="SECRET-10")])
    ledger.close_day(LDT)
    run(ledger, ratio(2, 1, id="SECRET-ACTION"))
    assert list(ledger.journal(member="SECRET-M", id="SECRET-2"))
    assert ledger.amendments(account="SECRET-A")
    assert ledger.replay(LDT).ok
    assert ledger.verify().ok
    ledger.rebuild()


def test_the_hook_sees_writes_and_queries_and_none_of_their_data(db):
    seen = Statements()
    with Ledger.open(db, on_sql=seen) as ledger:
        do_some_of_everything(ledger)
    expected = ["BEGIN", "CREATE TABLE", "INSERT", "UPDATE", "SELECT", "COMMIT", "ROLLBACK"]
    if db.startswith("postgresql"):
        expected += ["COPY", "DECLARE", "FETCH", "FOR UPDATE", "plan_cache_mode"]
    else:
        expected += ["wal_checkpoint"]
    assert [words for words in expected if not seen.has(words)] == []
    assert not seen.has("SECRET")


def test_the_hook_sees_every_statement_that_sqlite_is_given(tmp_path):
    given = []

    class Cursor(sqlite3.Cursor):
        def execute(self, sql, *parameters):
            given.append(sql)
            return super().execute(sql, *parameters)

        def executemany(self, sql, rows):
            given.append(sql)
            return super().executemany(sql, rows)

    class Connection(sqlite3.Connection):
        def cursor(self):
            return super().cursor(Cursor)

    engine = sa.create_engine(f"sqlite:///{tmp_path}/x.db", connect_args={"factory": Connection})
    seen = Statements()
    with engine.begin() as connection:
        given.clear()
        do_some_of_everything(Ledger.open(connection, on_sql=seen))
    engine.dispose()
    assert sorted(seen) == sorted(given)
    assert seen.has("SAVEPOINT")


def test_the_hook_sees_every_statement_that_postgresql_is_given(new_postgresql, monkeypatch):
    given = []

    def noting(method):
        def note_and_call(cursor, sql, *arguments, **options):
            given.append(sql)
            return method(cursor, sql, *arguments, **options)

        return note_and_call

    seen = Statements()
    with psycopg.connect(new_postgresql()) as connection:
        monkeypatch.setattr(psycopg.Cursor, "execute", noting(psycopg.Cursor.execute))
        monkeypatch.setattr(psycopg.Cursor, "copy", noting(psycopg.Cursor.copy))
        do_some_of_everything(Ledger.open(connection, on_sql=seen))
    assert seen == given
    assert seen.has("SAVEPOINT")


def test_the_hook_sees_the_statements_of_an_asyncio_connection(new_postgresql):
    seen = Statements()
    url = new_postgresql().replace("postgresql://", "postgresql+psycopg://")

    async def record():
        engine = create_async_engine(url)
        async with engine.begin() as host:
            trades = [trade(1) for _ in range(9)]
            await host.run_sync(lambda sync: Ledger.open(sync, on_sql=seen).record(trades))
        await engine.dispose()

    asyncio.run(record())
    assert seen.has("COPY")
    assert seen.has("SELECT")


def test_the_hook_sees_the_statements_of_a_ledger_application(ledger, db):
    ledger.record([trade(5)])
    seen = Statements()
    with LedgerApplication({"EXDATE_DB": db}, on_sql=seen) as application:
        assert application.repository.get(f"position:A:{FUTURE}").quantity == 5
    assert seen.has("exdate_events")


@pytest.mark.parametrize("is_streamed", [False, True])
def test_the_duration_of_a_sqlite_query_includes_the_fetching_of_its_rows(is_streamed):
    pause = 0.01
    slow_rows = sa.text("SELECT pause(column1) FROM (VALUES (1), (2), (3), (4), (5))")
    durations = []
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.create_function("pause", 1, lambda _: time.sleep(pause))
        session = Session(connection, SQLITE, on_sql=lambda _, seconds: durations.append(seconds))
        if is_streamed:
            with session.stream(slow_rows) as stream:
                rows = list(stream)
        else:
            rows = session.rows(slow_rows)
    (seconds,) = durations
    assert len(rows) == 5
    assert seconds >= 5 * pause


def test_a_statement_that_waits_for_the_lock_in_vain_is_seen_with_its_wait(ledger, db, engine):
    ledger.record([trade(1)])
    durations = []
    with engine.begin() as other_writer:
        Ledger.open(other_writer).record([trade(2)])
        hook = lambda _, seconds: durations.append(seconds)
        with Ledger.open(db, timeout=2, on_sql=hook) as waiting, pytest.raises(StorageError):
            waiting.record([trade(3)])
    assert max(durations) >= 0.5  # The time-out also covers connecting, which may be slow.


@pytest.mark.parametrize("error", [ValueError("no"), sqlite3.OperationalError("locked")], ids=repr)
def test_a_hook_that_raises_changes_no_result_and_is_logged(db, caplog, error):
    def hook(sql, seconds):
        raise error

    with Ledger.open(db, on_sql=hook) as ledger:
        assert ledger.record([trade(5)]).commit == 1
        caplog.clear()
        assert holds(ledger) == {FUTURE: 5}
        assert [(line.name, line.exc_info[1]) for line in caplog.records] == [("exdate.sql", error)]


def test_a_hook_that_keeps_interrupting_leaves_none_of_the_write(ledger, engine):
    ledger.record([trade(5)])
    seen = Statements()

    def hook(sql, seconds):
        seen(sql, seconds)
        if seen.has("INSERT"):
            raise KeyboardInterrupt

    with engine.begin() as connection:
        Ledger.open(connection).record([trade(1)])
        with pytest.raises(KeyboardInterrupt):
            Ledger.open(connection, on_sql=hook).record([trade(100)])
    assert holds(ledger) == {FUTURE: 6}
    assert ledger.verify().ok


def test_a_hook_that_commits_the_hosts_transaction_stops_the_write(ledger, engine):
    ledger.record([trade(5)])
    with engine.connect() as connection:
        driver = connection.connection.driver_connection
        hooked = Ledger.open(connection, on_sql=lambda *_: driver.commit())
        with pytest.raises(StorageError, match="on_sql ended the transaction"):
            hooked.record([trade(100)])
    assert holds(ledger) == {FUTURE: 5}
    assert ledger.verify().ok


def test_a_hook_that_uses_the_ledger_is_refused_and_the_write_goes_on(caplog):
    with Ledger.open(":memory:", on_sql=lambda *_: ledger.positions()) as ledger:
        assert ledger.record([trade(5)]).commit == 1
        assert ledger.verify().ok
    assert "on_sql cannot use the ledger" in caplog.text


def test_a_hook_must_be_a_function():
    with refused("on_sql"):
        Ledger.open(":memory:", on_sql=True)
