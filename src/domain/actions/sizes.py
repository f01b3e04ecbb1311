"""Contract sizes. One that is given holds until another is.

A series with no size of its own has that of the series which an action reopened it from, or under
the size method that size adjusted. If several land on it and their sizes differ, it has none.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from ..calendar import AFTER_ACTIONS, ONE_DAY, EffectiveOrder
from .adjustment import new_size
from .lifecycle import Applied


class Reopening(NamedTuple):
    turn: EffectiveOrder  # The action's.
    old: str  # The series that it closed.
    resizing: Applied | None = None  # The action, if it adjusts sizes.


def changes_every_lot(applied: Applied) -> bool:
    """Also that of a series which nobody held, and which so was not reopened."""
    action = applied.action
    is_in_place = action.new_underlying == action.underlying and action.method != "size"
    return action.moves_sizes and is_in_place


@dataclass(frozen=True, slots=True)
class Sizes:
    given: Mapping[str, Mapping[date, Decimal]]  # By contract, then by the date of its price.
    reopenings: Mapping[str, Sequence[Reopening]]  # By the new series.

    def on(self, contract: str, day: date) -> Decimal | None:
        return self._size(contract, EffectiveOrder(day, AFTER_ACTIONS), day)

    def before(self, contract: str, action: EffectiveOrder) -> Decimal | None:
        """The size that an action finds: LDT's, as that day's earlier actions left it."""
        return self._size(contract, action, action.date - ONE_DAY)

    def _size(self, contract: str, turn: EffectiveOrder, given_by: date) -> Decimal | None:
        earlier = [r for r in self.reopenings.get(contract, ()) if r.turn < turn]
        # A marked code passes from one series to the next, and an older size is not this one's.
        since = max((r.turn.date for r in earlier if r.resizing), default=date.min)
        own = self.given.get(contract, {})
        if dates := [day for day in own if since <= day <= given_by]:
            return own[max(dates)]
        latest = max((r.turn for r in earlier), default=None)
        sizes = {self._passed_on(r, given_by) for r in earlier if r.turn == latest}
        return sizes.pop() if len(sizes) == 1 else None

    def _passed_on(self, reopening: Reopening, given_by: date) -> Decimal | None:
        turn, old, resizing = reopening
        if resizing is None:
            return self._size(old, turn, min(given_by, turn.date))
        size = self.before(old, turn)
        return size and new_size(resizing, size)
