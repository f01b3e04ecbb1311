"""Beginning and ending transactions on PostgreSQL."""

from typing import Any

from ..driver import Cursor
from ..failures import Failed, Failure
from ..transactions import TransactionControl
from .failures import PostgreSQLFailureTranslator

_LOST_IN_COMMIT = Failure(
    "outcome_unknown", "no answer came to the commit, so it may or may not be stored"
)
_LOST_WAITING_FOR_STANDBY = Failure(
    "outcome_unknown",
    "its synchronous standby is not confirming commits, so this one got no answer, and may or may "
    "not be stored",
)
_NOT_CONFIRMED_BY_STANDBY = Failure(
    "outcome_unknown",
    "the primary has the commit, but stopped waiting for its synchronous standby, so a failover "
    "may lose it",
)
_WAIT_FOR_STANDBY = "SyncRepWaitForLSN"  # The server's C function that waits.


class PostgreSQLTransactionControl(TransactionControl):
    def is_open(self, connection: Any) -> bool:
        return bool(connection.info.transaction_status.name != "IDLE")

    def is_aborted(self, connection: Any) -> bool:
        return bool(connection.info.transaction_status.name == "INERROR")

    def autocommits(self, connection: Any) -> bool:
        return bool(connection.autocommit)

    def begin(self, cursor: Cursor, *, write: bool, stays_open: bool) -> None:
        # A writer must see what was committed while it waited for the lock. A reader must see one
        # snapshot throughout.
        level = "READ COMMITTED" if write else "REPEATABLE READ"
        mode = "READ ONLY" if cursor.connection.read_only or not write else ""
        # Just-in-time compilation never pays for itself on exdate's queries.
        settings = f"ISOLATION LEVEL {level} {mode}; SET LOCAL jit = off"
        if cursor.connection.autocommit:
            cursor.execute(f"BEGIN {settings}")
        elif not stays_open:
            # The driver sends the BEGIN. A transaction that the host will go on using is left with
            # the host's own settings.
            cursor.execute(f"SET TRANSACTION {settings}")

    def commit(self, cursor: Cursor, *, has_written: bool) -> None:
        if not has_written:
            cursor.execute("COMMIT")
            return

        # If the server's wait for a synchronous standby is cancelled, it reports success and only
        # sends a warning. That is known by its source, because its text depends on the language.
        connection = cursor.connection
        notice_sources = []

        def note_source(notice: Any) -> None:
            notice_sources.append(notice.source_function)

        is_own_connection = hasattr(connection, "is_committing")
        connection.add_notice_handler(note_source)
        try:
            if is_own_connection:
                connection.is_committing = True
                connection.found_standby_down = False
            cursor.execute("SET LOCAL client_min_messages = warning; COMMIT")
        except PostgreSQLFailureTranslator().driver_error:
            if not connection.closed:
                raise
            if is_own_connection and connection.found_standby_down:
                raise Failed(_LOST_WAITING_FOR_STANDBY) from None
            raise Failed(_LOST_IN_COMMIT) from None
        finally:
            if is_own_connection:
                connection.is_committing = False
            connection.remove_notice_handler(note_source)
        if _WAIT_FOR_STANDBY in notice_sources:
            raise Failed(_NOT_CONFIRMED_BY_STANDBY)

    def rollback(self, cursor: Cursor) -> None:
        cursor.execute("ROLLBACK")

    def finish_interrupted_statement(self, connection: Any) -> None:
        from .connections import drain

        drain(connection)

    def abandon(self, connection: Any) -> None:
        connection.pgconn.finish()
