"""PostgreSQL, through psycopg 3."""

import json
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from typing import Any

import sqlalchemy as sa
from sqlalchemy.ext.compiler import compiles

from ..domain.errors import ExdateError
from . import dialect
from .dialect import Cursor, Dialect, Failure, Row

_ROWS_WITHOUT_COPY = 4  # psycopg parses a statement with many parameters afresh each time.
_ROWS_IN_JSON = 10_000
_CREATION_LOCK = int.from_bytes(b"exdt")
_FAILURES = {
    "55P03": dialect.BUSY,
    "53100": dialect.FULL,
    "42P01": dialect.NO_TABLE,
    "42703": dialect.NO_TABLE,
    "25006": Failure("read_only", "it is read-only"),
    "40001": Failure(
        "write_conflict", "another writer came between. Try again in a new transaction"
    ),
}


@compiles(dialect.among, "postgresql")
def _among(element: dialect.among, compiler: Any, **options: Any) -> str:
    column, parameter = (compiler.process(part, **options) for part in element.clauses)
    return f"{column} = ANY({parameter})"


@compiles(dialect.as_bytes, "postgresql")
def _as_bytes(element: dialect.as_bytes, compiler: Any, **options: Any) -> str:
    return f"convert_to({compiler.process(element.clauses, **options)}, 'UTF8')"


class PostgreSQL(Dialect):
    name, driver, paramstyle = "postgresql", "psycopg", "format"

    def engine(self, url: sa.URL, timeout: float) -> sa.Engine:
        try:
            return sa.create_engine(
                url.set(drivername="postgresql+psycopg"),
                connect_args={"client_encoding": "utf8"},
                isolation_level="AUTOCOMMIT",
                pool_pre_ping=True,
                max_overflow=-1,
            )
        except ImportError:
            raise ExdateError(
                'PostgreSQL needs the extra: pip install "exdate[postgres]".',
                "unsupported_database",
            ) from None

    def list_parameter(self, values: Collection[Any]) -> object:
        return list(values)

    def insert(
        self, cursor: Cursor, table: sa.Table, rows: Iterable[Row], on_conflict: str
    ) -> None:
        """Given a generator, the server stores the first rows while we make the next."""
        rows = iter(rows)
        first = list(islice(rows, _ROWS_WITHOUT_COPY + 1))
        rows = chain(first, rows)
        if len(first) <= _ROWS_WITHOUT_COPY:
            dialect.insert_values(cursor, "INSERT", "%s", table, rows, on_conflict)
        elif on_conflict:  # COPY cannot update, so the rows go as JSON.
            while some := list(islice(rows, _ROWS_IN_JSON)):
                cursor.execute(_insert_json(table, on_conflict), [json.dumps(some)])
        else:
            with cursor.copy(f"COPY {table.name} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)

    def streaming_cursor(self, connection: Any) -> Cursor:
        return connection.cursor(name="exdate_scan")

    def append_only(self, table: sa.Table) -> list[str]:
        return [
            "CREATE OR REPLACE FUNCTION exdate_refuse() RETURNS trigger LANGUAGE plpgsql AS "
            f"$$ BEGIN RAISE EXCEPTION '{table.name} is append-only'; END $$",
            f"CREATE TRIGGER {table.name}_append_only BEFORE UPDATE OR DELETE OR TRUNCATE "
            f"ON {table.name} FOR EACH STATEMENT EXECUTE FUNCTION exdate_refuse()",
        ]

    def often_updated(self, table: sa.Table) -> list[str]:
        # With room on its page, a row is updated without touching the indexes.
        return [f"ALTER TABLE {table.name} SET (fillfactor = 50)"]

    def tables(self, cursor: Cursor) -> set[str]:
        # Not to_regclass: its cache can miss a table that was made while we waited for the lock.
        rows = cursor.execute(
            "SELECT tablename FROM pg_tables "
            "WHERE tablename IN ('exdate_head', 'exdate_events') "
            "AND schemaname = ANY(current_schemas(false))"
        )
        return {name for (name,) in rows}

    def in_transaction(self, connection: Any) -> bool:
        return bool(connection.info.transaction_status.name != "IDLE")

    def autocommits(self, connection: Any) -> bool:
        return bool(connection.autocommit)

    def begin(self, cursor: Cursor, *, write: bool, ours: bool) -> None:
        # A writer must see what was committed while it waited; a reader, one snapshot throughout.
        level = "READ COMMITTED" if write else "REPEATABLE READ READ ONLY"
        if cursor.connection.autocommit:
            cursor.execute(f"BEGIN ISOLATION LEVEL {level}")
        elif ours:  # The driver sends the BEGIN.
            cursor.execute(f"SET TRANSACTION ISOLATION LEVEL {level}")

    def lock_within(self, cursor: Cursor) -> None:
        """Selecting the head row FOR UPDATE takes the lock, in any transaction."""

    def lock_for_creation(self, cursor: Cursor) -> None:
        lock = "SELECT pg_advisory_xact_lock(%s, hashtext(current_schema()))"
        cursor.execute(lock, [_CREATION_LOCK])

    @contextmanager
    def waiting_to_lock(self, cursor: Cursor, seconds: float) -> Iterator[None]:
        # Zero would mean for ever. After an error, the rollback restores the setting.
        setting = "SELECT current_setting('lock_timeout'), set_config('lock_timeout', %s, true)"
        before, _ = cursor.execute(setting, [f"{max(1, round(seconds * 1000))}"]).fetchone()
        yield
        cursor.execute(setting, [before])

    def failure(self, error: Exception) -> Failure | None:
        return _FAILURES.get(getattr(error, "sqlstate", None) or "")


def _insert_json(table: sa.Table, on_conflict: str) -> str:
    casts = ("::bigint" * isinstance(column.type, sa.Integer) for column in table.columns)
    cells = ", ".join(f"(r ->> {index}){cast}" for index, cast in enumerate(casts))
    rows = "jsonb_array_elements(%s::jsonb) AS r"
    return f"INSERT INTO {table.name} SELECT {cells} FROM {rows} {on_conflict}"


POSTGRESQL = PostgreSQL()
