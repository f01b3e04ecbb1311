"""Finding a ledger's tables, and defining what SQLAlchemy cannot: triggers, grants and storage."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from .driver import Cursor


class Location(NamedTuple):
    """Where a connection finds the ledger, or would create it."""

    schema: str | None
    names: frozenset[str]  # Of the tables and indexes there. On PostgreSQL, only of exdate's.
    # `exdate_head` has no primary key, and has not yet been given `replica_identity` in its place.
    # Until it is, PostgreSQL refuses to update it under logical replication.
    head_is_keyless: bool = False


class DataDefinition(ABC):
    """Reads a database's system catalogue, and writes the DDL that is particular to it.

    `prefix` is the quoted schema with its dot, or empty. `table_name` includes that prefix, and
    `table` does not.
    """

    @abstractmethod
    def locate(self, cursor: Cursor, schema: str | None = None) -> Location:
        """Find the ledger, in `schema` if that is given, or else wherever the connection looks."""

    @abstractmethod
    def append_only_triggers(self, prefix: str, table: str) -> list[str]:
        """Return idempotent statements that make the log refuse every change but a new row.

        `table` must have the log's columns, because SQLite's triggers name its keys.
        """

    @abstractmethod
    def deletion_triggers(self, prefix: str, table: str) -> list[str]:
        """Return statements that make any deletion from a table set `exdate_head.stale`.

        That flag says that a read table has lost rows, and so may no longer agree with the log.
        """

    def tuning_for_updates(self, table_name: str) -> list[str]:
        """Return statements that suit a table to frequent updates of its unindexed columns."""
        return []

    def replica_identity(self, table_name: str) -> list[str]:
        """Return statements that let a table with no key be updated under replication."""
        return []

    def copy_grants(self, cursor: Cursor, from_table_name: str, to_table_name: str) -> None:
        """Give every role the same rights to one table that it has to another."""
        return
