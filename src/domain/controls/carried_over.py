"""Following a contract from the previous close through a day's corporate actions.

An adjustment is meant to leave a holding's value as it was. So the previous close's price and size
say what to expect of the contract that holders end up in.
"""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from ..actions.adjustment import ImpossibleError, new_size, quantity_factor, successor
from ..actions.factors import subtracted
from ..actions.lifecycle import Applied
from ..contracts import parse
from .business_day import BusinessDay, ContractDay


class CarriedOver(NamedTuple):
    """A contract of the previous close, and the contract that the day's actions made of it."""

    old: ContractDay
    new: ContractDay  # The same as `old`, unless an action changed its code.
    actions: list[Applied]  # Those that adjusted it, in effective order.

    @property
    def action_ids(self) -> list[str]:
        return [applied.action.id for applied in self.actions]

    @property
    def last_action_id(self) -> str | None:
        return self.actions[-1].action.id if self.actions else None

    def expected_size(self) -> Decimal | None:
        size = self.old.marks.previous.size
        for applied in self.actions:
            if size and applied.action.moves_sizes:
                size = new_size(applied, size)
        return size

    def expected_price(self) -> Fraction:
        """Return the price that leaves a holding's value as it was, or 0 with no previous price.

        Twice as many contracts, or twice the size, halves the price. An action whose method is
        `subtract` takes its payout off a future's price, and off an option's strike instead.
        """
        previous = self.old.marks.previous
        price = Fraction(previous.price or 0)
        for applied in self.actions:
            if self.old.contract.strike is None:
                price -= subtracted(applied.action, applied.inputs)
            price /= quantity_factor(applied)
        size_today = self.new.marks.today.size
        if self.actions and previous.size and size_today:
            price *= Fraction(previous.size) / Fraction(size_today)
        return price


def carry_over(day: BusinessDay, contracts: Iterable[ContractDay]) -> Iterator[CarriedOver]:
    """Follow each of these contracts through the day's actions.

    One is left out if an action ended it, or if what it became is not among the day's contracts.
    """
    adjusted_underlyings = {
        applied.action.new_underlying for applied in day.applied if applied.action.is_an_adjustment
    }
    for old in contracts:
        if any(old.opening):
            if carried := follow(day, old):
                yield carried
        elif old.contract.underlying not in adjusted_underlyings:
            # Nobody held it at the previous close. On an underlying that was adjusted today, its
            # previous figures are on the old terms, so it is left out. If an action opened it,
            # it is still compared with the contract that it came from, when that is followed.
            yield CarriedOver(old, old, [])


def follow(day: BusinessDay, old: ContractDay) -> CarriedOver | None:
    """Return what the day's actions made of a contract, if that is among the day's contracts."""
    code: str | None = old.contract.code
    actions = []
    for applied in day.applied:
        if code and applied.action.is_an_adjustment and applied.action.covers(parse(code)):
            try:
                code = successor(applied, parse(code))
            except ImpossibleError:  # Nobody held it by then, or the action would be refused.
                return None
            actions.append(applied)
    if code and code in day.contracts:
        return CarriedOver(old, day.contracts[code], actions)
    return None
