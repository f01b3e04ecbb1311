"""Every movement, corrected or not, by its business date and its commit.

A line of the journal is one movement. Corrections are lines too.
"""

from datetime import date
from functools import cache
from typing import Any, NamedTuple

import sqlalchemy as sa

from ..domain.positions.movements import Traded
from ..sql import INTEGER
from .movements import RecordedMovement, recorded_movements, select_dated
from .position_scope import Scope
from .table_reader import TableReader
from .tables import movements, positions

_movement = movements.c


class JournalRange(NamedTuple):
    """The business dates from `first` to `last`, in the commits later than `after_commit`."""

    first: date = date.min
    last: date = date.max
    after_commit: int = 0


class JournalReader(TableReader):
    TABLE = movements

    def lines(self, scope: Scope, wanted: JournalRange) -> list[RecordedMovement]:
        """Return a scope's movements in a range, up to the reader's commit, in no set order."""
        filters = scope.parameters(self._session, wanted.first)
        rows = self._run(_select_lines(tuple(filters)), **_bounds(wanted), **filters)
        return recorded_movements(rows)

    def counts_by_day(self, scope: Scope, wanted: JournalRange) -> dict[date, int]:
        """Count the movements that `lines` would return, by business date."""
        filters = scope.parameters(self._session, wanted.first)
        rows = self._run(_select_counts(tuple(filters)), **_bounds(wanted), **filters)
        return {date.fromisoformat(day): count for day, count in rows}

    def trade_dates(self, first: date) -> list[tuple[int, int, date]]:
        """Group the trades from a date on by the commits that recorded and ended them.

        Each group is returned as those two commits and its latest business date. The second commit
        is the one that corrected the trades, or `OPEN_ENDED`. From these, `LatestTrade` works out
        how far trading had reached at each commit, which shows whether a line was back-dated.
        """
        rows = self._run(_select_trade_dates(), **_bounds(JournalRange(first)))
        return [(commit, ended, date.fromisoformat(day)) for commit, ended, day in rows]


def _bounds(wanted: JournalRange) -> dict[str, Any]:
    return {
        "first": wanted.first.isoformat(),
        "last": wanted.last.isoformat(),
        "after": wanted.after_commit,
    }


@cache
def _select_lines(filters: tuple[str, ...]) -> sa.Select[Any]:
    after = sa.bindparam("after", type_=INTEGER)
    in_commits = (_movement.known_from > after, _movement.known_from <= sa.bindparam("known"))
    # The test of `last_commit` only saves time: it skips positions with no commit after `:after`.
    return select_dated(filters, *in_commits).where(positions.c.last_commit > after)


@cache
def _select_counts(filters: tuple[str, ...]) -> sa.Executable:
    counts = _select_lines(filters).with_only_columns(_movement.date, sa.func.count())
    return counts.group_by(_movement.date)


@cache
def _select_trade_dates() -> sa.Executable:
    commits = (_movement.known_from, _movement.known_until)
    return (
        _select_lines(())
        .with_only_columns(*commits, sa.func.max(_movement.date))
        .where(_movement.cause == Traded.verb)
        .group_by(*commits)
    )
