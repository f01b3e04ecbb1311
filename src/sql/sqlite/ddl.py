"""Finding a ledger in a SQLite database, and the triggers that guard it. There are no schemas."""

from ..ddl import DataDefinition, Location
from ..driver import Cursor
from ..failures import Failed, Failure


class SQLiteDataDefinition(DataDefinition):
    def locate(self, cursor: Cursor, schema: str | None = None) -> Location:
        names = frozenset(name for (name,) in cursor.execute("SELECT name FROM sqlite_master"))
        (encoding,) = cursor.execute("PRAGMA encoding").fetchone()
        if encoding != "UTF-8":  # The hashes cover UTF-8, and the queries sort by it.
            cause = f"it is in {encoding}, and a ledger needs UTF-8"
            raise Failed(Failure("unsupported_database", cause))
        return Location(None, names)

    def append_only_triggers(self, prefix: str, table: str) -> list[str]:
        # REPLACE deletes a row without firing a delete trigger, unless the connection asks for
        # that. So an insert is refused too if it has either key of an existing row. The second key
        # is an event's stream, which is `originator_id`, with its version in that stream.
        same_id = f"SELECT 1 FROM {table} WHERE id = NEW.id"
        same_version = (
            f"SELECT 1 FROM {table} WHERE originator_id = NEW.originator_id "
            "AND originator_version = NEW.originator_version"
        )
        when_replacing = f"WHEN EXISTS ({same_id}) OR EXISTS ({same_version})"
        return [
            _refusing_trigger(table, "no_update", "UPDATE"),
            _refusing_trigger(table, "no_delete", "DELETE"),
            _refusing_trigger(table, "no_replace", "INSERT", when_replacing),
        ]

    def deletion_triggers(self, prefix: str, table: str) -> list[str]:
        return [
            f"CREATE TRIGGER IF NOT EXISTS {table}_deleted AFTER DELETE ON {table} "
            "BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END"
        ]


def _refusing_trigger(table: str, suffix: str, verb: str, when: str = "") -> str:
    return (
        f"CREATE TRIGGER IF NOT EXISTS {table}_{suffix} BEFORE {verb} ON {table} {when} "
        f"BEGIN SELECT RAISE(FAIL, '{table} is append-only'); END"
    )
