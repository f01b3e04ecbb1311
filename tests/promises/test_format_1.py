"""format-1.sql was written by release 1.0.0, and is never regenerated."""

import json
import sqlite3
from contextlib import closing

from exdate import Ledger, events
from exdate.adapters.store.codec import codec_for

from tests.book import EX, EXPIRY, FRIDAY, FUTURE, LDT, THURSDAY, call, held, holds, refused, trade

STORED = "format-1.sql"
HEAD = "dfb9c4faa2060e5509f950fb03ac272e15f0cde823c95e19f67d342ec70fe9cd"


def test_it_opens_verifies_and_replays(released):
    assert released.verify(head=HEAD).ok
    seen = {event.TOPIC for commit in released.feed() for event in commit.events}
    assert len(seen) == 22
    assert len({record.kind for record in released.actions()}) == 10
    assert all(released.replay(day).ok for day in (EX, THURSDAY, FRIDAY, EXPIRY))
    assert holds(released, as_of=LDT, underlying="AGL") == {FUTURE: 95, call(777): 60}
    assert holds(released, as_of=EX, underlying="AGL") == {FUTURE: 96, call("769.35"): 61}


def test_it_can_be_extended_and_rebuilt(released):
    assert released.record([trade(100, id="T1")]).commit is None
    assert released.record([trade(1000)]).restated
    assert holds(released, as_of=EX)[FUTURE] == 1106  # 1095 * 1.00995
    assert held(released) == {}
    assert released.verify(head=HEAD) == released.rebuild()
    assert released.replay(EX).ok


def test_reading_leaves_it_as_it_is_and_the_first_write_upgrades_it(stored):
    before = stored.read_bytes()
    with Ledger.open(stored) as ledger:
        assert ledger.status().format_version == 1
        assert ledger.verify(head=HEAD).ok is True
        ledger.record([trade(1)], dry_run=True)
        assert stored.read_bytes() == before
        ledger.record([trade(1)])
        assert ledger.status().format_version == 4
        assert ledger.verify(head=HEAD).ok is True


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


def test_an_older_action_says_that_only_its_hash_was_kept(released):
    (record,) = released.actions("111/2022")
    with refused("only the hash", record.action.document.sha256):
        released.document("111/2022")
