"""What all the readers of the read tables share: a transaction, a commit and a stored format."""

from collections.abc import Iterable
from typing import Any, ClassVar

import sqlalchemy as sa

from ..sql import Row
from ..sql.session import Session
from .tables import first_format_with

ONE_ROW: sa.ColumnElement[int] = sa.literal_column("1")
"""For `limit`. It is written into the SQL, where a plain 1 would become a parameter."""


class TableReader:
    """Answers questions about a read table as known at one commit.

    Every statement is given that commit as the parameter `:known`. A ledger of an older format is
    read without being upgraded. It has no events for the tables that it lacks, so they read as
    empty.
    """

    TABLE: ClassVar[sa.Table]

    def __init__(self, session: Session, commit_number: int, stored_format: int) -> None:
        self._session = session
        self._commit_number = commit_number
        self._stored_format = stored_format
        self._table_exists = self._has(self.TABLE)

    def _has(self, table: sa.Table) -> bool:
        return first_format_with(table) <= self._stored_format

    def _run(self, statement: sa.Executable, **parameters: Any) -> Iterable[Row]:
        """Return a statement's rows, which must be used up before another statement is run."""
        if not self._table_exists:
            return ()
        rows: Iterable[Row] = self._session.run(statement, known=self._commit_number, **parameters)
        return rows

    def _rows(self, statement: sa.Executable, **parameters: Any) -> list[Row]:
        if not self._table_exists:
            return []
        return self._session.rows(statement, known=self._commit_number, **parameters)

    def _value(self, statement: sa.Executable, **parameters: Any) -> Any:
        """Return the first column of the first row, or None if there is no row."""
        rows = self._rows(statement, **parameters)
        return rows[0][0] if rows else None
