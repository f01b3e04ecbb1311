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
from . import dialect, expressions
from .dialect import Failed, Failure, Location
from .postgresql_transactions import PostgreSQLTransactions
from .statements import Cursor, Row

_ROWS_WITHOUT_COPY = 4  # psycopg parses a statement with many parameters afresh each time.
_ROWS_IN_JSON = 10_000
_CONNECTIONS = 10
_JSON_ROWS = "jsonb_array_elements(%s::jsonb) AS r"
_CATALOGUE = """
    SELECT to_json(current_schemas(false))::text,
        replace(current_setting('search_path'), '$user', current_user),
        coalesce(has_schema_privilege(current_schema(), 'CREATE'), false),
        (SELECT coalesce(json_agg(json_build_array(nspname, relname, relreplident)), '[]')::text
         FROM pg_class JOIN pg_namespace n ON n.oid = relnamespace
         WHERE relname >= 'exdate_' AND relname < 'exdate`' AND (
            nspname = ANY(current_schemas(false)) OR nspname = %s::text
            OR (relname = 'exdate_head' AND NOT has_schema_privilege(n.oid, 'USAGE'))))
"""
_GRANTS = """
    SELECT privilege_type, CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END
    FROM pg_class, aclexplode(relacl) WHERE oid = %s::regclass AND grantee <> relowner
"""


@compiles(expressions.among, "postgresql")
def _among(element: expressions.among, compiler: Any, **options: Any) -> str:
    column, parameter = (compiler.process(part, **options) for part in element.clauses)
    return f"{column} = ANY({parameter})"


@compiles(expressions.list_rows, "postgresql")
def _list_rows(element: expressions.list_rows, compiler: Any, **options: Any) -> str:
    return (
        f"json_array_elements_text(to_json({compiler.process(element.clauses, **options)}::text[]))"
    )


@compiles(expressions.as_bytes, "postgresql")
def _as_bytes(element: expressions.as_bytes, compiler: Any, **options: Any) -> str:
    return f"convert_to({compiler.process(element.clauses, **options)}, 'UTF8')"


@compiles(expressions.as_line, "postgresql")
def _as_line(element: expressions.as_line, compiler: Any, **options: Any) -> str:
    names = (compiler.process(column, **options) for column in element.clauses)
    return "coalesce({}, '')".format(" || '\t' || ".join(names))


@compiles(expressions.joined, "postgresql")
def _joined(element: expressions.joined, compiler: Any, **options: Any) -> str:
    text, key = (compiler.process(part, **options) for part in element.clauses)
    return f"string_agg({text}, '' ORDER BY {key})"


@compiles(expressions.last_part, "postgresql")
def _last_part(element: expressions.last_part, compiler: Any, **options: Any) -> str:
    return f"reverse(split_part(reverse({compiler.process(element.clauses, **options)}), ':', 1))"


class PostgreSQL(PostgreSQLTransactions):
    name, driver, paramstyle = "postgresql", "psycopg", "format"

    def engine(self, url: sa.URL, timeout: float) -> sa.Engine:
        try:
            engine = sa.create_engine(
                url.set(drivername="postgresql+psycopg"),
                connect_args={"client_encoding": "utf8", "prepare_threshold": None},
                isolation_level="AUTOCOMMIT",
                pool_size=_CONNECTIONS,
                max_overflow=0,
                pool_timeout=max(timeout, 0.25),
            )
        except ImportError:
            raise ExdateError(
                'PostgreSQL needs the extra: pip install "exdate[postgres]".',
                "unsupported_database",
            ) from None
        from .psycopg_connections import Connector

        engine.update_execution_options(exdate_connector=Connector(engine, timeout))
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
        if not connection.closed and connection.pgconn.pipeline_status:
            cause = (
                "it is in pipeline mode, which hides whether a statement worked. Leave that first"
            )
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
    def stream(
        self, cursor: Cursor, sql: str, parameters: Sequence[Any]
    ) -> Iterator[Iterable[Row]]:
        cursor.execute(f"DECLARE exdate_scan NO SCROLL CURSOR FOR {sql}", parameters)
        fetch = "FETCH 10000 FROM exdate_scan"
        yield chain.from_iterable(iter(lambda: cursor.execute(fetch).fetchall(), []))
        cursor.execute("CLOSE exdate_scan")

    def locate(self, cursor: Cursor, schema: str | None = None) -> Location:
        # Not by to_regclass: its cache can miss a table that was made while we waited for the lock.
        ((path, setting, may_create, found),) = cursor.execute(_CATALOGUE, [schema]).fetchall()
        names: dict[str, set[str]] = defaultdict(set)
        for its_schema, name, _ in json.loads(found):
            names[its_schema].add(name)
        if schema:
            return Location(schema, frozenset(names[schema]))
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
