"""Which positions a query is about, and how it passes over all that expired long ago."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from functools import cache, lru_cache
from typing import Any

import sqlalchemy as sa

from ..domain import contracts
from ..domain.contracts import STAMP_WIDTH
from ..sql import TEXT, among, distinct, each, each_pair
from ..sql.session import Session
from .tables import positions

_p = positions.c
ALL_ACCOUNTS = distinct(positions.alias("every").c.account)
_SHARES = distinct(_p.underlying)
_OF_THE_SHARE = _p.underlying == sa.bindparam("underlying")
_ONE_OF_EACH_EXPIRY = distinct(_p.contract, _OF_THE_SHARE, width=STAMP_WIDTH)
_IN_RANGE = (
    sa.select(_p.contract)
    .distinct()
    .where(_OF_THE_SHARE, _p.contract >= sa.bindparam("low"), _p.contract < sa.bindparam("high"))
    .order_by(_p.contract)
)

_ACCOUNT, _STAMP = each_pair("run")
_RANGES = {
    "expiry": _p.expiry >= sa.bindparam("expiry", type_=TEXT),
    # A code starts with its expiry, so an account's rows for one expiry lie together.
    "run": sa.and_(
        _p.account == _ACCOUNT,
        _p.contract >= _STAMP,
        _p.contract < _STAMP + sa.literal_column("'!'", TEXT),
    ),
}


def _first_expiry(account: sa.ColumnElement[str], since: sa.ColumnElement[bool]) -> sa.Label[str]:
    least = sa.select(sa.func.min(_p.expiry)).where(_p.account == account, since)
    return least.scalar_subquery().label("expiry")


@cache
def _expiries() -> sa.Executable:
    """Those in which each account has positions, by one seek for each."""
    named = each("account")
    seen = sa.select(named, _first_expiry(named, _RANGES["expiry"])).cte("seen", recursive=True)
    account, expiry = seen.c
    later = sa.select(account, _first_expiry(account, _p.expiry > expiry))
    seen = seen.union_all(later.where(expiry.is_not(None)))
    return sa.select(seen).where(seen.c.expiry.is_not(None))


@lru_cache(maxsize=1024)
def _stamp(expiry: str) -> str:
    return contracts.stamp(date.fromisoformat(expiry))


@dataclass(frozen=True, slots=True)
class Scope:
    """None means any."""

    accounts: Collection[str] | None = None
    underlyings: Collection[str] | None = None
    contracts: Collection[str] | None = None

    def __post_init__(self) -> None:
        if self.underlyings is not None and contracts.EVERY_UNDERLYING in self.underlyings:
            object.__setattr__(self, "underlyings", None)

    @property
    def is_whole(self) -> bool:
        return self == Scope()

    def includes(self, account: str, contract: str) -> bool:
        return (
            (self.accounts is None or account in self.accounts)
            and (self.contracts is None or contract in self.contracts)
            and (
                self.underlyings is None or contracts.parse(contract).underlying in self.underlyings
            )
        )

    def parameters(self, session: Session, expiring: date = date.min) -> dict[str, Any]:
        """For `within`. Only contracts that expire on or after a date matter."""
        accounts, named, codes = self.accounts, self.underlyings, self.contracts
        if codes is None and expiring > date.min:
            if named is not None and accounts is None:
                codes = [code for s in named for code in contracts_on(session, s, expiring)]
            else:
                accounts = (
                    [a for (a,) in session.run(ALL_ACCOUNTS)] if accounts is None else accounts
                )
                if self.is_whole and session.keeps_rows_in_key_order:
                    held = session.run(_expiries(), account=accounts, expiry=expiring.isoformat())
                    return {"run": [f"{account}:{_stamp(day)}" for account, day in held]}
        if named is None and codes is not None:  # They lead the contracts' index.
            named = {contracts.parse(code).underlying for code in codes}
        expiry = expiring.isoformat() if codes is None and expiring > date.min else None
        given = {"account": accounts, "underlying": named, "contract": codes, "expiry": expiry}
        return {column: names for column, names in given.items() if names is not None}


def within(columns: tuple[str, ...]) -> list[sa.ColumnElement[bool]]:
    """The conditions on `positions` for the keys of `Scope.parameters`."""
    return [_RANGES[name] if name in _RANGES else among(_p[name], name) for name in columns]


def shares(session: Session) -> list[str]:
    """All that anyone has ever held."""
    return sorted(share for (share,) in session.run(_SHARES))


def contracts_on(session: Session, underlying: str, expiring: date) -> list[str]:
    """Those that anyone has ever held, and that expire on or after a date."""
    if underlying == contracts.EVERY_UNDERLYING:
        return [
            code for share in shares(session) for code in contracts_on(session, share, expiring)
        ]
    codes = (code for (code,) in session.rows(_ONE_OF_EACH_EXPIRY, underlying=underlying))
    stamps = [code[:STAMP_WIDTH] for code in codes if contracts.parse(code).expiry >= expiring]
    ranges = map(codes_starting_with, stamps)
    return [c for its in ranges for (c,) in session.rows(_IN_RANGE, underlying=underlying, **its)]


def codes_starting_with(words: str) -> dict[str, str]:
    """Return the bounds `:low` and `:high` of the codes that start with these whole words."""
    return {"low": words, "high": f"{words}!"}  # "!" is the character after the space.
