"""Real processes, killed, raced and starved. What was acknowledged stays; a command is whole or absent."""

import contextlib
import json
import os
import random
import resource
import sqlite3
import subprocess
import time
from pathlib import Path

import psycopg
import pytest
import sqlalchemy as sa
from exdate import ExdateError, Ledger, StorageError, read_action

from benchmarks import market, postgresql
from tests.book import FUTURE, LDT, holds, ratio, refused, trade
from tests.conftest import installed

pytestmark = pytest.mark.slow


def finish(process):
    out, err = process.communicate()
    assert "Traceback" not in err
    return process.returncode, out + err


def state(db):
    with Ledger.open(db) as ledger:
        assert ledger.verify().ok
        return ledger.status().commit, ledger.positions()


def is_writing(db):
    """Does some process hold the ledger's write lock?"""
    with Ledger.open(db, timeout=0) as ledger:
        try:
            ledger.record([], dry_run=True)
        except StorageError:
            return True
    return False


@pytest.mark.external
@pytest.mark.parametrize(
    "command", [["import", "late.csv"], ["apply", "split"], ["rebuild"]], ids=lambda c: c[0]
)
def test_a_killed_command_is_whole_or_absent_and_completes_when_repeated(new_db, folder, command):
    market.write_trades(folder / "trades.csv", 6_000)
    (folder / "late.csv").write_text((folder / "trades.csv").read_text().replace("T0", "L0"))
    (folder / "split.toml").write_text(market.SPLIT)

    def prepared():
        with Ledger.open(db := new_db()) as ledger:
            ledger.import_files("trades.csv")
            ledger.announce(read_action("split.toml"))
        return db

    def started(db):
        process = installed(*command, "--db", db, stdout=subprocess.DEVNULL)
        while process.poll() is None and not is_writing(db):
            time.sleep(0.002)
        return process, time.monotonic()

    before = state(db := prepared())
    process, start = started(db)
    assert process.wait() == 0
    span, after, rng, killed = time.monotonic() - start, state(db), random.Random(1), 0
    db = prepared()
    for part in (0, *sorted(rng.random() for _ in range(3))):
        process, _ = started(db)
        time.sleep(part * span)
        process.kill()
        killed += process.wait() == -9
        assert state(db) in ((after,) if process.returncode == 0 else (before, after))
    assert killed
    assert finish(installed(*command, "--db", db))[0] == 0
    assert state(db) == after


@pytest.mark.external
def test_eight_writers_race_an_apply_from_no_database(db, folder):
    (folder / "x.toml").write_text(
        'id="X"\nkind="subdivision"\nunderlying="AGL"\nex_date=2022-03-16\nresultant=3\nsource=2'
    )
    for n in range(8):
        rows = (f"T{n}-{i},{LDT},{FUTURE},{n + i + 1},779,A{i % 5},B{n % 3}\n" for i in range(50))
        (folder / f"{n}.csv").write_text(
            "trade_id,trade_date,contract,quantity,price,buyer,seller\n" + "".join(rows)
        )
    announce = installed("announce", "x.toml", "--db", db)
    racers = [installed("import", f"{n}.csv", "--db", db, "--format", "json") for n in range(8)]
    assert finish(announce)[0] == 0
    racers.append(
        installed("apply", "X", "--db", db, "--format", "json", "--allocation", "balanced")
    )
    assert len({json.loads(finish(racer)[1])["commit"] for racer in racers}) == 9
    with Ledger.open("in-order.db") as ledger:
        ledger.import_files(*(f"{n}.csv" for n in range(8)))
        ledger.announce(ratio(3, 2))
        ledger.apply("X", allocation="balanced")
        assert state(db) == (10, ledger.positions())


@pytest.mark.external
def test_a_full_disk_loses_nothing(folder):
    market.write_trades(folder / "trades.csv", 10_000)
    with Ledger.open("book.db") as ledger:
        ledger.record([trade(5)])
    before = state("book.db")

    def fill():  # Writes past this size fail, as on a full disk.
        resource.setrlimit(resource.RLIMIT_FSIZE, (500_000, 500_000))

    status, said = finish(installed("import", "trades.csv", "--db", "book.db", preexec_fn=fill))
    assert status == 2
    assert "disk is full" in said
    assert state("book.db") == before
    assert finish(installed("import", "trades.csv", "--db", "book.db"))[0] == 0
    status, said = finish(installed("backup", "copy.db", "--db", "book.db", preexec_fn=fill))
    assert status == 2
    assert "disk is full" in said
    assert not Path("copy.db").exists()


@pytest.mark.external
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_read_only_file_answers_queries_and_refuses_writes(folder):
    with Ledger.open("book.db") as ledger:
        ledger.record([trade(5)])
        ledger.backup("copy.db")
        ledger.verify()
    before = Path("copy.db").read_bytes()
    Path("copy.db").chmod(0o444)
    folder.chmod(0o555)
    reading, writing = os.pipe()
    if not (child := os.fork()):
        try:
            if os.geteuid() == 0:  # Root can write to anything.
                os.chroot(folder)
                os.chdir("/")
                os.setuid(65534)
            with Ledger.open("copy.db") as ledger:
                os.write(writing, f"{holds(ledger)} {ledger.verify().ok} ".encode())
                ledger.record([trade(1)])
        except ExdateError as error:
            os.write(writing, str(error).encode())
        finally:
            os._exit(0)
    os.waitpid(child, 0)
    folder.chmod(0o755)
    os.close(writing)
    assert (
        os.read(reading, 1000)
        .decode()
        .startswith(f"{{'{FUTURE}': 5}} True copy.db: it is read-only")
    )
    assert Path("copy.db").read_bytes() == before


def test_a_dropped_connection_is_a_clear_error_and_the_ledger_recovers(new_postgresql, server):
    url = sa.make_url(new_postgresql()).update_query_dict({"application_name": "victim"})

    def drop():
        with psycopg.connect(server.url()) as admin:
            admin.execute(
                "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE application_name = 'victim'"
            )

    def interrupted():
        yield trade(1)
        drop()

    with Ledger.open(url) as ledger:
        ledger.record([trade(5)])
        with pytest.raises(StorageError, match="safe to repeat"):
            ledger.record(interrupted())
        assert holds(ledger) == {FUTURE: 5}
        drop()
        assert ledger.record([trade(1)]).commit == 2
        assert ledger.verify().ok is True


def test_a_standby_answers_queries_and_refuses_writes(new_postgresql, server):
    url = sa.make_url(new_postgresql())
    with Ledger.open(url) as ledger:
        ledger.record([trade(5)])
    with (
        postgresql.running(standby_of=server) as standby,
        Ledger.open(url.update_query_dict({"host": str(standby.folder)})) as ledger,
    ):
        assert holds(ledger) == {FUTURE: 5}
        assert ledger.verify().ok is True
        with refused("read", ledger=ledger):
            ledger.record([trade(1)])


def foreign(path):
    with contextlib.closing(sqlite3.connect(path)) as connection:
        connection.execute("CREATE TABLE recipes (name)")


def newer(path):
    with Ledger.open(path) as ledger:
        ledger.record([trade(1)])
    with contextlib.closing(sqlite3.connect(path)) as connection:
        connection.executescript("UPDATE exdate_head SET format = 99; PRAGMA journal_mode = DELETE")


@pytest.mark.external
@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: path.write_text("x"), "not an exdate ledger"),
        (lambda path: path.write_text("some words " * 1000), "not an exdate ledger"),
        (foreign, "not an exdate ledger"),
        (newer, "format 99"),
    ],
)
def test_a_file_that_is_no_ledger_or_is_newer_is_refused_untouched(folder, make, cause):
    make(path := folder / "file.db")
    before = path.read_bytes()
    for command in (["positions"], ["expire", "2022-06-15"], ["verify"], ["rebuild"]):
        status, said = finish(installed(*command, "--db", path))
        assert status == 2
        assert cause in said
    assert path.read_bytes() == before
    assert os.listdir(folder) == ["file.db"]


def test_no_message_shows_a_password(exdate, server, caplog):
    caplog.set_level("DEBUG")
    socket = server.folder
    for arguments in (
        ["status", "--db", f"postgresql://postgres:s3cret@/missing?host={socket}"],
        ["status", "--db", f"postgresql://postgres:s3cret@/postgres?host={socket}"],
        ["status", "--db", f"postgresql://postgres@/missing?host={socket}&password=s3cret"],
        ["status", "--db", "postgresql://me:p@s3cret@localhost/db"],
        ["status", "--db", "postgresql://me:s3cret@localhost:port/db"],
        ["status", "--db", "postgresql:/me:s3cret@localhost/db"],
        ["status", "--db", "mysql://me:s3cret@localhost/db"],
        ["expire", "2022-06-15", "--db", "host=localhost password=s3cret"],
        ["status", "postgresql://me:s3cret@localhost/db"],
        ["import", "postgresql://me:s3cret@localhost/db"],
    ):
        assert "s3cret" not in str(exdate(*arguments, status=2)) + caplog.text
    with refused("missing") as caught:
        Ledger.open(f"postgresql://postgres:s3cret@/missing?host={socket}&password=s3cret").status()
    assert "s3cret" not in str(caught.value)
