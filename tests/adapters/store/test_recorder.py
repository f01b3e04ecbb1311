"""The recorder tests that `eventsourcing` ships, on both databases."""

from datetime import date
from functools import partial
from uuid import uuid4

import pytest
from eventsourcing.application import Repository
from eventsourcing.persistence import EventStore
from eventsourcing.tests import persistence
from exdate import Ledger
from exdate.adapters.store.database import Database
from exdate.adapters.store.mapper import MAPPER
from exdate.adapters.store.recorder import Recorder

from tests.book import FUTURE, agl, run, trade


class InTransactions(Recorder):
    """Each call in a transaction of its own, as the library's tests expect."""

    def __init__(self, database):
        for name in ("select_events", "select_notifications", "max_notification_id"):
            setattr(self, name, partial(self.call, database.read, name))
        self.insert_events = partial(self.call, database.write, "insert_events")

    def call(self, run, name, *arguments, **options):
        return run(lambda log: getattr(log.recorder, name)(*arguments, **options))


class OnSQLite:
    @pytest.fixture(autouse=True)
    def _database(self, request, tmp_path):
        self.database = Database(self.address(request, tmp_path))
        yield
        self.database.close()

    def address(self, request, tmp_path):
        return tmp_path / "book.db"

    def new_originator_id(self):
        return str(uuid4())

    def create_recorder(self):
        return InTransactions(self.database)


class OnPostgreSQL(OnSQLite):
    def address(self, request, tmp_path):
        return request.getfixturevalue("new_postgresql")()


class WithoutIds:
    """The library expects a recorder that is only an AggregateRecorder to return no ids."""

    def create_recorder(self):
        recorder = super().create_recorder()
        insert = recorder.insert_events

        def insert_events(events):
            insert(events)

        recorder.insert_events = insert_events
        return recorder


class TestApplicationOnSQLite(OnSQLite, persistence.ApplicationRecorderTestCase):
    pass


@pytest.mark.external
class TestApplicationOnPostgreSQL(OnPostgreSQL, persistence.ApplicationRecorderTestCase):
    pass


class TestAggregateOnSQLite(WithoutIds, OnSQLite, persistence.AggregateRecorderTestCase):
    pass


@pytest.mark.external
class TestAggregateOnPostgreSQL(WithoutIds, OnPostgreSQL, persistence.AggregateRecorderTestCase):
    pass


def test_the_librarys_repository_replays_a_position_to_the_state_that_we_load(db):
    with Ledger.open(db) as ledger:
        ledger.record([trade(100), trade(20, on=date(2022, 3, 17))])
        run(ledger, agl())
    database = Database(db)
    position = Repository(EventStore(MAPPER, InTransactions(database))).get(f"position:A:{FUTURE}")
    database.close()
    assert (position.version, position.quantity) == (3, 121)
