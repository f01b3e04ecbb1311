"""A position's variation and distributions for a day, as lines that a person can check.

Each line is a quantity times the change in the value of one contract. Invariant: the lines add up
to the variation and the distributions exactly.
"""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from ..arithmetic import difference, product
from ..facts.cash import Distribution
from ..values import ZERO
from .dividends import CashDividend
from .funding import Funding
from .variation import Marks, PositionDay

DueLineFields = dict[str, Any]
"""Keyword arguments for a `DueLine`, which is a result type and so is not known to the domain."""


def lines_of(position: PositionDay) -> Iterator[DueLineFields]:
    """Yield a line for the opening quantity, for each movement, and for each distribution.

    If the variation needs a figure that is missing, one line says so in place of the first two.
    Funding that lacks a figure has such a line too, unless the variation's already names it.
    """
    if position.variation is None:
        yield _missing_line(position)
    else:
        yield from _variation_lines(position)
        if position.funded is None:
            yield _missing_line(position)
    yield from distribution_lines(position)


def _missing_line(position: PositionDay) -> DueLineFields:
    missing = ", ".join(figure.what for figure in position.missing())
    return {"cause": "missing", "amount": ZERO, "quantity": position.quantity, "type": missing}


def _variation_lines(position: PositionDay) -> Iterator[DueLineFields]:
    marks = position.marks
    if position.opening and marks.is_marked:
        line = _marked_to_close(marks, position.opening, marks.previous.price, marks.opening_size)
        yield line | {"cause": "carried"}  # The position that was held at the previous close.
    for leg in marks.legs_whose_price_counts(position.legs):
        line = _marked_to_close(marks, leg.quantity, leg.price, marks.size_for(leg))
        yield line | {"cause": leg.cause.verb, "reference": leg.reference}


def _marked_to_close(
    marks: Marks, quantity: int, price: Decimal | None, size: Decimal | None
) -> DueLineFields:
    """Return the gain on contracts from a starting price and size to those of today's close."""
    settlement = marks.today.price if marks.is_marked else None
    closing_size = marks.today.size
    # The variation is known, so a marked position that has no settlement price ends the day with
    # no contracts. Whatever is put in place of that price then cancels out between the lines.
    closing_value = product(settlement or 0, closing_size or 0)
    starting_value = product(price or 0, size or 0)
    return {
        "quantity": quantity,
        "price": price,
        "previous_size": None if size == closing_size else size,
        "settlement": settlement,
        "size": closing_size,
        "amount": product(quantity, difference(closing_value, starting_value)),
    }


def distribution_lines(position: PositionDay) -> Iterator[DueLineFields]:
    """Yield a line for each distribution that a position is paid, whether recorded or computed."""
    if not position.opening:
        return
    for distribution in position.marks.distributions:
        yield _distribution_line(position, distribution)
    funding = position.marks.funding
    if funding and funding.amount is not None:
        yield _distribution_line(position, funding)


def _distribution_line(
    position: PositionDay, distribution: Distribution | CashDividend | Funding
) -> DueLineFields:
    size = position.marks.opening_size
    return {
        "cause": "distribution",
        "type": distribution.type,
        "reference": distribution.action if isinstance(distribution, CashDividend) else None,
        "quantity": position.opening,
        "price": distribution.amount,
        "size": size,
        "amount": product(position.opening, distribution.amount or 0, size or 0),
        "working": None if isinstance(distribution, Distribution) else distribution.working,
    }
