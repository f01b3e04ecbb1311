"""The days that are closed, and the market closures that were declared. Format 1 has neither."""

from datetime import date

import sqlalchemy as sa

from ...domain.calendar import ClosureDeclared, DayDeclared, OpeningDeclared
from ...sql.session import Session
from ..closes import CloseRow as CloseRow
from ..tables import OPENS, closes, closures, days, known_at

_IN_FORMAT_2, _SINCE = (
    sa.select(c.date, c.previous, c.version, c.overrode, c.known_from).where(
        c.known_from <= sa.bindparam("known"), c.date >= sa.bindparam("first")
    )
    for c in (closes.c, days.c)
)
_CLOSES: dict[int, sa.Executable] = {
    2: _IN_FORMAT_2.order_by("version"),
    3: sa.union_all(_IN_FORMAT_2, _SINCE).order_by("version"),
}
_CLOSURES = sa.select(closures.c.date, closures.c.version, closures.c.withdrawn).where(
    known_at(closures)
)


def closed(session: Session, format: int, known: int, first: date = date.min) -> list[CloseRow]:
    rows = session.run(_CLOSES[format], known=known, first=first.isoformat())
    return [
        CloseRow(date.fromisoformat(day), date.fromisoformat(previous), *rest)
        for day, (previous, *rest) in sorted({day: rest for day, *rest in rows}.items())
        if previous
    ]


def declared(session: Session, known: int) -> list[DayDeclared]:
    """The latest declaration about each day."""
    return [
        (OpeningDeclared if flags & OPENS else ClosureDeclared)(
            version, date.fromisoformat(day), bool(flags & 1)
        )
        for day, version, flags in session.run(_CLOSURES, known=known)
    ]
