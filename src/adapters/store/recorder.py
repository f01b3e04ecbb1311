"""Implements the `eventsourcing` library's recorder interface on the table `exdate_events`.

In the library's words, an originator is a stream, and a notification is an event with its id.
"""

import time
from collections import deque
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import count
from typing import Any
from uuid import UUID

import sqlalchemy as sa
from eventsourcing.persistence import (
    ApplicationRecorder,
    IntegrityError,
    Notification,
    StoredEvent,
    Subscription,
)

from ...sql import among, as_bytes
from ...sql.failures import CONSTRAINT_VIOLATED
from ...sql.session import Session
from .schema import events

_event = events.c
_POLL_SECONDS = 0.05
_ROWS_PER_POLL = 1_000
_NO_LIMIT = 2**63 - 1
_MAX_ID = sa.select(sa.func.max(_event.id))


@cache
def _select(by: str, descending: bool = False, topics: bool = False) -> sa.Executable:
    """Build the query for up to `:limit` rows, after `:after` and up to `:through`.

    With `by="id"` those bounds are ids in the whole log. With `by="stream"` they are versions of
    `:stream`. With `topics`, only rows with one of `:topics` are selected.
    """
    # The hash covers the state's bytes, and a damaged state may not even be text.
    state = as_bytes(_event.state)
    order = _event.id if by == "id" else _event.originator_version
    select = sa.select(
        _event.originator_id, _event.originator_version, _event.topic, state, _event.id
    )
    if by == "stream":
        select = select.where(_event.originator_id == sa.bindparam("stream"))
    if topics:
        select = select.where(among(_event.topic, "topics"))
    return (
        select.where(order > sa.bindparam("after"), order <= sa.bindparam("through"))
        .order_by(order.desc() if descending else order)
        .suffix_with(sa.text("LIMIT :limit"))
    )


class Recorder(ApplicationRecorder):
    """Reads and appends rows of the log.

    Ids are 1, 2, 3 in commit order with no gaps, because a writer holds the ledger's lock.
    """

    def __init__(self, session: Session) -> None:
        self._session = session

    def insert_events(self, stored_events: Iterable[StoredEvent], **kwargs: Any) -> list[int]:
        """Append events as they are, and return their ids. They are not hashed or projected.

        This fills a backup or a scratch ledger. A command's events are written by `UnitOfWork`.
        """
        first = (self._session.value(_MAX_ID) or 0) + 1
        ids = count(first)
        rows = (
            (
                next(ids),
                str(event.originator_id),
                event.originator_version,
                event.topic,
                event.state.decode(),
            )
            for event in stored_events
        )
        try:
            self._session.insert(events, rows)
        except Exception as error:
            if self._session.dialect.failures.translate(error) is not CONSTRAINT_VIOLATED:
                raise
            raise IntegrityError(str(error)) from error
        first_unused_id = next(ids)
        return list(range(first, first_unused_id))

    def select_events(
        self,
        originator_id: UUID | str,
        *,
        gt: int | None = None,
        lte: int | None = None,
        desc: bool = False,
        limit: int | None = None,
    ) -> list[StoredEvent]:
        rows = self._session.run(
            _select("stream", desc),
            stream=str(originator_id),
            after=-1 if gt is None else gt,
            through=_NO_LIMIT if lte is None else lte,
            limit=_NO_LIMIT if limit is None else limit,
        )
        return [StoredEvent(*row[:-1]) for row in rows]

    def select_event(self, originator_id: str, version: int) -> Notification | None:
        """Return one version of a stream, with its id in the log, or None if there is none."""
        bounds = {"after": version - 1, "through": version, "limit": 1}
        rows = self._session.rows(_select("stream"), stream=originator_id, **bounds)
        return Notification(*rows[0]) if rows else None

    def select_notifications(
        self,
        start: int | None,
        limit: int,
        stop: int | None = None,
        topics: Sequence[str] = (),
        *,
        inclusive_of_start: bool = True,
    ) -> list[Notification]:
        if start is None:
            after = -_NO_LIMIT
        elif inclusive_of_start:
            after = start - 1
        else:
            after = start
        rows = self._session.run(
            _select("id", topics=bool(topics)),
            after=after,
            through=_NO_LIMIT if stop is None else stop,
            topics=topics,
            limit=limit,
        )
        return [Notification(*row) for row in rows]

    def max_notification_id(self) -> int | None:
        last: int | None = self._session.value(_MAX_ID)
        return last

    def subscribe(
        self, gt: int | None = None, topics: Sequence[str] = ()
    ) -> Subscription[ApplicationRecorder]:
        return Polling(self, gt, topics)


class Polling(Subscription[ApplicationRecorder]):
    """A subscription that polls for new rows.

    Rows become visible in the order of their ids, so asking for those after the last misses none.
    A `Recorder` is tied to one transaction. A subscriber that must see later commits polls a
    `FollowerRecorder`, which opens a transaction for each read.
    """

    def __init__(
        self, recorder: ApplicationRecorder, gt: int | None, topics: Sequence[str]
    ) -> None:
        super().__init__(recorder, gt, topics)
        self._waiting: deque[Notification] = deque()

    def __next__(self) -> Notification:
        while not self._has_been_stopped:
            if self._waiting:
                notification = self._waiting.popleft()
                self._last_notification_id = notification.id
                return notification
            self._waiting += self._recorder.select_notifications(
                self._last_notification_id,
                _ROWS_PER_POLL,
                topics=self._topics,
                inclusive_of_start=False,
            )
            if not self._waiting:
                time.sleep(_POLL_SECONDS)
        raise StopIteration
