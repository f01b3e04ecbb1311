"""Runs SQLAlchemy Core statements on one open transaction.

Each statement is compiled once and then run on the driver's own cursor: a single trade takes a
dozen statements, and SQLAlchemy's execution layer would cost more than all of them. So pass only
statements that are built once, with every varying value as a named parameter.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import cache, lru_cache
from itertools import chain, islice
from typing import Any

import sqlalchemy as sa
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.functions import FunctionElement

Row = tuple[Any, ...]
_ROWS_IN_A_STATEMENT = 80  # Within the 999 parameters that every SQLite allows.
_ROWS_WITHOUT_COPY = 4  # psycopg parses a statement with many parameters afresh each time.
_ROWS_IN_JSON = 10_000


class among(FunctionElement[bool]):
    """`column IN (:name)`, with the whole list as one parameter, so that it has no limit."""

    inherit_cache = True

    def __init__(self, column: sa.ColumnElement[Any], name: str) -> None:
        super().__init__(column, sa.bindparam(name))


@compiles(among)
def _among(element: among, compiler: Any, **options: Any) -> str:
    column, parameter = (compiler.process(part, **options) for part in element.clauses)
    if compiler.dialect.name == "sqlite":
        return f"{column} IN (SELECT value FROM json_each({parameter}))"
    return f"{column} = ANY({parameter})"


@cache
def _dialect(name: str) -> sa.Dialect:
    url, style = ("sqlite://", "qmark") if name == "sqlite" else ("postgresql+psycopg://", "format")
    cls: Any = sa.make_url(url).get_dialect()
    dialect: sa.Dialect = cls(paramstyle=style)
    dialect.bind_typing = sa.engine.BindTyping.NONE  # A cast with COLLATE is not valid everywhere.
    return dialect


@cache
def _compiled(statement: Any, dialect: str) -> tuple[str, list[str], dict[str, Any]]:
    """The SQL, its parameters' names in order, and the values of the constants among them."""
    compiled = statement.compile(dialect=_dialect(dialect))
    names = getattr(compiled, "positiontup", None) or []
    constants = {
        name: compiled.binds[name].value for name in names if not compiled.binds[name].required
    }
    return str(compiled), names, constants


@lru_cache(maxsize=1024)
def _insert(table: sa.Table, rows: int, on_conflict: str, dialect: str) -> str:
    # Many rows to a statement save opening each index for each row. OR FAIL saves SQLite a
    # statement journal, which is of no use to us: any failure rolls the whole command back.
    verb, mark = ("INSERT OR FAIL", "?") if dialect == "sqlite" else ("INSERT", "%s")
    row = f"({', '.join([mark] * len(table.columns))})"
    return f"{verb} INTO {table.name} VALUES {', '.join([row] * rows)} {on_conflict}"


def _insert_json(table: sa.Table, on_conflict: str) -> str:
    casts = ("::bigint" * isinstance(column.type, sa.Integer) for column in table.columns)
    cells = ", ".join(f"(r ->> {index}){cast}" for index, cast in enumerate(casts))
    rows = "jsonb_array_elements(%s::jsonb) AS r"
    return f"INSERT INTO {table.name} SELECT {cells} FROM {rows} {on_conflict}"


@cache
def _in_key_order(table: sa.Table) -> sa.Select[Any]:
    return sa.select(table).order_by(*table.primary_key)


class Session:
    def __init__(self, driver_connection: Any, dialect: str) -> None:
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
        on_server = {"name": "exdate_scan"} if self.dialect == "postgresql" else {}
        with closing(self.connection.cursor(**on_server)) as cursor:
            cursor.execute(sql)
            yield chain.from_iterable(iter(lambda: cursor.fetchmany(10_000), []))

    def run_many(self, statement: sa.Executable, rows: Sequence[Row]) -> None:
        """Each row gives the parameters in the order that they stand in the SQL."""
        if rows:
            self.cursor.executemany(_compiled(statement, self.dialect)[0], rows)

    def insert(self, table: sa.Table, rows: Iterable[Row], on_conflict: str = "") -> None:
        """Each row gives every column, in the table's order.

        Given a generator, PostgreSQL stores the first rows while we make the next.
        """
        rows = iter(rows)
        first = list(islice(rows, _ROWS_WITHOUT_COPY + 1))
        rows = chain(first, rows)
        if self.dialect == "sqlite" or len(first) <= _ROWS_WITHOUT_COPY:
            while some := list(islice(rows, _ROWS_IN_A_STATEMENT)):
                sql = _insert(table, len(some), on_conflict, self.dialect)
                self.cursor.execute(sql, [*chain.from_iterable(some)])
        elif on_conflict:  # COPY cannot update, so the rows go as JSON.
            while some := list(islice(rows, _ROWS_IN_JSON)):
                self.cursor.execute(_insert_json(table, on_conflict), [json.dumps(some)])
        else:
            with self.cursor.copy(f"COPY {table.name} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)

    def create(self, table: sa.Table) -> None:
        """Create a table and its indexes, where they are absent."""
        statements: list[Any] = [sa.schema.CreateTable(table, if_not_exists=True)]
        statements += [sa.schema.CreateIndex(i, if_not_exists=True) for i in table.indexes]
        for sql in [
            *(s.compile(dialect=_dialect(self.dialect)) for s in statements),
            *table.info.get("also", ()),
            *table.info.get(self.dialect, ()),
        ]:
            self.cursor.execute(str(sql))

    def _bound(self, value: Any) -> Any:
        if value is None or isinstance(value, (str, int)):
            return value
        return json.dumps(list(value)) if self.dialect == "sqlite" else list(value)
