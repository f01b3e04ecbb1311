"""The stored format: the log, its head, and the upgrade from each format to the next.

The log (`exdate_events`) is the record, and is only ever appended to. The read tables, which
`projections.tables` defines, are derived from it. An upgrade adds tables, columns, indexes, views
and triggers, and never changes a row of the log.
"""

from collections.abc import Callable, Collection
from functools import partial
from typing import NamedTuple

import sqlalchemy as sa

from ...projections import tables
from ...projections.data_model.definition import MODEL_TABLES
from ...sql import INTEGER, TEXT, Row, last_part, partial_index
from ...sql.session import Session
from .backfill import backfill

FORMAT = 4
_FIRST_FORMAT_WITH_VIEWS = 4
GENESIS = "0" * 64  # The hash that comes before the first commit.

_metadata = sa.MetaData()

events = sa.Table(
    "exdate_events",
    _metadata,
    sa.Column("id", INTEGER, primary_key=True, autoincrement=False),
    sa.Column("originator_id", TEXT, nullable=False),
    sa.Column("originator_version", INTEGER, nullable=False),
    sa.Column("topic", TEXT, nullable=False),
    sa.Column("state", TEXT, nullable=False),
    sa.Index("exdate_events_by_stream", "originator_id", "originator_version", unique=True),
)

# A position's stream is named "position:ACCOUNT:CONTRACT", and its version 1 opens the position.
# The index lists those rows by the last part of the name, to find a contract's first movement.
OPENS_A_POSITION = "originator_version = 1 AND substr(originator_id, 1, 8) = 'position'"
partial_index(
    "exdate_events_openings", last_part(events.c.originator_id), where=OPENS_A_POSITION, format=2
)

# Format 1 made this index. It is no longer made, but an upgraded ledger keeps it.
FORMER_INDEXES = frozenset({"exdate_movements_resting"})

# One row, which names the latest commit. Writers lock it. If the log lacks that commit, its end has
# been cut off.
# Every future format keeps these columns, so that this code can tell that it is too old.
head = sa.Table(
    "exdate_head",
    _metadata,
    sa.Column("format", INTEGER, nullable=False),
    sa.Column("commit_number", INTEGER, nullable=False),
    sa.Column("commit_hash", TEXT, nullable=False),
    sa.Column("commit_time", TEXT),
    sa.Column("stale", INTEGER, nullable=False),  # 1 once rows were deleted from a read table.
)

SELECT_HEAD = sa.select(sa.text("*")).select_from(head)  # Format 1 has a column less.
LOCK_HEAD = SELECT_HEAD.with_for_update()
_UPDATE_HEAD = head.update().values(
    {column.name: sa.bindparam(f"new_{column.name}") for column in head.columns}
)


class Head(NamedTuple):
    """The row of `exdate_head`: the stored format, and the latest commit's number, hash and time.

    A trigger sets `stale` to 1 when rows are deleted from a read table. Writes are then refused
    until the tables are rebuilt.
    """

    format: int
    commit: int
    hash: str
    time: str | None
    stale: int = 0

    def is_valid(self) -> bool:
        return type(self.format) is int and type(self.commit) is int and self.format >= 1


def heads(rows: list[Row]) -> list[Head]:
    """Convert the rows of `exdate_head`, ignoring any columns that a later format has added."""
    return [Head(*row[: len(Head._fields)]) for row in rows]


def move_head(session: Session, to: Head) -> None:
    """Overwrite the head's row."""
    values = zip(head.columns, to, strict=True)
    session.run(_UPDATE_HEAD, **{f"new_{column.name}": value for column, value in values})


def create(session: Session, *, with_views: bool = True) -> None:
    """Create an empty ledger in the current format. A scratch ledger needs no views."""
    session.create(head)
    session.create(events)
    # The head has no primary key. Under logical replication, PostgreSQL needs this to update it.
    session.script(session.dialect.ddl.replica_identity(session.name(head)))
    session.script(session.dialect.ddl.append_only_triggers(session.prefix, events.name))
    session.insert(head, [Head(FORMAT, 0, GENESIS, None)])
    _create_read_tables(session, ())
    if with_views:
        _create_missing_views(session)


def clear_read_tables(session: Session, stored_head: Head) -> None:
    """Empty the read tables for a rebuild, creating any table or view that is missing."""
    existing = session.names()
    for table in tables.in_format(FORMAT):
        if table.name in existing:
            # DELETE, unlike DROP, leaves grants and running readers alone.
            session.script([f"DELETE FROM {session.name(table)}"])
    _create_read_tables(session, existing)
    _create_missing_views(session)
    move_head(session, stored_head._replace(stale=0))


def drop_read_indexes(session: Session) -> None:
    """Drop the read tables' indexes, to fill a scratch ledger that is only ever scanned."""
    for table in tables.in_format(FORMAT):
        session.script(f"DROP INDEX {index.name}" for index in table.indexes)


def _create_read_tables(session: Session, existing: Collection[str]) -> None:
    for table in tables.in_format(FORMAT):
        session.create(table, existing)
        if table.name not in existing:
            session.script(session.dialect.ddl.deletion_triggers(session.prefix, table.name))


def missing_views(session: Session, stored_format: int) -> list[str]:
    """Return the names of the published views that a ledger should have, and has not."""
    if stored_format < _FIRST_FORMAT_WITH_VIEWS:
        return []
    existing = session.names()
    return [table.view_name for table in MODEL_TABLES if table.view_name not in existing]


def _create_missing_views(session: Session) -> None:
    """Create the published views. They show nothing that the log lacks, so they get its grants."""
    from ...projections.data_model.views import view_queries  # Few commands need it.

    for name in missing_views(session, FORMAT):
        session.create_view(name, view_queries(events)[name])
        session.dialect.ddl.copy_grants(session.cursor, session.name(events), session.prefix + name)


def upgrade(session: Session, stored_head: Head) -> Head:
    """Bring a ledger to this format, under its write lock. No log row is touched."""
    while stored_head.format < FORMAT:
        UPGRADES[stored_head.format](session)
        stored_head = stored_head._replace(format=stored_head.format + 1)
        move_head(session, stored_head)
    return stored_head


def alter_keyless_head(session: Session) -> None:
    """Give a head of format 1, on PostgreSQL, the replica identity and the column that it lacks.

    This locks readers out until the transaction ends, as no other step of an upgrade does. The
    ledger stays in format 1, and every release can still read and write it.
    """
    session.script(session.dialect.ddl.replica_identity(session.name(head)))
    _add_stale_column(session)


def _add_stale_column(session: Session) -> None:
    rows = session.rows(SELECT_HEAD)
    if rows and len(rows[0]) < len(head.columns):
        session.script([f"ALTER TABLE {session.name(head)} ADD stale BIGINT NOT NULL DEFAULT 0"])


def _to_format_2(session: Session) -> None:
    """Upgrade from format 1. This only adds things, so format 1 can be read without it."""
    dialect = session.dialect
    existing = session.names()
    _add_stale_column(session)
    session.script(dialect.ddl.append_only_triggers(session.prefix, events.name))
    session.create(events, existing)
    _add_tables(2, session)
    for table in tables.in_format(1):
        if table.name in existing:  # One that was dropped is left for `rebuild`.
            session.create(table, existing)
            session.script(dialect.ddl.deletion_triggers(session.prefix, table.name))


def _add_tables(format: int, session: Session) -> None:
    """Create the read tables that a format introduced, with the grants of `exdate_movements`."""
    dialect = session.dialect
    existing = session.names()
    for table in tables.in_format(format):
        if tables.first_format_with(table) != format:
            continue
        session.create(table, existing)
        dialect.ddl.copy_grants(session.cursor, session.name(tables.movements), session.name(table))
        session.script(dialect.ddl.deletion_triggers(session.prefix, table.name))


def _to_format_4(session: Session) -> None:
    """Upgrade from format 3: add the new tables, the indexes by day, and the published views."""
    existing = session.names()
    _add_tables(4, session)
    if any(table.name not in existing for table in tables.in_format(3)):
        return  # A read table was dropped. Only `rebuild` can go on, and that does the rest.
    for table in tables.in_format(3):
        session.create(table, existing)
    if tables.dues.name not in existing:  # It does exist if a later format's number was set back.
        backfill(session, events)
    _create_missing_views(session)


# For each old format, the step to the next one.
UPGRADES: dict[int, Callable[[Session], None]] = {
    1: _to_format_2,
    2: partial(_add_tables, 3),
    3: _to_format_4,
}
