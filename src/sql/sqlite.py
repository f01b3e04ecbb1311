"""SQLite, through Python's own driver."""

import json
import sqlite3
import time
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager
from typing import Any

import sqlalchemy as sa
from sqlalchemy.ext.compiler import compiles

from . import dialect, expressions
from .dialect import Dialect, Failed, Failure, Location
from .statements import PAGE, Cursor, Row

_CACHE_KIB = 64 * 1024
_FAILURES = {
    sqlite3.SQLITE_BUSY: dialect.BUSY,
    sqlite3.SQLITE_CONSTRAINT: dialect.CLASH,
    sqlite3.SQLITE_FULL: dialect.FULL,
    sqlite3.SQLITE_IOERR: dialect.FULL,
    sqlite3.SQLITE_NOTADB: dialect.NO_LEDGER,
    sqlite3.SQLITE_READONLY: Failure("read_only", "it is read-only, or its folder is"),
    sqlite3.SQLITE_CANTOPEN: Failure(
        "storage_failed", "it cannot be opened. Check its folder and its permissions"
    ),
    sqlite3.SQLITE_CORRUPT: Failure("damaged", "the file is damaged. Restore a backup"),
}


@compiles(expressions.among, "sqlite")
def _among(element: expressions.among, compiler: Any, **options: Any) -> str:
    column, parameter = (compiler.process(part, **options) for part in element.clauses)
    return f"{column} IN (SELECT value FROM json_each({parameter}))"


@compiles(expressions.list_rows, "sqlite")
def _list_rows(element: expressions.list_rows, compiler: Any, **options: Any) -> str:
    return f"json_each({compiler.process(element.clauses, **options)})"


@compiles(expressions.as_bytes, "sqlite")
def _as_bytes(element: expressions.as_bytes, compiler: Any, **options: Any) -> str:
    return f"CAST({compiler.process(element.clauses, **options)} AS BLOB)"


@compiles(expressions.as_line, "sqlite")
def _as_line(element: expressions.as_line, compiler: Any, **options: Any) -> str:
    names = [compiler.process(column, **options) for column in element.clauses]
    types = ("integer" if isinstance(c.type, sa.Integer) else "text" for c in element.clauses)
    typed = " AND ".join(f"typeof({n}) = '{t}'" for n, t in zip(names, types, strict=True))
    line = " || '\t' || ".join(names)
    return f"CASE WHEN {typed} THEN {line} ELSE '' END"


@compiles(expressions.joined, "sqlite")
def _joined(element: expressions.joined, compiler: Any, **options: Any) -> str:
    # A range of keys is walked in their order. Any other would fail a hash, and never pass one.
    text, _ = (compiler.process(part, **options) for part in element.clauses)
    return f"CAST(group_concat({text}, '') AS BLOB)"


@compiles(expressions.last_part, "sqlite")
def _last_part(element: expressions.last_part, compiler: Any, **options: Any) -> str:
    column = compiler.process(element.clauses, **options)
    return f"substr({column}, length(rtrim({column}, replace({column}, ':', ''))) + 1)"


class SQLite(Dialect):
    name, driver, paramstyle = "sqlite", "pysqlite", "qmark"
    keeps_rows_in_key_order = True

    def engine(self, url: sa.URL, timeout: float) -> sa.Engine:
        options = {"timeout": timeout, "isolation_level": None}
        return _tuned(sa.create_engine(url, connect_args=options, max_overflow=-1))

    def scratch_engine(self) -> sa.Engine:
        """A private database, which SQLite spills to a nameless file only if it grows large."""

        def connect() -> sqlite3.Connection:
            return sqlite3.connect("", isolation_level=None, check_same_thread=False)

        return _tuned(sa.create_engine("sqlite://", creator=connect, poolclass=sa.StaticPool))

    def cursor(self, connection: Any) -> Cursor:
        if connection.text_factory is not str:
            raise Failed(
                Failure("unsupported_database", "its connection's text_factory must be str")
            )
        cursor = connection.cursor()
        cursor.row_factory = None
        return cursor

    def list_parameter(self, values: Collection[Any]) -> object:
        return json.dumps(list(values))

    def insert(
        self, cursor: Cursor, name: str, table: sa.Table, rows: Iterable[Row], on_conflict: str
    ) -> None:
        # OR FAIL saves a statement journal, of no use to us: any failure undoes the whole command.
        room = cursor.connection.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER) // len(
            table.columns
        )
        into = f"INSERT OR FAIL INTO {name}"
        dialect.insert_values(cursor, into, "?", rows, on_conflict, min(room, PAGE))

    def update(
        self, cursor: Cursor, name: str, table: sa.Table, column: str, rows: Sequence[Row]
    ) -> None:
        key = " AND ".join(f"{part.name} = ?" for part in table.primary_key)
        cursor.executemany(f"UPDATE {name} SET {column} = ? WHERE {key}", rows)

    def stream(
        self, cursor: Cursor, sql: str, parameters: Sequence[Any]
    ) -> AbstractContextManager[Iterable[Row]]:
        return closing(self.cursor(cursor.connection).execute(sql, parameters))

    def locate(self, cursor: Cursor, schema: str | None = None) -> Location:
        names = frozenset(name for (name,) in cursor.execute("SELECT name FROM sqlite_master"))
        (encoding,) = cursor.execute("PRAGMA encoding").fetchone()
        if encoding != "UTF-8":  # The hashes cover UTF-8, and the queries sort by it.
            raise Failed(
                Failure("unsupported_database", f"it is in {encoding}, and a ledger needs UTF-8")
            )
        return Location(None, names)

    def append_only(self, prefix: str, table: str) -> list[str]:
        # REPLACE deletes without firing a delete trigger, unless the connection asks for that.
        replaces = (
            f"WHEN EXISTS (SELECT 1 FROM {table} WHERE id = NEW.id) OR EXISTS (SELECT 1 FROM "
            f"{table} "
            "WHERE originator_id = NEW.originator_id AND originator_version = "
            "NEW.originator_version)"
        )
        return [
            f"CREATE TRIGGER IF NOT EXISTS {table}_no_{name} BEFORE {verb} ON {table} {when} "
            f"BEGIN SELECT RAISE(FAIL, '{table} is append-only'); END"
            for name, verb, when in (
                ("update", "UPDATE", ""),
                ("delete", "DELETE", ""),
                ("replace", "INSERT", replaces),
            )
        ]

    def marks_deletions(self, prefix: str, table: str) -> list[str]:
        return [
            f"CREATE TRIGGER IF NOT EXISTS {table}_deleted AFTER DELETE ON {table} "
            "BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END"
        ]

    def in_transaction(self, connection: Any) -> bool:
        return bool(connection.in_transaction)

    def autocommits(self, connection: Any) -> bool:
        mode = getattr(connection, "autocommit", None)
        return mode if isinstance(mode, bool) else connection.isolation_level is None

    def begin(self, cursor: Cursor, *, write: bool, ours: bool) -> None:
        cursor.execute("BEGIN IMMEDIATE" if write else "BEGIN")

    def commit(self, cursor: Cursor, *, has_written: bool) -> None:
        _end(cursor, "commit")

    def rollback(self, cursor: Cursor) -> None:
        _end(cursor, "rollback")

    def lacks_the_savepoint(self, error: Exception) -> bool:
        return "no such savepoint" in str(error)

    def abandon(self, connection: Any) -> None:
        connection.close()

    def checkpoint(self, connection: Any) -> None:
        connection.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchall()

    def unsafe_settings(self, cursor: Cursor) -> list[str]:
        (level,) = cursor.execute("PRAGMA synchronous").fetchone()
        return [f"synchronous = {('OFF', 'NORMAL')[level]}"] if level < 2 else []

    def lock_within(self, cursor: Cursor) -> None:
        try:
            cursor.execute("UPDATE exdate_head SET format = format WHERE 0")
        except sqlite3.OperationalError as error:
            if "no such table" not in str(error):
                raise

    @contextmanager
    def waiting_to_begin(self, cursor: Cursor, seconds: float | None) -> Iterator[None]:
        if seconds is None:
            yield
            return
        (before,) = cursor.execute("PRAGMA busy_timeout").fetchone()
        cursor.execute(f"PRAGMA busy_timeout = {round(seconds * 1000)}")
        try:
            yield
        finally:
            cursor.execute(f"PRAGMA busy_timeout = {before}")

    def use_wal(self, cursor: Cursor, seconds: float) -> None:
        # A race to switch can fail at once: SQLite skips its busy handler where it might deadlock.
        deadline = time.monotonic() + seconds
        while True:
            try:
                cursor.execute("PRAGMA journal_mode = WAL").fetchall()
                return
            except sqlite3.OperationalError as error:
                if self.failure(error) != dialect.BUSY or time.monotonic() > deadline:
                    raise
                time.sleep(0.01)

    @property
    def errors(self) -> type[Exception]:
        return sqlite3.Error

    def failure(self, error: Exception) -> Failure | None:
        if str(error).startswith("Could not decode"):
            return Failure("damaged", "it holds text that is not UTF-8")
        if getattr(error, "sqlite_errorcode", 0) == sqlite3.SQLITE_BUSY_SNAPSHOT:
            return dialect.CONFLICT
        if "no such " in str(error):
            return dialect.NO_TABLE
        return _FAILURES.get(getattr(error, "sqlite_errorcode", 0) & 0xFF)


def _end(cursor: Cursor, how: str) -> None:
    """From Python 3.12 the driver may always keep a transaction open, and must begin the next."""
    if getattr(cursor.connection, "autocommit", None) is False:
        getattr(cursor.connection, how)()
    else:
        cursor.execute(how.upper())


def _tuned(engine: sa.Engine) -> sa.Engine:
    def tune(connection: sqlite3.Connection, _: object) -> None:
        connection.execute("PRAGMA page_size = 8192")  # Only a new file takes it.
        connection.execute("PRAGMA synchronous = FULL")
        connection.execute(f"PRAGMA cache_size = -{_CACHE_KIB}")

    sa.event.listen(engine, "connect", tune)
    return engine


SQLITE = SQLite()
