"""Recorded movements, found by their cause or by their position."""

from collections.abc import Collection, Iterable
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple

import sqlalchemy as sa

from ..domain.findings import Flow
from ..domain.positions import BroughtIn, Leg, Movement, Reopened
from ..domain.streams import TOPICS
from ..sql.dialect import INTEGER, TEXT, Row, among
from ..sql.session import Session
from .holdings import Scope, within
from .tables import RESTING, STILL, known_at, movements, positions

_m, _p = movements.c, positions.c
CAUSES = {cls.verb: cls for cls in TOPICS.values() if issubclass(cls, Movement)}


class Posted(NamedTuple):
    """A leg, with its place in the log."""

    leg: Leg
    version: int
    commit: int
    ended: int  # The commit that undid it; a correction's own commit.

    @property
    def stands(self) -> bool:
        return self.ended == STILL


def posted_from(rows: Iterable[Row]) -> list[Posted]:
    posted = []
    for account, code, day, version, cause, quantity, price, id, other, commit, ended in rows:
        dated, figure = date.fromisoformat(day), Decimal(price) if price else None
        leg = Leg(CAUSES[cause], account, code, dated, quantity, figure, id, other or None)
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
    return posted_from(session.run(_BY_REFERENCE, references=references))


def standing(
    session: Session, references: Collection[str], contracts: Collection[str], known: int
) -> list[Posted]:
    """The movements with these references in these contracts that had not been undone."""
    return posted_from(
        session.run(_STANDING, references=references, contracts=contracts, known=known)
    )


def one_standing(
    session: Session, reference: str, contract: str, cause: type[Movement], known: int
) -> Leg | None:
    given = {"references": [reference], "contracts": [contract], "cause": cause.verb}
    found = posted_from(session.rows(_ONE_STANDING, known=known, **given))
    return found[0].leg if found else None


def resting(session: Session, accounts: Collection[str], first: date) -> list[Posted]:
    """These accounts' standing balances and draws, from a date on."""
    return posted_from(session.run(_RESTING, accounts=accounts, first=first.isoformat()))


def dated(columns: tuple[str, ...]) -> sa.Select[Any]:
    """The movements from `:first` to `:last`, for the keys of `Scope.parameters`."""
    first, last = sa.bindparam("first", type_=TEXT), sa.bindparam("last", type_=TEXT)
    return _ALL.where(
        *within(columns),
        _p.last_date >= first,
        _m.account == _p.account,
        _m.contract == _p.contract,
        _m.date.between(first, last),
    )


@cache
def _between(columns: tuple[str, ...], undone: bool) -> sa.Select[Any]:
    known = _m.known_from <= sa.bindparam("known") if undone else known_at(movements)
    return dated(columns).where(known)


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
    return posted_from(session.run(statement, known=known, **days, **given))


_OF_ITS_POSITION = (_m.account == _p.account, _m.contract == _p.contract, known_at(movements))
_SOURCES = (
    sa.select(_m.counterpart)
    .distinct()
    .where(
        _m.reference == sa.bindparam("action"),
        _m.contract == sa.bindparam("contract"),
        _m.cause == Reopened.verb,
        known_at(movements),
    )
)
_FLOW = (_m.contract, _m.date, _m.cause, _m.counterpart)
_FLOWS = (
    sa.select(*_FLOW, sa.cast(sa.func.sum(_m.quantity), INTEGER))
    .where(
        among(_p.underlying, "underlyings"),
        _p.expiry >= sa.bindparam("expiry"),
        *_OF_ITS_POSITION,
        _m.date <= sa.bindparam("last"),
    )
    .group_by(*_FLOW)
)
_LAST_DAY = sa.select(sa.func.max(_m.date)).where(
    _p.last_date > sa.bindparam("after"),
    *_OF_ITS_POSITION,
    _m.date > sa.bindparam("after"),
    among(_m.cause, "causes"),
)


def reopened_from(session: Session, action_id: str, contract: str, known: int) -> list[str]:
    """The old series that an action landed on a new one."""
    return [
        old for (old,) in session.run(_SOURCES, action=action_id, contract=contract, known=known)
    ]


def flows(
    session: Session, underlyings: Collection[str], expiry: date, last: date, known: int
) -> list[Flow]:
    """Up to a day, in the contracts on these underlyings that expire on or after a date."""
    given = {"underlyings": underlyings, "expiry": expiry.isoformat()}
    return [
        Flow(code, date.fromisoformat(day), CAUSES[cause], other, quantity)
        for code, day, cause, other, quantity in session.run(
            _FLOWS, last=last.isoformat(), known=known, **given
        )
    ]


def last_day(
    session: Session, causes: Iterable[type[Movement]], after: date, known: int
) -> date | None:
    """The date of the latest standing movement with one of these causes, if it is after a date."""
    day = session.value(
        _LAST_DAY, causes=[c.verb for c in causes], after=after.isoformat(), known=known
    )
    return date.fromisoformat(day) if day else None


@cache
def _later_balance(columns: tuple[str, ...]) -> sa.Executable:
    conditions = (
        sa.text(f"cause = '{BroughtIn.verb}'"),
        _m.date > sa.bindparam("day"),
        _m.quantity != 0,
    )
    its_position = sa.exists().where(
        _m.account == _p.account, _m.contract == _p.contract, *within(columns)
    )
    by_account = [among(_m.account, "account")] * ("account" in columns)
    return _ALL.where(*conditions, *by_account, known_at(movements), its_position).limit(
        sa.literal_column("1")
    )


def later_balance(session: Session, scope: Scope, day: date, known: int) -> Leg | None:
    """Some starting balance that is dated after a day."""
    given = scope.parameters()
    found = posted_from(
        session.run(_later_balance(tuple(given)), day=day.isoformat(), known=known, **given)
    )
    return found[0].leg if found else None
