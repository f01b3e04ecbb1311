"""exdate's cursors, for any psycopg 3 connection, synchronous or not.

As a rule they prepare no statement. A pooler such as PgBouncer would run it on a connection that
does not have it, and a plan that was made for a small table would be kept for a large one. The
exception is a small write on a direct connection of exdate's own: see `PlainCursor.keep_plans`.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Self

import psycopg
from psycopg.rows import tuple_row
from sqlalchemy.util import await_only

from ..driver import Row
from ..failures import NOT_UTF8, Failed
from ..timing import SqlHook, timed
from .connections import OwnConnection

_MOST_ROWS_FOR_A_KEPT_PLAN = 256  # A commit that a hundred batched trades share has fewer.
_SETTINGS_FOR_KEPT_PLANS = {
    "plan_cache_mode": "force_generic_plan",
    "enable_seqscan": "off",  # A kept plan takes any list to be long, and would choose to scan.
}
_USE_KEPT_PLANS = "; ".join(
    f"SET LOCAL {name} = {value}" for name, value in _SETTINGS_FOR_KEPT_PLANS.items()
)
_STOP_USING_KEPT_PLANS = "; ".join(
    f"SET LOCAL {name} = DEFAULT" for name in _SETTINGS_FOR_KEPT_PLANS
)


class PlainCursor:
    """A cursor on a synchronous connection."""

    def __init__(self, connection: psycopg.Connection[Any]) -> None:
        self.connection = connection
        self._cursor = psycopg.Cursor(connection, row_factory=tuple_row)
        self._keeps_plans = False

    def keep_plans(self) -> None:
        """Prepare statements and reuse their plans, until the transaction ends or does bulk work.

        Each time that the log doubles in size, new plans are made.
        """
        if getattr(self.connection, "is_direct", False):
            self.execute(_USE_KEPT_PLANS)
            self._keeps_plans = True

    def note_log_size(self, rows: int) -> None:
        if isinstance(self.connection, OwnConnection):
            self.connection.log_size_bits = rows.bit_length()

    def execute(self, sql: str, parameters: Sequence[Any] | None = None) -> Self:
        if self._keeps_plans and parameters and _has_a_long_list(parameters):
            self._stop_keeping_plans()
        if self._keeps_plans and parameters:
            # A statement is prepared once for each text, so a new comment gets a new plan.
            log_size_bits = getattr(self.connection, "log_size_bits", 0)
            self._cursor.execute(f"{sql} -- {log_size_bits}", parameters, prepare=True)
        else:
            self._cursor.execute(sql, parameters, prepare=False)
        return self

    def _stop_keeping_plans(self) -> None:
        if self._keeps_plans:
            self._keeps_plans = False
            self.execute(_STOP_USING_KEPT_PLANS)

    def nextset(self) -> None:
        self._cursor.nextset()

    def fetchall(self) -> list[Row]:
        try:
            return self._cursor.fetchall()
        except UnicodeDecodeError:  # The server sends stored text without checking it.
            raise Failed(NOT_UTF8) from None

    def __iter__(self) -> Iterator[Row]:
        return iter(self.fetchall())

    def copy(self, sql: str, rows: Iterable[Row]) -> None:
        with self._cursor.copy(sql) as copy:
            for row in rows:
                copy.write_row(row)
        if self._cursor.rowcount > _MOST_ROWS_FOR_A_KEPT_PLAN:
            self._stop_keeping_plans()


class AwaitingCursor:
    """A cursor on an asyncio connection, with the same blocking methods as `PlainCursor`.

    It works only inside SQLAlchemy's `run_sync`, which lets the event loop run during each wait.
    """

    def __init__(self, connection: psycopg.AsyncConnection[Any]) -> None:
        self.connection = connection
        self._cursor = psycopg.AsyncCursor(connection, row_factory=tuple_row)

    def execute(self, sql: str, parameters: Sequence[Any] | None = None) -> Self:
        await_only(self._cursor.execute(sql, parameters, prepare=False))
        return self

    def nextset(self) -> None:
        self._cursor.nextset()

    def fetchall(self) -> list[Row]:
        try:
            return await_only(self._cursor.fetchall())
        except UnicodeDecodeError:
            raise Failed(NOT_UTF8) from None

    def __iter__(self) -> Iterator[Row]:
        return iter(self.fetchall())

    def copy(self, sql: str, rows: Iterable[Row]) -> None:
        async def send() -> None:
            async with self._cursor.copy(sql) as copy:
                for row in rows:
                    await copy.write_row(row)

        await_only(send())


class _Timing:
    """Makes a cursor report each statement. List it before the cursor's class, as a base."""

    def __init__(self, connection: Any, on_sql: SqlHook) -> None:
        super().__init__(connection)  # type: ignore[call-arg]
        self._on_sql = on_sql

    def execute(self, sql: str, parameters: Sequence[Any] | None = None) -> Self:
        with timed(sql, self._on_sql):
            super().execute(sql, parameters)  # type: ignore[misc]
        return self

    def copy(self, sql: str, rows: Iterable[Row]) -> None:
        with timed(sql, self._on_sql):
            super().copy(sql, rows)  # type: ignore[misc]


class _TimedPlainCursor(_Timing, PlainCursor):
    pass


class _TimedAwaitingCursor(_Timing, AwaitingCursor):
    pass


def timed_cursor_on(connection: Any, on_sql: SqlHook) -> PlainCursor | AwaitingCursor:
    """Return the kind of cursor that suits a connection, and have it report each statement."""
    if isinstance(connection, psycopg.AsyncConnection):
        return _TimedAwaitingCursor(connection, on_sql)
    return _TimedPlainCursor(connection, on_sql)


def cursor_on(connection: Any) -> PlainCursor | AwaitingCursor:
    """Return the kind of cursor that suits a connection."""
    if isinstance(connection, psycopg.AsyncConnection):
        return AwaitingCursor(connection)
    return PlainCursor(connection)


def _has_a_long_list(parameters: Sequence[Any]) -> bool:
    return any(
        type(value) is list and len(value) > _MOST_ROWS_FOR_A_KEPT_PLAN for value in parameters
    )
