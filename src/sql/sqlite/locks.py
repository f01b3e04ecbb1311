"""SQLite's write lock, which covers the whole database and is taken when a write begins."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from ..driver import Cursor
from ..locks import Locks


class SQLiteLocks(Locks):
    @contextmanager
    def waiting_to_begin(self, cursor: Cursor, seconds: float | None) -> Iterator[None]:
        if seconds is None:
            yield
            return
        (previous_timeout,) = cursor.execute("PRAGMA busy_timeout").fetchone()
        cursor.execute(f"PRAGMA busy_timeout = {round(seconds * 1000)}")
        try:
            yield
        finally:
            cursor.execute(f"PRAGMA busy_timeout = {previous_timeout}")

    def lock_in_open_transaction(self, cursor: Cursor) -> None:
        # An UPDATE takes the write lock even if it matches no row. `format` is just any column.
        try:
            cursor.execute("UPDATE exdate_head SET format = format WHERE 0")
        except sqlite3.OperationalError as error:
            if "no such table" not in str(error):  # The first write has yet to create it.
                raise
