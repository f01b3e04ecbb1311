"""What every write must know first. It is one statement, since each costs a round trip."""

from datetime import date
from typing import NamedTuple

import sqlalchemy as sa

from ...domain import commits
from ...domain.errors import DamageError
from ...projections.tables import closes, days, expiries, known_at, settings
from .log import Log
from .schema import events

_e = events.c
_PARTS = (
    sa.select(_e.id).where(
        _e.originator_id == sa.bindparam("seals"), _e.originator_version == sa.bindparam("head")
    ),
    sa.select(settings.c.market).where(known_at(settings, "head")),
    sa.select(sa.func.max(expiries.c.through)).where(known_at(expiries)),
    sa.select(sa.func.max(closes.c.date)),
    sa.select(sa.func.max(days.c.date)),
)
_SNAPSHOT = sa.select(*(part.scalar_subquery() for part in _PARTS))


class WriteContext(NamedTuple):
    """A date is `date.min` before the first."""

    last_id: int  # Of the head's seal.
    expired_through: date
    last_closed: date  # Even if that close was undone.
    has_approvals: bool  # At the head.


def read_write_context(log: Log) -> WriteContext:
    """The dates include the commit in the making. A log whose end was cut off is refused."""
    head = log.head.commit
    ((last_id, market, *found),) = log.session.rows(
        _SNAPSHOT, seals=commits.STREAM, head=head, known=head + 1
    )
    if head and last_id is None:
        raise DamageError(f"commit {head} is missing from the log. Run verify.")
    expired, *closed = (date.fromisoformat(day) if day else date.min for day in found)
    return WriteContext(last_id or 0, expired, max(closed), '"approval"' in (market or ""))
