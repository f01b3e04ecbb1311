"""PostgreSQL's write lock, which is on the head row, and the time-outs that bound a wait for it.

`lock_timeout` starts again behind each writer in the queue, so by itself it is no bound. While the
lock is being taken, `statement_timeout` is set too. Every setting lasts only for the transaction.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from ..driver import Cursor, Row
from ..failures import BUSY, Failed
from ..locks import Locks

_CREATION_LOCK_KEY = int.from_bytes(b"exdt")
_QUERY_CANCELED = "57014"  # The SQLSTATE that `statement_timeout` gives.

# The shortest time-outs, in milliseconds.
_LEAST_LOCK_MS = 1  # Zero would mean for ever.
_LEAST_STATEMENT_MS = 250  # Enough to take a lock that is free, even with a time-out of zero.
_LEAST_TABLE_LOCK_MS = 1_000  # A vacuum may hold a table for a moment.

_SWAP_TIMEOUTS = """
    SELECT current_setting('lock_timeout'), current_setting('statement_timeout'),
        set_config('lock_timeout', %s, true), set_config('statement_timeout', %s, true)
"""
# Bound the wait, take the write lock, and then set the limits for the rest of the transaction.
_LOCK_IN_ONE_ROUND_TRIP = """
    SET LOCAL lock_timeout = {lock_ms}; SET LOCAL statement_timeout = {statement_ms}; {select};
    SET LOCAL lock_timeout = {table_lock_ms}; SET LOCAL statement_timeout = DEFAULT
"""
_LIMIT_IF_UNLIMITED = (
    "SELECT set_config('lock_timeout', '{lock_ms}', true) "
    "WHERE current_setting('lock_timeout') = '0'"
)


class PostgreSQLLocks(Locks):
    @contextmanager
    def waiting_to_lock(self, cursor: Cursor, seconds: float) -> Iterator[None]:
        lock_ms = _milliseconds(seconds, _LEAST_LOCK_MS)
        statement_ms = _milliseconds(seconds, _LEAST_STATEMENT_MS)
        (row,) = cursor.execute(_SWAP_TIMEOUTS, [lock_ms, statement_ms]).fetchall()
        previous_timeouts = list(row[:2])
        with _cancellation_as_busy():
            yield
        # After an error, the rollback restores the settings.
        cursor.execute(_SWAP_TIMEOUTS, previous_timeouts)

    def limit_waits(self, cursor: Cursor, seconds: float) -> list[str]:
        lock_ms = _milliseconds(seconds, _LEAST_TABLE_LOCK_MS)
        was_unlimited = cursor.execute(_LIMIT_IF_UNLIMITED.format(lock_ms=lock_ms)).fetchall()
        return ["SET LOCAL lock_timeout = 0"] if was_unlimited else []

    def lock_rows(self, cursor: Cursor, select: str, seconds: float) -> list[Row]:
        script = _LOCK_IN_ONE_ROUND_TRIP.format(
            lock_ms=_milliseconds(seconds, _LEAST_LOCK_MS),
            statement_ms=_milliseconds(seconds, _LEAST_STATEMENT_MS),
            select=select,
            table_lock_ms=_milliseconds(seconds, _LEAST_TABLE_LOCK_MS),
        )
        with _cancellation_as_busy():
            cursor.execute(script)
        # Skip the results of the two SET statements that come before the SELECT.
        cursor.nextset()
        cursor.nextset()
        rows: list[Row] = cursor.fetchall()
        return rows

    def lock_for_creation(self, cursor: Cursor) -> None:
        lock = "SELECT pg_advisory_xact_lock(%s, hashtext(current_schema()))"
        cursor.execute(lock, [_CREATION_LOCK_KEY])


def _milliseconds(seconds: float, least_ms: int) -> str:
    return str(max(least_ms, round(seconds * 1000)))


@contextmanager
def _cancellation_as_busy() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if getattr(error, "sqlstate", None) == _QUERY_CANCELED:
            raise Failed(BUSY) from None
        raise
