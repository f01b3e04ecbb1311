"""Set-ups that ordinary PostgreSQL hosts have."""

import asyncio
import os
import re
import shutil
import subprocess
import tempfile
import threading
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest
import sqlalchemy as sa
from exdate import Ledger, StorageError
from psycopg.rows import dict_row
from sqlalchemy.ext.asyncio import AsyncSession, create_async_engine

from tests.book import EX, FUTURE, holds, ratio, refused, run, trade

MANUAL = Path(__file__).parents[2] / "docs/engineer/postgresql.md"


@pytest.fixture
def url(server):
    """A database of its own, since roles, search paths and publications reach beyond a schema."""
    name = f"d{uuid.uuid4().hex}"
    with psycopg.connect(server.url(), autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name}")
    return server.url(name)


@pytest.fixture
def admin(url):
    with psycopg.connect(url, autocommit=True) as admin:
        yield admin


@pytest.fixture
def ledger(url):
    with Ledger.open(url) as ledger:
        yield ledger


def new_role(admin, url):
    admin.execute(f"CREATE ROLE {(name := f'r{uuid.uuid4().hex}')} LOGIN")
    return name, sa.make_url(url).set(username=name)


def many(count=10):
    return [trade(1, buyer=f"A{n}") for n in range(count)]


def test_checks_see_one_commit_in_a_transaction_that_has_no_snapshot(ledger, url, tmp_path):
    ledger.record([trade(1, id="T1"), *many()])

    def write(*_):  # Between two reads of one check.
        ledger.record([trade(1), trade(1, buyer=f"N{uuid.uuid4().hex}")])
        ledger.cancel("T1", reason="r")

    with psycopg.connect(url) as host:
        host.execute("SELECT 1")
        inside = Ledger.open(host)
        verdict = inside.verify(progress=write)
        taken = inside.backup(tmp_path / "c.db", progress=write)
    with Ledger.open(tmp_path / "c.db") as copy:
        assert verdict.ok is True
        assert verdict.commit == 1
        assert copy.verify() == taken


def test_backups_in_a_hosts_transaction_are_whole_while_others_write(ledger, url, tmp_path):
    ledger.record([trade(1)])
    stop = threading.Event()
    with ThreadPoolExecutor() as pool, psycopg.connect(url) as host:
        pool.submit(lambda: [ledger.record([trade(1)]) for _ in iter(stop.is_set, True)])
        host.execute("SELECT 1")
        try:
            taken = [Ledger.open(host).backup(tmp_path / f"{n}.db") for n in range(6)]
            assert Ledger.open(host).verify().ok
        finally:
            stop.set()
    assert [Ledger.open(tmp_path / f"{n}.db").verify() for n in range(6)] == taken


def test_the_manuals_grants_suffice_and_a_role_with_its_own_schema_makes_no_second_ledger(
    ledger, admin, url
):
    ledger.record([trade(1)])
    grants = re.search(r"(?s)```sql\n(.*?)```", MANUAL.read_text())[1]
    roles = {}
    for title in ("reader", "writer", "rebuilder"):
        name, roles[title] = new_role(admin, url)
        admin.execute(f"CREATE SCHEMA AUTHORIZATION {name}")
        grants = re.sub(rf"\b{title}\b", name, grants)
    admin.execute(grants.replace("clearing", "public"))
    reader, writer, rebuilder = map(Ledger.open, roles.values())
    rebuilder.rebuild()
    writer.record([trade(1, id="T2"), *many()])
    writer.cancel("T2", reason="r")
    run(ledger, ratio(2, 1))
    assert holds(reader) == {FUTURE: 2}
    assert reader.verify().ok is True
    assert reader.replay(EX).ok is True
    for forbidden in (lambda: reader.record([trade(1)]), writer.rebuild):
        with refused("permission denied"):
            forbidden()
    schemas = admin.execute(
        "SELECT DISTINCT schemaname FROM pg_tables WHERE tablename LIKE 'exdate%'"
    )
    assert schemas.fetchall() == [("public",)]


def test_read_tables_that_an_earlier_release_left_in_another_schema_are_named(ledger, admin, url):
    ledger.record([trade(1)])
    admin.execute(
        "CREATE SCHEMA postgres; CREATE TABLE postgres.exdate_positions (LIKE public.exdate_positions)"
    )
    with refused("schema postgres", "rebuild"):
        Ledger.open(url).positions()


@pytest.mark.parametrize("path", ["books", "public"])
def test_a_role_that_may_not_see_the_schema_is_refused(admin, url, path):
    admin.execute("CREATE SCHEMA books")
    with Ledger.open(
        sa.make_url(url).update_query_dict({"options": "-csearch_path=books"})
    ) as owner:
        owner.record([trade(1)])
    blind = Ledger.open(
        new_role(admin, url)[1].update_query_dict({"options": f"-csearch_path={path}"})
    )
    for query in (blind.positions, blind.verify):
        with refused("schema books", "USAGE"):
            query()


def test_a_schema_may_have_any_name(admin):
    admin.execute('CREATE SCHEMA "100% ""Books"""; SET search_path = "100% ""Books"""')
    ledger = Ledger.open(admin)
    ledger.record([trade(1, id="T1"), *many()])
    ledger.cancel("T1", reason="r")
    run(ledger, ratio(2, 1))
    assert ledger.rebuild() == ledger.verify()


def test_it_writes_under_a_publication_for_all_tables(ledger, admin):
    admin.execute("CREATE PUBLICATION everything FOR ALL TABLES")
    ledger.record([trade(1, id="T1"), trade(2)])
    ledger.cancel("T1", reason="r")
    assert ledger.rebuild().commit == 2
    assert holds(ledger) == {FUTURE: 2}


def test_no_plan_is_kept_from_when_the_tables_were_small(admin):
    ledger = Ledger.open(admin)
    for n in range(12):
        ledger.record([trade(1, id=f"T{n}")])
        ledger.cancel(f"T{n}", reason="r")
    assert admin.execute("SELECT count(*) FROM pg_prepared_statements").fetchone() == (0,)


@pytest.mark.slow
def test_the_pool_is_bounded_and_the_whole_wait_has_a_time_out(ledger, admin, url):
    ledger.record([trade(1)])
    with ThreadPoolExecutor(60) as pool:
        assert all(pool.map(lambda _: ledger.verify().ok, range(60)))
        others = "SELECT count(*) - 1 FROM pg_stat_activity WHERE datname = current_database() AND backend_type = 'client backend'"
        assert 1 < admin.execute(others).fetchone()[0] <= 10
    # lock_timeout starts again behind each writer, so the statement must have a time-out too.
    admin.execute("""
        CREATE FUNCTION shown() RETURNS boolean LANGUAGE plpgsql AS $$ BEGIN
            IF current_setting('statement_timeout') <> '0' THEN PERFORM pg_sleep(60); END IF; RETURN true; END $$;
        ALTER TABLE exdate_head ENABLE ROW LEVEL SECURITY; CREATE POLICY slow ON exdate_head USING (shown());
        GRANT ALL ON ALL TABLES IN SCHEMA public TO PUBLIC""")
    with pytest.raises(StorageError, match=r"whole time-out of 0\.3 s"):
        Ledger.open(new_role(admin, url)[1], timeout=0.3).record([trade(1)])


@contextmanager
def behind_pgbouncer(url, pool_size=1):
    """Run PgBouncer in transaction mode, and yield the URL that reaches the database through it."""
    target = sa.make_url(url)
    with tempfile.TemporaryDirectory() as name:
        (folder := Path(name)).chmod(0o777)
        (folder / "users").write_text('"postgres" ""\n')
        (folder / "ini").write_text(
            f"[databases]\nbook = host={target.query['host']} port={target.query['port']} dbname={target.database}\n[pgbouncer]\n"
            f"unix_socket_dir = {folder}\nauth_type = trust\nauth_file = {folder}/users\n"
            f"pool_mode = transaction\ndefault_pool_size = {pool_size}\n"
        )
        owner = Path(target.query["host"]).owner()
        program = shutil.which("pgbouncer", path=f"{os.defpath}:/usr/sbin")
        bouncer = subprocess.Popen(
            [program, "-q", folder / "ini"], user=owner if os.geteuid() == 0 else None
        )
        try:
            while bouncer.poll() is None and not (folder / ".s.PGSQL.6432").exists():
                time.sleep(0.02)
            yield f"postgresql://postgres@/book?host={folder}&port=6432"
        finally:
            bouncer.kill()
            bouncer.wait()


@pytest.mark.skipif(
    not shutil.which("pgbouncer", path=f"{os.defpath}:/usr/sbin"),
    reason="pgbouncer is not installed",
)
def test_it_works_behind_pgbouncer_in_transaction_mode(url):
    with behind_pgbouncer(url) as pooled_url:
        for n in range(8):
            with Ledger.open(pooled_url) as ledger:
                ledger.record([trade(1, id=f"T{n}"), trade(1), *many()])
                ledger.cancel(f"T{n}", reason="r")
                assert holds(ledger) == {FUTURE: n + 1}
                assert ledger.verify().ok is True


@pytest.mark.parametrize(
    "options", [{}, {"row_factory": dict_row, "cursor_factory": psycopg.ClientCursor}]
)
def test_a_write_joins_a_plain_connections_transaction(ledger, url, options):
    with psycopg.connect(url, **options) as host:
        inside = Ledger.open(host)
        for end, expected in ((host.rollback, {}), (host.commit, {FUTURE: 5})):
            inside.record([trade(5, id="T1"), *many()])
            assert holds(inside) == {FUTURE: 5}
            assert holds(ledger) == {}
            end()
            assert holds(ledger) == expected
        host.autocommit = True
        with host.transaction(force_rollback=True):
            inside.record([trade(100)])
        inside.record([trade(1)])
        assert holds(ledger) == {FUTURE: 6}
        assert inside.verify().ok is True


@pytest.mark.parametrize("by", ["connection", "session"])
def test_a_write_joins_an_async_transaction(ledger, url, by):
    def work(host):
        inside = Ledger.open(host if by == "connection" else host.connection())
        inside.record([trade(5, id="T1"), *many()])
        run(inside, ratio(2, 1))
        return inside.verify().ok

    async def main():
        engine = create_async_engine(url.replace("postgresql://", "postgresql+psycopg://"))
        async with engine.connect() if by == "connection" else AsyncSession(engine) as host:
            for end, expected in ((host.rollback, {}), (host.commit, {FUTURE: 10})):
                assert await host.run_sync(work)
                await end()
                assert holds(ledger) == expected
        await engine.dispose()

    asyncio.run(main())


def engine_on(url, **options):
    return sa.create_engine(url.replace("postgresql://", "postgresql+psycopg://"), **options)


def schemas_with_a_ledger(admin):
    found = admin.execute("SELECT schemaname FROM pg_tables WHERE tablename = 'exdate_head'")
    return sorted(name for (name,) in found)


@pytest.mark.parametrize("options", [{}, {"isolation_level": "AUTOCOMMIT"}])
def test_a_read_only_engine_only_reads(ledger, url, options):
    ledger.record([trade(1)])
    reader = Ledger.open(engine_on(url, **options).execution_options(postgresql_readonly=True))
    with refused("read-only", ledger=reader):
        reader.record([trade(1)])
    assert holds(reader) == {FUTURE: 1}


EVENTS = {
    "connect": lambda raw, _: raw.execute("SET search_path = books"),
    "checkout": lambda raw, *_: raw.execute("SET search_path = books"),
    "engine_connect": lambda host: host.exec_driver_sql("SET search_path = books"),
    "begin": lambda host: host.exec_driver_sql("SET LOCAL search_path = books"),
    "before_cursor_execute": lambda _, cursor, *__: cursor.execute("SET search_path = books"),
}


@pytest.mark.parametrize("event", EVENTS)
def test_a_search_path_from_an_engines_event_is_honoured(admin, url, event):
    admin.execute("CREATE SCHEMA books")
    sa.event.listen(engine := engine_on(url, poolclass=sa.NullPool), event, EVENTS[event])
    for _ in range(3):
        Ledger.open(engine).record([trade(1)])
    assert schemas_with_a_ledger(admin) == ["books"]
    assert holds(Ledger.open(engine)) == {FUTURE: 3}
    if event == "begin":
        with engine.connect() as host:
            assert holds(Ledger.open(host)) == {FUTURE: 3}
            assert not host.in_transaction()


@pytest.mark.parametrize("event", ["engine_connect", "begin", "before_cursor_execute"])
def test_a_ledger_that_a_release_left_off_that_path_is_still_found(ledger, admin, url, event):
    admin.execute("CREATE SCHEMA books")
    ledger.record([trade(1)])
    sa.event.listen(engine := engine_on(url), event, EVENTS[event])
    for _ in range(2):
        Ledger.open(engine).record([trade(1)])
    assert Ledger.open(engine).rebuild().ok
    assert schemas_with_a_ledger(admin) == ["public"]
    assert holds(ledger) == {FUTURE: 3}


@pytest.mark.parametrize("by", ["engine", "connection"])
def test_sqlalchemy_is_told_of_a_lost_connection(ledger, admin, url, by):
    ledger.record([trade(1)])
    engine = engine_on(url)
    with engine.connect(), engine.connect(), engine.connect():
        pass
    with engine.connect() as host:
        inside = Ledger.open(engine if by == "engine" else host)
        assert holds(inside) == {FUTURE: 1}
        admin.execute(
            "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()"
        )
        with pytest.raises(StorageError):
            inside.record([trade(1)])
        host.rollback() if by == "connection" else host.invalidate()
        assert holds(inside) == {FUTURE: 1}
    with engine.connect() as one, engine.connect() as other:
        assert [c.exec_driver_sql("SELECT 1").scalar() for c in (one, other)] == [1, 1]


@pytest.mark.parametrize("table", ["head", "events", "movements", "closures"])
@pytest.mark.slow
def test_no_table_lock_holds_a_write_for_ever(ledger, url, table):
    ledger.record([trade(1)])
    with psycopg.connect(url) as locker, ThreadPoolExecutor() as pool:
        locker.execute(f"LOCK exdate_{table}")
        ways = [
            Ledger.open(way, timeout=0.1) for way in (url, engine_on(url), psycopg.connect(url))
        ]
        writes = [pool.submit(way.record, [trade(1)]) for way in ways]
        try:
            assert [write.exception(20).code for write in writes] == ["busy"] * 3
        finally:
            locker.rollback()


def test_status_warns_of_a_setting_that_can_lose_commits(ledger, url):
    ledger.record([trade(1)])
    with Ledger.open(f"{url}&options=-csynchronous_commit%3Doff") as hasty:
        assert [(w.code, "synchronous_commit = off" in w) for w in hasty.status().warnings] == [
            ("not_durable", True)
        ]
    assert ledger.status().warnings == ()


@pytest.mark.parametrize("count", [1, 50])
def test_an_encoding_that_lacks_a_character_is_named(server, count):
    with psycopg.connect(server.url(), autocommit=True) as admin:
        name = f"d{uuid.uuid4().hex}"
        admin.execute(f"CREATE DATABASE {name} ENCODING LATIN1 LOCALE 'C' TEMPLATE template0")
    with Ledger.open(server.url(name)) as ledger:
        ledger.record([trade(1, buyer="M\xfcller")])
        with refused("LATIN1", "UTF-8", ledger=ledger) as caught:
            ledger.record([trade(1, buyer=f"\u0141\xf3d\u017a {n}") for n in range(count)])
        assert caught.value.code == "unsupported_database"
        assert ledger.verify().ok is True
