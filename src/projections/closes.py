"""The read tables of the calendar: end-of-day closes, and declared closures and openings.

A day is *closed* once the operator has run its end of day, which fixes the amounts due. A *closure*
is something else: a date on which the market is shut, although its calendar has it open. An
*opening* is the reverse.
"""

import datetime
from collections.abc import Iterable
from datetime import date
from typing import Any, NamedTuple

import sqlalchemy as sa

from ..domain.calendar import ClosureDeclared, DayDeclared, OpeningDeclared
from ..domain.positions.back_dating import LastClosedDay
from ..sql import Row
from .table_reader import TableReader
from .tables import OPENS, WITHDRAWN, closes, closures, days, known_at


def _select_closes(table: sa.Table) -> sa.Select[Any]:
    close = table.c
    return sa.select(
        close.date, close.previous, close.version, close.overrode, close.known_from
    ).where(close.known_from <= sa.bindparam("known"), close.date >= sa.bindparam("first"))


_CLOSES_OF_FORMAT_2 = _select_closes(closes).order_by("version")
# Both tables hold events of the one stream of closes, so `version` orders their rows together.
_ALL_CLOSES = sa.union_all(_select_closes(closes), _select_closes(days)).order_by("version")
_DECLARATIONS = sa.select(closures.c.date, closures.c.version, closures.c.withdrawn).where(
    known_at(closures)
)


class CloseRow(NamedTuple):
    """A day that is closed. Its `DayClosed` event, with the amounts due, is in the log."""

    date: datetime.date
    previous: datetime.date  # The business day before.
    version: int  # Of that event.
    overrode: int  # How many findings would have stopped the close, but were overridden.
    commit: int


class CloseReader(TableReader):
    TABLE = closes  # The same format added `closures`.

    def since(self, first: date = date.min) -> list[CloseRow]:
        """Return the closed days from `first` on, in order. An undone close is left out."""
        # A day can be closed, reopened and closed again. Rows come oldest first, so the last wins.
        latest = {day: rest for day, *rest in self._closes_and_undoings(first)}
        return [
            CloseRow(date.fromisoformat(day), date.fromisoformat(previous), *rest)
            for day, (previous, *rest) in sorted(latest.items())
            if previous  # The row that undoes a close has none.
        ]

    def over_time(self) -> LastClosedDay:
        """Return how far the days were closed at each commit, up to the reader's."""
        return LastClosedDay(
            (commit, date.fromisoformat(day), bool(previous))
            for day, previous, _, _, commit in self._closes_and_undoings(date.min)
        )

    def _closes_and_undoings(self, first: date) -> Iterable[Row]:
        statement = _ALL_CLOSES if self._has(days) else _CLOSES_OF_FORMAT_2
        return self._run(statement, first=first.isoformat())

    def of(self, closed_day: date) -> CloseRow:
        """Return the close of a day that is known to be closed.

        The caller must check that first. An open day gives the next close, or an `IndexError`.
        """
        return self.since(closed_day)[0]

    def declarations(self) -> list[DayDeclared]:
        """Return the latest declaration about each day, withdrawn or not."""
        declared: list[DayDeclared] = []
        for day, version, flags in self._run(_DECLARATIONS):
            event_class = OpeningDeclared if flags & OPENS else ClosureDeclared
            declared.append(event_class(version, date.fromisoformat(day), bool(flags & WITHDRAWN)))
        return declared
