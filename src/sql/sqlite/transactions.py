"""Beginning and ending transactions on SQLite.

From Python 3.12 a connection has an `autocommit` attribute. If that is False, the driver always
keeps a transaction open. It must then end each one itself, so that it can begin the next.
"""

import sqlite3
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from ..driver import Cursor
from ..timing import timed
from ..transactions import TransactionControl
from .cursors import TimedCursor


class SQLiteTransactionControl(TransactionControl):
    def is_open(self, connection: Any) -> bool:
        return bool(connection.in_transaction)

    def autocommits(self, connection: Any) -> bool:
        autocommit = getattr(connection, "autocommit", None)
        if isinstance(autocommit, bool):
            return autocommit
        return connection.isolation_level is None

    def begin(self, cursor: Cursor, *, write: bool, stays_open: bool) -> None:
        cursor.execute("BEGIN IMMEDIATE" if write else "BEGIN")

    def commit(self, cursor: Cursor, *, has_written: bool) -> None:
        try:
            if _driver_keeps_one_open(cursor.connection):
                with _reported(cursor, "COMMIT"):
                    cursor.connection.commit()
            else:
                cursor.execute("COMMIT")
        except sqlite3.DatabaseError as error:
            # SQLite will not commit a transaction that has met damage, even one that only read. A
            # check that went on after meeting it has its result, which must not be lost.
            if has_written or getattr(error, "sqlite_errorcode", None) != sqlite3.SQLITE_CORRUPT:
                raise
            if self.is_open(cursor.connection):
                self.rollback(cursor)

    def rollback(self, cursor: Cursor) -> None:
        if _driver_keeps_one_open(cursor.connection):
            with _reported(cursor, "ROLLBACK"):
                cursor.connection.rollback()
        else:
            cursor.execute("ROLLBACK")

    def abandon(self, connection: Any) -> None:
        connection.close()


def _reported(cursor: Cursor, sql: str) -> AbstractContextManager[None]:
    """Tell a timed cursor's hook of a statement that the driver sends by itself."""
    return timed(sql, cursor.on_sql) if isinstance(cursor, TimedCursor) else nullcontext()


def _driver_keeps_one_open(connection: Any) -> bool:
    return getattr(connection, "autocommit", None) is False
