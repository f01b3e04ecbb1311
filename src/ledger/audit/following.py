"""The ledger as an `eventsourcing` application, for that library's followers and projections."""

from collections.abc import Mapping, Sequence
from typing import Any, NoReturn

from eventsourcing.application import Application, LocalNotificationLog
from eventsourcing.persistence import (
    ApplicationRecorder,
    Notification,
    StoredEvent,
    Subscription,
    Tracking,
    TrackingRecorder,
)
from eventsourcing.system import Follower

from ...adapters.store import search
from ...adapters.store.database import Database
from ...adapters.store.log import Log
from ...adapters.store.mapper import MAPPER
from ...adapters.store.recorder import Polling
from ...domain.errors import ExdateError, StorageError

_SECTION = 10_000
_CURSOR = "exdate.chain"
_HASH_BITS = 31


class LedgerApplication(Application[str]):
    """Read-only. `env["EXDATE_DB"]` is whatever `Ledger.open` takes; no other setting is read."""

    name = "exdate"

    def __init__(self, env: Mapping[str, Any] | None = None) -> None:
        if "EXDATE_DB" not in (env or {}):
            raise ExdateError('give the ledger as env={"EXDATE_DB": ...}.', "invalid_argument")
        self._database = Database((env or {})["EXDATE_DB"], create=False)
        self.mapper = MAPPER
        self.recorder = _ChainCheckingRecorder(self._database)
        self._notification_log = LocalNotificationLog(self.recorder, _SECTION)

    def lead(self, follower: Follower[Any]) -> None:
        """After this, `follower.pull_and_process("exdate")` takes the ledger's new events."""
        reader = _ChainCheckingRecorder(self._database, follower.recorder)
        follower.follow(self.name, LocalNotificationLog(reader, _SECTION))
        follower.mappers[self.name] = self.mapper

    def close(self) -> None:
        self._database.close()


class _ChainCheckingRecorder(ApplicationRecorder):
    """Refuses to go on in another chain than the one that it has read from, as after a failover.

    A follower's place is only a row's number, which another chain uses again. So we also keep the
    last commit that was handed out and the start of its hash, as one number that only grows. That
    fits in the follower's own tracking table, and so outlives a restart.
    """

    def __init__(self, database: Database, store: TrackingRecorder | None = None) -> None:
        self._database, self._store = database, store
        self._cursor = 0
        self._covered = 0  # The id of that commit's last row.

    def select_notifications(
        self,
        start: int | None,
        limit: int,
        stop: int | None = None,
        topics: Sequence[str] = (),
        *,
        inclusive_of_start: bool = True,
    ) -> list[Notification]:
        handled = (start or 0) - inclusive_of_start
        if self._store:
            self._cursor = self._store.max_tracking_id(_CURSOR) or 0
        elif handled < 1:  # Whoever starts from nothing may take any chain.
            self._cursor = self._covered = 0

        def select(log: Log) -> tuple[list[Notification], int]:
            self._refuse_other_chain(log, handled)
            rows = log.recorder.select_notifications(max(handled, 0) + 1, limit, stop, topics)
            if not rows or rows[-1].id <= self._covered:
                return rows, self._cursor
            commit, self._covered = search.seal_after(log.session, rows[-1].id)
            return rows, _cursor_at(log, commit)

        rows, reached = self._database.read(select)
        if reached > self._cursor:
            if self._store:
                self._store.insert_tracking(Tracking(_CURSOR, reached))
            self._cursor = reached
        return rows

    def _refuse_other_chain(self, log: Log, handled: int) -> None:
        commit = self._cursor >> _HASH_BITS
        is_short = commit > log.head.commit or (not commit and handled > log.end())
        if is_short and (lag := log.if_it_lags()):
            raise StorageError(f"the follower is ahead of this log.{lag}", "standby_not_ready")
        if is_short or self._cursor != _cursor_at(log, commit):
            raise ExdateError(
                "this follower has read commits that are not in this chain. Was there a failover, "
                "or a restore from a backup? Build it again from the start.",
                "cursor_not_in_chain",
            )

    def select_events(self, *arguments: Any, **options: Any) -> list[StoredEvent]:
        return self._database.read(lambda log: log.recorder.select_events(*arguments, **options))

    def max_notification_id(self) -> int | None:
        return self._database.read(lambda log: log.recorder.max_notification_id())

    def subscribe(
        self, gt: int | None = None, topics: Sequence[str] = ()
    ) -> Subscription[ApplicationRecorder]:
        return Polling(_ChainCheckingRecorder(self._database), gt, topics)

    def insert_events(self, *_: Any, **__: Any) -> NoReturn:
        raise ExdateError("a follower only reads. Write through Ledger.", "read_only")


def _cursor_at(log: Log, commit: int) -> int:
    return commit << _HASH_BITS | int(log.hash_of(commit), 16) >> (256 - _HASH_BITS)
