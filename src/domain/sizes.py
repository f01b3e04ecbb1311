"""Contract sizes. One that is given holds until another is.

A series with no size of its own has that of the series which an action reopened it from. If
several land on it and their sizes differ, it has none.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from .calendar import AFTER_ACTIONS, Turn


class Reopening(NamedTuple):
    turn: Turn  # The action's.
    old: str  # The series that it closed.


@dataclass(frozen=True, slots=True)
class Sizes:
    given: Mapping[str, Mapping[date, Decimal]]  # By contract, then by the date of its price.
    reopenings: Mapping[str, Sequence[Reopening]]  # By the new series.

    def on(self, contract: str, day: date) -> Decimal | None:
        return self._before(contract, Turn(day, AFTER_ACTIONS))

    def _before(self, contract: str, turn: Turn) -> Decimal | None:
        own = self.given.get(contract, {})
        if dates := [day for day in own if day <= turn.date]:
            return own[max(dates)]
        if earlier := [r for r in self.reopenings.get(contract, ()) if r.turn < turn]:
            latest = max(earlier).turn
            sizes = {self._before(r.old, latest) for r in earlier if r.turn == latest}
            return sizes.pop() if len(sizes) == 1 else None
        return None
