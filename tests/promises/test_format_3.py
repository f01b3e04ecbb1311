"""format-3.sql continues format-2.sql with every event type of format 3."""

import sqlite3
from contextlib import closing
from decimal import Decimal
from pathlib import Path

import pytest
from exdate import Ledger

from tests.book import EX, EXPIRY, LDT, THURSDAY, trade

HEAD = "ceea87d41f9b9d56dd27e6480946846af6afe55004da0df928d408414d037e72"


@pytest.fixture(params=["as stored", "in PostgreSQL"])
def ledger(request, tmp_path):
    with closing(sqlite3.connect(stored := tmp_path / "format-3.db")) as connection:
        connection.executescript(Path(__file__).with_name("format-3.sql").read_text("utf-8"))
    moved = request.param != "as stored"
    with Ledger.open(request.getfixturevalue("new_postgresql")() if moved else stored) as ledger:
        if moved:
            ledger.restore(stored)
        yield ledger


def test_it_opens_verifies_replays_and_can_be_extended(ledger):
    assert ledger.verify(head=HEAD).ok
    assert len({event.TOPIC for commit in ledger.feed() for event in commit.events}) == 48
    assert all(ledger.replay(day).passed for day in (LDT, EX, THURSDAY, EXPIRY))
    (due,) = ledger.statement(THURSDAY, account="A")
    assert (due.due, due.payable) == (Decimal("4248.996"), 4249)  # 85 * 100 * 0.5 - 1.004
    assert [its.status for its in ledger.proposals(all=True)] == ["approved", "rejected"]
    assert ledger.record([trade(1)], reason="late").money_moved
    assert ledger.rebuild() == ledger.verify(head=HEAD)
