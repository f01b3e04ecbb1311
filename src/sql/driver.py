"""Reaching a database through its Python driver: engines, cursors and parameters."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from typing import Any, ClassVar

import sqlalchemy as sa

from .timing import SqlHook

Row = tuple[Any, ...]
Cursor = Any  # What `Driver.cursor` returns. It has the DB-API's `execute` and `fetchall`.


class Driver(ABC):
    """Makes a database's engines and cursors. A `connection` is always the driver's own."""

    name: ClassVar[str]  # As in a SQLAlchemy URL.
    paramstyle: ClassVar[str]  # The DB-API's name for the way that parameters are marked.

    @abstractmethod
    def engine(self, url: sa.URL, timeout: float) -> sa.Engine:
        """Return an engine of exdate's own, whose connections never begin a transaction unasked."""

    @abstractmethod
    def cursor(self, connection: Any) -> Cursor:
        """Return a cursor that gives plain tuples, whatever the host has set on the connection.

        Raises `Failed` if the connection is set up in a way that a ledger cannot use.
        """

    @abstractmethod
    def timed_cursor(self, connection: Any, on_sql: SqlHook) -> Cursor:
        """Return a cursor as `cursor` does, which also reports each statement to a hook."""

    @abstractmethod
    def list_parameter(self, values: Collection[Any]) -> object:
        """Return a list in the form that `among` and `each` take as their parameter."""

    def sorts_text_as_unicode(self, connection: Any) -> bool:
        """Return whether the database orders text as Python does, by its code points."""
        return True

    def expect_small_write(self, cursor: Cursor) -> None:
        """Reuse query plans in this transaction: a small write is slower to plan than to run."""
        return

    def note_log_size(self, cursor: Cursor, rows: int) -> None:
        """Note how many events the log has, so that query plans are made again as it grows."""
        return
