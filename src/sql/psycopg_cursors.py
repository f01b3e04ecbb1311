"""Our own cursor on any psycopg 3 connection, synchronous or not.

As a rule it prepares no statement. A pooler such as PgBouncer would run it on a connection that
does not have it, and a plan that was made for a small table would be kept for a large one.
"""

import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any, Self
from weakref import WeakSet

import psycopg
from psycopg.rows import tuple_row
from sqlalchemy.util import await_only

from .dialect import Row

_SHORT_LIST = 16
_DIRECT: WeakSet[psycopg.Connection[Any]] = WeakSet()


def note_if_direct(connection: psycopg.Connection[Any], _: object) -> None:
    """For a new connection of our own. A pooler announces a process id that it has made up."""
    if connection.execute("SELECT pg_backend_pid()").fetchone() == (connection.info.backend_pid,):
        connection.prepare_threshold = sys.maxsize  # So only where we ask for it.
        _DIRECT.add(connection)


@lru_cache(maxsize=1024)
def _tables_in(sql: str) -> frozenset[str]:
    return frozenset(re.findall(r"\bexdate_\w+", sql))


class PlainCursor:
    def __init__(self, connection: psycopg.Connection[Any]) -> None:
        self.connection = connection
        self._cursor = psycopg.Cursor(connection, row_factory=tuple_row)
        self._generation = ""
        self._writes: list[tuple[str, Sequence[Any]]] = []  # Held back, to save round trips.
        self._written = frozenset[str]()  # Their tables.

    def keep_plans(self, rows: int) -> None:
        """Until the transaction ends or does bulk work. A log of twice the size gets new ones."""
        if self.connection in _DIRECT:
            self._cursor.execute("SET LOCAL plan_cache_mode = force_generic_plan")
            self._generation = f" -- {rows.bit_length()}"

    def _plan_afresh(self) -> None:
        self._send_writes()
        if self._generation:
            self._cursor.execute("SET LOCAL plan_cache_mode = DEFAULT")
            self._generation = ""

    def execute(self, sql: str, parameters: Sequence[Any] | None = None) -> Self:
        if self._generation and parameters and sql.startswith(("INSERT", "UPDATE")):
            self._writes.append((sql, parameters))
            self._written |= _tables_in(sql)
            return self
        if sql.startswith("ROLLBACK"):
            self._writes, self._written = [], frozenset()
        if not (sql.startswith("SELECT") and self._written.isdisjoint(_tables_in(sql))):
            self._send_writes()
        if self._generation and parameters:
            if all(type(p) is not list or len(p) <= _SHORT_LIST for p in parameters):
                self._cursor.execute(sql + self._generation, parameters, prepare=True)
                return self
            self._plan_afresh()
        self._cursor.execute(sql, parameters, prepare=False)
        return self

    def nextset(self) -> None:
        self._cursor.nextset()

    def _send_writes(self) -> None:
        """As one statement. No row is in two of them, since it is read before it is written."""
        if self._writes:
            writes, self._writes, self._written = self._writes, [], frozenset()
            parts = ", ".join(f"w{n} AS ({sql})" for n, (sql, _) in enumerate(writes))
            parameters = [parameter for _, its in writes for parameter in its]
            self._cursor.execute(f"WITH {parts} SELECT", parameters, prepare=True)

    def fetchall(self) -> list[Row]:
        return self._cursor.fetchall()

    def __iter__(self) -> Iterator[Row]:
        return iter(self.fetchall())

    def copy(self, sql: str, rows: Iterable[Row]) -> None:
        self._plan_afresh()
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

    def nextset(self) -> None:
        self._cursor.nextset()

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
