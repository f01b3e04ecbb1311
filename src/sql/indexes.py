"""Checking a table's indexes against its rows, and clearing the way to make them again.

A database trusts its indexes. If one has lost a key, a search for that key finds nothing, and gives
no error.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from .driver import Cursor


class IndexShape(NamedTuple):
    """What an index is defined as, in terms that both databases share."""

    columns: tuple[str | None, ...]  # None stands for an expression.
    is_unique: bool
    is_partial: bool


class StoredIndex(NamedTuple):
    """An index, or a primary key, as the database's catalogue has it."""

    name: str
    shape: IndexShape
    is_primary_key: bool
    is_valid: bool = True  # PostgreSQL does not search an index whose building was cut short.


class Inspection(NamedTuple):
    """The outcome of comparing a table's indexes with its rows."""

    damage: str | None = None  # The first thing that is wrong, as a clause.
    is_unreadable: bool = False  # The database gave up with an error.
    skipped: tuple[str, ...] = ()  # The indexes that the database could not be made to search.


class IndexCare(ABC):
    """Lists, inspects and removes the indexes of one table, which must exist.

    `prefix` is the quoted schema with its dot, or empty. `table` does not include it. Listing and
    inspecting need only the right to read the table, and work on a read-only database.
    """

    @abstractmethod
    def stored(self, cursor: Cursor, prefix: str, table: str) -> list[StoredIndex]:
        """Return the table's primary key and indexes, whoever made them."""

    @abstractmethod
    def inspect(
        self, cursor: Cursor, prefix: str, table: str, indexes: Sequence[StoredIndex]
    ) -> Inspection:
        """Check that a search of each index finds exactly the table's rows.

        A page that cannot be read is damage too. It raises nothing, and the transaction can go on
        reading. But SQLite then refuses every write until the transaction ends.
        """

    @abstractmethod
    def drop(
        self, cursor: Cursor, prefix: str, indexes: Sequence[StoredIndex], *, is_readable: bool
    ) -> None:
        """Remove some indexes, however damaged they are. None of them is a primary key.

        `is_readable` is false if some page of the database is known to be unreadable.
        """

    @abstractmethod
    def discard_rows(self, cursor: Cursor, prefix: str, table: str, *, is_readable: bool) -> None:
        """Remove a damaged table's rows, and maybe the table. See `drop` for `is_readable`."""

    @abstractmethod
    def renew_primary_key(
        self, cursor: Cursor, prefix: str, table: str, columns: Sequence[str]
    ) -> None:
        """Make the index of a table's primary key again, if the database keeps it apart."""


def describe_damage(table: str, complaint: str) -> str:
    """Word a database's own complaint about a table's pages, or its indexes', as a clause."""
    return f"{table} or an index of it is damaged ({complaint})"


def quoted_name(name: str) -> str:
    """Return a name from the catalogue as it is written in SQL."""
    escaped = name.replace('"', '""')
    return f'"{escaped}"'
