"""Our own cursor on any psycopg 3 connection, synchronous or not.

It never prepares a statement. A pooler such as PgBouncer would run it on a connection that does
not have it, and a plan that was made for a small table would be kept for a large one.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Self

import psycopg
from psycopg.rows import tuple_row
from sqlalchemy.util import await_only

from .dialect import Row


class PlainCursor:
    def __init__(self, connection: psycopg.Connection[Any]) -> None:
        self.connection = connection
        self._cursor = psycopg.Cursor(connection, row_factory=tuple_row)

    def execute(self, sql: str, parameters: Sequence[Any] | None = None) -> Self:
        self._cursor.execute(sql, parameters, prepare=False)
        return self

    def fetchall(self) -> list[Row]:
        return self._cursor.fetchall()

    def __iter__(self) -> Iterator[Row]:
        return iter(self.fetchall())

    def copy(self, sql: str, rows: Iterable[Row]) -> None:
        with self._cursor.copy(sql) as copy:
            for row in rows:
                copy.write_row(row)


class AwaitingCursor:
    """For use inside SQLAlchemy's `run_sync`, which lets the event loop run while we wait."""

    def __init__(self, connection: psycopg.AsyncConnection[Any]) -> None:
        self.connection = connection
        self._cursor = psycopg.AsyncCursor(connection, row_factory=tuple_row)

    def execute(self, sql: str, parameters: Sequence[Any] | None = None) -> Self:
        await_only(self._cursor.execute(sql, parameters, prepare=False))
        return self

    def fetchall(self) -> list[Row]:
        return await_only(self._cursor.fetchall())

    def __iter__(self) -> Iterator[Row]:
        return iter(self.fetchall())

    def copy(self, sql: str, rows: Iterable[Row]) -> None:
        async def send() -> None:
            async with self._cursor.copy(sql) as copy:
                for row in rows:
                    await copy.write_row(row)

        await_only(send())


def cursor_on(connection: Any) -> PlainCursor | AwaitingCursor:
    if isinstance(connection, psycopg.AsyncConnection):
        return AwaitingCursor(connection)
    return PlainCursor(connection)
