"""A business day, contract by contract, as the rules see it.

Few rules need to know who holds what. So a day has each contract's long and short totals and its
movements, and not a whole market's positions.

Those totals are a `Sides`, a pair of which neither is negative. So throughout the rules,
`any(day.closing)` means that somebody holds the contract, and `max(day.closing)` is its larger
side. A *leg* is one movement of one position, such as one side of a trade.
"""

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
    """One contract, from the previous close to this one."""

    contract: Contract
    closing: Sides
    legs: Sequence[Leg]  # The day's movements, in the order of their references.
    movers: Mapping[str, int]  # The closing quantity of each account that has one of those legs.
    marks: Marks

    @property
    def opening(self) -> Sides:
        """The totals at the previous close. Only the accounts that moved can have changed them."""
        held_before = dict(self.movers)
        for leg in self.legs:
            held_before[leg.account] -= leg.quantity
        movers_before = sides(held_before)
        movers_after = sides(self.movers)
        return Sides(
            long=self.closing.long - movers_after.long + movers_before.long,
            short=self.closing.short - movers_after.short + movers_before.short,
        )

    @property
    def is_expiring(self) -> bool:
        """Whether the contract's expiry date has come, or an action expires it at this close."""
        return self.marks.expires_early or self.contract.expiry <= self.marks.today.date

    def before_expiry(self) -> Sides:
        """Return the totals at the close, as they were before any expiry on this day."""
        if not self.is_expiring:
            return self.closing
        # An expiry leaves every position flat, so each account held the opposite of its legs.
        expired: dict[str, int] = defaultdict(int)
        for leg in self.legs:
            if leg.cause in EXPIRIES:
                expired[leg.account] -= leg.quantity
        return sides(expired) if expired else self.closing

    def may_lack_a_figure(self) -> bool:
        """Tell whether any position's due may need a price, size or rate that is missing."""
        if self.marks.has_every_figure_for(self.legs):
            return False
        # One imaginary account that has all the positions needs every figure that any one does.
        everyone = PositionDay("", "", max(self.opening), max(self.closing), self.legs, self.marks)
        return bool(everyone.missing())

    def worth(self, quantity: int, price: Decimal | None) -> Decimal | None:
        """Return the value of a quantity at a price, by the day's size."""
        return value_of(quantity, price, self.marks.today.size)

    def total_distributed(self, per_share: Decimal) -> Decimal | None:
        """Return what an amount for each share comes to, on the larger side at the last close."""
        return value_of(max(self.opening), per_share, self.marks.opening_size)


@dataclass(frozen=True)
class BusinessDay:
    """A day of some underlyings, or of all. Iterating over it gives each `ContractDay`."""

    date: datetime.date
    previous: datetime.date  # The business day before.
    market: Market
    contracts: Mapping[str, ContractDay]  # Those that were held at the previous close, or moved.
    # The price by which to judge each future's options: its settlement price on `date`, or else
    # that of the underlying's future with the nearest expiry.
    futures: Mapping[str, Decimal]
    applied: Sequence[Applied]  # The actions since the previous close, in effective order.

    def __iter__(self) -> Iterator[ContractDay]:
        return iter(self.contracts.values())

    def legs(self) -> Iterator[Leg]:
        return (leg for contract_day in self for leg in contract_day.legs)

    def reference_price(self, contract: Contract) -> Decimal | None:
        """Return the price of an option's future, if there is one. For a future, return None."""
        return self.futures.get(contract.future) if contract.strike else None

    @cached_property
    def lacking_a_figure(self) -> set[str]:
        """The contracts in which a position's due may lack a price, size or rate."""
        return {code for code, day in self.contracts.items() if day.may_lack_a_figure()}


def value_of(quantity: int, price: Decimal | None, size: Decimal | None) -> Decimal | None:
    """Return quantity * price * size, or None if the price or the size is not known."""
    if price is None or size is None:
        return None
    return product(quantity, price, size)


def nearest_future(future: str, prices: Mapping[str, Decimal]) -> Decimal | None:
    """Return a future's price, or else that of the one in `prices` that expires nearest to it."""
    if future in prices:
        return prices[future]
    if not prices:
        return None
    expiry = parse(future).expiry
    nearest = min(prices, key=lambda code: (abs(parse(code).expiry - expiry), code))
    return prices[nearest]
