"""`LedgerApplication` behaves as an application of the `eventsourcing` library does."""

import subprocess
import sys

import pytest
from eventsourcing.application import AggregateNotFoundError
from exdate import LedgerApplication, events
from exdate.domain.actions.lifecycle import CorporateAction
from exdate.domain.positions.position import Position

from tests.book import EX, FUTURE, call, ratio, refused, run, trade

LONG = f"position:A:{FUTURE}"


@pytest.fixture
def app(ledger, db):
    ledger.record([trade(10), trade(5), trade(4, call(800))])
    run(ledger, ratio(2, 1))
    with LedgerApplication({"EXDATE_DB": db}) as app:
        yield app


def test_the_repository_replays_a_position(app):
    position = app.repository.get(LONG)
    assert isinstance(position, Position)
    assert (position.id, position.account, position.contract) == (LONG, "A", FUTURE)
    assert position.quantity == 30
    assert position.pending_events == []


def test_a_position_is_replayed_up_to_a_version(app):
    assert [app.repository.get(LONG, version=n).quantity for n in (1, 2)] == [10, 15]


def test_an_old_strike_is_closed_out_at_zero_and_the_new_one_is_reopened(app):
    assert app.repository.get(f"position:B:{call(800)}").quantity == 0
    assert app.repository.get(f"position:B:{call(400)}").quantity == -8


def test_the_repository_replays_an_action(app):
    action = app.repository.get("action:X")
    assert isinstance(action, CorporateAction)
    assert (action.status, action.version) == ("applied", 2)
    assert app.repository.get("action:X", version=1).status == "announced"


def test_the_repository_sees_later_commits(app, ledger):
    assert app.repository.get(LONG).quantity == 30
    ledger.record([trade(1, on=EX)])
    assert app.repository.get(LONG).quantity == 31


def test_only_an_aggregates_stream_is_in_the_repository(app):
    assert LONG in app.repository
    assert "action:X" in app.repository
    assert "action:Y" not in app.repository
    assert "commits" not in app.repository
    with pytest.raises(AggregateNotFoundError):
        app.repository.get(f"position:Z:{FUTURE}")


def test_the_event_store_gives_one_streams_events(app):
    assert [type(event) for event in app.events.get("action:X")] == [
        events.Announced,
        events.Applied,
    ]
    assert [event.quantity for event in app.events.get(LONG, gt=1, limit=1)] == [5]
    assert app.snapshots is None


def test_nothing_can_be_saved(app, ledger):
    position = app.repository.get(LONG)
    position.trade(1, EX, None, "T")
    with refused("only reads", ledger=ledger):
        app.save(position)


def test_the_librarys_settings_in_the_environment_are_ignored(app, db, monkeypatch):
    monkeypatch.setenv("PERSISTENCE_MODULE", "no.such.module")
    monkeypatch.setenv("IS_SNAPSHOTTING_ENABLED", "yes")
    monkeypatch.setenv("EXDATE_DB", db)
    with LedgerApplication({"EXDATE_DB": db}) as other:
        assert other.repository.get(LONG).quantity == 30
    assert other.closing.is_set()
    with refused("EXDATE_DB"):
        LedgerApplication()


@pytest.mark.external
def test_the_repository_needs_no_other_import(app, db):
    program = (
        "import sys; from exdate import LedgerApplication\n"
        "repository = LedgerApplication({'EXDATE_DB': sys.argv[1]}).repository\n"
        f"print(repository.get({LONG!r}).quantity, repository.get('action:X').status)"
    )
    done = subprocess.run([sys.executable, "-c", program, db], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("30 applied\n", "")
