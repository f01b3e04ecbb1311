"""Inserting, updating and reading many rows at a time."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from functools import lru_cache
from itertools import chain, islice
from typing import Any

import sqlalchemy as sa

from .driver import Cursor, Row

PAGE = 2_500  # How many rows are handled at once.

_ROWS_IN_A_SHORT_INSERT = 80  # Within the 999 parameters that every SQLite allows.


class BulkRows(ABC):
    """Moves rows in and out by a database's quickest way.

    `table_name` is the table's name as it is written in SQL, with its schema.
    """

    @abstractmethod
    def insert(
        self,
        cursor: Cursor,
        table_name: str,
        table: sa.Table,
        rows: Iterable[Row],
        on_conflict: str,
    ) -> None:
        """Insert any number of rows. `on_conflict` is a whole ON CONFLICT clause, or empty."""

    @abstractmethod
    def update(
        self, cursor: Cursor, table_name: str, table: sa.Table, column: str, rows: Sequence[Row]
    ) -> None:
        """Set a whole-number column. Each row gives the new value, and then the primary key."""

    @abstractmethod
    def stream(
        self, cursor: Cursor, sql: str, parameters: Sequence[Any]
    ) -> AbstractContextManager[Iterable[Row]]:
        """Run a query and give its rows, without ever holding them all in memory."""


def insert_values(
    cursor: Cursor,
    insert_into: str,
    rows: Iterable[Row],
    *,
    placeholder: str,
    on_conflict: str,
    most_rows: int,
) -> None:
    """Insert rows by statements of up to `most_rows` each. `insert_into` is all before VALUES.

    With many rows in a statement, each index is opened once for all of them.
    """
    rows = iter(rows)
    while batch := list(islice(rows, most_rows)):
        # A long statement is slow to compile. So only a full batch gets one, always of the same
        # length, and the remainder goes in short statements.
        rows_per_statement = most_rows if len(batch) == most_rows else _ROWS_IN_A_SHORT_INSERT
        for start in range(0, len(batch), rows_per_statement):
            values = batch[start : start + rows_per_statement]
            sql = _insert_sql(insert_into, placeholder, len(values[0]), len(values), on_conflict)
            cursor.execute(sql, list(chain.from_iterable(values)))


@lru_cache(maxsize=1024)
def _insert_sql(
    insert_into: str, placeholder: str, column_count: int, row_count: int, on_conflict: str
) -> str:
    one_row = f"({', '.join([placeholder] * column_count)})"
    all_rows = ", ".join([one_row] * row_count)
    return f"{insert_into} VALUES {all_rows} {on_conflict}"
