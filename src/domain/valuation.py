"""A position's value and variation for a day. A missing figure is never taken as zero.

value     = quantity * price * size, by that day's price and size
variation = today's value - the previous business day's value - sum(movement * its price * size)
"""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Context, Decimal, Inexact
from functools import reduce
from typing import Literal, NamedTuple

from .positions import Leg
from .values import ZERO

_EXACT = Context(prec=200, traps=[Inexact])
_add, _multiply, _normalize = _EXACT.add, _EXACT.multiply, _EXACT.normalize


class Mark(NamedTuple):
    """A contract's settlement price and size on a day."""

    date: date
    price: Decimal | None
    size: Decimal | None


class MissingFigure(NamedTuple):
    """A figure that the variation needs, and the ledger does not have."""

    code: Literal["missing_price", "missing_size"]
    what: str
    day: date | None = None  # Of a settlement price.


class Marks:
    """A contract's marks at two closes, and what they make of one contract that is held."""

    __slots__ = ("_gain", "_value", "is_complete", "previous", "today")

    def __init__(self, previous: Mark, today: Mark) -> None:
        self.previous, self.today = previous, today
        self._value = _whole_if_so(_worth([(1, today.price, today.size)]))
        self._gain = _whole_if_so(self._variation(1, 1, ()))
        self.is_complete = self._gain is not None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Marks) and (self.previous, self.today) == (
            other.previous,
            other.today,
        )

    def value(self, quantity: int) -> Decimal | None:
        if self._value is None:
            return None if quantity else ZERO
        return _times(self._value, quantity)

    def variation(self, opening: int, closing: int, legs: Sequence[Leg]) -> Decimal | None:
        if legs or self._gain is None:
            return self._variation(opening, closing, legs)
        return _times(self._gain, opening)

    def _variation(self, opening: int, closing: int, legs: Sequence[Leg]) -> Decimal | None:
        size = self.today.size
        return _worth(
            [
                (closing, self.today.price, size),
                # A contract that is first given a size today had no other yesterday.
                (-opening, self.previous.price, self.previous.size or size),
                *((-leg.quantity, leg.price, size) for leg in legs),
            ]
        )


class PositionDay(NamedTuple):
    account: str
    contract: str
    opening: int
    quantity: int  # At the close.
    legs: Sequence[Leg]  # Dated after the previous business day, up to this one.
    marks: Marks

    @property
    def variation(self) -> Decimal | None:
        return self.marks.variation(self.opening, self.quantity, self.legs)

    def missing(self) -> list[MissingFigure]:
        previous, today = self.marks.previous, self.marks.today
        lacks = [
            MissingFigure("missing_price", f"settlement price on {mark.date}", mark.date)
            for quantity, mark in ((self.quantity, today), (self.opening, previous))
            if quantity and mark.price is None
        ]
        if any(leg.quantity and leg.price is None for leg in self.legs):
            lacks.append(MissingFigure("missing_price", "price on a balance, transfer or expiry"))
        if today.size is None and self.variation is None:
            lacks.append(MissingFigure("missing_size", "contract size"))
        return lacks


def missing_among(positions: Iterable[PositionDay]) -> Iterator[tuple[PositionDay, MissingFigure]]:
    doubtful = [p for p in positions if p.legs or not p.marks.is_complete]
    return ((position, lack) for position in doubtful for lack in position.missing())


def _worth(lots: Iterable[tuple[int, Decimal | None, Decimal | None]]) -> Decimal | None:
    """sum(quantity * price * size), or None if that needs a figure which is missing."""
    sum_ = Decimal(0)
    for quantity, price, size in lots:
        if quantity:
            if price is None or size is None:
                return None
            sum_ = _EXACT.fma(_EXACT.multiply(quantity, price), size, sum_)
    return _plain(sum_)


def _whole_if_so(amount: Decimal | None) -> Decimal | int | None:
    """Most contracts are worth whole rands, which multiply much faster."""
    return amount if amount is None or amount != int(amount) else int(amount)


def _times(amount: Decimal | int, quantity: int) -> Decimal:
    if type(amount) is int:
        return Decimal(amount * quantity)
    return _add(_normalize(_multiply(amount, quantity)), ZERO)


def total(amounts: Iterable[Decimal | None]) -> Decimal:
    """Exact, whatever the host's decimal context. A missing figure counts as nothing due."""
    return _plain(reduce(_add, filter(None, amounts), ZERO))


def difference(after: Decimal | None, before: Decimal | None) -> Decimal:
    return _plain(_EXACT.subtract(after or 0, before or 0))


def product(*factors: Decimal | int) -> Decimal:
    result = Decimal(1)
    for factor in factors:
        result = _EXACT.multiply(result, factor)
    return _plain(result)


def _plain(amount: Decimal) -> Decimal:
    """Adding zero turns 1E+3 into 1000, and -0 into 0."""
    return _add(_normalize(amount), ZERO)
