"""Indexes that are damaged on disk, missing or redefined, under `verify` and `rebuild`."""

import sqlite3
import uuid
from contextlib import closing, contextmanager

import pytest
import sqlalchemy as sa
from exdate import DamageError, Ledger
from exdate.adapters.store.schema import events
from exdate.projections.tables import metadata

from benchmarks import postgresql
from tests.book import held, refused, trade
from tests.conftest import DROP_VIEWS

PAGE_SIZE = 8192  # On both databases.
TABLES = [events, *metadata.tables.values()]
# Enough that an index has several leaves under an inner page. Only even numbers are used, so a key
# whose last digit goes up by one stays in order.
TRADES = [trade(1, id=f"T{number:04}", buyer=f"A{number:04}") for number in range(0, 800, 2)]
AGAIN = TRADES[50]


def with_key_changed(page, old=b"T0100", new=b"T0101"):
    return page.replace(old, new)


def with_every_key_lowered(page):
    return page.replace(b"T0", b"S0")


def as_garbage(page):
    return b"\xa5" * len(page)


def rewrite_pages(path, page_numbers, change):
    """Change some pages of a file, which are numbered from 0."""
    before = path.read_bytes()
    with path.open("r+b") as file:
        for number in page_numbers:
            file.seek(number * PAGE_SIZE)
            file.write(change(before[number * PAGE_SIZE : (number + 1) * PAGE_SIZE]))
    assert path.read_bytes() != before


class SQLiteFile:
    def __init__(self, path):
        self.url = self.path = path

    def sql(self, statement):
        with closing(sqlite3.connect(self.path, isolation_level=None)) as connection:
            return connection.execute(statement).fetchall()

    def damage(self, name, change, *, inner=False):
        ((root,),) = self.sql(f"SELECT rootpage FROM sqlite_master WHERE name = '{name}'")
        pages = (
            [(root,)]
            if inner
            else self.sql(f"SELECT pageno FROM dbstat('main') WHERE name = '{name}'")
        )
        rewrite_pages(self.path, [number - 1 for (number,) in pages], change)


class PostgreSQLFiles:
    """A database of its own, in the server that the tests started."""

    def __init__(self, server):
        self.server = server
        self.url = server.url()
        self.name = f"d{uuid.uuid4().hex}"
        self.sql(f"CREATE DATABASE {self.name}")
        self.url = server.url(self.name)

    def sql(self, statement):
        import psycopg

        with psycopg.connect(self.url, autocommit=True) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def file_of(self, name):
        """Move to a fresh copy of the database, of which the server has no page in memory."""
        original, self.name = self.name, f"d{uuid.uuid4().hex}"
        ((path,),) = self.sql(f"SELECT pg_relation_filepath('{name}')")
        self.url = self.server.url()
        self.sql(f"CREATE DATABASE {self.name} TEMPLATE {original} STRATEGY FILE_COPY")
        ((oid,),) = self.sql(f"SELECT oid FROM pg_database WHERE datname = '{self.name}'")
        self.url = self.server.url(self.name)
        return self.server.folder / "data" / "base" / str(oid) / path.rpartition("/")[2]

    def damage(self, name, change, *, inner=False):
        path = self.file_of(name)
        # An index's first page holds the number of its root, after a header and two other numbers.
        root = int.from_bytes(path.read_bytes()[32:36], "little")
        rewrite_pages(path, [root] if inner else range(path.stat().st_size // PAGE_SIZE), change)


def filled(files):
    with Ledger.open(files.url) as ledger:
        ledger.record(TRADES)
    return files


@pytest.fixture
def sqlite_file(tmp_path):
    return filled(SQLiteFile(tmp_path / "book.db"))


@pytest.fixture
def postgresql_files(server):
    return filled(PostgreSQLFiles(server))


@pytest.fixture(
    params=[
        "sqlite_file",
        pytest.param("postgresql_files", marks=[pytest.mark.external, pytest.mark.slow]),
    ]
)
def files(request):
    return request.getfixturevalue(request.param)


def fails_until_rebuilt(url, *words):
    with Ledger.open(url) as ledger:
        verdict = ledger.verify()
        assert (verdict.ok, verdict.bad_commit) == (False, None)
        assert [word for word in (*words, "Run rebuild") if word not in verdict.problem] == []
        ledger.rebuild(dry_run=True)
        assert not ledger.verify().ok
        assert ledger.rebuild() == ledger.verify()
        assert not ledger.record(TRADES).changed


@pytest.mark.parametrize(
    ("name", "change", "inner"),
    [
        ("exdate_movements_by_reference", with_key_changed, False),
        ("exdate_movements_by_reference", with_every_key_lowered, True),
        ("exdate_movements_by_reference", as_garbage, True),
        ("exdate_positions_by_expiry", lambda page: page.replace(b"A0100", b"A0101"), False),
        ("exdate_events_by_stream", lambda page: page.replace(b"commits", b"commitz"), False),
        ("exdate_events_openings", as_garbage, False),
        ("exdate_movements", as_garbage, False),
    ],
)
def test_a_damaged_page_fails_verify_until_it_is_rebuilt(files, name, change, inner):
    files.damage(name, change, inner=inner)
    fails_until_rebuilt(files.url, "_".join(name.split("_")[:2]))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["exdate_events_pkey", "exdate_positions_pkey"])
def test_a_damaged_primary_key_is_repaired_on_postgresql(postgresql_files, name):
    postgresql_files.damage(name, as_garbage)
    fails_until_rebuilt(postgresql_files.url, name.removesuffix("_pkey"))


def test_a_trade_that_a_damaged_index_let_in_twice_fails_verify_until_it_is_amended(files):
    files.damage("exdate_movements_by_reference", with_key_changed)
    with Ledger.open(files.url) as ledger:
        ledger.record([AGAIN])
        assert held(ledger, account="A0100") == {"A0100": 2}
        problem = ledger.verify().problem
        assert "Run rebuild" in problem
        assert "trade T0100 is booked twice, in commits 1 and 2" in problem
        ledger.rebuild()
        assert "--amend" in ledger.verify().problem
        ledger.record([AGAIN], amend=True, reason="booked twice")
        assert held(ledger, account="A0100") == {"A0100": 1}
        assert ledger.verify().ok


def test_a_changed_byte_in_the_log_is_blamed_on_its_commit_and_not_on_an_index(files):
    files.damage("exdate_events", lambda page: page.replace(b"position:A0100", b"position:A0101"))
    with Ledger.open(files.url) as ledger:
        assert ledger.verify().problem.startswith("commit 1 is damaged")
        with refused("commit 1 is damaged"):
            ledger.rebuild()


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("exdate_positions", as_garbage),
        ("exdate_movements_by_reference", as_garbage),
        ("exdate_movements", lambda page: page.replace(b"T0100", b"T01\xff\xff")),
    ],
)
def test_a_command_that_meets_a_corrupt_page_is_refused_as_damaged(files, name, change):
    files.damage(name, change)

    def read_and_write(ledger):
        ledger.positions()
        ledger.history(account=AGAIN.buyer, contract=AGAIN.contract)
        ledger.record([AGAIN])

    with Ledger.open(files.url) as ledger, pytest.raises(DamageError) as caught:
        read_and_write(ledger)
    assert caught.value.code == "damaged"
    assert "safe to repeat" not in str(caught.value)


@pytest.mark.slow
def test_a_lost_data_file_is_damage_and_is_repaired(postgresql_files):
    postgresql_files.file_of("exdate_movements_by_reference").unlink()
    with Ledger.open(postgresql_files.url) as ledger, pytest.raises(DamageError):
        ledger.record([AGAIN])
    fails_until_rebuilt(postgresql_files.url, "exdate_movements")


def test_a_rebuilt_sqlite_file_passes_sqlites_own_check(sqlite_file):
    sqlite_file.damage("exdate_movements_by_reference", with_key_changed)
    fails_until_rebuilt(sqlite_file.url)
    assert sqlite_file.sql("PRAGMA integrity_check") == [("ok",)]


def test_a_hosts_own_damage_is_not_the_ledgers_and_does_not_hide_it(sqlite_file):
    sqlite_file.sql("CREATE TABLE orders AS SELECT reference FROM exdate_movements")
    sqlite_file.sql("CREATE INDEX orders_by_reference ON orders (reference)")
    sqlite_file.damage("orders_by_reference", with_every_key_lowered)
    assert len(sqlite_file.sql("PRAGMA integrity_check")) == 100
    with Ledger.open(sqlite_file.url) as ledger:
        assert ledger.verify().ok
    sqlite_file.damage("exdate_movements_by_reference", with_key_changed)
    fails_until_rebuilt(sqlite_file.url, "exdate_movements_by_reference")


@contextmanager
def recorded(db):
    with Ledger.open(db) as ledger:
        ledger.record([AGAIN])
        yield ledger


def run_sql(engine, *statements):
    with engine.begin() as connection:
        for statement in statements:
            connection.exec_driver_sql(statement)


@pytest.mark.slow
def test_every_index_that_is_missing_fails_verify_until_it_is_rebuilt(db, engine):
    with recorded(db) as ledger:
        for index in (index for table in TABLES for index in table.indexes):
            run_sql(engine, f"DROP INDEX {index.name}")
            assert f"{index.name} is missing" in ledger.verify().problem
            ledger.rebuild()
        assert ledger.verify().ok


@pytest.mark.parametrize(
    ("definition", "words"),
    [
        ("INDEX {} ON exdate_events (originator_id, originator_version)", "not unique"),
        ("UNIQUE INDEX {} ON exdate_events (originator_id, originator_version, id)", "not defined"),
    ],
)
def test_an_index_that_no_longer_keeps_versions_unique_fails_verify(db, engine, definition, words):
    name = "exdate_events_by_stream"
    with recorded(db) as ledger:
        run_sql(engine, f"DROP INDEX {name}", f"CREATE {definition.format(name)}")
        assert words in ledger.verify().problem
        assert ledger.rebuild() == ledger.verify()


def test_a_version_that_a_missing_index_let_in_twice_needs_a_backup(db, engine):
    with recorded(db) as ledger:
        ledger.record([trade(1, buyer=AGAIN.buyer)])
        trigger = ["DROP TRIGGER exdate_events_no_replace"] * (engine.dialect.name == "sqlite")
        run_sql(engine, "DROP INDEX exdate_events_by_stream", *trigger)
        run_sql(engine, "UPDATE exdate_positions SET version = 1")
        ledger.record([trade(1, buyer=AGAIN.buyer, seller=None, on="2022-03-16")])
        verdict = ledger.verify()
        assert verdict.bad_commit == 3
        assert "should be version 3" in verdict.problem
        with refused("backup"):
            ledger.rebuild()


def test_a_read_table_that_lost_its_primary_key_gets_it_back(db, engine):
    with recorded(db) as ledger:
        run_sql(
            engine,
            "CREATE TABLE loose AS SELECT * FROM exdate_prices",
            *DROP_VIEWS,
            "DROP TABLE exdate_prices",
            "ALTER TABLE loose RENAME TO exdate_prices",
        )
        assert "exdate_prices has no primary key" in ledger.verify().problem
        assert ledger.rebuild() == ledger.verify()


def test_verify_counts_every_index_and_key_as_checked(db):
    count = sum(1 + len(table.indexes) for table in TABLES)
    with recorded(db) as ledger:
        assert ledger.verify().checked[-1] == f"{count} indexes and keys, against their tables"


@pytest.mark.slow
@pytest.mark.parametrize("name", ["exdate_events_pkey", "exdate_movements_by_reference"])
def test_an_index_that_is_marked_invalid_fails_verify(postgresql_files, name):
    postgresql_files.sql(
        f"UPDATE pg_index SET indisvalid = false WHERE indexrelid = '{name}'::regclass"
    )
    fails_until_rebuilt(postgresql_files.url, f"{name} is marked as invalid")


@pytest.mark.slow
def test_a_reader_finds_damage_on_a_standby_and_only_the_owner_repairs_it(server):
    with postgresql.running() as primary:
        files = filled(PostgreSQLFiles(primary))
        files.sql("CREATE ROLE clerk LOGIN; GRANT ALL ON ALL TABLES IN SCHEMA public TO clerk")
        sound = files.name
        files.damage("exdate_movements_by_reference", with_key_changed)

        def as_clerk(on, name):
            return Ledger.open(sa.make_url(on.url(name)).set(username="clerk"))

        with postgresql.running(primary) as standby:
            with as_clerk(standby, sound) as ledger:
                assert ledger.verify().ok
            with as_clerk(standby, files.name) as ledger:
                assert "exdate_movements_by_reference does not agree" in ledger.verify().problem
        with as_clerk(primary, files.name) as ledger, refused("role that owns"):
            ledger.rebuild()
