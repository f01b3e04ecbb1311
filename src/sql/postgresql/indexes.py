"""Checking and removing indexes on PostgreSQL, with no extension and no special rights.

The server's own checker, `amcheck`, must be installed and granted. So the check here is made of
plain queries. Each reads the table from end to end without an index, and compares:

- For every key, a search of the index must find just the rows that have it. That descends through
  the inner pages, as a write's search does. It finds a changed key even if that is still in order.
- A walk along the whole index, in each direction, must find every row once. That follows the links
  between pages, as a search for a range does.

A set of rows is compared by its size, and by the sum of the hashes of the rows' addresses. Both
sides are in one statement, so they see the same rows whatever other writers do.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ..driver import Cursor
from ..indexes import IndexCare, IndexShape, Inspection, StoredIndex, describe_damage, quoted_name
from .failures import PostgreSQLFailureTranslator

_SELECT_INDEXES = """
    SELECT relname::text, indisprimary, indisunique, indpred IS NOT NULL,
        indisvalid AND indisready AND indislive,
        ARRAY(SELECT attname::text
              FROM generate_series(0, indnkeyatts - 1) AS place
              LEFT JOIN pg_attribute ON attrelid = indrelid AND attnum = indkey[place]
              ORDER BY place)
    FROM pg_index JOIN pg_class ON pg_class.oid = indexrelid
    WHERE indrelid = %s::regclass ORDER BY relname
"""
_SELECT_DEFINITION = """
    SELECT ARRAY(SELECT pg_get_indexdef(indexrelid, place, false)
                 FROM generate_series(1, indnkeyatts) AS place ORDER BY place),
        coalesce(pg_get_expr(indpred, indrelid), 'true')
    FROM pg_index WHERE indexrelid = %s::regclass
"""
# These leave the planner one way to get rows in an index's order: that index. It still scans a
# table when it has no other way.
_PLANNER_SETTINGS = (
    "SET LOCAL enable_seqscan = off; SET LOCAL enable_bitmapscan = off; "
    "SET LOCAL enable_sort = off; SET LOCAL enable_indexscan = on; "
    "SET LOCAL enable_hashagg = on; SET LOCAL max_parallel_workers_per_gather = 0; "
    "SET LOCAL jit = off"
)
_SUMMARY = "count(*) AS size, coalesce(sum(hashtid(address)), 0) AS hashes"


class PostgreSQLIndexCare(IndexCare):
    def stored(self, cursor: Cursor, prefix: str, table: str) -> list[StoredIndex]:
        rows = cursor.execute(_SELECT_INDEXES, [prefix + table]).fetchall()
        return [
            StoredIndex(name, IndexShape(tuple(columns), is_unique, is_partial), is_key, is_valid)
            for name, is_key, is_unique, is_partial, is_valid, columns in rows
        ]

    def inspect(
        self, cursor: Cursor, prefix: str, table: str, indexes: Sequence[StoredIndex]
    ) -> Inspection:
        # Rolling back to the savepoint restores the settings, and recovers from an error.
        cursor.execute(f"SAVEPOINT exdate_inspection; {_PLANNER_SETTINGS}")
        translator = PostgreSQLFailureTranslator()
        try:
            inspection = _inspect(cursor, prefix, table, indexes)
        except translator.driver_error as error:
            if not translator.means(error, "damaged"):
                raise
            first_line = str(error).partition("\n")[0]
            inspection = Inspection(damage=describe_damage(table, first_line), is_unreadable=True)
        cursor.execute("ROLLBACK TO exdate_inspection; RELEASE exdate_inspection")
        return inspection

    def drop(
        self, cursor: Cursor, prefix: str, indexes: Sequence[StoredIndex], *, is_readable: bool
    ) -> None:
        for index in indexes:
            cursor.execute(f"DROP INDEX {prefix}{quoted_name(index.name)}")

    def discard_rows(self, cursor: Cursor, prefix: str, table: str, *, is_readable: bool) -> None:
        cursor.execute(f"TRUNCATE {prefix}{table}")  # It makes new files, and keeps the grants.

    def renew_primary_key(
        self, cursor: Cursor, prefix: str, table: str, columns: Sequence[str]
    ) -> None:
        keys = [index for index in self.stored(cursor, prefix, table) if index.is_primary_key]
        for key in keys:
            if key.shape.columns == tuple(columns):
                cursor.execute(f"REINDEX INDEX {prefix}{quoted_name(key.name)}")
                return
            cursor.execute(f"ALTER TABLE {prefix}{table} DROP CONSTRAINT {quoted_name(key.name)}")
        cursor.execute(f"ALTER TABLE {prefix}{table} ADD PRIMARY KEY ({', '.join(columns)})")


def _inspect(cursor: Cursor, prefix: str, table: str, indexes: Sequence[StoredIndex]) -> Inspection:
    # Read every column of every row. The comparisons read only the keys.
    cursor.execute(f"SELECT sum(octet_length(whole_row::text)) FROM {prefix}{table} AS whole_row")
    skipped = []
    for index in indexes:
        index_name = prefix + quoted_name(index.name)
        ((keys, condition),) = cursor.execute(_SELECT_DEFINITION, [index_name]).fetchall()
        queries = _IndexQueries(prefix + table, keys, condition, index.shape.is_unique)
        for query in (queries.search_for_each_key(), queries.walk("ASC"), queries.walk("DESC")):
            if not _is_planned_with(cursor, query, index):
                skipped.append(index.name)
                break
            if cursor.execute(query).fetchall():
                return Inspection(damage=f"the index {index.name} does not agree with {table}")
    return Inspection(skipped=tuple(skipped))


def _is_planned_with(cursor: Cursor, query: str, index: StoredIndex) -> bool:
    """Return whether a query would use an index. It may prefer a host's copy of the same index."""
    plan = cursor.execute(f"EXPLAIN {query}").fetchall()
    return any(f" using {index.name} on " in line for (line,) in plan)


class _IndexQueries(NamedTuple):
    """Builds the queries that check one index. Each gives a row if the index is wrong."""

    table_name: str
    keys: list[str]  # The SQL of each of the index's columns or expressions.
    condition: str  # The SQL that says which rows it holds.
    is_unique: bool

    def search_for_each_key(self) -> str:
        aliases = ", ".join(f"key_{place}" for place in range(len(self.keys)))
        if self.is_unique:
            summary = "1 AS size, hashtid(address) AS hashes"
            expected = f"SELECT {aliases}, {summary} FROM {self._scanned_rows()}"
        else:
            expected = (
                f"SELECT {aliases}, {_SUMMARY} FROM {self._scanned_rows()} GROUP BY {aliases}"
            )
        *first_keys, last_key = self.keys
        matches = [f"({key}) = expected.key_{place}" for place, key in enumerate(first_keys)]
        # With "=" on the last key too, ORDER BY would ask for nothing, and any index would do.
        last_value = f"expected.key_{len(first_keys)}"
        matches.append(f"({last_key}) BETWEEN {last_value} AND {last_value}")
        search = (
            f"SELECT ctid AS address FROM {self.table_name} "
            f"WHERE {self.condition} AND {' AND '.join(matches)} ORDER BY ({last_key})"
        )
        return self._differences(expected, search)

    def walk(self, direction: str) -> str:
        expected = f"SELECT {_SUMMARY} FROM {self._scanned_rows()}"
        order = ", ".join(f"({key}) {direction}" for key in self.keys)
        walk = (
            f"SELECT ctid AS address FROM {self.table_name} WHERE {self.condition} ORDER BY {order}"
        )
        return self._differences(expected, walk)

    def _scanned_rows(self) -> str:
        """Return a FROM clause for the rows that the index should hold, read without any index.

        OFFSET keeps the planner from moving the condition inside, where an index could serve it.
        """
        keys = ", ".join(f"{key} AS key_{place}" for place, key in enumerate(self.keys))
        columns = f"ctid AS address, {keys}, {self.condition} AS is_indexed"
        return f"(SELECT {columns} FROM {self.table_name} OFFSET 0) AS scanned WHERE is_indexed"

    def _differences(self, expected: str, through_index: str) -> str:
        # The limit ends a walk along pages whose links have become a circle.
        found = f"SELECT {_SUMMARY} FROM ({through_index} LIMIT expected.size + 1) AS indexed"
        return (
            f"SELECT 1 FROM ({expected}) AS expected, LATERAL ({found}) AS found "
            "WHERE (found.size, found.hashes) <> (expected.size, expected.hashes) LIMIT 1"
        )
