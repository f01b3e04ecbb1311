"""Says which positions a query is about, and finds them without reading those that have expired.

`exdate_positions` keeps a row for every position that was ever held, so in an old ledger most rows
have expired. A contract's code starts with a stamp of its expiry, such as "15JUN22". Stamps do not
sort by date, but the codes with one stamp do sort together. A query therefore lists the stamps
that it needs, and reads one range of an index for each.
"""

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

_position = positions.c
ALL_ACCOUNTS = distinct(positions.alias("every").c.account)
_UNDERLYINGS = distinct(_position.underlying)
_OF_THE_UNDERLYING = _position.underlying == sa.bindparam("underlying")
_ONE_OF_EACH_EXPIRY = distinct(_position.contract, _OF_THE_UNDERLYING, width=STAMP_WIDTH)
_IN_RANGE = (
    sa.select(_position.contract)
    .distinct()
    .where(
        _OF_THE_UNDERLYING,
        _position.contract >= sa.bindparam("low"),
        _position.contract < sa.bindparam("high"),
    )
    .order_by(_position.contract)
)

# A run is one account's rows for one expiry. The parameter `:run` lists them, as "A:15JUN22".
_ACCOUNT, _STAMP = each_pair("run")
# The conditions for those keys of `Scope.parameters` that are not lists of a column's values.
_RANGE_CONDITIONS = {
    "expiry": _position.expiry >= sa.bindparam("expiry", type_=TEXT),
    # A code starts with its expiry, so an account's rows for one expiry lie together.
    # "!" is the character after the space, so "15JUN22!" is past every code with that stamp.
    "run": sa.and_(
        _position.account == _ACCOUNT,
        _position.contract >= _STAMP,
        _position.contract < _STAMP + sa.literal_column("'!'", TEXT),
    ),
}


def _first_expiry(
    account: sa.ColumnElement[str], condition: sa.ColumnElement[bool]
) -> sa.Label[str]:
    """Build the subquery for an account's earliest expiry that meets a condition."""
    earliest = sa.select(sa.func.min(_position.expiry)).where(
        _position.account == account, condition
    )
    return earliest.scalar_subquery().label("expiry")


@cache
def _expiries_by_account() -> sa.Executable:
    """Build the query for each (account, expiry) with positions, from `:expiry` on.

    It is recursive: each step seeks an account's next expiry in the index, and so skips the rows
    in between.
    """
    named = each("account")
    seen = sa.select(named, _first_expiry(named, _RANGE_CONDITIONS["expiry"])).cte(
        "seen", recursive=True
    )
    account, expiry = seen.c
    later = sa.select(account, _first_expiry(account, _position.expiry > expiry))
    seen = seen.union_all(later.where(expiry.is_not(None)))
    return sa.select(seen).where(seen.c.expiry.is_not(None))


@lru_cache(maxsize=1024)
def _stamp(expiry: str) -> str:
    return contracts.stamp(date.fromisoformat(expiry))


@dataclass(frozen=True, slots=True)
class Scope:
    """A filter on positions. A position must match every field, and None matches anything.

    If `underlyings` includes `EVERY_UNDERLYING`, it is replaced by None.
    """

    accounts: Collection[str] | None = None
    underlyings: Collection[str] | None = None
    contracts: Collection[str] | None = None

    def __post_init__(self) -> None:
        if self.underlyings is not None and contracts.EVERY_UNDERLYING in self.underlyings:
            object.__setattr__(self, "underlyings", None)

    @property
    def is_whole(self) -> bool:
        """Whether the scope takes in every position."""
        return self == Scope()

    def includes(self, account: str, contract: str) -> bool:
        return (
            (self.accounts is None or account in self.accounts)
            and (self.contracts is None or contract in self.contracts)
            and (
                self.underlyings is None or contracts.parse(contract).underlying in self.underlyings
            )
        )

    def parameters(self, session: Session, expiring_from: date = date.min) -> dict[str, Any]:
        """Return the query parameters that select this scope. Give their keys to `within`.

        Contracts that expire before `expiring_from` are left out, unless the scope names its
        contracts. They are left out in one of three ways, whichever an index serves best:

        - For a scope of underlyings alone, the unexpired contracts are listed:
          `{"underlying": ["AGL"], "contract": ["15JUN22 AGL PHY"]}`.
        - For the whole book, where a table is stored in key order (SQLite), each account's
          unexpired stamps are listed, and each is one range of the key: `{"run": ["A:15JUN22"]}`.
        - Otherwise each account is read from that date on, in the index of expiries:
          `{"account": ["A"], "expiry": "2022-06-01"}`.
        """
        accounts = self.accounts
        underlyings = self.underlyings
        codes = self.contracts
        expiry = None
        if codes is None and expiring_from > date.min:
            if underlyings is not None and accounts is None:
                codes = [
                    code
                    for underlying in underlyings
                    for code in contracts_on(session, underlying, expiring_from)
                ]
            else:
                expiry = expiring_from.isoformat()
                if accounts is None:  # The index of expiries starts with the account.
                    accounts = [account for (account,) in session.run(ALL_ACCOUNTS)]
                if self.is_whole and session.keeps_rows_in_key_order:
                    runs = session.run(_expiries_by_account(), account=accounts, expiry=expiry)
                    return {"run": [f"{account}:{_stamp(day)}" for account, day in runs]}
        if underlyings is None and codes is not None:
            # The index of contracts starts with the underlying.
            underlyings = {contracts.parse(code).underlying for code in codes}
        filters = {
            "account": accounts,
            "underlying": underlyings,
            "contract": codes,
            "expiry": expiry,
        }
        return {column: value for column, value in filters.items() if value is not None}


def within(keys: tuple[str, ...]) -> list[sa.ColumnElement[bool]]:
    """Return the conditions on `exdate_positions` for the keys of `Scope.parameters`.

    Each condition reads the query parameter with its key's name. For example, "account" gives the
    condition that the account is in the list `:account`.
    """
    return [
        _RANGE_CONDITIONS[key] if key in _RANGE_CONDITIONS else among(_position[key], key)
        for key in keys
    ]


def all_underlyings(session: Session) -> list[str]:
    """Return every underlying on which a contract was ever held."""
    return sorted(underlying for (underlying,) in session.run(_UNDERLYINGS))


def contracts_on(session: Session, underlying: str, expiring_from: date) -> list[str]:
    """Return the contracts ever held on an underlying that expire on or after a date."""
    codes: list[str] = []
    if underlying == contracts.EVERY_UNDERLYING:
        for each_underlying in all_underlyings(session):
            codes += contracts_on(session, each_underlying, expiring_from)
        return codes
    for (sample_code,) in session.rows(_ONE_OF_EACH_EXPIRY, underlying=underlying):
        if contracts.parse(sample_code).expiry >= expiring_from:
            bounds = codes_starting_with(sample_code[:STAMP_WIDTH])
            codes += [code for (code,) in session.rows(_IN_RANGE, underlying=underlying, **bounds)]
    return codes


def codes_starting_with(words: str) -> dict[str, str]:
    """Return the bounds `:low` and `:high` of the codes that start with these whole words.

    For example, "15JUN22 AGL" takes in "15JUN22 AGL PHY", but not "15JUN22 AGLX PHY".
    """
    return {"low": words, "high": f"{words}!"}  # "!" is the character after the space.
