"""Inserting, updating and streaming many rows on SQLite."""

import sqlite3
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, closing
from typing import Any

import sqlalchemy as sa

from ..bulk import PAGE, BulkRows, insert_values
from ..driver import Cursor, Row
from ..failures import SUM_TOO_LARGE, Failed
from .cursors import TimedCursor, timed_stream
from .driver import SQLiteDriver


class SQLiteBulkRows(BulkRows):
    def insert(
        self,
        cursor: Cursor,
        table_name: str,
        table: sa.Table,
        rows: Iterable[Row],
        on_conflict: str,
    ) -> None:
        most_parameters = cursor.connection.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER)
        most_rows = min(most_parameters // len(table.columns), PAGE)
        # OR FAIL saves SQLite from keeping a journal to undo just this statement. That would be of
        # no use, because any failure undoes the whole command.
        insert_into = f"INSERT OR FAIL INTO {table_name}"
        try:
            insert_values(
                cursor,
                insert_into,
                rows,
                placeholder="?",
                on_conflict=on_conflict,
                most_rows=most_rows,
            )
        except OverflowError as error:
            # Cancelling all of a position's sales, say, can take its stored total past 64 bits.
            if "SQLite INTEGER" not in str(error):  # It came from the code that makes the rows.
                raise
            raise Failed(SUM_TOO_LARGE) from None

    def update(
        self, cursor: Cursor, table_name: str, table: sa.Table, column: str, rows: Sequence[Row]
    ) -> None:
        key_matches = " AND ".join(f"{key.name} = ?" for key in table.primary_key)
        cursor.executemany(f"UPDATE {table_name} SET {column} = ? WHERE {key_matches}", rows)

    def stream(
        self, cursor: Cursor, sql: str, parameters: Sequence[Any]
    ) -> AbstractContextManager[Iterable[Row]]:
        # A second cursor leaves the session's own free for other statements.
        second_cursor = SQLiteDriver().cursor(cursor.connection)
        if isinstance(cursor, TimedCursor):
            return timed_stream(second_cursor, sql, parameters, cursor.on_sql)
        return closing(second_cursor.execute(sql, parameters))
