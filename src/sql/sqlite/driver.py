"""SQLite's engines and cursors."""

import json
import sqlite3
from collections.abc import Collection
from typing import Any

import sqlalchemy as sa

from ..driver import Cursor, Driver
from ..failures import Failed, Failure
from ..timing import SqlHook
from .cursors import TimedCursor

_CACHE_KIB = 64 * 1024
# SQLite copies its write-ahead log into the file when the log has this many pages. With its default
# of 1,000, a busy gateway would copy the same pages again every few commits. A commit is durable as
# soon as it is in the log, so this affects only speed, and the log's size: about 64 MB.
_PAGES_BETWEEN_CHECKPOINTS = 8_000


class SQLiteDriver(Driver):
    name = "pysqlite"
    paramstyle = "qmark"

    def engine(self, url: sa.URL, timeout: float) -> sa.Engine:
        options = {"timeout": timeout, "isolation_level": None}
        engine = sa.create_engine(url, connect_args=options, max_overflow=-1)
        sa.event.listen(engine, "connect", _tune)
        return engine

    def cursor(self, connection: Any) -> Cursor:
        if connection.text_factory is not str:
            cause = "its connection's text_factory must be str"
            raise Failed(Failure("unsupported_database", cause))
        cursor = connection.cursor()
        cursor.row_factory = None
        return cursor

    def timed_cursor(self, connection: Any, on_sql: SqlHook) -> Cursor:
        return TimedCursor(self.cursor(connection), on_sql)

    def list_parameter(self, values: Collection[Any]) -> object:
        return json.dumps(list(values))


def scratch_engine() -> sa.Engine:
    """Return a private database, which SQLite spills to a nameless file only if it grows large."""

    def connect() -> sqlite3.Connection:
        return sqlite3.connect("", isolation_level=None, check_same_thread=False)

    engine = sa.create_engine("sqlite://", creator=connect, poolclass=sa.StaticPool)
    sa.event.listen(engine, "connect", _tune)
    return engine


def _tune(connection: sqlite3.Connection, _pool_entry: object) -> None:
    connection.execute("PRAGMA page_size = 8192")  # It affects only a new file.
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute(f"PRAGMA wal_autocheckpoint = {_PAGES_BETWEEN_CHECKPOINTS}")
    connection.execute(f"PRAGMA cache_size = -{_CACHE_KIB}")
