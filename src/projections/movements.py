"""Recorded movements, found by their cause or by their position."""

from collections.abc import Collection, Iterable
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple

import sqlalchemy as sa

from ..domain.positions import Leg, Movement
from ..domain.streams import TOPICS
from ..sql.dialect import TEXT, Row, among
from ..sql.session import Session
from .holdings import Scope, within
from .tables import RESTING, STILL, known_at, movements, positions

_m, _p = movements.c, positions.c
_CAUSES = {cls.verb: cls for cls in TOPICS.values() if issubclass(cls, Movement)}


class Posted(NamedTuple):
    """A leg, with its place in the log."""

    leg: Leg
    version: int
    commit: int
    ended: int  # The commit that undid it; a correction's own commit.

    @property
    def stands(self) -> bool:
        return self.ended == STILL


def _posted(rows: Iterable[Row]) -> list[Posted]:
    posted = []
    for account, code, day, version, cause, quantity, price, id, other, commit, ended in rows:
        dated, figure = date.fromisoformat(day), Decimal(price) if price else None
        leg = Leg(_CAUSES[cause], account, code, dated, quantity, figure, id, other or None)
        posted.append(Posted(leg, version, commit, ended))
    return posted


_ALL = sa.select(movements)
_BY_REFERENCE = _ALL.where(among(_m.reference, "references"))
_STANDING = _BY_REFERENCE.where(among(_m.contract, "contracts"), known_at(movements))
_RESTING = _ALL.where(
    sa.text(RESTING),
    among(_m.account, "accounts"),
    _m.date >= sa.bindparam("first"),
    _m.known_until == STILL,
)
_ONE_STANDING = _STANDING.where(_m.cause == sa.bindparam("cause")).limit(sa.literal_column("1"))


def referring_to(session: Session, references: Collection[str]) -> list[Posted]:
    """Every movement with one of these references, undone or not."""
    return _posted(session.run(_BY_REFERENCE, references=references))


def standing(
    session: Session, references: Collection[str], contracts: Collection[str], known: int
) -> list[Posted]:
    """The movements with these references in these contracts that had not been undone."""
    return _posted(session.run(_STANDING, references=references, contracts=contracts, known=known))


def one_standing(
    session: Session, reference: str, contract: str, cause: type[Movement], known: int
) -> Leg | None:
    given = {"references": [reference], "contracts": [contract], "cause": cause.verb}
    found = _posted(session.rows(_ONE_STANDING, known=known, **given))
    return found[0].leg if found else None


def resting(session: Session, accounts: Collection[str], first: date) -> list[Posted]:
    """These accounts' standing balances and draws, from a date on."""
    return _posted(session.run(_RESTING, accounts=accounts, first=first.isoformat()))


@cache
def _between(columns: tuple[str, ...], undone: bool) -> sa.Select[Any]:
    first, last = sa.bindparam("first", type_=TEXT), sa.bindparam("last", type_=TEXT)
    return _ALL.where(
        *within(columns),
        _p.last_date >= first,
        _m.account == _p.account,
        _m.contract == _p.contract,
        _m.date.between(first, last),
        _m.known_from <= sa.bindparam("known") if undone else known_at(movements),
    )


def between(
    session: Session,
    scope: Scope,
    known: int,
    first: date = date.min,
    last: date = date.max,
    *,
    undone: bool = False,
) -> list[Posted]:
    """Standing movements in a range of dates; with `undone`, all of them."""
    given = scope.parameters()
    statement = _between(tuple(given), undone)
    days = {"first": first.isoformat(), "last": last.isoformat()}
    return _posted(session.run(statement, known=known, **days, **given))
