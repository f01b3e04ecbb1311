"""Whether a PostgreSQL server keeps its commits safely, and whether it is a standby."""

from ..driver import Cursor
from ..durability import Durability

_SELECT_UNSAFE_SETTINGS = """
    SELECT name || ' = off' FROM unnest(ARRAY['synchronous_commit', 'fsync']) AS name
    WHERE current_setting(name) = 'off'
"""


class PostgreSQLDurability(Durability):
    can_have_standbys = True

    def unsafe_settings(self, cursor: Cursor) -> list[str]:
        return [setting for (setting,) in cursor.execute(_SELECT_UNSAFE_SETTINGS)]

    def is_standby(self, cursor: Cursor) -> bool:
        return bool(cursor.execute("SELECT 1 WHERE pg_is_in_recovery()").fetchall())
