"""Our own cursor on any psycopg 3 connection, synchronous or not.

As a rule it prepares no statement. A pooler such as PgBouncer would run it on a connection that
does not have it, and a plan that was made for a small table would be kept for a large one.
"""

import re
import selectors
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import count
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


@lru_cache(maxsize=1024)
def _tables_in(sql: str) -> frozenset[str]:
    return frozenset(re.findall(r"\bexdate_\w+", sql))


@lru_cache(maxsize=1024)
def _numbered(sql: str) -> str:
    numbers = count(1)
    return re.sub("%[s%]", lambda mark: "%" if mark[0] == "%%" else f"${next(numbers)}", sql)


class PlainCursor:
    def __init__(self, connection: psycopg.Connection[Any]) -> None:
        self.connection = connection
        self._cursor = psycopg.Cursor(connection, row_factory=tuple_row)
        self._keeps_plans = False
        self._soon: list[str] = []  # These two are held back, to save round trips.
        self._writes: list[tuple[str, Sequence[Any]]] = []
        self._written = frozenset[str]()  # Their tables.

    def keep_plans(self) -> None:
        """Until the transaction ends or does bulk work. A log of twice the size gets new ones."""
        if self.connection in _DIRECT:
            self._soon += [f"SET LOCAL {name} = {value}" for name, value in _FOR_LITTLE.items()]
            self._keeps_plans = True

    def note_size(self, rows: int) -> None:
        if self.connection in _DIRECT:
            _DIRECT[self.connection] = rows.bit_length()

    def execute_soon(self, sql: str) -> None:
        """With the next statement, on a connection that nobody else can look at."""
        if self.connection in _DIRECT:
            self._soon.append(sql)
        else:
            self.execute(sql)

    def execute(self, sql: str, parameters: Sequence[Any] | None = None) -> Self:
        if self._keeps_plans and parameters and sql.startswith(("INSERT", "UPDATE")):
            self._writes.append((sql, parameters))
            self._written |= _tables_in(sql)
            return self
        if sql.startswith("ROLLBACK"):
            self._writes, self._written = [], frozenset()
        if not (sql.startswith("SELECT") and self._written.isdisjoint(_tables_in(sql))):
            self._send_writes()
        if self._keeps_plans and parameters:
            if all(type(p) is not list or len(p) <= _SHORT_LIST for p in parameters):
                self._send(f"{sql} -- {_DIRECT[self.connection]}", parameters, prepare=True)
                return self
            self._plan_afresh()
        self._send(sql, parameters)
        return self

    def _send(self, sql: str, parameters: Sequence[Any] | None, *, prepare: bool = False) -> None:
        if parameters:  # Then it must go alone.
            self._catch_up()
        soon, self._soon = self._soon, []
        self._cursor.execute("; ".join([*soon, sql]), parameters, prepare=prepare)
        for _ in soon:
            self._cursor.nextset()

    def _catch_up(self) -> None:
        if self._soon:
            self._send(self._soon.pop(), None)

    def _plan_afresh(self) -> None:
        self._send_writes()
        if self._keeps_plans:
            self._soon += [f"SET LOCAL {name} = DEFAULT" for name in _FOR_LITTLE]
            self._keeps_plans = False
        self._catch_up()

    def nextset(self) -> None:
        self._cursor.nextset()

    def _send_writes(self) -> None:
        """As one statement. No row is in two of them, since it is read before it is written."""
        if self._writes:
            writes, self._writes, self._written = self._writes, [], frozenset()
            parts = ", ".join(f"w{n} AS ({sql})" for n, (sql, _) in enumerate(writes))
            parameters = [parameter for _, its in writes for parameter in its]
            self._catch_up()
            raw = psycopg.RawCursor(self.connection)  # Any other would parse so long a one afresh.
            raw.execute(_numbered(f"WITH {parts} SELECT"), parameters, prepare=True)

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

    execute_soon = execute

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
