"""The days that are closed, and the market closures that were declared. Format 1 has neither."""

import datetime
from datetime import date
from typing import NamedTuple

import sqlalchemy as sa

from ..domain.closing import ClosureDeclared
from ..sql.session import Session
from .tables import closes, closures, known_at

_c = closes.c
_CLOSES = (
    sa.select(_c.date, _c.previous, _c.version, _c.overrode, _c.known_from)
    .where(_c.known_from <= sa.bindparam("known"), _c.date >= sa.bindparam("first"))
    .order_by(_c.date)
)
_CLOSURES = sa.select(closures.c.date, closures.c.version, closures.c.withdrawn).where(
    known_at(closures)
)


class Close(NamedTuple):
    date: datetime.date
    previous: datetime.date
    version: int
    overrode: int
    commit: int


def closed(session: Session, known: int, first: date = date.min) -> list[Close]:
    return [
        Close(date.fromisoformat(day), date.fromisoformat(previous), *rest)
        for day, previous, *rest in session.run(_CLOSES, known=known, first=first.isoformat())
    ]


def declared(session: Session, known: int) -> list[ClosureDeclared]:
    """The latest declaration about each day."""
    return [
        ClosureDeclared(version, date.fromisoformat(day), bool(withdrawn))
        for day, version, withdrawn in session.run(_CLOSURES, known=known)
    ]
