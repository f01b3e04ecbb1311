"""Ledgers that the released code itself writes, on both databases."""

import subprocess
import sys

import psycopg
import pytest
import sqlalchemy as sa
from exdate import Ledger
from exdate.adapters.store import schema

from benchmarks.released import COMMITS, environment
from tests.book import EX, FUTURE, holds, refused, trade

pytestmark = pytest.mark.external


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
