"""Contract sizes: how many units of the underlying one contract is for, on a given day.

A size is given with a settlement price, and holds until another is given. A series with no size of
its own inherits that of the series which an action reopened it from, adjusted if the action changes
sizes. If one action reopens several series in it, and their sizes differ, it has no size.

A code that is listed again after an early expiry is a new contract, and keeps no earlier size.

For example, the 700 call has size 100, and a subdivision reopens it as the 350 call. The 350 call
has size 100 from the Ex-date, until one of its own prices gives a size.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from ..calendar import AFTER_ACTIONS, ONE_DAY, EffectiveOrder
from ..contracts import parse
from .adjustment import new_size
from .kinds import EarlyExpiry
from .lifecycle import Applied


class Reopening(NamedTuple):
    """An action's move of positions into a series, which inherits a size through it."""

    effective_order: EffectiveOrder  # When the action takes effect.
    predecessor: str  # The series that the positions came from.
    resizing: Applied | None = None  # The action, if it changes sizes.


def changes_every_lot(applied: Applied) -> bool:
    """Tell whether an action changes sizes while futures keep their codes, as the lot method does.

    Such an action also changes the size of a series that nobody held, and that it did not reopen.
    """
    action = applied.action
    keeps_codes = action.new_underlying == action.underlying and action.method != "size"
    return action.moves_sizes and keeps_codes


@dataclass(frozen=True, slots=True)
class Sizes:
    """The sizes of some contracts over time. A size that is not known is None."""

    given: Mapping[str, Mapping[date, Decimal]]  # By contract, then by the date of its price.
    reopenings: Mapping[str, Sequence[Reopening]]  # By the new series.
    early_expiries: Sequence[EarlyExpiry] = ()  # Those that are applied.

    def on(self, contract: str, day: date) -> Decimal | None:
        """Return a contract's size on a day, after that day's actions."""
        return self._size(contract, EffectiveOrder(day, AFTER_ACTIONS), day)

    def before(self, contract: str, action: EffectiveOrder) -> Decimal | None:
        """Return the size that an action starts from: LDT's, as earlier actions left it."""
        return self._size(contract, action, action.date - ONE_DAY)

    def _size(self, contract: str, moment: EffectiveOrder, last_price_date: date) -> Decimal | None:
        """Return a size, by the actions before `moment` and the prices up to `last_price_date`."""
        listed_on = self._last_listed_on(contract, moment.date) if self.early_expiries else date.min
        reopenings = [
            reopening
            for reopening in self.reopenings.get(contract, ())
            if listed_on <= reopening.effective_order.date and reopening.effective_order < moment
        ]
        # A size that was given before the latest change of size is out of date. It may even be
        # that of another series, which had this code at the time.
        resized_on = max(
            (reopening.effective_order.date for reopening in reopenings if reopening.resizing),
            default=listed_on,
        )
        given_sizes = self.given.get(contract, {})
        given_on = [day for day in given_sizes if resized_on <= day <= last_price_date]
        if given_on:
            return given_sizes[max(given_on)]
        if not reopenings:
            return None

        latest = max(reopening.effective_order for reopening in reopenings)
        inherited_sizes = {
            self._inherited_size(reopening, last_price_date)
            for reopening in reopenings
            if reopening.effective_order == latest
        }
        return inherited_sizes.pop() if len(inherited_sizes) == 1 else None

    def _last_listed_on(self, code: str, day: date) -> date:
        """Return when, up to a day, a code was last listed again, or `date.min` if it never was."""
        contract = parse(code)
        ex_dates = (action.ex_date for action in self.early_expiries if action.covers(contract))
        return max((ex_date for ex_date in ex_dates if ex_date <= day), default=date.min)

    def _inherited_size(self, reopening: Reopening, last_price_date: date) -> Decimal | None:
        """Return the size that a series takes from the one that an action reopened in it."""
        moment, predecessor, resizing = reopening
        if resizing is None:
            # The action leaves sizes alone, so one given for the old series on the Ex-date counts.
            return self._size(predecessor, moment, min(last_price_date, moment.date))
        # A size given on the Ex-date is already the new one, so start from the day before.
        old_size = self.before(predecessor, moment)
        return new_size(resizing, old_size) if old_size else old_size
