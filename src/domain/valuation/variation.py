"""A position's value and variation margin for a day.

    value     = quantity * price * size, by that day's price and size
    variation = today's value - the previous business day's value - sum(movement * its price * size)

An option that is paid for by premium is not marked to market, so only the last term applies to it.

Invariant: a result that needs a missing price, size or rate is None. It is never taken as zero.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Literal, NamedTuple

from ..arithmetic import EXACT_CONTEXT, canonical, exact_add, exact_multiply, exact_normalize, total
from ..facts.cash import Distribution
from ..positions.movements import BroughtIn, ClosedOut, Leg, TransferredIn, TransferredOut
from ..values import ZERO
from .dividends import CashDividend
from .funding import Funding


class Mark(NamedTuple):
    """A contract's settlement price and size on a day. Either is None if it is not recorded."""

    date: date
    price: Decimal | None  # For one unit of the underlying.
    size: Decimal | None  # The units of the underlying in one contract.


class MissingFigure(NamedTuple):
    """A price, size or rate that a position's due needs, and that the ledger does not have."""

    code: Literal["missing_price", "missing_size", "missing_rate"]
    what: str  # For a message, such as "settlement price on 2022-03-16".
    day: date | None = None  # Given only for a settlement price or a rate.


class Marks:
    """One contract's marks at two closes in a row, and the arithmetic for any position in it.

    All the contract's positions share one of these, so what they have in common is cached here.

    Args:
        previous: The mark of the previous business day.
        today: The mark of the day that is being valued.
        distributions: The recorded ones that are paid today, and then the computed dividends.
        funding: A CFD's computed funding. It is apart from the distributions, so that those are
            paid even if its rate is missing.
        sizes_before_actions: The contract's size just before each of the day's `subtract` actions,
            by the action's id.
        is_marked: Whether the contract is marked to market. An option paid for by premium is not.
        expires_early: Whether an early expiry ends the contract at today's close.
    """

    def __init__(
        self,
        previous: Mark,
        today: Mark,
        distributions: Sequence[Distribution | CashDividend] = (),
        *,
        funding: Funding | None = None,
        sizes_before_actions: Mapping[str, Decimal | None] | None = None,
        is_marked: bool = True,
        expires_early: bool = False,
    ) -> None:
        self.previous = previous
        self.today = today
        self.distributions = distributions
        self.funding = funding
        self.pays_cash = bool(distributions or funding)
        self.is_marked = is_marked
        self.expires_early = expires_early
        self._sizes_before_actions = sizes_before_actions or {}

    def __eq__(self, other: object) -> bool:
        """Compare every figure, to tell whether a commit has changed a closed day's variation.

        `is_marked` is left out: the setting that decides it is fixed once a ledger has entries.
        """
        return (
            isinstance(other, Marks)
            and self.previous == other.previous
            and self.today == other.today
            and self.distributions == other.distributions
            and self.funding == other.funding
            and self._sizes_before_actions == other._sizes_before_actions
        )

    @property
    def opening_size(self) -> Decimal | None:
        """The size at the previous close. A size that is first given today also applies to it."""
        return self.previous.size or self.today.size

    def has_every_figure_for(self, legs: Sequence[Leg]) -> bool:
        """Tell whether no position with these movements could lack a price, size or rate."""
        if self.today.price is None or self.today.size is None or self.previous.price is None:
            return False
        return not self.lacks_its_rate and all(leg.price is not None for leg in legs)

    @property
    def lacks_its_rate(self) -> bool:
        return self.funding is not None and self.funding.rate is None

    @cached_property
    def holding_lacks_a_figure(self) -> bool:
        """Whether a position that is held all day needs a price, size or rate that is missing."""
        return self.gain is None or self.lacks_its_rate

    @cached_property
    def gain(self) -> Decimal | int | None:
        """The variation of one long contract that is held all day."""
        return _as_int_if_whole(self._variation_by_formula(opening=1, closing=1, legs=()))

    @cached_property
    def _value_of_one(self) -> Decimal | int | None:
        return _as_int_if_whole(_total_value([(1, self.today.price, self.today.size)]))

    def value(self, quantity: int) -> Decimal | None:
        """Return what a position is worth at today's close. A short's value is negative."""
        if self._value_of_one is None:
            return None if quantity else ZERO
        return _times(self._value_of_one, quantity)

    def variation(self, opening: int, closing: int, legs: Sequence[Leg]) -> Decimal | None:
        """Return a position's variation, from its quantities at both closes and its movements."""
        if legs or self.gain is None:
            return self._variation_by_formula(opening, closing, legs)
        # Most of a market's positions do not move on a given day, and need one multiplication.
        return _times(self.gain, opening)

    def distributed(self, opening: int) -> Decimal | None:
        """Return what today's distributions pay to a position with this opening quantity."""
        return _total_value(
            (opening, distribution.amount, self.opening_size) for distribution in self.distributions
        )

    def funded(self, opening: int) -> Decimal | None:
        """Return what today's computed funding pays to a position with this opening quantity."""
        if self.funding is None:
            return ZERO
        return _total_value([(opening, self.funding.amount, self.opening_size)])

    def cash_paid(self, opening: int) -> Decimal:
        """Return the sum of `distributed` and `funded`. One that is missing counts as nothing."""
        return total([self.distributed(opening), self.funded(opening)])

    def size_for(self, leg: Leg) -> Decimal | None:
        """Return the contract size at which a movement is valued.

        It is today's, except where a `subtract` action closes the contract out. That is valued at
        the size that the action found. For example, a dividend of 12 is subtracted while the size
        is 100, and a bonus issue later that day makes it 150. The close-out pays 12 on 100.
        """
        if leg.cause is ClosedOut and leg.reference in self._sizes_before_actions:
            return self._sizes_before_actions[leg.reference]
        return self.today.size

    def legs_whose_price_counts(self, legs: Sequence[Leg]) -> Sequence[Leg]:
        """Return all the movements of a marked contract, or else those that pay a premium."""
        return legs if self.is_marked else [leg for leg in legs if _pays_a_premium(leg)]

    def _variation_by_formula(
        self, opening: int, closing: int, legs: Sequence[Leg]
    ) -> Decimal | None:
        # A movement at a price of zero costs nothing, so it adds no term.
        movement_terms = [
            (-leg.quantity, leg.price, self.size_for(leg))
            for leg in self.legs_whose_price_counts(legs)
            if leg.price != 0
        ]
        if not self.is_marked:
            return _total_value(movement_terms)
        # A marked position that moved needs today's size, even if it moved only at a price of zero.
        if self.today.size is None and any(leg.quantity for leg in legs):
            return None
        closing_term = (closing, self.today.price, self.today.size)
        opening_term = (-opening, self.previous.price, self.opening_size)
        return _total_value([closing_term, opening_term, *movement_terms])

    # The next three are amounts for one contract, from which `Earnings` adds up a whole market.
    # They count a missing figure as zero. So use them only where no position needs that figure,
    # in which case it cancels out of the sum.

    @property
    def opening_value(self) -> Decimal:
        """One contract's value at the previous close, or zero if it is not marked to market."""
        return _value_or_zero(self.previous.price, self.opening_size) if self.is_marked else ZERO

    @property
    def closing_value(self) -> Decimal:
        """One contract's value at today's close, or zero if it is not marked to market."""
        return _value_or_zero(self.today.price, self.today.size) if self.is_marked else ZERO

    def cost(self, leg: Leg) -> Decimal:
        """Return one contract's value at a movement's price, or zero if that does not count."""
        if self.is_marked or _pays_a_premium(leg):
            return _value_or_zero(leg.price, self.size_for(leg))
        return ZERO


def _value_or_zero(price: Decimal | None, size: Decimal | None) -> Decimal:
    return exact_multiply(price, size) if price and size else ZERO


def _pays_a_premium(leg: Leg) -> bool:
    """Tell whether money changes hands with a movement in an option that is paid for by premium.

    None does for a balance, for a transfer with no price, or for a port: a transfer whose other
    account is outside the ledger.
    """
    is_port = leg.cause in (TransferredIn, TransferredOut) and not leg.counterpart
    return leg.price is not None and leg.cause is not BroughtIn and not is_port


class PositionDay(NamedTuple):
    """One position over one business day. Quantities are contracts, and negative for a short."""

    account: str
    contract: str
    opening: int  # At the close of the previous business day.
    quantity: int  # At the close of this one.
    legs: Sequence[Leg]  # The movements between those two closes.
    marks: Marks

    @property
    def variation(self) -> Decimal | None:
        return self.marks.variation(self.opening, self.quantity, self.legs)

    @property
    def distributed(self) -> Decimal | None:
        return self.marks.distributed(self.opening) if self.marks.distributions else ZERO

    @property
    def funded(self) -> Decimal | None:
        return self.marks.funded(self.opening)

    def missing(self) -> list[MissingFigure]:
        """Return the prices, sizes and rates that this position needs and the ledger lacks."""
        marks = self.marks
        missing = []
        if marks.is_marked:
            if self.quantity and marks.today.price is None:
                missing.append(_missing_settlement_price(marks.today.date))
            if self.opening and marks.previous.price is None:
                missing.append(_missing_settlement_price(marks.previous.date))
        legs = marks.legs_whose_price_counts(self.legs)
        if any(leg.quantity and leg.price is None for leg in legs):
            missing.append(MissingFigure("missing_price", "price on a balance, transfer or expiry"))
        if marks.today.size is None and (self.variation is None or self.distributed is None):
            missing.append(MissingFigure("missing_size", "contract size"))
        if self.opening and marks.funding and marks.lacks_its_rate:
            missing.append(_missing_rate(marks.funding))
        return missing


def _missing_rate(funding: Funding) -> MissingFigure:
    what = f"{funding.rate_name} rate on {funding.previous}"
    return MissingFigure("missing_rate", what, funding.previous)


def _missing_settlement_price(day: date) -> MissingFigure:
    return MissingFigure("missing_price", f"settlement price on {day}", day)


def missing_among(positions: Iterable[PositionDay]) -> Iterator[tuple[PositionDay, MissingFigure]]:
    """Return each figure that one of these positions lacks, with that position."""
    # Positions that did not move all need the same figures, so most are passed over cheaply.
    to_check = [
        position for position in positions if position.legs or position.marks.holding_lacks_a_figure
    ]
    return ((position, figure) for position in to_check for figure in position.missing())


def _total_value(terms: Iterable[tuple[int, Decimal | None, Decimal | None]]) -> Decimal | None:
    """Return sum(quantity * price * size), or None if that needs a figure which is missing."""
    value = Decimal(0)
    for quantity, price, size in terms:
        if quantity:
            if price is None or size is None:
                return None
            # value += quantity * price * size, exactly, whatever the host's decimal context.
            value = EXACT_CONTEXT.fma(EXACT_CONTEXT.multiply(quantity, price), size, value)
    return canonical(value)


def _as_int_if_whole(amount: Decimal | None) -> Decimal | int | None:
    """Most contracts are worth a whole amount, and an int multiplies much faster than a Decimal."""
    if amount is not None and amount == int(amount):
        return int(amount)
    return amount


def _times(amount: Decimal | int, quantity: int) -> Decimal:
    if type(amount) is int:
        return Decimal(amount * quantity)
    # This is `canonical`, written out to save a call for each position.
    return exact_add(exact_normalize(exact_multiply(amount, quantity)), ZERO)
