"""Every movement, undone or not, by its date and its commit."""

from datetime import date
from functools import cache
from typing import Any, NamedTuple

import sqlalchemy as sa

from ...domain.positions.movements import Traded
from ...sql import INTEGER
from ...sql.session import Session
from ..scope import Scope
from ..tables import movements, positions
from .movements import RecordedMovement, dated, posted_from

_m, _p = movements.c, positions.c


class JournalRange(NamedTuple):
    first: date
    last: date
    after: int  # The commits after this one,
    known: int  # up to this one.


@cache
def _lines(columns: tuple[str, ...]) -> sa.Select[Any]:
    after = sa.bindparam("after", type_=INTEGER)
    later = dated(columns, _m.known_from > after, _m.known_from <= sa.bindparam("known"))
    return later.where(_p.last_commit > after)


@cache
def _counts(columns: tuple[str, ...]) -> sa.Executable:
    return _lines(columns).with_only_columns(_m.date, sa.func.count()).group_by(_m.date)


_TRADE_DATES = (
    _lines(())
    .with_only_columns(_m.known_from, _m.known_until, sa.func.max(_m.date))
    .where(_m.cause == Traded.verb)
    .group_by(_m.known_from, _m.known_until)
)


def _given(span: JournalRange) -> dict[str, Any]:
    return span._asdict() | {"first": span.first.isoformat(), "last": span.last.isoformat()}


def lines(session: Session, scope: Scope, span: JournalRange) -> list[RecordedMovement]:
    names = scope.parameters(session, span.first)
    return posted_from(session.run(_lines(tuple(names)), **_given(span), **names))


def counts_by_day(session: Session, scope: Scope, span: JournalRange) -> dict[date, int]:
    names = scope.parameters(session, span.first)
    rows = session.run(_counts(tuple(names)), **_given(span), **names)
    return {date.fromisoformat(day): count for day, count in rows}


def trade_dates(session: Session, first: date, known: int) -> list[tuple[int, int, date]]:
    """From a date on: the latest date of the trades that one commit made and another ended."""
    rows = session.run(_TRADE_DATES, **_given(JournalRange(first, date.max, 0, known)))
    return [(commit, ended, date.fromisoformat(day)) for commit, ended, day in rows]
