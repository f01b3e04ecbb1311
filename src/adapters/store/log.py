"""Reads the event log, as one transaction sees it.

Three kinds of number appear here. An id is a row's place in the whole log. A version is an event's
place in its own stream. A commit number counts writes: each write appends some rows, and then a
seal (a `Sealed` event) whose version is the commit number.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import partial
from typing import Any, TypeVar

from eventsourcing.application import Repository
from eventsourcing.persistence import EventStore, Notification

from ...domain import commits
from ...domain.actions.lifecycle import Applied, CorporateAction, action_stream
from ...domain.aggregate import Aggregate, E, Event
from ...domain.commits import Sealed
from ...domain.errors import DamageError, StorageError
from ...sql import PAGE
from ...sql.session import Session
from . import log_search, schema
from .mapper import MAPPER
from .recorder import Recorder
from .schema import Head

_Aggregate = TypeVar("_Aggregate", bound=Aggregate[Any])


class Log:
    """The log of one ledger, for the length of one transaction.

    Attributes:
        head: The latest commit when the transaction read it. A write does not update it here.
        was_upgraded: This transaction brought the ledger up from an older format.
    """

    def __init__(self, session: Session, head: Head, *, was_upgraded: bool = False) -> None:
        self.session = session
        self.head = head
        self.was_upgraded = was_upgraded
        self.recorder = Recorder(session)

    def pages(
        self, after: int | None = None, through: int | None = None, topics: Sequence[str] = ()
    ) -> Iterator[list[Notification]]:
        """Yield pages of the rows with `after < id <= through`, in log order."""
        select = partial(self.recorder.select_notifications, inclusive_of_start=False)
        while page := select(after, PAGE, through, topics):
            after = page[-1].id
            yield page

    def events(self, after: int, through: int, topics: Sequence[str] = ()) -> Iterator[Event]:
        """Yield the events of the commits with `after < commit number <= through`."""
        for page in self.pages(self.last_id(after), self.last_id(through), topics):
            yield from map(MAPPER.to_domain_event, page)

    def action(self, action_id: str, version: int) -> CorporateAction:
        """Return a corporate action as it was at one version of its stream."""
        repository: Repository[str] = Repository(EventStore(MAPPER, self.recorder))
        action: CorporateAction = repository.get(action_stream(action_id), version=version)
        return action

    def applied(self, action_id: str, version: int) -> Applied:
        """Return how an action was applied, at a version that a read table says is applied."""
        applied = self.action(action_id, version).applied
        if applied is None:
            raise DamageError(
                f"the read tables and the log disagree about {action_id}. Run verify."
            )
        return applied

    def replay(self, aggregate: _Aggregate) -> _Aggregate:
        """Bring an empty aggregate up to date from its whole stream, and return it."""
        for event in self.stream(Event, aggregate.id):
            aggregate.mutate(event)
        return aggregate

    def latest_version(self, stream: str) -> int:
        """Return the version of a stream's last event, or 0 if it has none."""
        latest = self.recorder.select_events(stream, desc=True, limit=1)
        return latest[0].originator_version if latest else 0

    def stream(
        self, cls: type[E], stream: str, after: int = 0, through: int | None = None
    ) -> list[E]:
        """Return a stream's events of class `cls`, with `after < version <= through`."""
        events = map(
            MAPPER.to_domain_event, self.recorder.select_events(stream, gt=after, lte=through)
        )
        return [event for event in events if isinstance(event, cls)]

    def stream_at(self, cls: type[E], stream: str, commit: int) -> list[E]:
        """Return a stream's events of class `cls`, up to a commit, and never past the head."""
        rows = log_search.rows(self.session, stream, self.last_id(min(commit, self.head.commit)))
        # The search is by prefix, so it also finds any stream whose name continues this one's.
        events = (MAPPER.to_domain_event(row) for row in rows if row.originator_id == stream)
        return [event for event in events if isinstance(event, cls)]

    def event(self, cls: type[E], stream: str, version: int) -> E:
        """Return an event that a read table refers to. Raise `DamageError` if it is missing."""
        events = self.stream(cls, stream, version - 1, version)
        if not events:
            raise DamageError(f"the read tables and the log disagree about {stream}. Run verify.")
        return events[0]

    def standby_hint(self) -> str:
        """Return a hint to append to a message about a missing commit, or "" on a primary."""
        if self.session.dialect.durability.is_standby(self.session.cursor):
            return " This is a standby, which may lag. Try again, or ask the primary."
        return ""

    def refuse_if_ahead(self, commit: int) -> None:
        """Raise `standby_not_ready` if this is a standby that has not yet received a commit.

        On a primary this does nothing. The commit is not on its way, so it belongs to some other
        ledger or was lost in a restore, and the caller reports that.
        """
        if commit > self.head.commit and (hint := self.standby_hint()):
            raise StorageError(f"commit {commit} has not arrived here.{hint}", "standby_not_ready")

    def latest_commit(self) -> int:
        """Read the number of the latest commit again.

        It can be later than `head.commit` only inside a host's transaction that sees other
        writers' commits as they happen, as READ COMMITTED does.
        """
        return max(head.commit for head in schema.heads(self.session.rows(schema.SELECT_HEAD)))

    def end(self) -> int:
        """Return the id of the log's last row when the head was read.

        In a sound log that row is the head's seal. Any row after that seal is damage, which
        `verify` finds by comparing this with `last_id`.
        """
        last_row_id = self.recorder.max_notification_id() or 0
        if self.latest_commit() == self.head.commit:
            return last_row_id
        return self.last_id(self.head.commit)  # The later rows are another writer's.

    def last_id(self, commit: int) -> int:
        """Return the id of a commit's last row, which is its seal. Commit 0 gives 0."""
        return self._seal_row(commit).id if commit else 0

    def seal(self, commit: int) -> Sealed:
        """Return the event that ends a commit, which holds its time and its hash."""
        seal = MAPPER.to_domain_event(self._seal_row(commit))
        if not isinstance(seal, Sealed):
            raise DamageError(f"commit {commit} has no seal. Run verify.")
        return seal

    def hash_of(self, commit: int) -> str:
        return self.seal(commit).hash if commit else schema.GENESIS

    def commit_at(self, time: datetime) -> int:
        """Return the number of the last commit made at or before a time, or 0 if there is none."""
        numbers = range(1, self.head.commit + 1)
        return bisect_right(numbers, time, key=lambda number: self.seal(number).time)

    def _seal_row(self, commit: int) -> Notification:
        if row := self.recorder.select_event(commits.STREAM, commit):
            return row
        raise DamageError(f"commit {commit} is missing from the log. Run verify.")
