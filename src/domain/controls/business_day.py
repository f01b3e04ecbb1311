"""A business day, contract by contract. Few rules need to know who holds what."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from ..actions.lifecycle import Applied
from ..arithmetic import product
from ..contracts import Contract, parse
from ..market import Market
from ..positions.book import Sides, sides
from ..positions.movements import EXPIRIES, Leg
from ..valuation.variation import Marks, PositionDay


class ContractDay(NamedTuple):
    contract: Contract
    closing: Sides
    legs: Sequence[Leg]  # In order of their references.
    movers: Mapping[str, int]  # As in `Moved`.
    marks: Marks

    @property
    def opening(self) -> Sides:
        """An account that did not move held what it holds."""
        before = dict(self.movers)
        for leg in self.legs:
            before[leg.account] -= leg.quantity
        (long, short), was, now = self.closing, sides(before), sides(self.movers)
        return Sides(long - now.long + was.long, short - now.short + was.short)

    def before_expiry(self) -> Sides:
        if self.contract.expiry > self.marks.today.date:
            return self.closing
        left: dict[str, int] = defaultdict(int)
        for leg in self.legs:
            if leg.cause in EXPIRIES:
                left[leg.account] -= leg.quantity
        return sides(left) if left else self.closing

    def may_lack_a_figure(self) -> bool:
        """For the variation of one of its positions."""
        if self.marks.cover(self.legs):
            return False
        whole = PositionDay("", "", max(self.opening), max(self.closing), self.legs, self.marks)
        return bool(whole.missing())

    def worth(self, quantity: int, price: Decimal | None) -> Decimal | None:
        size = self.marks.today.size
        return None if price is None or size is None else product(quantity, price, size)


@dataclass(frozen=True)
class BusinessDay:
    date: datetime.date
    previous: datetime.date  # The business day before.
    market: Market
    contracts: Mapping[str, ContractDay]  # Those that were held at the previous close, or moved.
    futures: Mapping[str, Decimal]  # The settlement price by which to judge each one's options.
    applied: Sequence[Applied]  # Since the previous close, in their turn.

    def __iter__(self) -> Iterator[ContractDay]:
        return iter(self.contracts.values())

    def legs(self) -> Iterator[Leg]:
        return (leg for its in self for leg in its.legs)

    @cached_property
    def lacking(self) -> set[str]:
        return {its.contract.code for its in self if its.may_lack_a_figure()}


def nearest_future(future: str, prices: Mapping[str, Decimal]) -> Decimal | None:
    """Its own price. Failing that, the price of the share's future that expires nearest to it."""
    expiry = parse(future).expiry
    by_distance = sorted(prices, key=lambda c: (c != future, abs(parse(c).expiry - expiry), c))
    return prices[by_distance[0]] if by_distance else None
