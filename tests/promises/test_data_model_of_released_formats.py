"""A ledger of any released format can be exported as it is, and gets the views when it is upgraded."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from exdate import Ledger

from tests.book import trade
from tests.published import all_exported, all_views


@pytest.fixture(params=[1, 2, 3, 4])
def stored(request, tmp_path):
    script = Path(__file__).with_name(f"format-{request.param}.sql")
    with closing(sqlite3.connect(path := tmp_path / "stored.db")) as connection:
        connection.executescript(script.read_text("utf-8"))
    return path


def test_a_backup_is_exported_unchanged_and_its_upgrade_shows_the_same_rows(stored, tmp_path):
    out = tmp_path / "export"
    before = stored.read_bytes()
    with Ledger.open(stored) as ledger:
        assert ledger.export(out).hash == ledger.status().hash
    assert stored.read_bytes() == before

    with Ledger.open(stored, actor="ops") as ledger:
        ledger.record([trade(1, "15DEC33 NEW PHY", on="2033-01-03")], reason="the first write")
        assert ledger.export(out).commits_added == 1
        assert all_views(stored) == all_exported(out)
        assert ledger.verify().ok


@pytest.mark.external
def test_it_has_the_same_rows_once_it_is_moved_to_postgresql(stored, new_postgresql, tmp_path):
    url = new_postgresql()
    with Ledger.open(stored) as old, Ledger.open(url) as moved:
        old.export(tmp_path / "export")
        moved.restore(stored)
        assert moved.export(tmp_path / "export").commits_added == 0
    assert all_views(url) == all_exported(tmp_path / "export")
