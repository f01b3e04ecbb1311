"""Our own cursor on any psycopg 3 connection, synchronous or not.

As a rule it prepares no statement. A pooler such as PgBouncer would run it on a connection that
does not have it, and a plan that was made for a small table would be kept for a large one.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Self

import psycopg
from psycopg.rows import tuple_row
from sqlalchemy.util import await_only

from .psycopg_connections import OwnConnection
from .statements import Row

_SHORT_LIST = 16
# A kept plan takes any list to be long, and would scan.
_FOR_LITTLE = {"plan_cache_mode": "force_generic_plan", "enable_seqscan": "off"}


class PlainCursor:
    def __init__(self, connection: psycopg.Connection[Any]) -> None:
        self.connection = connection
        self._cursor = psycopg.Cursor(connection, row_factory=tuple_row)
        self._keeps_plans = False

    def keep_plans(self) -> None:
        """Until the transaction ends or does bulk work. A log of twice the size gets new ones."""
        if getattr(self.connection, "is_direct", False):
            self.execute("; ".join(f"SET LOCAL {name} = {to}" for name, to in _FOR_LITTLE.items()))
            self._keeps_plans = True

    def note_size(self, rows: int) -> None:
        if isinstance(self.connection, OwnConnection):
            self.connection.log_digits = rows.bit_length()

    def execute(self, sql: str, parameters: Sequence[Any] | None = None) -> Self:
        if any(type(p) is list and len(p) > _SHORT_LIST for p in parameters or ()):
            self._plan_afresh()
        if self._keeps_plans and parameters:
            size = getattr(self.connection, "log_digits", 0)
            self._cursor.execute(f"{sql} -- {size}", parameters, prepare=True)
        else:
            self._cursor.execute(sql, parameters, prepare=False)
        return self

    def _plan_afresh(self) -> None:
        if self._keeps_plans:
            self._keeps_plans = False
            self.execute("; ".join(f"SET LOCAL {name} = DEFAULT" for name in _FOR_LITTLE))

    def nextset(self) -> None:
        self._cursor.nextset()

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
