"""PostgreSQL, through psycopg 3."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from typing import Any

import sqlalchemy as sa
from sqlalchemy.ext.compiler import compiles

from ..domain.errors import ExdateError
from . import dialect
from .dialect import Cursor, Dialect, Failed, Failure, Location, Row

_ROWS_WITHOUT_COPY = 4  # psycopg parses a statement with many parameters afresh each time.
_ROWS_IN_JSON = 10_000
_CREATION_LOCK = int.from_bytes(b"exdt")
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
}
_CONNECTIONS = 10
_LEAST_STATEMENT_MS = 250  # Enough to take a lock that is free, even with a time-out of zero.
_JSON_ROWS = "jsonb_array_elements(%s::jsonb) AS r"
_TIMEOUTS = """
    SELECT current_setting('lock_timeout'), current_setting('statement_timeout'),
        set_config('lock_timeout', %s, true), set_config('statement_timeout', %s, true)
"""
_LOCK = """
    SET LOCAL lock_timeout = {}; SET LOCAL statement_timeout = {}; {};
    SET LOCAL lock_timeout = DEFAULT; SET LOCAL statement_timeout = DEFAULT
"""
_CATALOGUE = """
    SELECT to_json(current_schemas(false))::text,
        replace(current_setting('search_path'), '$user', current_user),
        coalesce(has_schema_privilege(current_schema(), 'CREATE'), false),
        (SELECT coalesce(json_agg(json_build_array(nspname, relname, relreplident)), '[]')::text
         FROM pg_class JOIN pg_namespace n ON n.oid = relnamespace
         WHERE relname >= 'exdate_' AND relname < 'exdate`' AND (
            nspname = ANY(current_schemas(false))
            OR (relname = 'exdate_head' AND NOT has_schema_privilege(n.oid, 'USAGE'))))
"""
_GRANTS = """
    SELECT privilege_type, CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END
    FROM pg_class, aclexplode(relacl) WHERE oid = %s::regclass AND grantee <> relowner
"""


@compiles(dialect.among, "postgresql")
def _among(element: dialect.among, compiler: Any, **options: Any) -> str:
    column, parameter = (compiler.process(part, **options) for part in element.clauses)
    return f"{column} = ANY({parameter})"


@compiles(dialect.list_rows, "postgresql")
def _list_rows(element: dialect.list_rows, compiler: Any, **options: Any) -> str:
    return (
        f"json_array_elements_text(to_json({compiler.process(element.clauses, **options)}::text[]))"
    )


@compiles(dialect.as_bytes, "postgresql")
def _as_bytes(element: dialect.as_bytes, compiler: Any, **options: Any) -> str:
    return f"convert_to({compiler.process(element.clauses, **options)}, 'UTF8')"


@compiles(dialect.as_line, "postgresql")
def _as_line(element: dialect.as_line, compiler: Any, **options: Any) -> str:
    names = (compiler.process(column, **options) for column in element.clauses)
    return "coalesce({}, '')".format(" || '\t' || ".join(names))


@compiles(dialect.joined, "postgresql")
def _joined(element: dialect.joined, compiler: Any, **options: Any) -> str:
    text, key = (compiler.process(part, **options) for part in element.clauses)
    return f"string_agg({text}, '' ORDER BY {key})"


@compiles(dialect.last_part, "postgresql")
def _last_part(element: dialect.last_part, compiler: Any, **options: Any) -> str:
    return f"reverse(split_part(reverse({compiler.process(element.clauses, **options)}), ':', 1))"


class PostgreSQL(Dialect):
    name, driver, paramstyle = "postgresql", "psycopg", "format"

    def engine(self, url: sa.URL, timeout: float) -> sa.Engine:
        try:
            engine = sa.create_engine(
                url.set(drivername="postgresql+psycopg"),
                connect_args={"client_encoding": "utf8", "prepare_threshold": None},
                isolation_level="AUTOCOMMIT",
                pool_size=_CONNECTIONS,
                max_overflow=0,
                pool_timeout=max(timeout, _LEAST_STATEMENT_MS / 1000),
            )
        except ImportError:
            raise ExdateError(
                'PostgreSQL needs the extra: pip install "exdate[postgres]".',
                "unsupported_database",
            ) from None
        from .psycopg_cursors import watch

        watch(engine)
        return engine

    def expect_little(self, cursor: Cursor) -> None:
        if hasattr(cursor, "keep_plans"):
            cursor.keep_plans()

    def note_size(self, cursor: Cursor, rows: int) -> None:
        if hasattr(cursor, "note_size"):
            cursor.note_size(rows)

    def cursor(self, connection: Any) -> Cursor:
        from .psycopg_cursors import cursor_on

        if not connection.closed and connection.info.encoding != "utf-8":
            cause = f"its client_encoding is {connection.info.encoding}, and a ledger needs UTF-8"
            raise Failed(Failure("unsupported_database", cause))
        return cursor_on(connection)

    def list_parameter(self, values: Collection[Any]) -> object:
        return list(values)

    def insert(
        self, cursor: Cursor, name: str, table: sa.Table, rows: Iterable[Row], on_conflict: str
    ) -> None:
        """Given a generator, the server stores the first rows while we make the next."""
        rows = iter(rows)
        first = list(islice(rows, _ROWS_WITHOUT_COPY + 1))
        rows = chain(first, rows)
        if len(first) <= _ROWS_WITHOUT_COPY:
            into = f"INSERT INTO {_escaped(name)}"
            dialect.insert_values(cursor, into, "%s", rows, on_conflict, _ROWS_WITHOUT_COPY)
        elif on_conflict:  # COPY cannot update, so the rows go as JSON.
            cells = ", ".join(_cells(table.columns))
            sql = f"INSERT INTO {_escaped(name)} SELECT {cells} FROM {_JSON_ROWS} {on_conflict}"
            while some := list(islice(rows, _ROWS_IN_JSON)):
                cursor.execute(sql, [json.dumps(some)])
        else:
            cursor.copy(f"COPY {name} FROM STDIN", rows)

    def update(
        self, cursor: Cursor, name: str, table: sa.Table, column: str, rows: Sequence[Row]
    ) -> None:
        value, *key = _cells([table.c[column], *table.primary_key])
        same = " AND ".join(
            f"{c.name} = {cell}" for c, cell in zip(table.primary_key, key, strict=True)
        )
        # Looking up each row's address by its key leaves the planner no slow way to choose.
        address = f"SELECT ctid FROM {_escaped(name)} WHERE {same}"
        found = f"SELECT ({address}) AS at, {value} AS value FROM {_JSON_ROWS}"
        cursor.execute(
            f"WITH found AS MATERIALIZED ({found}) UPDATE {_escaped(name)} AS t SET {column} = "
            f"found.value "
            "FROM found WHERE t.ctid = found.at AND t.ctid = ANY(ARRAY(SELECT at FROM found))",
            [json.dumps(rows)],
        )

    @contextmanager
    def stream(self, cursor: Cursor, sql: str) -> Iterator[Iterable[Row]]:
        cursor.execute(f"DECLARE exdate_scan NO SCROLL CURSOR FOR {sql}", ())
        fetch = "FETCH 10000 FROM exdate_scan"
        yield chain.from_iterable(iter(lambda: cursor.execute(fetch).fetchall(), []))
        cursor.execute("CLOSE exdate_scan")

    def locate(self, cursor: Cursor) -> Location:
        # Not by to_regclass: its cache can miss a table that was made while we waited for the lock.
        ((path, setting, may_create, found),) = cursor.execute(_CATALOGUE).fetchall()
        names: dict[str, set[str]] = defaultdict(set)
        for schema, name, _ in json.loads(found):
            names[schema].add(name)
        with_log = [schema for schema in names if names[schema] & {"exdate_head", "exdate_events"}]
        for schema in json.loads(path):
            if schema in with_log:
                keyless = [schema, "exdate_head", "d"] in json.loads(found)
                return Location(schema, frozenset(names[schema]), keyless)
            if "exdate_positions" in names[schema] and with_log:
                cause = (
                    f"the schema {schema} has read tables and no log. Drop them, and run rebuild"
                )
                raise Failed(Failure("damaged", cause))
        # The server leaves out of the search path, without a word, what a role may not use.
        asked_for = {name.strip(' "') for name in setting.split(",")}
        if hidden := [schema for schema in with_log if schema in asked_for or not may_create]:
            cause = (
                f"this role does not see the ledger in the schema {hidden[0]}. "
                "Grant it USAGE, and check its search_path"
            )
            raise Failed(Failure("no_ledger", cause))
        return Location(next(iter(json.loads(path)), None), frozenset())

    def append_only(self, prefix: str, table: str) -> list[str]:
        return _trigger(
            f"{prefix}exdate_refuse",
            f"RAISE EXCEPTION '{table} is append-only'",
            f"{table}_append_only",
            "BEFORE UPDATE OR DELETE OR TRUNCATE",
            prefix + table,
        )

    def marks_deletions(self, prefix: str, table: str) -> list[str]:
        return _trigger(
            f"{prefix}exdate_mark_stale",
            "EXECUTE format('UPDATE %I.exdate_head SET stale = 1', TG_TABLE_SCHEMA); RETURN NULL",
            f"{table}_deleted",
            "AFTER DELETE OR TRUNCATE",
            prefix + table,
        )

    def often_updated(self, name: str) -> list[str]:
        # With room on its page, a row is updated without touching the indexes.
        return [f"ALTER TABLE {name} SET (fillfactor = 50)"]

    def keyless(self, name: str) -> list[str]:
        return [f"ALTER TABLE {name} REPLICA IDENTITY FULL"]

    def copy_grants(self, cursor: Cursor, source: str, target: str) -> None:
        for privilege, role in cursor.execute(_GRANTS, [source]).fetchall():
            cursor.execute(f"GRANT {privilege} ON {target} TO {role}")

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

    def lock_for_creation(self, cursor: Cursor) -> None:
        lock = "SELECT pg_advisory_xact_lock(%s, hashtext(current_schema()))"
        cursor.execute(lock, [_CREATION_LOCK])

    @contextmanager
    def waiting_to_lock(self, cursor: Cursor, seconds: float) -> Iterator[None]:
        # lock_timeout starts again behind each writer in the queue, so it is no bound by itself.
        # Zero would mean for ever. After an error, the rollback restores the settings.
        ((*before, _, _),) = cursor.execute(_TIMEOUTS, _milliseconds(seconds)).fetchall()
        with _cancelled_as_busy():
            yield
        cursor.execute(_TIMEOUTS, before)

    def lock(self, cursor: Cursor, select: str, seconds: float) -> list[Row]:
        with _cancelled_as_busy():
            cursor.execute(_LOCK.format(*_milliseconds(seconds), select))
        for _ in range(2):  # The results of the settings.
            cursor.nextset()
        rows: list[Row] = cursor.fetchall()
        return rows

    def failure(self, error: Exception) -> Failure | None:
        if isinstance(error, sa.exc.TimeoutError):
            return Failure(
                "busy", "all connections stayed in use for the whole time-out. Try again"
            )
        return _FAILURES.get(getattr(error, "sqlstate", None) or "")


def _milliseconds(seconds: float) -> list[str]:
    return [str(max(least, round(seconds * 1000))) for least in (1, _LEAST_STATEMENT_MS)]


@contextmanager
def _cancelled_as_busy() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if getattr(error, "sqlstate", None) == "57014":
            raise Failed(dialect.BUSY) from None
        raise


def _trigger(function: str, body: str, name: str, when: str, table: str) -> list[str]:
    return [
        f"CREATE OR REPLACE FUNCTION {function}() RETURNS trigger LANGUAGE plpgsql AS "
        f"$$ BEGIN {body}; END $$",
        f"DROP TRIGGER IF EXISTS {name} ON {table}",
        f"CREATE TRIGGER {name} {when} ON {table} FOR EACH STATEMENT EXECUTE FUNCTION {function}()",
    ]


def _cells(columns: Iterable[sa.Column[Any]]) -> list[str]:
    """Each column's value in a row of `_JSON_ROWS`."""
    casts = ("::bigint" if isinstance(column.type, sa.Integer) else "" for column in columns)
    return [f"(r ->> {index}){cast}" for index, cast in enumerate(casts)]


def _escaped(name: str) -> str:
    """For a statement that has parameters."""
    return name.replace("%", "%%")


POSTGRESQL = PostgreSQL()
