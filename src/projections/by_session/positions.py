"""Who holds what, on both clocks."""

from collections import Counter
from collections.abc import Collection, Iterable
from contextlib import AbstractContextManager
from datetime import date
from functools import cache
from operator import itemgetter
from typing import Any

import sqlalchemy as sa

from ...domain.calendar import ONE_DAY
from ...domain.positions.book import Sides, sides_of
from ...sql import INTEGER, TEXT, Row, among, each, each_pair, once
from ...sql.session import Session
from ..scope import ALL_ACCOUNTS, Scope, within
from ..tables import IS_HISTORY_DEPENDENT, movements, positions
from . import expiries

_p, _m = positions.c, movements.c
_KNOWN = sa.bindparam("known", type_=INTEGER)
_OF_THE_POSITION = sa.and_(
    _m.account == _p.account, _m.contract == _p.contract, _m.known_from <= _KNOWN
)
_AS_OF = sa.bindparam("as_of", type_=TEXT)
_SUM = sa.func.coalesce(sa.func.sum(_m.quantity), sa.literal_column("0"))
_ADDED_UP = sa.select(sa.cast(_SUM, INTEGER)).where(_OF_THE_POSITION, _m.date <= _AS_OF)
_UNMOVED_SINCE = sa.and_(_p.last_date <= _AS_OF, _p.last_commit <= _KNOWN)
QUANTITY = sa.case((_UNMOVED_SINCE, _p.quantity), else_=_ADDED_UP.scalar_subquery()).label("held")
"""A position's, as of `:as_of` and at the commit `:known`."""


@cache
def _held(columns: tuple[str, ...]) -> sa.Select[Any]:
    held: sa.Select[Any] = sa.select(_p.account, _p.contract).add_columns(QUANTITY)
    return held.where(*within(columns))


def held(
    session: Session, scope: Scope, as_of: date | None, known: int
) -> list[tuple[str, str, int]]:
    """Account, contract and quantity of each position that is not flat, in that order."""
    given = unexpired(session, scope, as_of, known)
    day = (as_of or date.max).isoformat()
    rows = session.run(_held(tuple(given)), as_of=day, known=known, **given)
    return sorted(filter(itemgetter(2), rows))


def each_held(session: Session, as_of: date, known: int) -> AbstractContextManager[Iterable[Row]]:
    """The same for the whole book, never all in memory. In any order, and some are flat."""
    given = unexpired(session, Scope(), as_of, known)
    return session.stream(_held(tuple(given)), as_of=as_of.isoformat(), known=known, **given)


@cache
def _sides(columns: tuple[str, ...]) -> sa.Executable:
    is_live = sa.or_(
        _p.quantity != 0, _p.last_date > sa.bindparam("previous"), _p.last_commit > _KNOWN
    )
    held = sa.select(_p.contract).add_columns(QUANTITY).where(*within(columns), is_live)
    contract, quantity = once(held).c
    net, gross = (sa.cast(sa.func.sum(its), INTEGER) for its in (quantity, sa.func.abs(quantity)))
    return sa.select(contract, net, gross).group_by(contract)


def sides(
    session: Session, scope: Scope, previous: date, day: date, known: int
) -> dict[str, Sides]:
    """The longs and shorts at a close, of all that is held then or has moved since the previous."""
    given = unexpired(session, scope, previous, known)
    days = {"previous": previous.isoformat(), "as_of": day.isoformat()}
    rows = session.run(_sides(tuple(given)), known=known, **days, **given)
    return {code: sides_of(net, gross) for code, net, gross in rows}


@cache
def _count(columns: tuple[str, ...]) -> sa.Executable:
    _, _, quantity = _held(columns).subquery().c
    return sa.select(sa.func.count()).where(quantity != 0)


def count(session: Session, scope: Scope, known: int) -> int:
    """Of the positions that are not flat, over all dates."""
    given = unexpired(session, scope, None, known)
    return int(
        session.value(_count(tuple(given)), as_of=date.max.isoformat(), known=known, **given)
    )


@cache
def _one_held(columns: tuple[str, ...]) -> sa.Executable:
    held = sa.select(_p.account).where(*within(columns), QUANTITY != 0)
    return held.limit(sa.literal_column("1"))


def any_held(session: Session, scope: Scope, as_of: date, known: int) -> bool:
    given = unexpired(session, scope, as_of, known)
    return bool(session.rows(_one_held(tuple(given)), as_of=str(as_of), known=known, **given))


def unexpired(session: Session, scope: Scope, as_of: date | None, known: int) -> dict[str, Any]:
    """For `within`: all that may be held on a day, or move after it."""
    expiring = date.min
    if scope.contracts is None:  # What has expired is flat. A commit asks by contract until it is.
        _, through = expiries.expired_through(session, known)
        expiring = min(through, as_of or through) + ONE_DAY if through > date.min else date.min
    return scope.parameters(session, expiring)


def quantities(
    session: Session, scope: Scope, as_of: date | None, known: int
) -> Counter[tuple[str, str]]:
    """The same, by account and contract. A flat position reads as zero."""
    return Counter({(account, code): q for account, code, q in held(session, scope, as_of, known)})


_ACCOUNT_IN, _CONTRACT_IN = each_pair("keys")


def quantities_for(
    session: Session, keys: Collection[tuple[str, str]], as_of: date | None, known: int
) -> Counter[tuple[str, str]]:
    """The same for just these positions."""
    day = (as_of or date.max).isoformat()
    rows = session.run(_of_keys(), keys=list(map(":".join, keys)), as_of=day, known=known)
    return Counter({(account, code): quantity for account, code, quantity in rows if quantity})


@cache
def _of_keys() -> sa.Executable:
    its = _held(()).where(_p.account == _ACCOUNT_IN, _p.contract == _CONTRACT_IN)
    quantity = its.with_only_columns(its.selected_columns[2]).scalar_subquery()
    return sa.select(_ACCOUNT_IN, _CONTRACT_IN, quantity)


@cache
def _any(columns: tuple[str, ...]) -> sa.Executable:
    moved = sa.exists().where(_OF_THE_POSITION)
    return sa.select(_p.account).where(*within(columns), moved).limit(sa.literal_column("1"))


def any_ever(session: Session, scope: Scope, known: int) -> bool:
    """Had any position in a scope existed by a commit?"""
    given = scope.parameters(session)
    return not given or bool(session.value(_any(tuple(given)), known=known, **given))


_LATEST = sa.select(_p.account, _p.version, _p.quantity).where(
    _p.contract == sa.bindparam("contract"), among(_p.account, "accounts")
)


def latest(
    session: Session, contract: str, accounts: Collection[str]
) -> dict[str, tuple[int, int]]:
    """The version and quantity that each account's position has reached."""
    rows = session.run(_LATEST, contract=contract, accounts=accounts)
    return {account: (version, quantity) for account, version, quantity in rows}


@cache
def _expiring(columns: tuple[str, ...]) -> sa.Executable:
    up_to = _p.expiry <= sa.bindparam("through")
    return sa.select(_p.contract).distinct().where(*within(columns), up_to)


def contracts_expiring(session: Session, first: date, last: date) -> list[str]:
    given = Scope().parameters(session, first)
    return [c for (c,) in session.run(_expiring(tuple(given)), through=last.isoformat(), **given)]


_ACCOUNT = each("accounts")
_ABOUT_ACCOUNTS = sa.select(
    _ACCOUNT,
    sa.select(sa.func.min(_p.contract)).where(_p.account == _ACCOUNT).scalar_subquery(),
    sa.select(sa.func.max(_m.date))
    .where(sa.text(IS_HISTORY_DEPENDENT), _m.account == _ACCOUNT)
    .scalar_subquery(),
)


def accounts(session: Session) -> set[str]:
    """All that have ever had a position."""
    return {account for (account,) in session.run(ALL_ACCOUNTS)}


def last_dependent_dates(session: Session, accounts: Collection[str]) -> dict[str, date]:
    """Those of them that have, each with the date of its last balance or draw, or `date.min`."""
    rows = session.run(_ABOUT_ACCOUNTS, accounts=accounts) if accounts else ()
    return {a: date.fromisoformat(day) if day else date.min for a, held, day in rows if held}
