"""What each database must say for itself: its SQL, its locks and its errors."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import cached_property, lru_cache
from itertools import chain, islice
from typing import Any, ClassVar, NamedTuple

import sqlalchemy as sa

from ..domain.codes import RefusalCode
from .statements import Cursor, Row

_ROWS_IN_A_STATEMENT = 80  # Within the 999 parameters that every SQLite allows.


class Failure(NamedTuple):
    """A database's error, in an operator's words."""

    code: RefusalCode
    cause: str


BUSY = Failure(
    "busy", "another writer held the lock for the whole time-out of {timeout} s. Try again"
)
FULL = Failure("disk_full", "the disk is full or cannot be written. Free some space and try again")
NO_LEDGER = Failure("no_ledger", "it is not an exdate ledger")
NO_TABLE = Failure("damaged", "{said}. If it is a read table, rebuild restores it")
CONFLICT = Failure("write_conflict", "another writer came between. Try again in a new transaction")
DEMOTED = Failure(
    "storage_failed", "it has become read-only, as in a failover. Try again: exdate reconnects"
)
CLASH = Failure(
    "damaged", "the read tables do not agree with the log. Run verify, and then rebuild"
)


class Failed(Exception):
    """A failure that a dialect finds for itself. It is reported as the driver's errors are."""

    def __init__(self, failure: Failure) -> None:
        self.failure = failure


class Location(NamedTuple):
    """Where a connection finds the ledger, or would create it."""

    schema: str | None
    names: frozenset[str]  # Of the tables and indexes there. On a server, only of ours.
    head_is_keyless: bool = False  # And so cannot be updated under replication.


class Dialect(ABC):
    name: ClassVar[str]
    driver: ClassVar[str]
    paramstyle: ClassVar[str]
    keeps_rows_in_key_order: ClassVar[bool] = False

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

    @abstractmethod
    def cursor(self, connection: Any) -> Cursor:
        """A cursor that gives plain tuples, whatever the host has set on the connection."""

    # Statements. `name` is a table's, with its schema.

    @abstractmethod
    def list_parameter(self, values: Collection[Any]) -> object:
        """A list, as `among` takes it."""

    @abstractmethod
    def insert(
        self, cursor: Cursor, name: str, table: sa.Table, rows: Iterable[Row], on_conflict: str
    ) -> None:
        """Insert any number of rows, by the quickest way."""

    @abstractmethod
    def update(
        self, cursor: Cursor, name: str, table: sa.Table, column: str, rows: Sequence[Row]
    ) -> None:
        """Set a whole-number column. Each row gives its value, and then the primary key."""

    def expect_little(self, cursor: Cursor) -> None:
        """For a small write, where planning and round trips would cost more than the work."""
        return

    def note_size(self, cursor: Cursor, rows: int) -> None:
        """How many rows the log has, so that plans for a much smaller one are not kept."""
        return

    @abstractmethod
    def stream(
        self, cursor: Cursor, sql: str, parameters: Sequence[Any]
    ) -> AbstractContextManager[Iterable[Row]]:
        """One statement's rows, never all in memory."""

    # The catalogue. `prefix` is the schema, quoted and with its dot, or nothing.

    @abstractmethod
    def locate(self, cursor: Cursor, schema: str | None = None) -> Location:
        """In a schema, if one is given."""

    @abstractmethod
    def append_only(self, prefix: str, table: str) -> list[str]:
        """Statements that make a table refuse all but new rows. They can be repeated."""

    @abstractmethod
    def marks_deletions(self, prefix: str, table: str) -> list[str]:
        """Statements that make any deletion from a table set `exdate_head.stale`."""

    def often_updated(self, name: str) -> list[str]:
        """Statements that suit a table to updates of its unindexed columns."""
        return []

    def keyless(self, name: str) -> list[str]:
        """Statements that let a table with no key be updated under replication."""
        return []

    def copy_grants(self, cursor: Cursor, source: str, target: str) -> None:
        """Let whoever may use one table use another."""
        return

    # Transactions

    @abstractmethod
    def in_transaction(self, connection: Any) -> bool: ...

    def is_aborted(self, connection: Any) -> bool:
        """Has its transaction failed, so that it takes nothing but a rollback?"""
        return False

    @abstractmethod
    def autocommits(self, connection: Any) -> bool: ...

    @abstractmethod
    def begin(self, cursor: Cursor, *, write: bool, ours: bool) -> None: ...

    @abstractmethod
    def commit(self, cursor: Cursor, *, has_written: bool) -> None: ...

    @abstractmethod
    def rollback(self, cursor: Cursor) -> None: ...

    @abstractmethod
    def lacks_the_savepoint(self, error: Exception) -> bool: ...

    def settle(self, connection: Any) -> None:
        """End a statement that an exception broke off."""
        return

    @abstractmethod
    def abandon(self, connection: Any) -> None:
        """Close a connection whose transaction cannot be undone."""

    def checkpoint(self, connection: Any) -> None:
        """Bring every commit into the database's own file."""
        return

    def limit_waits(self, cursor: Cursor, seconds: float) -> list[str]:
        """For any lock in this transaction. Returns the statements that lift the limit."""
        return []

    def is_standby(self, cursor: Cursor) -> bool:
        return False

    @abstractmethod
    def unsafe_settings(self, cursor: Cursor) -> list[str]:
        """Those under which a crash can lose a commit that was acknowledged."""

    def use_wal(self, cursor: Cursor, seconds: float) -> None:
        """Let readers go on beside a writer, in a file of our own."""
        return

    def lock_within(self, cursor: Cursor) -> None:
        """Prepare to write inside a transaction that has begun already."""
        return

    def lock_for_creation(self, cursor: Cursor) -> None:
        """Keep other writers out while there is no head row to lock."""
        return

    def waiting_to_begin(
        self, cursor: Cursor, seconds: float | None
    ) -> AbstractContextManager[None]:
        """Our time-out for a while, where it is beginning a write that waits."""
        return nullcontext()

    def waiting_to_lock(self, cursor: Cursor, seconds: float) -> AbstractContextManager[None]:
        """Our time-out for a while, where it is locking a row that waits."""
        return nullcontext()

    def lock(self, cursor: Cursor, select: str, seconds: float) -> list[Row]:
        """Run a SELECT that locks, with our time-out, on a connection of our own."""
        rows: list[Row] = cursor.execute(select).fetchall()
        return rows

    @property
    @abstractmethod
    def errors(self) -> type[Exception]:
        """The base of the driver's."""

    @abstractmethod
    def failure(self, error: Exception) -> Failure | None:
        """None for an error that we have nothing to add to."""


def insert_values(
    cursor: Cursor, into: str, mark: str, rows: Iterable[Row], on_conflict: str, most: int
) -> None:
    """Many rows to a statement save opening each index for each row."""
    rows = iter(rows)
    while some := list(islice(rows, most)):
        # A long statement is slow to compile, so it is used only at its full length.
        size = most if len(some) == most else _ROWS_IN_A_STATEMENT
        for part in (some[start : start + size] for start in range(0, len(some), size)):
            sql = _insert(into, mark, len(part[0]), len(part), on_conflict)
            cursor.execute(sql, [*chain.from_iterable(part)])


@lru_cache(maxsize=1024)
def _insert(into: str, mark: str, columns: int, rows: int, on_conflict: str) -> str:
    row = f"({', '.join([mark] * columns)})"
    return f"{into} VALUES {', '.join([row] * rows)} {on_conflict}"
