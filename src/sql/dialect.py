"""What each database must say for itself: its SQL, its locks and its errors."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable
from contextlib import AbstractContextManager, nullcontext
from functools import cached_property, lru_cache
from itertools import chain, islice
from typing import Any, ClassVar, NamedTuple

import sqlalchemy as sa
from sqlalchemy.sql.functions import FunctionElement

from ..domain.codes import RefusalCode

Row = tuple[Any, ...]
Cursor = Any  # The driver's own.

# Both databases must sort alike, whatever the server's locale.
TEXT = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
INTEGER = sa.BigInteger().with_variant(sa.Integer(), "sqlite")

_ROWS_IN_A_STATEMENT = 80  # Within the 999 parameters that every SQLite allows.


class among(FunctionElement[bool]):
    """`column IN (:name)`, with the whole list as one parameter, so that it has no limit."""

    inherit_cache = True

    def __init__(self, column: sa.ColumnElement[Any], name: str) -> None:
        super().__init__(column, sa.bindparam(name))


class as_bytes(FunctionElement[bytes]):
    """A text column's UTF-8 bytes, even where they are not valid text."""

    inherit_cache = True


class Failure(NamedTuple):
    """A database's error, in an operator's words."""

    code: RefusalCode
    cause: str


BUSY = Failure(
    "busy", "another writer held the lock for the whole time-out of {timeout:g} s. Try again"
)
FULL = Failure("disk_full", "the disk is full or cannot be written. Free some space and try again")
NO_LEDGER = Failure("no_ledger", "it is not an exdate ledger")
NO_TABLE = Failure("damaged", "{said}. If it is a read table, rebuild restores it")


class Dialect(ABC):
    name: ClassVar[str]
    driver: ClassVar[str]
    paramstyle: ClassVar[str]

    @cached_property
    def compiler(self) -> sa.Dialect:
        cls: Any = sa.make_url(f"{self.name}+{self.driver}://").get_dialect()
        compiler: sa.Dialect = cls(paramstyle=self.paramstyle)
        # A cast with COLLATE is not valid everywhere.
        compiler.bind_typing = sa.engine.BindTyping.NONE
        return compiler

    @abstractmethod
    def engine(self, url: sa.URL, timeout: float) -> sa.Engine:
        """An engine of our own, whose connections begin no transaction by themselves."""

    # Statements

    @abstractmethod
    def list_parameter(self, values: Collection[Any]) -> object:
        """A list, as `among` takes it."""

    @abstractmethod
    def insert(
        self, cursor: Cursor, table: sa.Table, rows: Iterable[Row], on_conflict: str
    ) -> None:
        """Insert any number of rows, by the quickest way."""

    def streaming_cursor(self, connection: Any) -> Cursor:
        return connection.cursor()

    @abstractmethod
    def append_only(self, table: sa.Table) -> list[str]:
        """Statements that make a table refuse all but new rows."""

    def often_updated(self, table: sa.Table) -> list[str]:
        """Statements that suit a table to updates of its unindexed columns."""
        return []

    @abstractmethod
    def tables(self, cursor: Cursor) -> set[str]:
        """The names of the tables that show whether this is a ledger."""

    # Transactions

    @abstractmethod
    def in_transaction(self, connection: Any) -> bool: ...

    @abstractmethod
    def autocommits(self, connection: Any) -> bool: ...

    @abstractmethod
    def begin(self, cursor: Cursor, *, write: bool, ours: bool) -> None: ...

    @abstractmethod
    def lock_within(self, cursor: Cursor) -> None:
        """Prepare to write inside a transaction that the host began."""

    @abstractmethod
    def lock_for_creation(self, cursor: Cursor) -> None:
        """Keep other writers out while there is no head row to lock."""

    def waiting_to_begin(self, cursor: Cursor, seconds: float) -> AbstractContextManager[None]:
        """Our time-out for a while, on a connection that has the host's."""
        return nullcontext()

    def waiting_to_lock(self, cursor: Cursor, seconds: float) -> AbstractContextManager[None]:
        """Our time-out, while the head row is locked."""
        return nullcontext()

    @abstractmethod
    def failure(self, error: Exception) -> Failure | None:
        """None for an error that we have nothing to add to."""


def insert_values(
    cursor: Cursor, verb: str, mark: str, table: sa.Table, rows: Iterable[Row], on_conflict: str
) -> None:
    """Many rows to a statement save opening each index for each row."""
    rows = iter(rows)
    while some := list(islice(rows, _ROWS_IN_A_STATEMENT)):
        sql = _insert(verb, mark, table, len(some), on_conflict)
        cursor.execute(sql, [*chain.from_iterable(some)])


@lru_cache(maxsize=1024)
def _insert(verb: str, mark: str, table: sa.Table, rows: int, on_conflict: str) -> str:
    row = f"({', '.join([mark] * len(table.columns))})"
    return f"{verb} INTO {table.name} VALUES {', '.join([row] * rows)} {on_conflict}"
