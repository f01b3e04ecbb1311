"""Our own cursor on any psycopg 3 connection, synchronous or not.

As a rule it prepares no statement. A pooler such as PgBouncer would run it on a connection that
does not have it, and a plan that was made for a small table would be kept for a large one.
"""

import selectors
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Self
from weakref import WeakKeyDictionary

import psycopg
import sqlalchemy as sa
from psycopg.rows import tuple_row
from sqlalchemy.util import await_only

from .dialect import Row

_SHORT_LIST = 16
# A kept plan takes any list to be long, and would scan. Forbidding that would switch JIT on.
_FOR_LITTLE = {"plan_cache_mode": "force_generic_plan", "enable_seqscan": "off", "jit": "off"}
_JUST_NOW = 0.1  # Seconds.
_Selector = getattr(selectors, "PollSelector", selectors.SelectSelector)

_DIRECT: WeakKeyDictionary[psycopg.Connection[Any], int] = WeakKeyDictionary()
"""Our own connections that have no pooler, and the binary digits in the log's size as last seen."""


def watch(engine: sa.Engine) -> None:
    """For an engine of our own."""
    sa.event.listen(engine, "connect", _note_if_direct)
    sa.event.listen(engine, "checkout", _replace_if_dead)
    sa.event.listen(engine, "checkin", lambda _, entry: entry.info.update(used=time.monotonic()))


def _note_if_direct(connection: psycopg.Connection[Any], _: object) -> None:
    """A pooler announces a process id that it has made up."""
    if connection.execute("SELECT pg_backend_pid()").fetchone() == (connection.info.backend_pid,):
        connection.prepare_threshold = sys.maxsize  # So only where we ask for it.
        _DIRECT[connection] = 0


def _replace_if_dead(connection: psycopg.Connection[Any], entry: Any, _: object) -> None:
    """One that was used just now needs no ping, unless the server has said something since."""
    try:
        with _Selector() as selector:
            selector.register(connection, selectors.EVENT_READ)
            if time.monotonic() - entry.info.get("used", 0) > _JUST_NOW or selector.select(0):
                connection.execute("")
    except psycopg.OperationalError as error:
        raise sa.exc.InvalidatePoolError(str(error)) from None


class PlainCursor:
    def __init__(self, connection: psycopg.Connection[Any]) -> None:
        self.connection = connection
        self._cursor = psycopg.Cursor(connection, row_factory=tuple_row)
        self._keeps_plans = False

    def keep_plans(self) -> None:
        """Until the transaction ends or does bulk work. A log of twice the size gets new ones."""
        if self.connection in _DIRECT:
            self.execute("; ".join(f"SET LOCAL {name} = {to}" for name, to in _FOR_LITTLE.items()))
            self._keeps_plans = True

    def note_size(self, rows: int) -> None:
        if self.connection in _DIRECT:
            _DIRECT[self.connection] = rows.bit_length()

    def execute(self, sql: str, parameters: Sequence[Any] | None = None) -> Self:
        if any(type(p) is list and len(p) > _SHORT_LIST for p in parameters or ()):
            self._plan_afresh()
        if self._keeps_plans and parameters:
            self._cursor.execute(f"{sql} -- {_DIRECT[self.connection]}", parameters, prepare=True)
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
