"""format-1.sql was written by release 1.0.0, and is never regenerated."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from exdate import Ledger, events
from exdate.adapters.store.states import codec_for

from tests.book import EX, EXPIRY, FRIDAY, FUTURE, LDT, THURSDAY, call, held, holds, refused, trade

HEAD = "dfb9c4faa2060e5509f950fb03ac272e15f0cde823c95e19f67d342ec70fe9cd"


@pytest.fixture
def stored(tmp_path):
    with closing(sqlite3.connect(tmp_path / "format-1.db")) as connection:
        connection.executescript(Path(__file__).with_name("format-1.sql").read_text("utf-8"))
    return tmp_path / "format-1.db"


@pytest.fixture(params=["as stored", "in PostgreSQL"])
def ledger(request, stored):
    moved = request.param != "as stored"
    with Ledger.open(request.getfixturevalue("new_postgresql")() if moved else stored) as ledger:
        if moved:
            ledger.restore(stored)
        yield ledger


def test_it_opens_verifies_and_replays(ledger):
    assert ledger.verify(head=HEAD).ok
    seen = {event.TOPIC for commit in ledger.feed() for event in commit.events}
    assert (len(seen), len({record.kind for record in ledger.actions()})) == (22, 10)
    assert all(ledger.replay(day).ok for day in (EX, THURSDAY, FRIDAY, EXPIRY))
    assert holds(ledger, as_of=LDT, underlying="AGL") == {FUTURE: 95, call(777): 60}
    assert holds(ledger, as_of=EX, underlying="AGL") == {FUTURE: 96, call("769.35"): 61}


def test_it_can_be_extended_and_rebuilt(ledger):
    assert ledger.record([trade(100, id="T1")]).commit is None
    assert ledger.record([trade(1000)]).restated
    assert holds(ledger, as_of=EX)[FUTURE] == 1106  # 1095 * 1.00995
    assert held(ledger) == {}
    assert ledger.verify(head=HEAD) == ledger.rebuild()
    assert ledger.replay(EX).ok


def test_reading_leaves_it_as_it_is_and_the_first_write_upgrades_it(stored):
    before = stored.read_bytes()
    with Ledger.open(stored) as ledger:
        assert (ledger.status().format_version, ledger.verify(head=HEAD).ok) == (1, True)
        ledger.record([trade(1)], dry_run=True)
        assert stored.read_bytes() == before
        ledger.record([trade(1)])
        assert (ledger.status().format_version, ledger.verify(head=HEAD).ok) == (3, True)


def test_an_upcaster_reads_older_events_and_leaves_them_as_stored(stored, monkeypatch, request):
    def upcast(state):
        state["reference"] = f"JSE/{state['reference']}"

    monkeypatch.setattr(events.Traded, "class_version", 2)
    monkeypatch.setattr(events.Traded, "upcast_v1_v2", staticmethod(upcast), raising=False)
    codec_for.cache_clear()
    request.addfinalizer(codec_for.cache_clear)
    with Ledger.open(stored) as ledger:
        ledger.rebuild()
        ledger.record([trade(1, "15SEP22 NEW PHY")])
        assert ledger.history(account="A", contract=FUTURE)[0].reference == "JSE/T1"
        assert ledger.verify(head=HEAD).ok
    with closing(sqlite3.connect(stored)) as connection:
        states = connection.execute("SELECT state FROM exdate_events WHERE topic LIKE '%traded'")
        assert {json.loads(state)["schema"] for (state,) in states} == {1, 2}


def test_an_older_action_says_that_only_its_hash_was_kept(ledger):
    (record,) = ledger.actions("111/2022")
    with refused("only the hash", record.action.document.sha256):
        ledger.document("111/2022")
