"""The recorder through which a follower reads the log. It notices if the log is replaced.

A follower keeps its place as the id of the last row that it handled. After a failover or a restore
that lost commits, the ledger gives those ids to other rows, and the follower would skip them.

So the recorder keeps a *chain cursor* as well: the number of the last commit that it handed out,
and the first bits of that commit's hash. The two are packed into one integer that only grows, which
fits in the follower's own tracking table, and so outlives a restart.
"""

from collections.abc import Sequence
from typing import Any, NoReturn

from eventsourcing.persistence import (
    ApplicationRecorder,
    Notification,
    StoredEvent,
    Subscription,
    Tracking,
    TrackingRecorder,
)

from ...adapters.store import log_search
from ...adapters.store.database import Database
from ...adapters.store.log import Log
from ...adapters.store.recorder import Polling
from ...domain.errors import ExdateError, StorageError

_CURSOR_NAME = "exdate.chain"  # In the follower's tracking table.
_BITS_OF_A_HASH = 256
_HASH_BITS_KEPT = 31  # This leaves 32 for the commit's number, in a signed 64-bit column.


class FollowerRecorder(ApplicationRecorder):
    """Reads the log, each call in a transaction of its own, and refuses to change chains."""

    def __init__(self, database: Database, tracking: TrackingRecorder | None = None) -> None:
        """With no `tracking` table, the chain cursor lasts only as long as this object."""
        self._database = database
        self._tracking = tracking
        self._cursor = 0
        # The last row of the cursor's commit. Until a later row is handed out, the cursor stays
        # where it is, and no commit need be looked up.
        self._last_id_of_cursor = 0

    def select_notifications(
        self,
        start: int | None,
        limit: int,
        stop: int | None = None,
        topics: Sequence[str] = (),
        *,
        inclusive_of_start: bool = True,
    ) -> list[Notification]:
        last_handled_id = start or 0
        if inclusive_of_start:
            last_handled_id = max(last_handled_id - 1, 0)
        if self._tracking:
            self._cursor = self._tracking.max_tracking_id(_CURSOR_NAME) or 0
        elif last_handled_id < 1:  # A reader that starts from nothing may take any chain.
            self._cursor = 0
            self._last_id_of_cursor = 0

        def select(log: Log) -> tuple[list[Notification], int, int]:
            """Return the next rows, the chain cursor after them, and the last id of its commit."""
            self._require_same_chain(log, last_handled_id)
            rows = log.recorder.select_notifications(last_handled_id + 1, limit, stop, topics)
            if not rows or rows[-1].id <= self._last_id_of_cursor:
                return rows, self._cursor, self._last_id_of_cursor
            commit_number, last_id = log_search.commit_holding(log.session, rows[-1].id)
            return rows, _cursor_at(log, commit_number), last_id

        rows, cursor, last_id_of_cursor = self._database.read(select)
        if cursor > self._cursor:
            if self._tracking:
                self._tracking.insert_tracking(Tracking(_CURSOR_NAME, cursor))
            self._cursor = cursor
        # This comes last, so that if the cursor could not be saved, the next call tries again.
        self._last_id_of_cursor = last_id_of_cursor
        return rows

    def select_events(self, *arguments: Any, **options: Any) -> list[StoredEvent]:
        return self._database.read(lambda log: log.recorder.select_events(*arguments, **options))

    def max_notification_id(self) -> int | None:
        return self._database.read(lambda log: log.recorder.max_notification_id())

    def subscribe(
        self, gt: int | None = None, topics: Sequence[str] = ()
    ) -> Subscription[ApplicationRecorder]:
        return Polling(FollowerRecorder(self._database), gt, topics)

    def insert_events(self, *_: Any, **__: Any) -> NoReturn:
        refuse_to_write()

    def _require_same_chain(self, log: Log, last_handled_id: int) -> None:
        commit_number = self._cursor >> _HASH_BITS_KEPT
        # With no cursor, only the log's length can be checked.
        is_ahead = commit_number > log.head.commit if commit_number else last_handled_id > log.end()
        if is_ahead and (standby_hint := log.standby_hint()):
            raise StorageError(
                f"the follower is ahead of this log.{standby_hint}", "standby_not_ready"
            )
        if is_ahead or self._cursor != _cursor_at(log, commit_number):
            raise ExdateError(
                "this follower has read commits that are not in this chain. Was there a failover, "
                "or a restore from a backup? Build it again from the start.",
                "cursor_not_in_chain",
            )


def refuse_to_write() -> NoReturn:
    raise ExdateError("a follower only reads. Write through Ledger.", "read_only")


def _cursor_at(log: Log, commit_number: int) -> int:
    first_bits_of_hash = int(log.hash_of(commit_number), 16) >> (_BITS_OF_A_HASH - _HASH_BITS_KEPT)
    return (commit_number << _HASH_BITS_KEPT) | first_bits_of_hash
