"""Checking and removing indexes on SQLite.

`PRAGMA integrity_check` looks each row up in each index, counts the entries, and checks every page.
It is asked about one table at a time, so that a host's own tables in the file play no part.

A table is stored in its primary key's order, so that key has no index apart from the table.
"""

import sqlite3
from collections.abc import Sequence

from ..driver import Cursor
from ..indexes import IndexCare, IndexShape, Inspection, StoredIndex, describe_damage, quoted_name
from .failures import SQLiteFailureTranslator

_SELECT_KEY = "SELECT name FROM pragma_table_info(?, 'main') WHERE pk > 0 ORDER BY pk"
_SELECT_INDEXES = (
    "SELECT name, \"unique\", partial FROM pragma_index_list(?, 'main') WHERE origin <> 'pk'"
)
_SELECT_INDEX_COLUMNS = "SELECT name FROM pragma_index_info(?, 'main') ORDER BY seqno"


class SQLiteIndexCare(IndexCare):
    def stored(self, cursor: Cursor, prefix: str, table: str) -> list[StoredIndex]:
        found = []
        if key := tuple(column for (column,) in cursor.execute(_SELECT_KEY, [table])):
            shape = IndexShape(key, is_unique=True, is_partial=False)
            found.append(StoredIndex(table, shape, is_primary_key=True))
        for name, is_unique, is_partial in cursor.execute(_SELECT_INDEXES, [table]).fetchall():
            columns = tuple(column for (column,) in cursor.execute(_SELECT_INDEX_COLUMNS, [name]))
            shape = IndexShape(columns, bool(is_unique), bool(is_partial))
            found.append(StoredIndex(name, shape, is_primary_key=False))
        return found

    def inspect(
        self, cursor: Cursor, prefix: str, table: str, indexes: Sequence[StoredIndex]
    ) -> Inspection:
        try:
            complaint = _first_complaint(cursor, f"pragma_integrity_check('{table}', 'main')")
        except sqlite3.Error as error:
            if not SQLiteFailureTranslator().means(error, "damaged"):
                raise
            return Inspection(damage=describe_damage(table, str(error)), is_unreadable=True)
        return Inspection(damage=describe_damage(table, complaint) if complaint else None)

    def drop(
        self, cursor: Cursor, prefix: str, indexes: Sequence[StoredIndex], *, is_readable: bool
    ) -> None:
        if indexes:
            _remove(cursor, "INDEX", [index.name for index in indexes], is_readable=is_readable)

    def discard_rows(self, cursor: Cursor, prefix: str, table: str, *, is_readable: bool) -> None:
        _remove(cursor, "TABLE", [table], is_readable=is_readable)

    def renew_primary_key(
        self, cursor: Cursor, prefix: str, table: str, columns: Sequence[str]
    ) -> None:
        """Do nothing. The table is its own primary key's index, and is made again as a whole."""


def _first_complaint(cursor: Cursor, check: str) -> str | None:
    """Run one of SQLite's checks, and return the first thing that it finds wrong, if any."""
    # The limit stops the check there. If it went on, it would run into the damage, and fail.
    ((report,),) = cursor.execute(f"SELECT * FROM {check} LIMIT 1").fetchall()
    if report == "ok":
        return None
    lines: list[str] = report.splitlines()
    return next((line for line in lines if not line.startswith("***")), lines[0])  # Not a heading.


def _remove(cursor: Cursor, object_type: str, names: Sequence[str], *, is_readable: bool) -> None:
    """Remove some indexes, or some tables with their indexes and triggers.

    DROP frees every page that the object points to. If a pointer is damaged, that fails, or frees
    a page of the log. So unless the whole file's pages are in order, the object is only struck from
    the catalogue. Its pages then stay unused, until the file is vacuumed.
    """
    if is_readable and _first_complaint(cursor, "pragma_quick_check") is None:
        for name in names:
            cursor.execute(f"DROP {object_type} main.{quoted_name(name)}")
        return
    ((schema_version,),) = cursor.execute("PRAGMA main.schema_version").fetchall()
    cursor.execute("PRAGMA writable_schema = ON")
    try:
        for name in names:
            cursor.execute("DELETE FROM main.sqlite_master WHERE ? IN (name, tbl_name)", [name])
        # A new version makes every other connection read the catalogue again.
        cursor.execute(f"PRAGMA main.schema_version = {schema_version + 1}")
    finally:
        cursor.execute("PRAGMA writable_schema = RESET")  # Off, and this one reads it again too.
