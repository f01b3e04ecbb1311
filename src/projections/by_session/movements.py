"""Recorded movements, found by their cause or by their position."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from functools import cache
from itertools import groupby
from operator import itemgetter
from typing import Any

import sqlalchemy as sa

from ...domain.aggregate import TOPICS
from ...domain.calendar import ONE_DAY
from ...domain.positions.book import Flow, Moved
from ...domain.positions.movements import BroughtIn, ClosedOut, Leg, Movement, Reopened
from ...sql import INTEGER, TEXT, Row, among, each_pair, once
from ...sql.session import Session
from ..movements import RecordedMovement as RecordedMovement
from ..scope import Scope, within
from ..tables import IS_HISTORY_DEPENDENT, OPEN_ENDED, figure, known_at, movements, positions
from .positions import QUANTITY, unexpired

_m, _p = movements.c, positions.c
CAUSES = {cls.verb: cls for cls in TOPICS.values() if issubclass(cls, Movement)}


def posted_from(rows: Iterable[Row]) -> list[RecordedMovement]:
    posted = []
    for account, code, day, version, cause, quantity, price, id, other, commit, ended in rows:
        dated, at = date.fromisoformat(day), figure(price)
        leg = Leg(CAUSES[cause], account, code, dated, quantity, at, id, other or None)
        posted.append(RecordedMovement(leg, version, commit, ended))
    return posted


_ALL = sa.select(movements)
_BY_REFERENCE = _ALL.where(among(_m.reference, "references"))
_STANDING = _BY_REFERENCE.where(among(_m.contract, "contracts"), known_at(movements))
_RESTING = _ALL.where(
    sa.text(IS_HISTORY_DEPENDENT),
    among(_m.account, "accounts"),
    _m.date >= sa.bindparam("first"),
    _m.known_until == OPEN_ENDED,
)


def referring_to(session: Session, references: Collection[str]) -> list[RecordedMovement]:
    """Every movement with one of these references, undone or not."""
    return posted_from(session.run(_BY_REFERENCE, references=references))


def standing(
    session: Session, references: Collection[str], contracts: Collection[str], known: int
) -> list[RecordedMovement]:
    """The movements with these references in these contracts that had not been undone."""
    return posted_from(
        session.run(_STANDING, references=references, contracts=contracts, known=known)
    )


_ITS_ACTION, _ITS_CONTRACT = each_pair("pairs")


def _counterpart(cause: type[Movement]) -> sa.ScalarSelect[Any]:
    its = (_m.reference == _ITS_ACTION, _m.contract == _ITS_CONTRACT, _m.cause == cause.verb)
    one = sa.select(_m.counterpart).where(*its, known_at(movements)).limit(sa.literal_column("1"))
    return one.scalar_subquery()


_EFFECTS = sa.select(_ITS_ACTION, _ITS_CONTRACT, _counterpart(ClosedOut), _counterpart(Reopened))


def effects(
    session: Session, pairs: Collection[tuple[str, str]], known: int
) -> dict[tuple[str, str], tuple[bool, bool]]:
    """For each action and contract: was it closed into another series, and was it reopened?"""
    rows = session.run(_EFFECTS, pairs=list(map(":".join, pairs)), known=known) if pairs else ()
    return {(id, code): (new not in (None, code), old is not None) for id, code, new, old in rows}


def resting(session: Session, accounts: Collection[str], first: date) -> list[RecordedMovement]:
    """These accounts' standing balances and draws, from a date on."""
    return posted_from(session.run(_RESTING, accounts=accounts, first=first.isoformat()))


_FIRST, _LAST = sa.bindparam("first", type_=TEXT), sa.bindparam("last", type_=TEXT)


def dated(columns: tuple[str, ...], *conditions: sa.ColumnElement[bool]) -> sa.Select[Any]:
    """The movements from `:first` to `:last`, for the keys of `Scope.parameters`."""
    return _of(positions, *conditions).where(*within(columns), _p.last_date >= _FIRST)


def _of(held: sa.FromClause, *conditions: sa.ColumnElement[bool]) -> sa.Select[Any]:
    """The outer join makes a planner start from the positions.

    Its statistics say that no movement has today's date, so it would start by scanning them all.
    """
    its = (_m.account == held.c.account, _m.contract == held.c.contract)
    joined = held.outerjoin(movements, sa.and_(*its, _m.date.between(_FIRST, _LAST), *conditions))
    is_found = sa.func.coalesce(_m.version, sa.literal_column("0")) > sa.literal_column("0")
    return _ALL.select_from(joined).where(is_found)


@cache
def _between(columns: tuple[str, ...], undone: bool) -> sa.Select[Any]:
    known = _m.known_from <= sa.bindparam("known") if undone else known_at(movements)
    return dated(columns, known)


def between(
    session: Session,
    scope: Scope,
    known: int,
    first: date = date.min,
    last: date = date.max,
    *,
    undone: bool = False,
) -> list[RecordedMovement]:
    """Standing movements in a range of dates; with `undone`, all of them."""
    given = scope.parameters(session, first)  # Nothing moves after its contract's expiry.
    statement = _between(tuple(given), undone)
    days = {"first": first.isoformat(), "last": last.isoformat()}
    return posted_from(session.run(statement, known=known, **days, **given))


@cache
def _by_contract(columns: tuple[str, ...]) -> sa.Executable:
    moved = sa.select(_p.underlying, _p.account, _p.contract).add_columns(QUANTITY)
    its = once(moved.where(*within(columns), _p.last_date >= _FIRST))
    leg = (_m.cause, _m.account, _m.date, _m.quantity, _m.price, _m.reference, _m.counterpart)
    return (
        _of(its, known_at(movements))
        .with_only_columns(its.c.contract, its.c.held, *leg)
        .order_by(its.c.underlying, its.c.contract)
    )


@contextmanager
def by_contract(
    session: Session, scope: Scope, previous: date, day: date, known: int
) -> Iterator[Iterator[Moved]]:
    """The standing ones between two closes, for one share's contracts after another's."""
    given = unexpired(session, scope, previous, known)
    days = {"first": str(previous + ONE_DAY), "last": str(day), "as_of": str(day)}
    with session.stream(_by_contract(tuple(given)), known=known, **days, **given) as rows:
        yield (_moved(code, its) for code, its in groupby(rows, itemgetter(0)))


def _moved(code: str, rows: Iterable[Row]) -> Moved:
    legs, movers = [], {}
    for _, held, cause, account, day, quantity, price, id, other in rows:
        dated, at = date.fromisoformat(day), figure(price)
        legs.append(Leg(CAUSES[cause], account, code, dated, quantity, at, id, other or None))
        movers[account] = held
    return Moved(code, legs, movers)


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


@cache
def _flows(columns: tuple[str, ...]) -> sa.Executable:
    net = sa.cast(sa.func.sum(_m.quantity), INTEGER)
    up_to = _m.date <= sa.bindparam("last")
    return sa.select(*_FLOW, net).where(*within(columns), *_OF_ITS_POSITION, up_to).group_by(*_FLOW)


@cache
def _last_day(columns: tuple[str, ...]) -> sa.Executable:
    standing = dated(columns, known_at(movements), among(_m.cause, "causes"))
    return standing.with_only_columns(sa.func.max(_m.date))


def reopened_from(session: Session, action_id: str, contract: str, known: int) -> list[str]:
    """The old series that an action landed on a new one."""
    return [
        old for (old,) in session.run(_SOURCES, action=action_id, contract=contract, known=known)
    ]


def flows(
    session: Session, underlyings: Collection[str], expiry: date, last: date, known: int
) -> list[Flow]:
    """Up to a day, in the contracts on these underlyings that expire on or after a date."""
    given = Scope(underlyings=underlyings).parameters(session, expiry)
    return [
        Flow(code, date.fromisoformat(day), CAUSES[cause], other, quantity)
        for code, day, cause, other, quantity in session.run(
            _flows(tuple(given)), last=last.isoformat(), known=known, **given
        )
    ]


def last_day(
    session: Session, causes: Iterable[type[Movement]], after: date, known: int
) -> date | None:
    """The date of the latest standing movement with one of these causes, if it is after a date."""
    given = unexpired(session, Scope(), after, known)
    days = {"first": (after + ONE_DAY).isoformat(), "last": date.max.isoformat()}
    verbs = [cause.verb for cause in causes]
    day = session.value(_last_day(tuple(given)), causes=verbs, known=known, **days, **given)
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
    by_account = [among(_m.account, "account")] if "account" in columns else []
    return _ALL.where(*conditions, *by_account, known_at(movements), its_position).limit(
        sa.literal_column("1")
    )


_BALANCE = sa.select(sa.func.max(_m.date)).where(
    sa.text(IS_HISTORY_DEPENDENT),
    _m.date <= sa.bindparam("last"),
    _m.cause == BroughtIn.verb,
    _m.quantity != 0,
    known_at(movements),
)


def last_balance(session: Session, last: date, known: int) -> date | None:
    """The latest date, up to a day, on which a starting balance stands."""
    day = session.value(_BALANCE, last=last.isoformat(), known=known)
    return date.fromisoformat(day) if day else None


def later_balance(session: Session, scope: Scope, day: date, known: int) -> Leg | None:
    """Some starting balance that is dated after a day."""
    given = scope.parameters(session)
    found = posted_from(
        session.run(_later_balance(tuple(given)), day=day.isoformat(), known=known, **given)
    )
    return found[0].leg if found else None
