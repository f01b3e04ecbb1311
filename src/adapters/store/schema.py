"""The stored format: the log, its head, and the way from each format to the next."""

from collections.abc import Callable, Collection
from functools import partial
from typing import NamedTuple

import sqlalchemy as sa

from ...projections import tables
from ...sql import INTEGER, TEXT, Row, last_part, partial_index
from ...sql.session import Session

FORMAT = 3
GENESIS = "0" * 64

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

# A position's stream ends in its contract, so this finds a contract's first movement.
OPENS_A_POSITION = "originator_version = 1 AND substr(originator_id, 1, 8) = 'position'"
partial_index("exdate_events_openings", last_part(events.c.originator_id), where=OPENS_A_POSITION)

# One row. Writers lock it, and it shows when the log's end has been cut off.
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
_UPDATE_HEAD = head.update().values({c.name: sa.bindparam(f"new_{c.name}") for c in head.columns})


class Head(NamedTuple):
    format: int
    commit: int
    hash: str
    time: str | None
    stale: int = 0

    def is_valid(self) -> bool:
        return type(self.format) is int and type(self.commit) is int and self.format >= 1


def heads(rows: list[Row]) -> list[Head]:
    """There should be one."""
    return [Head(*row[: len(Head._fields)]) for row in rows]


def move_head(session: Session, to: Head) -> None:
    session.run(
        _UPDATE_HEAD, **{f"new_{c.name}": new for c, new in zip(head.columns, to, strict=True)}
    )


def create(session: Session) -> None:
    session.create(head)
    session.create(events)
    session.script(session.dialect.ddl.replica_identity(session.name(head)))
    session.script(session.dialect.ddl.append_only_triggers(session.prefix, events.name))
    session.insert(head, [Head(FORMAT, 0, GENESIS, None)])
    _create_read_tables(session, ())


def clear_read_tables(session: Session, found: Head) -> None:
    """DELETE, unlike DROP, leaves grants and running readers alone."""
    existing = session.names()
    session.script(
        f"DELETE FROM {session.name(t)}" for t in tables.in_format(FORMAT) if t.name in existing
    )
    _create_read_tables(session, existing)
    move_head(session, found._replace(stale=0))


def drop_read_indexes(session: Session) -> None:
    """For a scratch ledger that is only ever scanned."""
    session.script(f"DROP INDEX {i.name}" for t in tables.in_format(FORMAT) for i in t.indexes)


def _create_read_tables(session: Session, existing: Collection[str]) -> None:
    for table in tables.in_format(FORMAT):
        session.create(table, existing)
        if table.name not in existing:
            session.script(session.dialect.ddl.deletion_triggers(session.prefix, table.name))


def upgrade(session: Session, found: Head) -> Head:
    """Bring a ledger to this format, under its write lock. No log row is touched."""
    while found.format < FORMAT:
        UPGRADES[found.format](session)
        found = found._replace(format=found.format + 1)
        move_head(session, found)
    return found


def _to_format_2(session: Session) -> None:
    """It only adds, so format 1 can be read as it is."""
    dialect, existing = session.dialect, session.names()
    if len(session.rows(SELECT_HEAD)[0]) < len(head.columns):  # Else its format was set back.
        session.script([f"ALTER TABLE {session.name(head)} ADD stale BIGINT NOT NULL DEFAULT 0"])
    session.script(dialect.ddl.append_only_triggers(session.prefix, events.name))
    session.create(events, existing)
    _add_tables(2, session)
    for table in tables.in_format(1):
        if table.name in existing:  # One that was dropped is left for `rebuild`.
            session.create(table, existing)
            session.script(dialect.ddl.deletion_triggers(session.prefix, table.name))


def _add_tables(format: int, session: Session) -> None:
    dialect, existing = session.dialect, session.names()
    for table in (t for t in tables.in_format(format) if t not in tables.in_format(format - 1)):
        session.create(table, existing)
        dialect.ddl.copy_grants(session.cursor, session.name(tables.movements), session.name(table))
        session.script(dialect.ddl.deletion_triggers(session.prefix, table.name))


UPGRADES: dict[int, Callable[[Session], None]] = {1: _to_format_2, 2: partial(_add_tables, 3)}
