"""Who holds what, as of a business date and as known at a commit.

A row of `exdate_positions` is a position's snapshot: its version and quantity after its latest
movement. The snapshot answers a question if nothing in it is later than the date or the commit
asked about. Otherwise the position's movements are added up.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from contextlib import AbstractContextManager
from datetime import date
from functools import cache
from operator import itemgetter
from typing import Any

import sqlalchemy as sa

from ..domain.calendar import ONE_DAY
from ..domain.positions.book import PositionKey, Sides, sides_of
from ..sql import INTEGER, TEXT, Row, among, each, each_pair, once
from .expiries import ExpiryReader
from .position_scope import ALL_ACCOUNTS, Scope, contracts_on, within
from .table_reader import ONE_ROW, TableReader
from .tables import IS_HISTORY_DEPENDENT, movements, positions

_position = positions.c
_movement = movements.c
_KNOWN = sa.bindparam("known", type_=INTEGER)
_AS_OF = sa.bindparam("as_of", type_=TEXT)

_OF_THE_POSITION = sa.and_(
    _movement.account == _position.account,
    _movement.contract == _position.contract,
    _movement.known_from <= _KNOWN,
)
_SUM = sa.func.coalesce(sa.func.sum(_movement.quantity), sa.literal_column("0"))
# A movement and its correction would cancel out. They are left out all the same, because SQLite
# refuses a sum that passes 64 bits on the way, and cancelling the movements must cure that.
_ADDED_UP = sa.select(sa.cast(_SUM, INTEGER)).where(
    _OF_THE_POSITION, _movement.known_until > _KNOWN, _movement.date <= _AS_OF
)
_SNAPSHOT_ANSWERS = sa.and_(_position.last_date <= _AS_OF, _position.last_commit <= _KNOWN)
QUANTITY = sa.case(
    (_SNAPSHOT_ANSWERS, _position.quantity), else_=_ADDED_UP.scalar_subquery()
).label("held")
"""A position's quantity as of `:as_of`, known at the commit `:known`."""

_SNAPSHOTS = sa.select(_position.account, _position.version, _position.quantity).where(
    _position.contract == sa.bindparam("contract"), among(_position.account, "accounts")
)
_LAST_MOVED_BY_THE_COMMIT = sa.select(_position.account, _position.contract).where(
    among(_position.account, "accounts"), _position.last_commit == _KNOWN
)
_EACH_ACCOUNT = each("accounts")
_ANY_CONTRACT_AND_LAST_DEPENDENT_DATE = sa.select(
    _EACH_ACCOUNT,
    sa.select(sa.func.min(_position.contract))
    .where(_position.account == _EACH_ACCOUNT)
    .scalar_subquery(),
    sa.select(sa.func.max(_movement.date))
    .where(sa.text(IS_HISTORY_DEPENDENT), _movement.account == _EACH_ACCOUNT)
    .scalar_subquery(),
)


class ScopedReader(TableReader):
    """A reader whose questions take a `Scope`."""

    def _unexpired(self, scope: Scope, as_of: date | None) -> dict[str, Any]:
        """Return the parameters of a scope, narrowed to what may be held on a day or move later.

        A contract is flat from its expiry date on, once expiry has been run through that date. If
        it has been run through 15 June, a question as of 20 June skips the contracts that expire up
        to 15 June. A question as of 10 June skips only those that expire up to 10 June.

        A scope that names contracts is not narrowed, because a commit that is expiring them asks
        about them before they are flat.
        """
        if scope.contracts is not None:
            return scope.parameters(self._session)
        expiries = ExpiryReader(self._session, self._commit_number, self._stored_format)
        expired_through = expiries.latest().through
        if expired_through == date.min:
            return scope.parameters(self._session)
        first_expiry = min(expired_through, as_of or expired_through) + ONE_DAY
        return scope.parameters(self._session, first_expiry)


class PositionReader(ScopedReader):
    """An `as_of` of None takes in every date."""

    TABLE = positions

    def held(self, scope: Scope, as_of: date | None) -> list[tuple[str, str, int]]:
        """Return the account, contract and quantity of each position that is not flat, sorted."""
        filters = self._unexpired(scope, as_of)
        rows = self._run(_select_held(tuple(filters)), as_of=_day_text(as_of), **filters)
        return sorted(filter(itemgetter(2), rows))

    def stream_held(self, as_of: date) -> AbstractContextManager[Iterable[Row]]:
        """Stream the rows of `held` for the whole book. They are unsorted, and some are flat."""
        filters = self._unexpired(Scope(), as_of)
        return self._session.stream(
            _select_held(tuple(filters)),
            as_of=_day_text(as_of),
            known=self._commit_number,
            **filters,
        )

    def quantities(self, scope: Scope, as_of: date | None) -> Counter[PositionKey]:
        """Return the quantities in a scope, by account and contract."""
        held = self.held(scope, as_of)
        return Counter({(account, code): quantity for account, code, quantity in held})

    def quantities_for(
        self, keys: Collection[PositionKey], as_of: date | None
    ) -> Counter[PositionKey]:
        """Return the quantities of just these positions, by account and contract."""
        rows = self._run(_select_by_keys(), keys=list(map(":".join, keys)), as_of=_day_text(as_of))
        return Counter({(account, code): quantity for account, code, quantity in rows if quantity})

    def sides(self, scope: Scope, previous: date, day: date) -> dict[str, Sides]:
        """Return the total held long and the total held short at a day's close, by contract.

        It has every contract that is held then, or has moved since the `previous` close. It may
        also have others, with both totals zero, such as one that is first traded after `day`.
        """
        filters = self._unexpired(scope, previous)
        statement = _select_sides(tuple(filters))
        rows = self._run(statement, previous=previous.isoformat(), as_of=day.isoformat(), **filters)
        return {code: sides_of(net, gross) for code, net, gross in rows}

    def count_open(self, scope: Scope) -> int:
        """Count the positions that are not flat, over all dates."""
        filters = self._unexpired(scope, None)
        return int(self._value(_select_count(tuple(filters)), as_of=_day_text(None), **filters))

    def any_held(self, scope: Scope, as_of: date) -> bool:
        filters = self._unexpired(scope, as_of)
        return bool(self._rows(_select_one_held(tuple(filters)), as_of=_day_text(as_of), **filters))

    def any_ever(self, scope: Scope) -> bool:
        """Tell whether a scope's filters match any position, open or closed.

        Callers use this to tell an empty answer from a misspelt account or contract. A scope with
        no filters has nothing to misspell, so it gives True even in an empty ledger.
        """
        filters = scope.parameters(self._session)
        return not filters or bool(self._value(_select_one_moved(tuple(filters)), **filters))

    def moved_by_latest_commit(self, accounts: Collection[str]) -> Iterator[PositionKey]:
        """Stream these accounts' positions that the reader's commit, and no later one, moved."""
        with self._session.stream(
            _LAST_MOVED_BY_THE_COMMIT, accounts=accounts, known=self._commit_number
        ) as rows:
            yield from rows

    # The rest ignore the reader's commit, so they take in later commits too.

    def snapshots(self, contract: str, accounts: Collection[str]) -> dict[str, tuple[int, int]]:
        """Map each of these accounts that has a position to its latest version and quantity."""
        rows = self._run(_SNAPSHOTS, contract=contract, accounts=accounts)
        return {account: (version, quantity) for account, version, quantity in rows}

    def scattered_snapshots(
        self, keys: Collection[PositionKey]
    ) -> dict[PositionKey, tuple[int, int]]:
        """Return the same as `snapshots`, for positions in any contracts, in one statement."""
        rows = self._run(_select_scattered_snapshots(), keys=list(map(":".join, keys)))
        return {
            (account, contract): (version, quantity)
            for account, contract, version, quantity in rows
            if version is not None
        }

    def accounts(self) -> set[str]:
        """Return every account that has ever had a position."""
        return {account for (account,) in self._run(ALL_ACCOUNTS)}

    def last_dependent_dates(self, accounts: Collection[str]) -> dict[str, date]:
        """Map each account to the date of its last `HISTORY_DEPENDENT` movement, or `date.min`.

        A new movement before that date may invalidate one of them. Corrected movements count too,
        so the date may be later than it need be. An account that has never had a position is left
        out.
        """
        if not accounts:
            return {}
        rows = self._run(_ANY_CONTRACT_AND_LAST_DEPENDENT_DATE, accounts=accounts)
        return {
            account: date.fromisoformat(day) if day else date.min
            for account, any_contract, day in rows
            if any_contract
        }

    def contracts_on(self, underlying: str, expiring_from: date) -> list[str]:
        """Return the contracts on an underlying that were ever held, from an expiry date on."""
        return contracts_on(self._session, underlying, expiring_from)

    def contracts_expiring(self, first: date, last: date) -> list[str]:
        """Return the contracts that were ever held and expire from `first` to `last`."""
        filters = Scope().parameters(self._session, first)
        rows = self._run(_select_expiring(tuple(filters)), through=last.isoformat(), **filters)
        return [code for (code,) in rows]


def _day_text(as_of: date | None) -> str:
    return (as_of or date.max).isoformat()


# Each statement is built once for each combination of filters, which are named as `within` says.


@cache
def _select_held(filters: tuple[str, ...]) -> sa.Select[Any]:
    held: sa.Select[Any] = sa.select(_position.account, _position.contract).add_columns(QUANTITY)
    return held.where(*within(filters))


@cache
def _select_scattered_snapshots() -> sa.Executable:
    """Build the query that gives a row for each key. Its version is NULL if it has no position.

    Subqueries leave the planner no choice but to look each key up. With a join, it might scan.
    """
    keys: sa.Select[Any] = sa.select().add_columns(*each_pair("keys"))
    account, contract = once(keys).c
    has_the_key = (_position.account == account, _position.contract == contract)
    version = sa.select(_position.version).where(*has_the_key).scalar_subquery()
    quantity = sa.select(_position.quantity).where(*has_the_key).scalar_subquery()
    return sa.select(account, contract, version, quantity)


@cache
def _select_by_keys() -> sa.Executable:
    """Build the query that gives a row for each key. Its quantity is NULL if it has no position."""
    account, contract = each_pair("keys")
    position = _select_held(()).where(_position.account == account, _position.contract == contract)
    held = position.selected_columns[2]  # After the account and the contract.
    quantity = position.with_only_columns(held).scalar_subquery()
    return sa.select(account, contract, quantity)


@cache
def _select_sides(filters: tuple[str, ...]) -> sa.Executable:
    # Skip a position that is flat, has not moved since the previous close, and has no later commit.
    may_matter = sa.or_(
        _position.quantity != 0,
        _position.last_date > sa.bindparam("previous"),
        _position.last_commit > _KNOWN,
    )
    held = sa.select(_position.contract).add_columns(QUANTITY).where(*within(filters), may_matter)
    contract, quantity = once(held).c
    net = sa.cast(sa.func.sum(quantity), INTEGER)
    gross = sa.cast(sa.func.sum(sa.func.abs(quantity)), INTEGER)
    return sa.select(contract, net, gross).group_by(contract)


@cache
def _select_count(filters: tuple[str, ...]) -> sa.Executable:
    _, _, quantity = _select_held(filters).subquery().c
    return sa.select(sa.func.count()).where(quantity != 0)


@cache
def _select_one_held(filters: tuple[str, ...]) -> sa.Executable:
    return sa.select(_position.account).where(*within(filters), QUANTITY != 0).limit(ONE_ROW)


@cache
def _select_one_moved(filters: tuple[str, ...]) -> sa.Executable:
    has_moved = sa.exists().where(_OF_THE_POSITION)
    return sa.select(_position.account).where(*within(filters), has_moved).limit(ONE_ROW)


@cache
def _select_expiring(filters: tuple[str, ...]) -> sa.Executable:
    expires_in_time = _position.expiry <= sa.bindparam("through")
    return sa.select(_position.contract).distinct().where(*within(filters), expires_in_time)
