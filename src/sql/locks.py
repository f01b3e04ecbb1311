"""Taking the ledger's one write lock, and bounding every wait by exdate's time-out.

SQLite locks the whole database when a write begins. PostgreSQL begins at once, and a writer then
locks the one row of `exdate_head`. So each database needs only some of the methods of `Locks`, and
the others do nothing:

    SQLite        waiting_to_begin, lock_in_open_transaction
    PostgreSQL    limit_waits, waiting_to_lock, lock_for_creation, lock_rows

On PostgreSQL, a writer on exdate's own engine locks the head with `lock_rows`, in one round trip,
once it knows where the ledger is. Before that, and always on a host's connection, it locks within
`waiting_to_lock`, which then restores the connection's own time-outs. `limit_waits` covers the rest
of the transaction, such as a wait for a table that is being altered.
"""

from contextlib import AbstractContextManager, nullcontext

from .driver import Cursor, Row


class Locks:
    """Takes a database's locks, and limits how long they are waited for."""

    def waiting_to_begin(
        self, cursor: Cursor, seconds: float | None
    ) -> AbstractContextManager[None]:
        """Limit the wait to begin a write, within the block. None keeps the connection's limit."""
        return nullcontext()

    def waiting_to_lock(self, cursor: Cursor, seconds: float) -> AbstractContextManager[None]:
        """Limit the wait of each statement that takes a lock, within the block."""
        return nullcontext()

    def limit_waits(self, cursor: Cursor, seconds: float) -> list[str]:
        """Limit the wait for any lock in this transaction, unless the connection has a limit.

        Returns the statements that undo that, for a transaction that the host will go on using.
        """
        return []

    def lock_rows(self, cursor: Cursor, select: str, seconds: float) -> list[Row]:
        """Run a SELECT that locks, waiting up to `seconds`. Use it only on exdate's own engine."""
        rows: list[Row] = cursor.execute(select).fetchall()
        return rows

    def lock_in_open_transaction(self, cursor: Cursor) -> None:
        """Take the write lock that `begin` would have taken, in a transaction that is open."""
        return

    def lock_for_creation(self, cursor: Cursor) -> None:
        """Keep other writers out while there is no head row to lock."""
        return
