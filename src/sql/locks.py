"""Taking the ledger's one write lock, and bounding every wait by exdate's time-out.

SQLite locks the whole database when a write begins. PostgreSQL begins at once, and a writer then
locks the one row of `exdate_head`. So each database needs only some of the methods of `Locks`, and
the others do nothing.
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
        """Limit the wait for any lock in this transaction. Return the statements that undo that."""
        return []

    def lock_rows(self, cursor: Cursor, select: str, seconds: float) -> list[Row]:
        """Run a SELECT that locks, waiting up to `seconds`. Use it only on exdate's own engine."""
        rows: list[Row] = cursor.execute(select).fetchall()
        return rows

    def lock_in_open_transaction(self, cursor: Cursor) -> None:
        """Prepare to write inside a transaction that has already begun."""
        return

    def lock_for_creation(self, cursor: Cursor) -> None:
        """Keep other writers out while there is no head row to lock."""
        return
