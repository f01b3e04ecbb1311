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
from .statements import Row


class _Compiled(NamedTuple):
    sql: str
    parameters: list[str]  # Their names, in order.
    constants: dict[str, Any]


def _compile(statement: Any, dialect: Dialect, schema: str | None) -> _Compiled:
    placed = {"schema_translate_map": {None: schema}, "render_schema_translate": True}
    compiled = statement.compile(dialect=dialect.compiler, **(placed if schema else {}))
    names = getattr(compiled, "positiontup", None) or []
    constants = {
        name: compiled.binds[name].value for name in names if not compiled.binds[name].required
    }
    return _Compiled(str(compiled), names, constants)


_compiled = lru_cache(maxsize=4096)(_compile)


@cache
def _in_key_order(table: sa.Table) -> sa.Select[Any]:
    return sa.select(table).order_by(*table.primary_key)


class Session:
    def __init__(
        self, driver_connection: Any, dialect: Dialect, *, is_shared: bool = False
    ) -> None:
        self.dialect = dialect
        self.is_shared = is_shared  # The host holds this connection too,
        self.was_ended = False  # and has ended our transaction on it.
        self.connection = driver_connection
        self.cursor = dialect.cursor(driver_connection)
        self.schema: str | None = None  # Every table is named with it, whatever the search path.

    @property
    def prefix(self) -> str:
        return '"{}".'.format(self.schema.replace('"', '""')) if self.schema else ""

    def name(self, table: sa.Table) -> str:
        return self.prefix + table.name

    def names(self) -> frozenset[str]:
        """Of the tables and indexes that are there now."""
        return self.dialect.locate(self.cursor, self.schema).names

    def run(self, statement: sa.Executable, **given: Any) -> Any:
        """Run a statement, and return the cursor for its rows."""
        return self.cursor.execute(*self._prepared(statement, given))

    def rows(self, statement: sa.Executable, **given: Any) -> list[Row]:
        rows: list[Row] = self.run(statement, **given).fetchall()
        return rows

    def value(self, statement: sa.Executable, **given: Any) -> Any:
        rows = self.rows(statement, **given)
        return rows[0][0] if rows else None

    def lock(self, select: sa.Executable, seconds: float) -> list[Row]:
        sql = _compiled(select, self.dialect, self.schema).sql.replace("%%", "%")
        return self.dialect.lock(self.cursor, sql, seconds)

    def script(self, statements: Iterable[str]) -> None:
        for sql in statements:
            self.cursor.execute(sql)

    def scan(self, table: sa.Table) -> AbstractContextManager[Iterable[Row]]:
        """A whole table in key order, as it stands at one moment, never all in memory."""
        return self.stream(_in_key_order(table))

    def stream(self, select: sa.Executable, **given: Any) -> AbstractContextManager[Iterable[Row]]:
        """The same for any query. Others may run meanwhile, but no second stream."""
        return self.dialect.stream(self.cursor, *self._prepared(select, given))

    def insert(self, table: sa.Table, rows: Iterable[Row], on_conflict: str = "") -> None:
        """Each row gives every column, in the table's order."""
        self.dialect.insert(self.cursor, self.name(table), table, rows, on_conflict)

    def update(self, table: sa.Table, column: str, rows: Sequence[Row]) -> None:
        """Each row gives the column's new value, and then the primary key."""
        self.dialect.update(self.cursor, self.name(table), table, column, rows)

    def create(self, table: sa.Table, existing: Collection[str] = ()) -> None:
        """Create a table and its indexes, apart from those whose names are among the existing."""
        if table.name not in existing:
            self._define(sa.schema.CreateTable(table))
            if table.info.get("often_updated"):
                self.script(self.dialect.often_updated(self.name(table)))
        for index in table.indexes:
            if index.name not in existing:
                self._define(sa.schema.CreateIndex(index), index.info.get("where"))

    @property
    def keeps_rows_in_key_order(self) -> bool:
        return self.dialect.keeps_rows_in_key_order

    def note_log_size(self, rows: int) -> None:
        self.dialect.note_size(self.cursor, rows)

    def unsafe_settings(self) -> list[str]:
        return self.dialect.unsafe_settings(self.cursor)

    def _define(self, statement: sa.Executable, where: str | None = None) -> None:
        sql = _compile(statement, self.dialect, self.schema).sql
        self.cursor.execute(f"{sql} WHERE {where}" if where else sql, ())

    def _prepared(self, statement: sa.Executable, given: dict[str, Any]) -> tuple[str, list[Any]]:
        sql, names, constants = _compiled(statement, self.dialect, self.schema)
        values = constants | given
        return sql, [self._bound(values[name]) for name in names]

    def _bound(self, value: Any) -> Any:
        if value is None or isinstance(value, (str, int)):
            return value
        return self.dialect.list_parameter(value)
