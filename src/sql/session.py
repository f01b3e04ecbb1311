"""Runs SQLAlchemy Core statements on one open transaction.

Each statement is compiled once and then run on the driver's own cursor: a single trade takes a
dozen statements, and SQLAlchemy's execution layer would cost more than all of them. So pass only
statements that are built once, with every varying value as a named parameter.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import cache
from itertools import chain
from typing import Any

import sqlalchemy as sa

from .dialect import Dialect, Row


@cache
def _compiled(statement: Any, dialect: Dialect) -> tuple[str, list[str], dict[str, Any]]:
    """The SQL, its parameters' names in order, and the values of the constants among them."""
    compiled = statement.compile(dialect=dialect.compiler)
    names = getattr(compiled, "positiontup", None) or []
    constants = {
        name: compiled.binds[name].value for name in names if not compiled.binds[name].required
    }
    return str(compiled), names, constants


@cache
def _in_key_order(table: sa.Table) -> sa.Select[Any]:
    return sa.select(table).order_by(*table.primary_key)


class Session:
    def __init__(self, driver_connection: Any, dialect: Dialect) -> None:
        self.dialect = dialect
        self.connection = driver_connection
        self.cursor = driver_connection.cursor()

    def run(self, statement: sa.Executable, **given: Any) -> Any:
        """Run a statement, and return the cursor for its rows."""
        sql, names, constants = _compiled(statement, self.dialect)
        values = constants | given
        return self.cursor.execute(sql, [self._bound(values[name]) for name in names])

    def rows(self, statement: sa.Executable, **given: Any) -> list[Row]:
        rows: list[Row] = self.run(statement, **given).fetchall()
        return rows

    def value(self, statement: sa.Executable, **given: Any) -> Any:
        rows = self.rows(statement, **given)
        return rows[0][0] if rows else None

    @contextmanager
    def scan(self, table: sa.Table) -> Iterator[Iterable[Row]]:
        """A whole table in key order, never all in memory."""
        sql, _, _ = _compiled(_in_key_order(table), self.dialect)
        with closing(self.dialect.streaming_cursor(self.connection)) as cursor:
            cursor.execute(sql)
            yield chain.from_iterable(iter(lambda: cursor.fetchmany(10_000), []))

    def run_many(self, statement: sa.Executable, rows: Sequence[Row]) -> None:
        """Each row gives the parameters in the order that they stand in the SQL."""
        if rows:
            self.cursor.executemany(_compiled(statement, self.dialect)[0], rows)

    def insert(self, table: sa.Table, rows: Iterable[Row], on_conflict: str = "") -> None:
        """Each row gives every column, in the table's order."""
        self.dialect.insert(self.cursor, table, rows, on_conflict)

    def create(self, table: sa.Table) -> None:
        """Create a table and its indexes, where they are absent."""
        statements: list[Any] = [sa.schema.CreateTable(table, if_not_exists=True)]
        statements += [sa.schema.CreateIndex(i, if_not_exists=True) for i in table.indexes]
        for statement in statements:
            self.cursor.execute(str(statement.compile(dialect=self.dialect.compiler)))
        tuning = self.dialect.often_updated(table) if table.info.get("often_updated") else []
        for sql in [*table.info.get("also", ()), *tuning]:
            self.cursor.execute(sql)

    def _bound(self, value: Any) -> Any:
        if value is None or isinstance(value, (str, int)):
            return value
        return self.dialect.list_parameter(value)
