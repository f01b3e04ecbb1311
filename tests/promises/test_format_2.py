"""format-2.sql has every event type of format 2, and is never regenerated."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from exdate import Ledger

from tests.book import EX, EXPIRY, FUTURE, LDT, THURSDAY, call, holds, trade

HEAD = "d75221dc96be50982b89bad20fc122d39ca80da3502c1077f06eeedefa06ee4f"


@pytest.fixture(params=["as stored", "in PostgreSQL"])
def ledger(request, tmp_path):
    with closing(sqlite3.connect(stored := tmp_path / "format-2.db")) as connection:
        connection.executescript(Path(__file__).with_name("format-2.sql").read_text("utf-8"))
    moved = request.param != "as stored"
    with Ledger.open(request.getfixturevalue("new_postgresql")() if moved else stored) as ledger:
        if moved:
            ledger.restore(stored)
        yield ledger


def test_it_opens_verifies_and_replays(ledger):
    assert ledger.verify(head=HEAD).ok
    assert len({event.TOPIC for commit in ledger.feed() for event in commit.events}) == 37
    assert all(ledger.replay(day).passed for day in (EX, THURSDAY, EXPIRY))
    assert holds(ledger, as_of=EX, underlying="AGL") == {FUTURE: 86, call("769.35"): 61}
    assert holds(ledger, as_of=EX, underlying="BHG") == {"15JUN22 BHG PHY CA1": 10}
    assert ledger.document("111/2022").content.startswith(b"SAMPLE MARKET NOTICE")
    assert ledger.statement(EX, account="A")[0].correction == 20 * (780 - 779) * 100


def test_it_can_be_extended_and_rebuilt(ledger):
    paid = list(ledger.statement(LDT))
    assert ledger.record([trade(100, id="T1")]).commit is None
    assert ledger.record([trade(1000, id="WRONG")], reason="its id was freed").money_moved
    assert holds(ledger, as_of=EX)[FUTURE] == 1096  # 1085 * 1.00995
    assert (ledger.statement(LDT), ledger.verify(head=HEAD)) == (paid, ledger.rebuild())
    assert ledger.replay(EX).passed
