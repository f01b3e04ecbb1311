"""Runs SQLAlchemy Core statements on one open transaction.

Each statement is compiled once and then run on the driver's own cursor: a single trade takes a
dozen statements, and SQLAlchemy's execution layer would cost more than all of them. So pass only
statements that are built once, with every varying value as a named parameter.
"""

from collections.abc import Collection, Iterable, Sequence
from contextlib import AbstractContextManager
from functools import cache, lru_cache
from typing import Any, NamedTuple

import sqlalchemy as sa

from .dialect import Dialect
from .driver import Row
from .expressions import as_bytes
from .timing import SqlHook


class Session:
    """A cursor on the ledger's database, and the schema in which the ledger was found.

    A session neither begins nor ends its transaction. A parameter's value is None, a text, a whole
    number, or a collection of values for `among` or `each`.
    """

    def __init__(
        self,
        driver_connection: Any,
        dialect: Dialect,
        *,
        is_shared: bool = False,
        on_sql: SqlHook | None = None,
    ) -> None:
        self.dialect = dialect
        self.connection = driver_connection
        if on_sql is None:
            self.cursor = dialect.driver.cursor(driver_connection)
        else:
            self.cursor = dialect.driver.timed_cursor(driver_connection, on_sql)
        self.is_shared = is_shared  # The application that embeds exdate holds the connection too.
        self.was_ended = False  # That application's code has ended exdate's transaction.
        self.schema: str | None = None  # Every table is named with it, whatever the search path.

    # Names

    @property
    def prefix(self) -> str:
        """The quoted schema with its dot, to put before a table's name. Empty if there is none."""
        if not self.schema:
            return ""
        escaped = self.schema.replace('"', '""')
        return f'"{escaped}".'

    def name(self, table: sa.Table) -> str:
        """Return a table's name as it is written in SQL, with the schema."""
        return self.prefix + table.name

    def names(self) -> frozenset[str]:
        """Return the names of the tables, views and indexes that exist now."""
        return self.dialect.ddl.locate(self.cursor, self.schema).names

    # Single statements

    def run(self, statement: sa.Executable, **parameters: Any) -> Any:
        """Run a statement, and return the cursor for its rows."""
        sql, values = self._prepare(statement, parameters)
        return self.cursor.execute(sql, values)

    def rows(self, statement: sa.Executable, **parameters: Any) -> list[Row]:
        """Run a statement, and return all of its rows."""
        rows: list[Row] = self.run(statement, **parameters).fetchall()
        return rows

    def value(self, statement: sa.Executable, **parameters: Any) -> Any:
        """Run a statement, and return the first column of its first row, or None if it has none."""
        rows = self.rows(statement, **parameters)
        return rows[0][0] if rows else None

    def lock(self, select: sa.Executable, seconds: float) -> list[Row]:
        """Run a SELECT that locks and has no parameters, waiting up to `seconds` for the lock."""
        compiled = _compile(select, self.dialect, self.schema)
        # With no parameters, the driver does not undo the doubling of a percent sign.
        sql = compiled.sql.replace("%%", "%")
        return self.dialect.locks.lock_rows(self.cursor, sql, seconds)

    def script(self, statements: Iterable[str]) -> None:
        """Run statements that are plain SQL, with no parameters."""
        for sql in statements:
            self.cursor.execute(sql)

    # Many rows

    def stream(
        self, select: sa.Executable, **parameters: Any
    ) -> AbstractContextManager[Iterable[Row]]:
        """Give a query's rows as they stand at one moment, without holding them all in memory.

        Other statements may run while the stream is open, but a second stream may not.
        """
        sql, values = self._prepare(select, parameters)
        return self.dialect.bulk.stream(self.cursor, sql, values)

    def scan(self, table: sa.Table) -> AbstractContextManager[Iterable[Row]]:
        """Stream a whole table, in the order of its primary key. Text sorts as in Python."""
        if self.dialect.driver.sorts_text_as_unicode(self.connection):
            return self.stream(_select_in_key_order(table))
        return self.stream(_select_in_order_of_utf8_keys(table))

    def insert(self, table: sa.Table, rows: Iterable[Row], on_conflict: str = "") -> None:
        """Insert rows. Each gives every column, in the table's order."""
        self.dialect.bulk.insert(self.cursor, self.name(table), table, rows, on_conflict)

    def update(self, table: sa.Table, column: str, rows: Sequence[Row]) -> None:
        """Set a whole-number column. Each row gives the new value, and then the primary key."""
        self.dialect.bulk.update(self.cursor, self.name(table), table, column, rows)

    # Tables and indexes

    def create(self, table: sa.Table, existing: Collection[str] = ()) -> None:
        """Create a table and its indexes, apart from any whose name is in `existing`."""
        if table.name not in existing:
            self._run_ddl(_create_table(table))
            if table.info.get("often_updated"):
                self.script(self.dialect.ddl.tuning_for_updates(self.name(table)))
        # SQLite's choice among indexes depends on the order in which they were made. So a new
        # ledger gets them in a fixed order, with the later formats' last, as an upgraded one does.
        for index in sorted(
            table.indexes, key=lambda index: (index.info.get("format", 1), index.name)
        ):
            if index.name not in existing:
                self._run_ddl(_create_index(index), where=index.info.get("where"))

    def create_view(self, name: str, query: sa.Executable) -> None:
        """Create a view of a query that has no parameters."""
        compiled = _compile(query, self.dialect, self.schema)
        # With no parameters, the driver does not undo the doubling of a percent sign.
        sql = compiled.sql.replace("%%", "%")
        self.script([f"CREATE VIEW {self.prefix}{name} AS {sql}"])

    # The database itself

    @property
    def keeps_rows_in_key_order(self) -> bool:
        """Whether the database stores a table sorted by its primary key."""
        return self.dialect.keeps_rows_in_key_order

    def note_log_size(self, rows: int) -> None:
        """Note how many events the log has, so that query plans are made again as it grows."""
        self.dialect.driver.note_log_size(self.cursor, rows)

    def unsafe_settings(self) -> list[str]:
        """Return the settings in force under which a crash can lose an acknowledged commit."""
        return self.dialect.durability.unsafe_settings(self.cursor)

    def _run_ddl(self, statement: sa.Executable, where: str | None = None) -> None:
        sql = _compile(statement, self.dialect, self.schema).sql
        if where:
            sql = f"{sql} WHERE {where}"
        # Given parameters, even none, the driver undoes the doubling of a percent sign.
        self.cursor.execute(sql, ())

    def _prepare(
        self, statement: sa.Executable, parameters: dict[str, Any]
    ) -> tuple[str, list[Any]]:
        """Return a statement's SQL, and the values for its placeholders in their order."""
        sql, parameter_names, constants = _compile(statement, self.dialect, self.schema)
        values = constants | parameters
        return sql, [self._for_the_driver(values[name]) for name in parameter_names]

    def _for_the_driver(self, value: Any) -> Any:
        if value is None or isinstance(value, (str, int)):
            return value
        return self.dialect.driver.list_parameter(value)


class _Compiled(NamedTuple):
    sql: str
    parameter_names: list[str]  # One for each placeholder, in order.
    constants: dict[str, Any]  # The parameters whose values are part of the statement.


@lru_cache(maxsize=4096)
def _compile(statement: Any, dialect: Dialect, schema: str | None) -> _Compiled:
    options = {}
    if schema:
        options = {"schema_translate_map": {None: schema}, "render_schema_translate": True}
    compiled = statement.compile(dialect=dialect.compiler, **options)
    parameter_names = getattr(compiled, "positiontup", None) or []  # DDL has no such attribute.
    constants = {
        name: compiled.binds[name].value
        for name in parameter_names
        if not compiled.binds[name].required
    }
    return _Compiled(str(compiled), parameter_names, constants)


# `_compile` knows a statement by its identity. So each function below builds its statement once for
# a table or an index, and then returns that same object.


@cache
def _create_table(table: sa.Table) -> sa.Executable:
    return sa.schema.CreateTable(table)


@cache
def _create_index(index: sa.Index) -> sa.Executable:
    return sa.schema.CreateIndex(index)


@cache
def _select_in_key_order(table: sa.Table) -> sa.Select[Any]:
    return sa.select(table).order_by(*table.primary_key)


@cache
def _select_in_order_of_utf8_keys(table: sa.Table) -> sa.Select[Any]:
    keys = [as_bytes(key) if key.type.python_type is str else key for key in table.primary_key]
    return sa.select(table).order_by(*keys)
