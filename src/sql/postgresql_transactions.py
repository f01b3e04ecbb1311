"""PostgreSQL's transactions, locks and failures."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import sqlalchemy as sa

from . import dialect
from .dialect import Dialect, Failed, Failure
from .statements import Cursor, Row

_CREATION_LOCK = int.from_bytes(b"exdt")
_LEAST_STATEMENT_MS = 250  # Enough to take a lock that is free, even with a time-out of zero.
_LEAST_LOCK_MS = 1_000  # For a table, which a vacuum may hold for a moment.
_FAILURES = {
    "55P03": dialect.BUSY,
    "53100": dialect.FULL,
    "42P01": dialect.NO_TABLE,
    "42703": dialect.NO_TABLE,
    "25006": Failure("read_only", "it is read-only"),
    "23505": dialect.CLASH,
    "40001": dialect.CONFLICT,
    "40P01": dialect.CONFLICT,
    "42501": Failure("permission_denied", "{said}"),
    "22P05": Failure(
        "unsupported_database",
        "its encoding cannot hold this text: {said}. Move the ledger to a database in UTF-8, with "
        "backup and restore",
    ),
}
_CANCELLED_BY_A_STANDBY = Failure(
    "standby_not_ready",
    "it is a standby, and cancelled this query to keep up with its primary. Try again, or ask the "
    "primary",
)
_LOST_IN_COMMIT = Failure(
    "outcome_unknown", "no answer came to the commit, so it may or may not be stored"
)
_NOT_CONFIRMED = Failure(
    "outcome_unknown",
    "the primary has the commit, but stopped waiting for its synchronous standby, so a failover "
    "may lose it",
)
_TIMEOUTS = """
    SELECT current_setting('lock_timeout'), current_setting('statement_timeout'),
        set_config('lock_timeout', %s, true), set_config('statement_timeout', %s, true)
"""
_LOCK = """
    SET LOCAL lock_timeout = {}; SET LOCAL statement_timeout = {}; {};
    SET LOCAL lock_timeout = {}; SET LOCAL statement_timeout = DEFAULT
"""
_LIMIT = "SELECT set_config('lock_timeout', '{}', true) WHERE current_setting('lock_timeout') = '0'"
_UNSAFE = """
    SELECT name || ' = off' FROM unnest(ARRAY['synchronous_commit', 'fsync']) AS name
    WHERE current_setting(name) = 'off'
"""


class PostgreSQLTransactions(Dialect):
    def in_transaction(self, connection: Any) -> bool:
        return bool(connection.info.transaction_status.name != "IDLE")

    def is_aborted(self, connection: Any) -> bool:
        return bool(connection.info.transaction_status.name == "INERROR")

    def autocommits(self, connection: Any) -> bool:
        return bool(connection.autocommit)

    def begin(self, cursor: Cursor, *, write: bool, ours: bool) -> None:
        # A writer must see what was committed while it waited; a reader, one snapshot throughout.
        level = "READ COMMITTED" if write else "REPEATABLE READ"
        mode = "READ ONLY" if cursor.connection.read_only or not write else ""
        settings = f"ISOLATION LEVEL {level} {mode}; SET LOCAL jit = off"  # It never pays here.
        if cursor.connection.autocommit:
            cursor.execute(f"BEGIN {settings}")
        elif ours:  # The driver sends the BEGIN.
            cursor.execute(f"SET TRANSACTION {settings}")

    def commit(self, cursor: Cursor, *, has_written: bool) -> None:
        """When its wait for a standby is cancelled, the server reports success, and only warns."""
        if not has_written:
            cursor.execute("COMMIT")
            return
        connection, sources = cursor.connection, []

        def hear(notice: Any) -> None:
            sources.append(notice.source_function)  # Its text depends on the server's language.

        connection.add_notice_handler(hear)
        try:
            cursor.execute("SET LOCAL client_min_messages = warning; COMMIT")
        except self.errors:
            if connection.closed:
                raise Failed(_LOST_IN_COMMIT) from None
            raise
        finally:
            connection.remove_notice_handler(hear)
        if "SyncRepWaitForLSN" in sources:
            raise Failed(_NOT_CONFIRMED)

    def rollback(self, cursor: Cursor) -> None:
        cursor.execute("ROLLBACK")

    def lacks_the_savepoint(self, error: Exception) -> bool:
        return getattr(error, "sqlstate", None) == "3B001"

    def settle(self, connection: Any) -> None:
        from .psycopg_connections import settle

        settle(connection)

    def abandon(self, connection: Any) -> None:
        connection.pgconn.finish()

    def is_standby(self, cursor: Cursor) -> bool:
        return bool(cursor.execute("SELECT 1 WHERE pg_is_in_recovery()").fetchall())

    def unsafe_settings(self, cursor: Cursor) -> list[str]:
        return [setting for (setting,) in cursor.execute(_UNSAFE)]

    def lock_for_creation(self, cursor: Cursor) -> None:
        lock = "SELECT pg_advisory_xact_lock(%s, hashtext(current_schema()))"
        cursor.execute(lock, [_CREATION_LOCK])

    def limit_waits(self, cursor: Cursor, seconds: float) -> list[str]:
        is_set = cursor.execute(_LIMIT.format(_ms(seconds, _LEAST_LOCK_MS))).fetchall()
        return ["SET LOCAL lock_timeout = 0"] if is_set else []

    @contextmanager
    def waiting_to_lock(self, cursor: Cursor, seconds: float) -> Iterator[None]:
        # lock_timeout starts again behind each writer in the queue, so it is no bound by itself.
        # Zero would mean for ever. After an error, the rollback restores the settings.
        ours = [_ms(seconds), _ms(seconds, _LEAST_STATEMENT_MS)]
        ((*before, _, _),) = cursor.execute(_TIMEOUTS, ours).fetchall()
        with _cancelled_as_busy():
            yield
        cursor.execute(_TIMEOUTS, before)

    def lock(self, cursor: Cursor, select: str, seconds: float) -> list[Row]:
        waits = _ms(seconds), _ms(seconds, _LEAST_STATEMENT_MS)
        with _cancelled_as_busy():
            cursor.execute(_LOCK.format(*waits, select, _ms(seconds, _LEAST_LOCK_MS)))
        for _ in waits:  # The results of the settings.
            cursor.nextset()
        rows: list[Row] = cursor.fetchall()
        return rows

    @property
    def errors(self) -> type[Exception]:
        import psycopg

        return psycopg.Error

    def failure(self, error: Exception) -> Failure | None:
        if isinstance(error, sa.exc.TimeoutError):
            return Failure(
                "busy", "all connections stayed in use for the whole time-out. Try again"
            )
        failure = _FAILURES.get(getattr(error, "sqlstate", None) or "")
        source = getattr(getattr(error, "diag", None), "source_function", None) or ""
        is_by_recovery = failure is dialect.CONFLICT and "Interrupt" in source
        return _CANCELLED_BY_A_STANDBY if is_by_recovery else failure


def _ms(seconds: float, least: int = 1) -> str:
    return str(max(least, round(seconds * 1000)))


@contextmanager
def _cancelled_as_busy() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if getattr(error, "sqlstate", None) == "57014":
            raise Failed(dialect.BUSY) from None
        raise
