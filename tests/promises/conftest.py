"""Fixtures for a module whose `STORED` names a ledger that a release wrote."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from exdate import Ledger


@pytest.fixture
def stored(request, tmp_path):
    script = Path(__file__).with_name(request.module.STORED)
    with closing(sqlite3.connect(path := tmp_path / f"{script.stem}.db")) as connection:
        connection.executescript(script.read_text("utf-8"))
    return path


@pytest.fixture(params=["as stored", pytest.param("in PostgreSQL", marks=pytest.mark.external)])
def released(request, stored):
    moved = request.param != "as stored"
    with Ledger.open(request.getfixturevalue("new_postgresql")() if moved else stored) as ledger:
        if moved:
            ledger.restore(stored)
        yield ledger
