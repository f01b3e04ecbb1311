"""The stored format: the log, its head, and the way from each format to the next."""

from collections.abc import Callable
from typing import NamedTuple

import sqlalchemy as sa

from ...projections import tables
from ...sql.dialect import INTEGER, TEXT
from ...sql.session import Session

FORMAT = 2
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

# One row. Writers lock it, and it shows when the log's end has been cut off.
# Every future format keeps these columns, so that this code can tell that it is too old.
head = sa.Table(
    "exdate_head",
    _metadata,
    sa.Column("format", INTEGER, nullable=False),
    sa.Column("commit_number", INTEGER, nullable=False),
    sa.Column("commit_hash", TEXT, nullable=False),
    sa.Column("commit_time", TEXT),
)

SELECT_HEAD = sa.select(head)
LOCK_HEAD = SELECT_HEAD.with_for_update()
_UPDATE_HEAD = head.update()


class Head(NamedTuple):
    format: int
    commit: int
    hash: str
    time: str | None

    def is_valid(self) -> bool:
        return type(self.format) is int and type(self.commit) is int and self.format >= 1


def create(session: Session) -> None:
    for table in (head, events, *tables.in_format(FORMAT)):
        session.create(table)
    for sql in session.dialect.append_only(events):
        session.cursor.execute(sql)
    session.insert(head, [Head(FORMAT, 0, GENESIS, None)])


def move_head(session: Session, to: Head) -> None:
    session.run_many(_UPDATE_HEAD, [to])


def upgrade(session: Session, found: Head) -> Head:
    """Bring a ledger to this format, under its write lock. No log row is touched."""
    while found.format < FORMAT:
        UPGRADES[found.format](session)
        found = found._replace(format=found.format + 1)
        move_head(session, found)
    return found


def _to_format_2(session: Session) -> None:
    """It only adds, so format 1 can be read as it is."""
    for table in tables.in_format(2):
        if table not in tables.in_format(1):
            session.create(table)


UPGRADES: dict[int, Callable[[Session], None]] = {1: _to_format_2}
