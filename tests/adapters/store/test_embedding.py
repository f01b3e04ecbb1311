"""A ledger on the host's own engine, connection or transaction."""

import threading
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest
import sqlalchemy as sa
from exdate import Ledger, StorageError, events
from sqlalchemy.orm import Session

from tests.book import EX, FUTURE, agl, held, holds, own_events, ratio, refused, run, trade


@pytest.fixture
def host(engine):
    with engine.begin() as connection:
        connection.exec_driver_sql("CREATE TABLE host_rows (n integer)")
    with engine.connect() as connection:
        yield connection


def committed(engine):
    with engine.connect() as other, Ledger.open(engine) as ledger:
        return other.exec_driver_sql("SELECT count(*) FROM host_rows").scalar(), holds(ledger)


@pytest.mark.parametrize("host_first", [True, False])
def test_our_write_commits_or_rolls_back_with_the_hosts_rows(host, engine, host_first):
    ledger = Ledger.open(host)
    steps = [
        lambda: host.exec_driver_sql("INSERT INTO host_rows VALUES (1)"),
        lambda: ledger.record([trade(5, id="T1")]),
    ]
    for end, expected in ((host.rollback, (0, {})), (host.commit, (1, {FUTURE: 5}))):
        for step in steps if host_first else steps[::-1]:
            step()
        assert holds(ledger) == {FUTURE: 5}
        assert committed(engine) == (0, {})
        end()
        assert committed(engine) == expected
        assert holds(ledger) == expected[1]
    run(ledger, ratio(2, 1))
    host.rollback()
    assert ledger.record([trade(1)]).commit == 2
    host.commit()
    assert holds(ledger) == {FUTURE: 6}
    assert ledger.verify().ok is True
    assert not host.in_transaction()


def test_a_refusal_or_a_dry_run_leaves_the_hosts_transaction_whole(host, engine):
    ledger = Ledger.open(host)
    with host.begin():
        host.exec_driver_sql("INSERT INTO host_rows VALUES (1)")
        ledger.record([trade(5, id="T1")])
        with refused("T1"):
            ledger.record([trade(1), trade(6, id="T1")])
        ledger.record([trade(100)], dry_run=True)
        with host.begin_nested() as savepoint:
            ledger.record([trade(1000)])
            savepoint.rollback()
    assert committed(engine) == (1, {FUTURE: 5})


def test_on_an_engine_or_in_autocommit_we_commit_by_ourselves(host, engine):
    with Ledger.open(engine) as ledger:
        ledger.record([trade(5)])
    Ledger.open(host.execution_options(isolation_level="AUTOCOMMIT")).record([trade(1)])
    assert committed(engine) == (0, {FUTURE: 6})
    assert {
        name for name in sa.inspect(engine).get_table_names() if not name.startswith("exdate_")
    } == {"host_rows"}


def test_a_writer_waits_for_the_lock_and_then_says_so_while_readers_go_on(host, engine, db):
    inside = Ledger.open(host)
    inside.record([trade(1)])
    host.commit()
    with (
        Ledger.open(db, timeout=0.2) as hasty,
        Ledger.open(db) as patient,
        ThreadPoolExecutor() as pool,
    ):
        hasty.record([trade(1)])
        inside.record([trade(10)])
        for ledger in (hasty, Ledger.open(engine, timeout=0.2)):
            with pytest.raises(StorageError, match=r"lock .* 0\.2 s"):
                ledger.record([trade(100)])
        assert holds(hasty) == {FUTURE: 2}
        waiting = pool.submit(patient.record, [trade(1000)])
        host.commit()
        assert waiting.result().commit == 4
        assert holds(hasty) == {FUTURE: 1012}


def test_the_hosts_own_time_out_is_left_as_it_was(host):
    sql = "PRAGMA busy_timeout" if host.dialect.name == "sqlite" else "SHOW lock_timeout"
    before = host.exec_driver_sql(sql).scalar()
    Ledger.open(host, timeout=1.5).record([trade(1)])
    assert host.exec_driver_sql(sql).scalar() == before


def test_the_feed_gives_typed_events_in_whole_commits_and_resumes(ledger):
    ledger.record([trade(100, id="T1")])
    run(ledger, agl())
    first, rest = ledger.feed(limit=1), ledger.feed(after=1)
    assert [[type(event) for event in own_events(commit)] for commit in first + rest] == [
        [events.Traded] * 2,
        [events.Announced],
        [events.Applied, events.ContractsAdded, events.ContractsAdded],
    ]
    added = rest[1].events[1]
    assert (added.account, added.date, added.quantity, added.reference) == ("A", EX, 1, "111/2022")
    assert ledger.feed(after=3) == []
    assert rest[1].hash == ledger.status().hash
    with refused("commit 4"):
        ledger.feed(after=4)


def test_threads_share_a_ledger_and_the_feed_misses_nothing_and_repeats_nothing(ledger):
    ids = [f"T{n}" for n in range(120)]
    seen, cursor = [], 0
    with ThreadPoolExecutor(8) as pool:
        writes = [pool.submit(ledger.record, [trade(1, id=id)]) for id in ids]
        while (busy := not all(write.done() for write in writes)) | bool(
            commits := ledger.feed(after=cursor, limit=7)
        ):
            for commit in commits:
                seen += [(event.reference, event.account) for event in own_events(commit)]
                cursor = commit.commit
            assert not busy or sum(held(ledger).values()) == 0
    assert sorted(write.result().commit for write in writes) == list(range(1, 121))
    assert sorted(seen) == sorted((id, account) for id in ids for account in "AB")
    assert ledger.verify().ok


def test_ledgers_in_one_process_do_not_touch_each_other_or_the_environment(new_db, monkeypatch):
    monkeypatch.setenv("PERSISTENCE_MODULE", "eventsourcing.popo")
    monkeypatch.setenv("EXDATE_DB", "elsewhere.db")
    with Ledger.open(new_db()) as one, Ledger.open(new_db()) as other:

        def trades():
            yield trade(1, id="T1")
            other.record([trade(7, id="T1")])
            yield trade(2, id="T1")

        with refused("T1"):
            one.record(trades())
        assert holds(one) == {}
        assert holds(other) == {FUTURE: 7}


def test_a_backup_taken_while_writers_run_is_whole(ledger, tmp_path):
    ledger.record([trade(1)])
    stop = threading.Event()

    def write():
        while not stop.is_set():
            ledger.record([trade(1)])

    with ThreadPoolExecutor() as pool:
        writer = pool.submit(write)
        try:
            taken = [ledger.backup(tmp_path / f"{n}.db") for n in range(5)]
            assert ledger.verify().ok
        finally:
            stop.set()
        writer.result()
    for n, backup in enumerate(taken):
        with Ledger.open(tmp_path / f"{n}.db") as copy:
            assert copy.verify() == backup
            assert holds(copy) == {FUTURE: backup.commit}
        assert ledger.verify(head=backup.hash).ok


def test_every_query_works_on_a_role_that_can_only_read(new_postgresql, tmp_path):
    url = sa.make_url(new_postgresql())
    name = url.query["options"].partition("=")[2]
    with Ledger.open(url) as ledger:
        ledger.record([trade(100)])
        run(ledger, agl())
    with psycopg.connect(url.render_as_string(hide_password=False)) as admin:
        admin.execute(f"CREATE ROLE {name} LOGIN; GRANT USAGE ON SCHEMA {name} TO {name}")
        admin.execute(f"GRANT SELECT ON ALL TABLES IN SCHEMA {name} TO {name}")
    with Ledger.open(url.set(username=name)) as reader:
        assert holds(reader) == {FUTURE: 101}
        assert reader.replay(EX).ok and reader.verify().ok and reader.backup(tmp_path / "b.db").ok
        assert (
            reader.end_of_day(EX) and reader.actions() and reader.feed() and reader.open_interest()
        )
        with refused("permission denied", ledger=reader):
            reader.record([trade(1)])


def test_other_databases_are_refused():
    with refused("mysql"):
        Ledger.open("mysql://localhost/db")
    with refused("session.connection()"):
        Ledger.open(Session())


def test_an_orm_sessions_connection_is_joined(engine):
    with Session(engine) as session:
        Ledger.open(session.connection()).record([trade(1)])
        session.rollback()
        Ledger.open(session.connection()).record([trade(2)])
        session.commit()
    assert holds(Ledger.open(engine)) == {FUTURE: 2}
