"""Inserting, updating and streaming many rows on PostgreSQL: by COPY, JSON and server cursors."""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from typing import Any

import sqlalchemy as sa

from ..bulk import BulkRows, insert_values
from ..driver import Cursor, Row
from . import encodings

# psycopg parses a statement with many parameters afresh each time, so VALUES is only for a few.
_MOST_ROWS_AS_VALUES = 4
_ROWS_IN_ONE_JSON_ARRAY = 10_000
_ROWS_IN_ONE_FETCH = 10_000

# A table `r` from one parameter, which is a JSON array of rows. Each row is an array of cells.
_JSON_ROWS = "jsonb_array_elements(%s::jsonb) AS r"


class PostgreSQLBulkRows(BulkRows):
    def insert(
        self,
        cursor: Cursor,
        table_name: str,
        table: sa.Table,
        rows: Iterable[Row],
        on_conflict: str,
    ) -> None:
        if encodings.may_alter_text(cursor.connection):
            rows = list(rows)
            encodings.refuse_altered_text(cursor, rows)
        # Only enough rows are taken to choose a way. So when they come from a generator, the server
        # stores the earlier ones while the later ones are being made.
        rows = iter(rows)
        first_rows = list(islice(rows, _MOST_ROWS_AS_VALUES + 1))
        all_rows = chain(first_rows, rows)
        if len(first_rows) <= _MOST_ROWS_AS_VALUES:
            insert_values(
                cursor,
                f"INSERT INTO {_escape_percent(table_name)}",
                all_rows,
                placeholder="%s",
                on_conflict=on_conflict,
                most_rows=_MOST_ROWS_AS_VALUES,
            )
        elif on_conflict:  # COPY cannot update a row.
            _insert_as_json(cursor, table_name, table, all_rows, on_conflict)
        else:
            cursor.copy(f"COPY {table_name} FROM STDIN", all_rows)

    def update(
        self, cursor: Cursor, table_name: str, table: sa.Table, column: str, rows: Sequence[Row]
    ) -> None:
        target = _escape_percent(table_name)
        new_value, *key_cells = _json_cells([table.c[column], *table.primary_key])
        key_matches = " AND ".join(
            f"{key.name} = {cell}" for key, cell in zip(table.primary_key, key_cells, strict=True)
        )
        # Each row's physical address, its ctid, is first looked up by its key. That leaves the
        # planner no slow way to choose. The second test of ctid changes no result, but lets the
        # server fetch the rows by address, where the join alone might scan the table.
        address = f"SELECT ctid FROM {target} WHERE {key_matches}"
        found = f"SELECT ({address}) AS at, {new_value} AS value FROM {_JSON_ROWS}"
        cursor.execute(
            f"WITH found AS MATERIALIZED ({found}) "
            f"UPDATE {target} AS t SET {column} = found.value FROM found "
            "WHERE t.ctid = found.at AND t.ctid = ANY(ARRAY(SELECT at FROM found))",
            [_as_json(rows)],
        )

    @contextmanager
    def stream(
        self, cursor: Cursor, sql: str, parameters: Sequence[Any]
    ) -> Iterator[Iterable[Row]]:
        def fetch_page() -> list[Row]:
            cursor.execute(f"FETCH {_ROWS_IN_ONE_FETCH} FROM exdate_scan")
            page: list[Row] = cursor.fetchall()
            return page

        cursor.execute(f"DECLARE exdate_scan NO SCROLL CURSOR FOR {sql}", parameters)
        pages = iter(fetch_page, [])  # Until a page is empty.
        yield chain.from_iterable(pages)
        cursor.execute("CLOSE exdate_scan")  # After an error, the rollback closes it.


def _insert_as_json(
    cursor: Cursor, table_name: str, table: sa.Table, rows: Iterator[Row], on_conflict: str
) -> None:
    target = _escape_percent(table_name)
    cells = ", ".join(_json_cells(table.columns))
    sql = f"INSERT INTO {target} SELECT {cells} FROM {_JSON_ROWS} {on_conflict}"
    while batch := list(islice(rows, _ROWS_IN_ONE_JSON_ARRAY)):
        cursor.execute(sql, [_as_json(batch)])


def _as_json(rows: Sequence[Row]) -> str:
    # A database in SQL_ASCII refuses the escape of any character beyond ASCII.
    return json.dumps(rows, ensure_ascii=False)


def _json_cells(columns: Iterable[sa.Column[Any]]) -> list[str]:
    """Return the SQL for each column's value in a row of `_JSON_ROWS`."""
    cells = []
    for index, column in enumerate(columns):
        cast = "::bigint" if isinstance(column.type, sa.Integer) else ""
        cells.append(f"(r ->> {index}){cast}")
    return cells


def _escape_percent(name: str) -> str:
    """Return a name as it is written in a statement with parameters, where % starts one."""
    return name.replace("%", "%%")
