"""A SQLite cursor that reports each statement, with its duration.

SQLite does most of a query's work as its rows are fetched. So the fetching is timed too.
"""

import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from time import perf_counter
from typing import Any, Self

from ..driver import Row
from ..timing import SqlHook, timed


class TimedCursor:
    """Stands in for a `sqlite3.Cursor`. Like a PostgreSQL cursor, it fetches all rows at once."""

    def __init__(self, cursor: sqlite3.Cursor, on_sql: SqlHook) -> None:
        self.connection = cursor.connection
        self.on_sql = on_sql
        self._cursor = cursor
        self._rows: Iterator[Row] = iter(())

    def execute(self, sql: str, parameters: Sequence[Any] = ()) -> Self:
        with timed(sql, self.on_sql):
            self._rows = iter(self._cursor.execute(sql, parameters).fetchall())
        return self

    def executemany(self, sql: str, rows: Iterable[Row]) -> None:
        with timed(sql, self.on_sql):
            self._cursor.executemany(sql, rows)

    def fetchone(self) -> Row | None:
        return next(self._rows, None)

    def fetchall(self) -> list[Row]:
        return list(self._rows)

    def __iter__(self) -> Iterator[Row]:
        return self._rows


@contextmanager
def timed_stream(
    cursor: sqlite3.Cursor, sql: str, parameters: Sequence[Any], on_sql: SqlHook
) -> Iterator[Iterable[Row]]:
    """Give a query's rows one at a time, and report the query when the block ends.

    Its duration is the time spent in SQLite, without that which the block spends on the rows.
    """
    seconds = 0.0

    def timed_step(step: Callable[[], Any]) -> Any:
        nonlocal seconds
        started_at = perf_counter()
        try:
            return step()
        finally:
            seconds += perf_counter() - started_at

    try:
        with closing(cursor):
            timed_step(partial(cursor.execute, sql, parameters))
            yield iter(partial(timed_step, cursor.fetchone), None)  # Until there is no row.
    finally:
        on_sql(sql, seconds)
