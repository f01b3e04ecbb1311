"""Timing each SQL statement, for a host that has asked to see them.

A session with a hook gets a cursor that times its statements. One with none gets the plain cursor,
so it pays nothing for this.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import perf_counter

SqlHook = Callable[[str, float], object]
"""A function that is called after each statement, with its text and the seconds that it took."""


@contextmanager
def timed(sql: str, on_sql: SqlHook) -> Iterator[None]:
    """Report the block as one statement, whether it succeeds or fails."""
    started_at = perf_counter()
    try:
        yield
    finally:
        on_sql(sql, perf_counter() - started_at)
