"""A position's value and variation for a day. A missing figure is never taken as zero.

value     = quantity * price * size, by that day's price and size
variation = today's value - the previous business day's value - sum(movement * its price * size)
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Literal, NamedTuple

from ..arithmetic import EXACT_CONTEXT, canonical, exact_add, exact_multiply, exact_normalize
from ..facts.cash import Distribution
from ..positions.movements import BroughtIn, ClosedOut, Leg, TransferredIn, TransferredOut
from ..values import ZERO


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

    def __init__(
        self,
        previous: Mark,
        today: Mark,
        distributions: Sequence[Distribution] = (),
        *,
        found: Mapping[str, Decimal | None] | None = None,  # The size that each action found.
        is_marked: bool = True,  # An option that is paid for by premium is not.
    ) -> None:
        self.previous, self.today, self.distributions = previous, today, distributions
        self.is_marked, self._found = is_marked, found or {}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Marks) and (self.previous, self.today, self.distributions) == (
            other.previous,
            other.today,
            other.distributions,
        )

    @property
    def opening_size(self) -> Decimal | None:
        """A contract that is first given a size today had no other yesterday."""
        return self.previous.size or self.today.size

    def cover(self, legs: Sequence[Leg]) -> bool:
        """Is there every figure that a position with these movements could need?"""
        _, price, size = self.today
        if price is None or size is None or self.previous.price is None:
            return False
        return all(leg.price is not None for leg in legs)

    @cached_property
    def gain(self) -> Decimal | int | None:
        """Of one contract that is held all day."""
        return _whole_if_so(self._variation(1, 1, ()))

    @cached_property
    def _value(self) -> Decimal | int | None:
        return _whole_if_so(_worth([(1, self.today.price, self.today.size)]))

    # These three are for one contract. They count a missing figure as zero, so it must be one that
    # cancels out.

    @property
    def opening_value(self) -> Decimal:
        return _at(self.previous.price, self.opening_size) if self.is_marked else ZERO

    @property
    def closing_value(self) -> Decimal:
        return _at(self.today.price, self.today.size) if self.is_marked else ZERO

    def cost(self, leg: Leg) -> Decimal:
        counts = self.is_marked or _pays_a_premium(leg)
        return _at(leg.price, self.size_for(leg)) if counts else ZERO

    def value(self, quantity: int) -> Decimal | None:
        if self._value is None:
            return None if quantity else ZERO
        return _times(self._value, quantity)

    def variation(self, opening: int, closing: int, legs: Sequence[Leg]) -> Decimal | None:
        if legs or self.gain is None:
            return self._variation(opening, closing, legs)
        return _times(self.gain, opening)

    def distributed(self, opening: int) -> Decimal | None:
        return _worth((opening, its.amount, self.opening_size) for its in self.distributions)

    def size_for(self, leg: Leg) -> Decimal | None:
        """An action may close a contract out before another changes its size."""
        if leg.cause is ClosedOut and leg.reference in self._found:
            return self._found[leg.reference]
        return self.today.size

    def paying(self, legs: Sequence[Leg]) -> Sequence[Leg]:
        """The movements whose price counts."""
        return legs if self.is_marked else [leg for leg in legs if _pays_a_premium(leg)]

    def _variation(self, opening: int, closing: int, legs: Sequence[Leg]) -> Decimal | None:
        size = self.today.size
        marked = [
            (closing, self.today.price, size),
            (-opening, self.previous.price, self.opening_size),
        ]
        moved = [
            (-leg.quantity, leg.price, self.size_for(leg))
            for leg in self.paying(legs)
            if leg.price != 0
        ]
        if size is None and self.is_marked and any(leg.quantity for leg in legs):
            return None
        return _worth([*marked, *moved] if self.is_marked else moved)


def _at(price: Decimal | None, size: Decimal | None) -> Decimal:
    return exact_multiply(price, size) if price and size else ZERO


def _pays_a_premium(leg: Leg) -> bool:
    is_ported = leg.cause in (TransferredIn, TransferredOut) and not leg.counterpart
    return leg.price is not None and leg.cause is not BroughtIn and not is_ported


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

    @property
    def distributed(self) -> Decimal | None:
        return self.marks.distributed(self.opening) if self.marks.distributions else ZERO

    def missing(self) -> list[MissingFigure]:
        previous, today = self.marks.previous, self.marks.today
        lacks = [
            MissingFigure("missing_price", f"settlement price on {mark.date}", mark.date)
            for quantity, mark in ((self.quantity, today), (self.opening, previous))
            if quantity and mark.price is None and self.marks.is_marked
        ]
        if any(leg.quantity and leg.price is None for leg in self.marks.paying(self.legs)):
            lacks.append(MissingFigure("missing_price", "price on a balance, transfer or expiry"))
        if today.size is None and None in (self.variation, self.distributed):
            lacks.append(MissingFigure("missing_size", "contract size"))
        return lacks


def missing_among(positions: Iterable[PositionDay]) -> Iterator[tuple[PositionDay, MissingFigure]]:
    doubtful = [p for p in positions if p.legs or p.marks.gain is None]
    return ((position, lack) for position in doubtful for lack in position.missing())


def _worth(lots: Iterable[tuple[int, Decimal | None, Decimal | None]]) -> Decimal | None:
    """sum(quantity * price * size), or None if that needs a figure which is missing."""
    sum_ = Decimal(0)
    for quantity, price, size in lots:
        if quantity:
            if price is None or size is None:
                return None
            sum_ = EXACT_CONTEXT.fma(EXACT_CONTEXT.multiply(quantity, price), size, sum_)
    return canonical(sum_)


def _whole_if_so(amount: Decimal | None) -> Decimal | int | None:
    """Most contracts are worth whole rands, which multiply much faster."""
    return amount if amount is None or amount != int(amount) else int(amount)


def _times(amount: Decimal | int, quantity: int) -> Decimal:
    if type(amount) is int:
        return Decimal(amount * quantity)
    return exact_add(exact_normalize(exact_multiply(amount, quantity)), ZERO)
