"""The log, as one transaction sees it."""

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
from . import schema, search
from .mapper import MAPPER
from .recorder import Recorder
from .schema import Head

_Aggregate = TypeVar("_Aggregate", bound=Aggregate[Any])


class Log:
    def __init__(self, session: Session, head: Head, *, was_upgraded: bool = False) -> None:
        self.session = session
        self.head = head
        self.was_upgraded = was_upgraded  # By this transaction.
        self.recorder = Recorder(session)

    def pages(
        self, after: int | None = None, through: int | None = None, topics: Sequence[str] = ()
    ) -> Iterator[list[Notification]]:
        """The rows between two ids, in log order."""
        select = partial(self.recorder.select_notifications, inclusive_of_start=False)
        while page := select(after, PAGE, through, topics):
            after = page[-1].id
            yield page

    def events(self, after: int, through: int, topics: Sequence[str] = ()) -> Iterator[Event]:
        """The events of the commits after one, up to and including another."""
        for page in self.pages(self.last_id(after), self.last_id(through), topics):
            yield from map(MAPPER.to_domain_event, page)

    def action(self, action_id: str, version: int) -> CorporateAction:
        repository: Repository[str] = Repository(EventStore(MAPPER, self.recorder))
        action: CorporateAction = repository.get(action_stream(action_id), version=version)
        return action

    def applied(self, action_id: str, version: int) -> Applied:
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
        """One stream's events, between two of its versions."""
        events = map(
            MAPPER.to_domain_event, self.recorder.select_events(stream, gt=after, lte=through)
        )
        return [event for event in events if isinstance(event, cls)]

    def stream_at(self, cls: type[E], stream: str, commit: int) -> list[E]:
        """One stream's events, up to a commit or the one in the making."""
        rows = search.rows(self.session, stream, self.last_id(min(commit, self.head.commit)))
        events = (MAPPER.to_domain_event(row) for row in rows if row.originator_id == stream)
        return [event for event in events if isinstance(event, cls)]

    def event(self, cls: type[E], stream: str, version: int) -> E:
        """One that a read table refers to."""
        for event in self.stream(cls, stream, version - 1, version):
            return event
        raise DamageError(f"the read tables and the log disagree about {stream}. Run verify.")

    def if_it_lags(self) -> str:
        """What to add where a commit is not found."""
        is_standby = self.session.dialect.durability.is_standby(self.session.cursor)
        return (
            " This is a standby, which may lag. Try again, or ask the primary."
            if is_standby
            else ""
        )

    def refuse_if_ahead(self, commit: int) -> None:
        """On a standby, a commit that is not there yet is no sign of another chain."""
        if commit > self.head.commit and (lag := self.if_it_lags()):
            raise StorageError(f"commit {commit} has not arrived here.{lag}", "standby_not_ready")

    def latest_commit(self) -> int:
        """Later than the head's only in a host's transaction that has no snapshot."""
        return max(head.commit for head in schema.heads(self.session.rows(schema.SELECT_HEAD)))

    def end(self) -> int:
        """The id of the log's last row when the head was read, even if that row is no seal."""
        last = self.recorder.max_notification_id() or 0
        return last if self.latest_commit() == self.head.commit else self.last_id(self.head.commit)

    def last_id(self, commit: int) -> int:
        return self._seal_row(commit).id if commit else 0

    def seal(self, commit: int) -> Sealed:
        seal = MAPPER.to_domain_event(self._seal_row(commit))
        if not isinstance(seal, Sealed):
            raise DamageError(f"commit {commit} has no seal. Run verify.")
        return seal

    def hash_of(self, commit: int) -> str:
        return self.seal(commit).hash if commit else schema.GENESIS

    def commit_at(self, time: datetime) -> int:
        """The last commit made by that time; 0 if there was none."""
        numbers = range(1, self.head.commit + 1)
        return bisect_right(numbers, time, key=lambda number: self.seal(number).time)

    def _seal_row(self, commit: int) -> Notification:
        if row := self.recorder.select_event(commits.STREAM, commit):
            return row
        raise DamageError(f"commit {commit} is missing from the log. Run verify.")
