"""Whether a PostgreSQL server keeps its commits safely, and how its standbys are doing."""

import re
from typing import NamedTuple, Self

from ..driver import Cursor
from ..durability import Durability

_SELECT_UNSAFE_SETTINGS = """
    SELECT name || ' = off' FROM unnest(ARRAY['synchronous_commit', 'fsync']) AS name
    WHERE current_setting(name) = 'off'
"""
# No row if commits here wait for nobody. A standby often has a copy of its primary's setting.
_SELECT_STANDBY_SETTING = """
    SELECT names FROM current_setting('synchronous_standby_names') AS names
    WHERE names <> '' AND NOT pg_is_in_recovery()
        AND current_setting('synchronous_commit') NOT IN ('off', 'local')
"""
# Any role sees the name of each standby. Its state is NULL without `pg_read_all_stats`.
_SELECT_CONNECTED_STANDBYS = """
    SELECT application_name FROM pg_stat_replication
    WHERE coalesce(state, 'streaming') = 'streaming'
"""
# Any role sees what its own sessions wait for, also those behind a pooler.
_SELECT_STALLED_COMMITS = """
    SELECT 1 FROM pg_stat_activity
    WHERE wait_event = 'SyncRep' AND query_start < clock_timestamp() - '1 s'::interval
"""

_COUNT_AND_LIST = re.compile(r"(?is)\s*(?:FIRST|ANY)?\s*(?P<count>\d+)\s*\((?P<names>.*)\)\s*")
_QUOTED_OR_BARE_NAME = re.compile(r'"((?:[^"]|"")*)"|([^\s,"]+)')


class RequiredStandbys(NamedTuple):
    """How many standbys must confirm a commit, and the names of those that count, in lower case."""

    number: int
    names: frozenset[str]

    @classmethod
    def parse(cls, setting: str) -> Self:
        """Read `synchronous_standby_names`, such as `a, b` or `ANY 2 (a, "b-1", c)`."""
        counted = _COUNT_AND_LIST.fullmatch(setting)
        listed = _QUOTED_OR_BARE_NAME.findall(counted["names"] if counted else setting)
        names = (quoted.replace('""', '"') or bare for quoted, bare in listed)
        return cls(int(counted["count"]) if counted else 1, frozenset(map(str.lower, names)))

    def are_among(self, connected: list[str]) -> bool:
        """Return whether enough of the connected standbys, given by their names, count."""
        counting = [name for name in connected if "*" in self.names or name.lower() in self.names]
        return len(counting) >= self.number


class PostgreSQLDurability(Durability):
    can_have_standbys = True

    def unsafe_settings(self, cursor: Cursor) -> list[str]:
        return [setting for (setting,) in cursor.execute(_SELECT_UNSAFE_SETTINGS)]

    def is_standby(self, cursor: Cursor) -> bool:
        return bool(cursor.execute("SELECT 1 WHERE pg_is_in_recovery()").fetchall())

    def is_standby_down(self, cursor: Cursor) -> bool:
        settings = cursor.execute(_SELECT_STANDBY_SETTING).fetchall()
        if not settings:
            return False
        required = RequiredStandbys.parse(settings[0][0])
        connected = [name for (name,) in cursor.execute(_SELECT_CONNECTED_STANDBYS)]
        if not required.are_among(connected):
            return True
        # A standby that has frozen, or is cut off, stays listed until `wal_sender_timeout`.
        return bool(cursor.execute(_SELECT_STALLED_COMMITS).fetchall())
