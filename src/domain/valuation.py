"""A position's value and variation for a day. A missing figure is never taken as zero.

value     = quantity * price * size, by that day's price and size
variation = today's value - the previous business day's value - sum(movement * its price * size)
"""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Context, Decimal, Inexact
from typing import Literal, NamedTuple

from .positions import Leg

_EXACT = Context(prec=200, traps=[Inexact])


class Mark(NamedTuple):
    """A contract's settlement price and size on a day."""

    date: date
    price: Decimal | None
    size: Decimal | None


class Lack(NamedTuple):
    """A figure that the variation needs, and the ledger does not have."""

    code: Literal["missing_price", "missing_size"]
    what: str


class PositionDay(NamedTuple):
    account: str
    contract: str
    opening: int
    legs: Sequence[Leg]  # Dated after the previous business day, up to this one.
    previous: Mark
    today: Mark

    @property
    def quantity(self) -> int:
        return self.opening + sum(leg.quantity for leg in self.legs)

    @property
    def value(self) -> Decimal | None:
        return _worth([(self.quantity, self.today.price, self.today.size)])

    @property
    def variation(self) -> Decimal | None:
        size = self.today.size
        return _worth(
            [
                (self.quantity, self.today.price, size),
                # A contract that is first given a size today had no other yesterday.
                (-self.opening, self.previous.price, self.previous.size or size),
                *((-leg.quantity, leg.price, size) for leg in self.legs),
            ]
        )

    def lacks(self) -> list[Lack]:
        lacks = [
            Lack("missing_price", f"settlement price on {mark.date}")
            for quantity, mark in ((self.quantity, self.today), (self.opening, self.previous))
            if quantity and mark.price is None
        ]
        if any(leg.quantity and leg.price is None for leg in self.legs):
            lacks.append(Lack("missing_price", "price on a balance, transfer or expiry"))
        if self.today.size is None and self.variation is None:
            lacks.append(Lack("missing_size", "contract size"))
        return lacks


def _worth(lots: Iterable[tuple[int, Decimal | None, Decimal | None]]) -> Decimal | None:
    """sum(quantity * price * size), or None if that needs a figure which is missing."""
    sum_ = Decimal(0)
    for quantity, price, size in lots:
        if quantity:
            if price is None or size is None:
                return None
            sum_ = _EXACT.fma(_EXACT.multiply(quantity, price), size, sum_)
    return _plain(sum_)


def total(amounts: Iterable[Decimal | None]) -> Decimal:
    """Exact, whatever the host's decimal context. A missing figure counts as nothing due."""
    sum_ = Decimal(0)
    for amount in amounts:
        sum_ = _EXACT.add(sum_, amount or 0)
    return _plain(sum_)


def difference(after: Decimal | None, before: Decimal | None) -> Decimal:
    return _plain(_EXACT.subtract(after or 0, before or 0))


def product(*factors: Decimal | int) -> Decimal:
    result = Decimal(1)
    for factor in factors:
        result = _EXACT.multiply(result, factor)
    return _plain(result)


def _plain(amount: Decimal) -> Decimal:
    return Decimal(f"{_EXACT.normalize(amount):f}") if amount else Decimal(0)
