"""The read table of movements, found by their reference or by their position.

A movement is *current* at a commit if it had been recorded and not yet corrected. A correction is
never current itself: it and the movement that it takes back cancel out.

An *entry* is a trade, a transfer or the like. The movements that it causes have its id as their
reference. A *starting balance* (`BroughtIn`) is a position taken over from another system. A
balance is taken out by amending it to zero, so the searches for starting balances skip zeros.
"""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from functools import cache
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

import sqlalchemy as sa

from ..domain.aggregate import TOPICS
from ..domain.calendar import ONE_DAY
from ..domain.positions.book import Flow, Moved
from ..domain.positions.movements import BroughtIn, ClosedOut, Leg, Movement, Reopened
from ..sql import INTEGER, TEXT, Row, among, each_pair, once
from .position_scope import Scope, within
from .positions import QUANTITY, ScopedReader
from .table_reader import ONE_ROW
from .tables import IS_HISTORY_DEPENDENT, OPEN_ENDED, figure, known_at, movements, positions

CAUSES = {cls.verb: cls for cls in TOPICS.values() if issubclass(cls, Movement)}
"""Each class of movement, by the word that the column `cause` holds."""

_movement = movements.c
_position = positions.c
_FIRST = sa.bindparam("first", type_=TEXT)
_LAST = sa.bindparam("last", type_=TEXT)

_ALL = sa.select(movements)
_WITH_REFERENCES = _ALL.where(among(_movement.reference, "references"))
_CURRENT = _WITH_REFERENCES.where(among(_movement.contract, "contracts"), known_at(movements))
_HISTORY_DEPENDENT = _ALL.where(
    sa.text(IS_HISTORY_DEPENDENT),
    among(_movement.account, "accounts"),
    _movement.date >= sa.bindparam("first"),
    _movement.known_until == OPEN_ENDED,
)
_PREDECESSORS = (
    sa.select(_movement.counterpart)
    .distinct()
    .where(
        _movement.reference == sa.bindparam("action"),
        _movement.contract == sa.bindparam("contract"),
        _movement.cause == Reopened.verb,
        known_at(movements),
    )
)
_LAST_BALANCE_DATE = sa.select(sa.func.max(_movement.date)).where(
    sa.text(IS_HISTORY_DEPENDENT),  # So that the partial index is used.
    _movement.date <= sa.bindparam("last"),
    _movement.cause == BroughtIn.verb,
    _movement.quantity != 0,
    known_at(movements),
)


class RecordedMovement(NamedTuple):
    """A movement's details (its `Leg`: cause, account, quantity and so on) and place in the log."""

    leg: Leg
    version: int  # In its position's stream.
    commit: int  # The commit that recorded it.
    ended: int  # The commit that corrected it, or OPEN_ENDED. For a correction, equals `commit`.

    @property
    def is_current(self) -> bool:
        """Whether no commit has corrected it, not even one later than the reader's."""
        return self.ended == OPEN_ENDED

    def was_part_of(self, commit: int) -> bool:
        """Tell whether this movement belongs to its entry as one commit had it.

        One that commit 5 recorded and commit 9 corrected belongs to commits 5 to 8. One that
        commit 5 both recorded and corrected still belongs to commit 5. That happens when one
        import has both a trade and its amendment.
        """
        return self.commit == commit or self.commit < commit < self.ended


class SeriesMoves(NamedTuple):
    """What one corporate action did to one contract (a "series")."""

    closed_out: bool  # Into another contract, or for good.
    reopened: bool  # Positions were opened in it, in place of ones that were closed out.


class MovementReader(ScopedReader):
    TABLE = movements

    def with_references(self, references: Collection[str]) -> list[RecordedMovement]:
        """Return every movement with one of these references, in any commit, corrected or not."""
        return recorded_movements(self._run(_WITH_REFERENCES, references=references))

    def current(
        self, references: Collection[str], contracts: Collection[str]
    ) -> list[RecordedMovement]:
        """Return the current movements with these references in these contracts."""
        return recorded_movements(self._run(_CURRENT, references=references, contracts=contracts))

    def between(
        self,
        scope: Scope,
        first: date = date.min,
        last: date = date.max,
        *,
        with_corrections: bool = False,
    ) -> list[RecordedMovement]:
        """Return the current movements from `first` to `last`.

        `with_corrections` adds the corrections, and the movements that they took back.
        """
        filters = scope.parameters(self._session, first)  # Nothing moves after it has expired.
        statement = _select_between(tuple(filters), with_corrections)
        rows = self._run(statement, first=first.isoformat(), last=last.isoformat(), **filters)
        return recorded_movements(rows)

    def history_dependent(self, accounts: Collection[str], first: date) -> list[RecordedMovement]:
        """Return these accounts' uncorrected `HISTORY_DEPENDENT` movements from a date on.

        Those are starting balances, give-ups, transfers out, exercises and assignments. They are
        read at the latest commit, whatever the reader's is, because only writes ask for them.
        """
        rows = self._run(_HISTORY_DEPENDENT, accounts=accounts, first=first.isoformat())
        return recorded_movements(rows)

    @contextmanager
    def by_contract(self, scope: Scope, previous: date, day: date) -> Iterator[Iterator[Moved]]:
        """Stream the current movements after `previous` up to `day`, by underlying and contract.

        Each `Moved` has one contract's movements, and what each account that moved holds as of
        `day`. Neither day needs to have been closed.
        """
        filters = self._unexpired(scope, previous)
        with self._session.stream(
            _select_by_contract(tuple(filters)),
            known=self._commit_number,
            first=(previous + ONE_DAY).isoformat(),
            last=day.isoformat(),
            as_of=day.isoformat(),
            **filters,
        ) as rows:
            yield (_moved(code, group) for code, group in groupby(rows, itemgetter(0)))

    def series_moves(
        self, actions_and_contracts: Collection[tuple[str, str]]
    ) -> dict[tuple[str, str], SeriesMoves]:
        """Map each pair of an action's id and a contract to what the action did to it."""
        if not actions_and_contracts:
            return {}
        rows = self._run(_select_series_moves(), pairs=list(map(":".join, actions_and_contracts)))
        # `successor` is None if nothing was closed out, "" if positions ended for good, and `code`
        # itself if they were reopened in the same contract, which therefore lives on.
        return {
            (action_id, code): SeriesMoves(
                closed_out=successor not in (None, code), reopened=predecessor is not None
            )
            for action_id, code, successor, predecessor in rows
        }

    def predecessors(self, action_id: str, contract: str) -> list[str]:
        """Return the contracts that an action closed out and reopened in this one."""
        return [code for (code,) in self._run(_PREDECESSORS, action=action_id, contract=contract)]

    def flows(self, underlyings: Collection[str], expiring_from: date, last: date) -> list[Flow]:
        """Return the net movements up to a day, in the contracts from an expiry date on.

        They are summed over all accounts, for each contract, date, cause and counterpart. The check
        that longs equal shorts uses them to trace an entry that had only one side.
        """
        filters = Scope(underlyings=underlyings).parameters(self._session, expiring_from)
        rows = self._run(_select_flows(tuple(filters)), last=last.isoformat(), **filters)
        return [
            Flow(code, date.fromisoformat(day), CAUSES[cause], counterpart, quantity)
            for code, day, cause, counterpart, quantity in rows
        ]

    def last_day(self, causes: Iterable[type[Movement]], after: date) -> date | None:
        """Return the latest date later than `after` of a current movement with such a cause."""
        filters = self._unexpired(Scope(), after)
        day = self._value(
            _select_last_day(tuple(filters)),
            causes=[cause.verb for cause in causes],
            first=(after + ONE_DAY).isoformat(),
            last=date.max.isoformat(),
            **filters,
        )
        return date.fromisoformat(day) if day else None

    def first_day(self, scope: Scope) -> date | None:
        """Return the earliest date of a current movement in a scope, or None if it has none."""
        filters = scope.parameters(self._session)
        all_dates = {"first": date.min.isoformat(), "last": date.max.isoformat()}
        day = self._value(_select_first_day(tuple(filters)), **all_dates, **filters)
        return date.fromisoformat(day) if day else None

    def first_day_of(self, causes: Iterable[type[Movement]]) -> date | None:
        """Return the earliest date of a current movement with such a cause, or None."""
        day = self._value(
            _select_first_day_of_causes(),
            causes=[cause.verb for cause in causes],
            first=date.min.isoformat(),
            last=date.max.isoformat(),
        )
        return date.fromisoformat(day) if day else None

    def last_balance_date(self, last: date) -> date | None:
        """Return the latest date, up to `last`, of a current starting balance."""
        day = self._value(_LAST_BALANCE_DATE, last=last.isoformat())
        return date.fromisoformat(day) if day else None

    def balance_after(self, scope: Scope, day: date) -> Leg | None:
        """Return some current starting balance that is dated after a day, if there is one."""
        filters = scope.parameters(self._session)
        rows = self._run(_select_balance_after(tuple(filters)), day=day.isoformat(), **filters)
        found = recorded_movements(rows)
        return found[0].leg if found else None


def recorded_movements(rows: Iterable[Row]) -> list[RecordedMovement]:
    """Build movements from whole rows of the table."""
    found = []
    for account, code, day, version, cause, quantity, price, reference, other, start, end in rows:
        leg = Leg(
            CAUSES[cause],
            account,
            code,
            date.fromisoformat(day),
            quantity,
            figure(price),
            reference,
            other or None,
        )
        found.append(RecordedMovement(leg, version, start, end))
    return found


def _moved(code: str, rows: Iterable[Row]) -> Moved:
    legs = []
    held_at_the_close = {}
    for _, held, cause, account, day, quantity, price, reference, counterpart in rows:
        leg = Leg(
            CAUSES[cause],
            account,
            code,
            date.fromisoformat(day),
            quantity,
            figure(price),
            reference,
            counterpart or None,
        )
        legs.append(leg)
        held_at_the_close[account] = held
    return Moved(code, legs, held_at_the_close)


# Each statement is built once for each combination of filters, which are named as `within` says.


def select_dated(filters: tuple[str, ...], *conditions: sa.ColumnElement[bool]) -> sa.Select[Any]:
    """Select the movements from `:first` to `:last` that meet these filters and conditions."""
    has_moved_since = _position.last_date >= _FIRST
    return _select_movements_of(positions, *conditions).where(*within(filters), has_moved_since)


def _select_movements_of(
    some_positions: sa.FromClause, *conditions: sa.ColumnElement[bool]
) -> sa.Select[Any]:
    """Select these positions' movements from `:first` to `:last`.

    The outer join makes a planner start from the positions. Its statistics say that no movement
    has today's date, so it would otherwise start by scanning all the movements.
    """
    belongs = sa.and_(
        _movement.account == some_positions.c.account,
        _movement.contract == some_positions.c.contract,
        _movement.date.between(_FIRST, _LAST),
        *conditions,
    )
    # This drops the positions with no such movement. A plain IS NOT NULL would do the same, but
    # would let the planner turn the outer join back into an inner one.
    zero: sa.ColumnElement[int] = sa.literal_column("0")
    is_found = sa.func.coalesce(_movement.version, zero) > zero
    return _ALL.select_from(some_positions.outerjoin(movements, belongs)).where(is_found)


@cache
def _select_between(filters: tuple[str, ...], with_corrections: bool) -> sa.Select[Any]:
    if with_corrections:
        return select_dated(filters, _movement.known_from <= sa.bindparam("known"))
    return select_dated(filters, known_at(movements))


@cache
def _select_by_contract(filters: tuple[str, ...]) -> sa.Executable:
    held = sa.select(_position.underlying, _position.account, _position.contract)
    moved = once(held.add_columns(QUANTITY).where(*within(filters), _position.last_date >= _FIRST))
    return (
        _select_movements_of(moved, known_at(movements))
        .with_only_columns(
            moved.c.contract,
            moved.c.held,
            _movement.cause,
            _movement.account,
            _movement.date,
            _movement.quantity,
            _movement.price,
            _movement.reference,
            _movement.counterpart,
        )
        .order_by(moved.c.underlying, moved.c.contract)
    )


@cache
def _select_series_moves() -> sa.Executable:
    """Build the query for each pair's successor and predecessor, as `series_moves` reads them.

    One movement of each cause is enough. An action closes every account's position in a contract
    into the same successor, and of the predecessors it matters only whether there is one.
    """
    action_id, contract = each_pair("pairs")

    def any_counterpart(cause: type[Movement]) -> sa.ScalarSelect[Any]:
        counterparts = sa.select(_movement.counterpart).where(
            _movement.reference == action_id,
            _movement.contract == contract,
            _movement.cause == cause.verb,
            known_at(movements),
        )
        return counterparts.limit(ONE_ROW).scalar_subquery()

    return sa.select(action_id, contract, any_counterpart(ClosedOut), any_counterpart(Reopened))


@cache
def _select_flows(filters: tuple[str, ...]) -> sa.Executable:
    group = (_movement.contract, _movement.date, _movement.cause, _movement.counterpart)
    net = sa.cast(sa.func.sum(_movement.quantity), INTEGER)
    return (
        sa.select(*group, net)
        .where(
            *within(filters),
            _movement.account == _position.account,
            _movement.contract == _position.contract,
            known_at(movements),
            _movement.date <= sa.bindparam("last"),
        )
        .group_by(*group)
    )


@cache
def _select_first_day(filters: tuple[str, ...]) -> sa.Executable:
    current = select_dated(filters, known_at(movements))
    return current.with_only_columns(sa.func.min(_movement.date))


@cache
def _select_first_day_of_causes() -> sa.Executable:
    current = select_dated((), known_at(movements), among(_movement.cause, "causes"))
    return current.with_only_columns(sa.func.min(_movement.date))


@cache
def _select_last_day(filters: tuple[str, ...]) -> sa.Executable:
    current = select_dated(filters, known_at(movements), among(_movement.cause, "causes"))
    return current.with_only_columns(sa.func.max(_movement.date))


@cache
def _select_balance_after(filters: tuple[str, ...]) -> sa.Executable:
    conditions: list[Any] = [
        sa.text(f"cause = '{BroughtIn.verb}'"),  # As text, so that the partial index is used.
        _movement.date > sa.bindparam("day"),
        _movement.quantity != 0,
    ]
    if "account" in filters:
        conditions.append(among(_movement.account, "account"))
    is_in_scope = sa.exists().where(
        _movement.account == _position.account,
        _movement.contract == _position.contract,
        *within(filters),
    )
    return _ALL.where(*conditions, known_at(movements), is_in_scope).limit(ONE_ROW)
