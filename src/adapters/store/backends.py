"""What differs between SQLite and PostgreSQL: locks, catalogues, triggers and errors."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, ClassVar

from ...projections.session import Session

_APPEND_ONLY = "exdate_events is append-only"
BUSY = "another writer held the lock for the whole time-out of {timeout:g} s. Try again"
FULL = "the disk is full or cannot be written. Free some space and try again"
READ_ONLY = "it is read-only"
DAMAGED = "the file is damaged. Restore a backup"
NO_LEDGER = "it is not an exdate ledger"


class SQLite:
    name = "sqlite"
    triggers: ClassVar = [
        f"CREATE TRIGGER exdate_events_no_{verb.lower()} BEFORE {verb} ON exdate_events "
        f"BEGIN SELECT RAISE(ABORT, '{_APPEND_ONLY}'); END"
        for verb in ("UPDATE", "DELETE")
    ]
    _causes: ClassVar = {
        sqlite3.SQLITE_BUSY: BUSY,
        sqlite3.SQLITE_FULL: FULL,
        sqlite3.SQLITE_IOERR: FULL,
        sqlite3.SQLITE_READONLY: READ_ONLY + ", or its folder is",
        sqlite3.SQLITE_NOTADB: NO_LEDGER,
        sqlite3.SQLITE_CANTOPEN: "it cannot be opened. Check its folder and its permissions",
        sqlite3.SQLITE_CORRUPT: DAMAGED,
    }

    def in_transaction(self, connection: Any) -> bool:
        return bool(connection.in_transaction)

    def autocommits(self, connection: Any) -> bool:
        return connection.isolation_level is None or getattr(connection, "autocommit", 0) is True

    def begin(self, session: Session, *, write: bool, ours: bool) -> None:
        session.cursor.execute("BEGIN IMMEDIATE" if write else "BEGIN")

    def lock_within(self, session: Session) -> None:
        """Take the write lock inside a transaction that may have begun without it."""
        try:
            session.cursor.execute("UPDATE exdate_head SET format = format WHERE 0")
        except sqlite3.OperationalError as error:
            if "no such table" not in str(error):
                raise

    def lock_for_creation(self, session: Session) -> None:
        """The write lock already covers it."""

    @contextmanager
    def waiting(self, session: Session, seconds: float) -> Iterator[None]:
        """Use our time-out for a while, on a connection that has the host's."""
        (before,) = session.cursor.execute("PRAGMA busy_timeout").fetchone()
        session.cursor.execute(f"PRAGMA busy_timeout = {round(seconds * 1000)}")
        try:
            yield
        finally:
            session.cursor.execute(f"PRAGMA busy_timeout = {before}")

    def tables(self, session: Session) -> set[str]:
        rows = session.cursor.execute("SELECT name FROM sqlite_master WHERE type = 'table'")
        return {name for (name,) in rows}

    def cause(self, error: Exception) -> str | None:
        return self._causes.get(getattr(error, "sqlite_errorcode", 0) & 0xFF)


def use_wal(session: Session, seconds: float) -> None:
    # A race to switch can fail at once: SQLite skips its busy handler where it might deadlock.
    deadline = time.monotonic() + seconds
    while True:
        try:
            session.cursor.execute("PRAGMA journal_mode = WAL").fetchall()
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.01)


class PostgreSQL:
    name = "postgresql"
    triggers: ClassVar = [
        "CREATE OR REPLACE FUNCTION exdate_refuse() RETURNS trigger LANGUAGE plpgsql AS "
        f"$$ BEGIN RAISE EXCEPTION '{_APPEND_ONLY}'; END $$",
        "CREATE TRIGGER exdate_events_append_only BEFORE UPDATE OR DELETE OR TRUNCATE "
        "ON exdate_events FOR EACH STATEMENT EXECUTE FUNCTION exdate_refuse()",
    ]
    _causes: ClassVar = {
        "55P03": BUSY,
        "53100": FULL,
        "25006": READ_ONLY,
        "40001": "another writer came between. Try again in a new transaction",
    }
    _CREATION_LOCK = int.from_bytes(b"exdt")

    def in_transaction(self, connection: Any) -> bool:
        return connection.info.transaction_status.name != "IDLE"  # type: ignore[no-any-return]

    def autocommits(self, connection: Any) -> bool:
        return bool(connection.autocommit)

    def begin(self, session: Session, *, write: bool, ours: bool) -> None:
        # A writer must see what was committed while it waited; a reader, one snapshot throughout.
        level = "READ COMMITTED" if write else "REPEATABLE READ READ ONLY"
        if session.connection.autocommit:
            session.cursor.execute(f"BEGIN ISOLATION LEVEL {level}")
        elif ours:  # The driver sends the BEGIN.
            session.cursor.execute(f"SET TRANSACTION ISOLATION LEVEL {level}")

    def lock_within(self, session: Session) -> None:
        """Selecting the head row FOR UPDATE takes the lock, in any transaction."""

    def lock_for_creation(self, session: Session) -> None:
        """Before the first write there is no head row to lock."""
        lock = "SELECT pg_advisory_xact_lock(%s, hashtext(current_schema()))"
        session.cursor.execute(lock, [self._CREATION_LOCK])

    @contextmanager
    def waiting(self, session: Session, seconds: float) -> Iterator[None]:
        # Zero would mean for ever. After an error, the rollback restores the setting.
        setting = "SELECT current_setting('lock_timeout'), set_config('lock_timeout', %s, true)"
        before, _ = session.cursor.execute(setting, [f"{max(1, round(seconds * 1000))}"]).fetchone()
        yield
        session.cursor.execute(setting, [before])

    def tables(self, session: Session) -> set[str]:
        # Not to_regclass: its cache can miss a table that was made while we waited for the lock.
        rows = session.cursor.execute(
            "SELECT tablename FROM pg_tables "
            "WHERE tablename IN ('exdate_head', 'exdate_events') "
            "AND schemaname = ANY(current_schemas(false))"
        )
        return {name for (name,) in rows}

    def cause(self, error: Exception) -> str | None:
        return self._causes.get(getattr(error, "sqlstate", None) or "")


Backend = SQLite | PostgreSQL
