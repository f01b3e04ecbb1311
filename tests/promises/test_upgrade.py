"""Ledgers that the released code itself writes, on both databases."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, wait

import psycopg
import pytest
import sqlalchemy as sa
from exdate import Ledger
from exdate.adapters.store import schema

from benchmarks.released import COMMITS, environment
from tests.book import EX, FUTURE, holds, refused, trade

pytestmark = [pytest.mark.external, pytest.mark.slow]


@pytest.fixture(scope="module", params=[old for old in COMMITS if old < schema.FORMAT])
def old(request):
    return request.param


@pytest.fixture(scope="module")
def released(tmp_path_factory, old):
    folder = tmp_path_factory.mktemp("released")
    try:
        old_code = environment(folder, COMMITS[old])
    except subprocess.CalledProcessError:
        pytest.skip(f"the released commit {COMMITS[old]} is not in this checkout's history")

    def released(*arguments):
        command = [sys.executable, "-m", "exdate", *arguments]
        samples = folder / "released/exdate/cli/sample"
        return subprocess.run(command, cwd=samples, env=old_code, capture_output=True, text=True)

    return released


def written(released, db):
    for step in (
        "import trades.csv accounts.csv prices.csv",
        "announce notice.txt",
        "apply 111/2022 --close 779",
    ):
        assert released(*step.split(), "--db", db).returncode == 0
    return db


def test_it_is_read_as_it_is_and_upgraded_whole_by_the_first_write(
    released, old, db, monkeypatch, tmp_path
):
    def answers():
        return (
            ledger.positions(known_at=3),
            ledger.end_of_day(EX, known_at=3),
            ledger.check(known_at=3),
            ledger.replay(EX, known_at=3),
        )

    def interrupted(session):
        upgrade(session)
        raise KeyboardInterrupt

    with Ledger.open(written(released, db)) as ledger:
        before, head, upgrade = answers(), ledger.verify().hash, schema.UPGRADES[old]
        assert ledger.statement(EX).provisional and ledger.backup(tmp_path / "copy.db").hash == head
        assert ledger.apply("111/2022", close=779).commit is None  # A repeat upgrades nothing.
        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setitem(schema.UPGRADES, old, interrupted)
            ledger.close_day(EX)
        assert ledger.status().format_version == old
        assert released("verify", "--db", db).returncode == 0
        assert ledger.close_day(EX).commit == 4
        assert ledger.status().format_version == schema.FORMAT
        assert answers() == before
        assert ledger.verify(head=head).ok is True
        assert ledger.record([trade(1, on=EX)], reason="late").money_moved
        assert ledger.rebuild() == ledger.verify()
    assert "Upgrade exdate" in released("positions", "--db", db).stderr


def test_the_owner_upgrades_it_under_a_publication_and_other_roles_keep_their_grants(
    released, new_postgresql
):
    url = sa.make_url(written(released, new_postgresql()))
    name = url.query["options"].partition("=")[2]
    with psycopg.connect(url.render_as_string(hide_password=False)) as admin:
        admin.execute(f"CREATE ROLE {name} LOGIN; GRANT USAGE ON SCHEMA {name} TO {name}")
        admin.execute(f"GRANT SELECT, INSERT, UPDATE ON ALL TABLES IN SCHEMA {name} TO {name}")
        admin.execute(f"CREATE PUBLICATION {name} FOR TABLE exdate_head")
    with Ledger.open(url) as owner, Ledger.open(url.set(username=name)) as writer:
        with refused("upgrade", "owns its tables"):
            writer.record([trade(1)])
        owner.rebuild()
        writer.close_day(EX)
        assert holds(writer, "ALPHA")[FUTURE] == 111
        assert writer.verify().ok is True


def test_readers_go_on_during_an_upgrade_and_a_rebuild(released, new_postgresql):
    url = written(released, new_postgresql())
    with Ledger.open(url, timeout=0) as reader:
        before = reader.positions()
        answers = []

        def read_meanwhile(sql, _seconds):
            # The write has taken all its locks by the time that it moves the head.
            if sql.startswith("UPDATE") and "exdate_head" in sql:
                answers.append(reader.positions(known_at=3))

        with Ledger.open(url, on_sql=read_meanwhile) as writer:
            writer.record([trade(1)], dry_run=True)
            writer.record([trade(1)])
            writer.rebuild()
        assert reader.status().format_version == schema.FORMAT
    assert len(answers) >= 3
    assert all(answer == before for answer in answers)


def test_an_upgrade_that_meets_a_long_query_holds_no_other_reader_up(released, new_postgresql):
    url = written(released, new_postgresql())
    with (
        ThreadPoolExecutor() as pool,
        Ledger.open(url) as writer,
        Ledger.open(url, timeout=0) as reader,
    ):
        with psycopg.connect(url) as long_query:
            long_query.execute("SELECT * FROM exdate_head, exdate_events, exdate_movements")
            write = pool.submit(writer.record, [trade(1)])
            for _ in range(4):
                wait([write], timeout=0.1)
                assert holds(reader, "ALPHA")[FUTURE] == 111
        assert write.result().commit == 4


def test_a_finding_overridden_by_an_older_close_stays_open(released, old, db):
    if old == 1:
        pytest.skip("format 1 closed no days")
    for step in (
        "import trades.csv accounts.csv prices.csv",
        "announce notice.txt",
        "close-day 2022-03-16 --insist --reason waiting",
    ):
        assert released(*step.split(), "--db", db).returncode == 0
    with Ledger.open(db) as ledger:
        before = ledger.check()
        assert ("missing_price", EX) in {(f.code, f.date) for f in before}
        ledger.configure("jse")
        assert {f.id for f in ledger.check()} == {f.id for f in before}
        assert ledger.rebuild().ok
