"""Who holds what, on both clocks."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Any

import sqlalchemy as sa

from ..domain import contracts
from ..sql.dialect import INTEGER, TEXT, among
from ..sql.session import Session
from .tables import movements, positions

_p, _m = positions.c, movements.c
_KNOWN = sa.bindparam("known", type_=INTEGER)
_OF_THE_POSITION = sa.and_(
    _m.account == _p.account, _m.contract == _p.contract, _m.known_from <= _KNOWN
)


@dataclass(frozen=True, slots=True)
class Scope:
    """Which positions a query is about. None means any."""

    accounts: Collection[str] | None = None
    underlyings: Collection[str] | None = None
    contracts: Collection[str] | None = None

    def includes(self, account: str, contract: str) -> bool:
        return (
            (self.accounts is None or account in self.accounts)
            and (self.contracts is None or contract in self.contracts)
            and (
                self.underlyings is None or contracts.parse(contract).underlying in self.underlyings
            )
        )

    def parameters(self) -> dict[str, Any]:
        underlyings = self.underlyings
        if underlyings is None and self.contracts is not None:  # They lead the contracts' index.
            underlyings = {contracts.parse(code).underlying for code in self.contracts}
        given = {"account": self.accounts, "underlying": underlyings, "contract": self.contracts}
        return {column: names for column, names in given.items() if names is not None}


def within(columns: tuple[str, ...]) -> list[sa.ColumnElement[bool]]:
    """The conditions on `positions` for the keys of `Scope.parameters`."""
    return [among(_p[column], column) for column in columns]


@cache
def _held(columns: tuple[str, ...]) -> sa.Select[Any]:
    as_of = sa.bindparam("as_of", type_=TEXT)
    total = sa.select(sa.cast(sa.func.sum(_m.quantity), INTEGER)).where(
        _OF_THE_POSITION, _m.date <= as_of
    )
    unmoved_since = sa.and_(_p.last_date <= as_of, _p.last_commit <= _KNOWN)
    quantity = sa.case((unmoved_since, _p.quantity), else_=total.scalar_subquery())
    return sa.select(_p.account, _p.contract, quantity).where(*within(columns))


def held(
    session: Session, scope: Scope, as_of: date | None, known: int
) -> list[tuple[str, str, int]]:
    """Account, contract and quantity of each position that is not flat, in that order."""
    given = scope.parameters()
    day = (as_of or date.max).isoformat()
    rows = session.run(_held(tuple(given)), as_of=day, known=known, **given)
    return sorted(row for row in rows if row[2])


def quantities(
    session: Session, scope: Scope, as_of: date | None, known: int
) -> Counter[tuple[str, str]]:
    """The same, by account and contract. A flat position reads as zero."""
    return Counter({(account, code): q for account, code, q in held(session, scope, as_of, known)})


@cache
def _any(columns: tuple[str, ...]) -> sa.Executable:
    moved = sa.exists().where(_OF_THE_POSITION)
    return sa.select(_p.account).where(*within(columns), moved).limit(sa.literal_column("1"))


def any_ever(session: Session, scope: Scope, known: int) -> bool:
    """Had any position in a scope existed by a commit?"""
    given = scope.parameters()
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


_CODES = sa.select(_p.contract).distinct()
_ON_UNDERLYING = _CODES.where(_p.underlying == sa.bindparam("underlying"))
_EXPIRING = _CODES.where(_p.expiry > sa.bindparam("after"), _p.expiry <= sa.bindparam("through"))


def contracts_on(session: Session, underlying: str) -> list[str]:
    """Every contract on an underlying that anyone has ever held."""
    return [code for (code,) in session.run(_ON_UNDERLYING, underlying=underlying)]


def contracts_expiring(session: Session, after: date, through: date) -> list[str]:
    rows = session.run(_EXPIRING, after=after.isoformat(), through=through.isoformat())
    return [code for (code,) in rows]


def distinct(column: sa.ColumnElement[str], *where: sa.ColumnElement[bool]) -> sa.Select[Any]:
    """An indexed column's values, by one seek for each and not by a scan of all its rows."""
    least = sa.select(sa.func.min(column).label("value")).where(*where)
    seen = least.cte("seen", recursive=True, nesting=True)
    after = least.where(column > seen.c.value).scalar_subquery()
    seen = seen.union_all(sa.select(after).where(seen.c.value.is_not(None)))
    return sa.select(seen.c.value).where(seen.c.value.is_not(None))


_ACCOUNTS = distinct(_p.account)
_AMONG_ACCOUNTS = sa.select(_p.account).distinct().where(among(_p.account, "accounts"))


def accounts(session: Session, only: Collection[str] | None = None) -> set[str]:
    """The accounts that have ever had a position."""
    rows = session.run(_ACCOUNTS if only is None else _AMONG_ACCOUNTS, accounts=only)
    return {account for (account,) in rows}
