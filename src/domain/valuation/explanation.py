"""The lines of a position's variation and distributions. They add up to them exactly."""

from collections.abc import Iterator
from typing import Any

from ..arithmetic import difference, product
from ..values import ZERO
from .variation import PositionDay


def lines_of(position: PositionDay) -> Iterator[dict[str, Any]]:
    """As the fields of a `DueLine`."""
    marks, opening = position.marks, position.opening
    (_, settlement, size), was = marks.today, marks.opening_size
    settlement = settlement if marks.is_marked else None
    if position.variation is None:
        lacks = ", ".join(lack.what for lack in position.missing())
        yield {"cause": "missing", "amount": ZERO, "quantity": position.quantity, "type": lacks}
    else:
        figures = {"settlement": settlement, "size": size}
        # With no settlement price the position ends flat, and any figure in its place cancels out.
        now = product(settlement or 0, size or 0)
        if opening and marks.is_marked:
            price = marks.previous.price
            amount = product(opening, difference(now, product(price or 0, was or 0)))
            carried = {"cause": "carried", "amount": amount, "quantity": opening, "price": price}
            yield figures | carried | {"previous_size": None if was == size else was}
        for leg in marks.paying(position.legs):
            then = marks.size_for(leg)
            amount = product(leg.quantity, difference(now, product(leg.price or 0, then or 0)))
            moved: dict[str, Any] = {
                "quantity": leg.quantity,
                "price": leg.price,
                "reference": leg.reference,
            }
            moved |= {"previous_size": None if then == size else then}
            yield figures | moved | {"cause": leg.cause.verb, "amount": amount}
    for its in marks.distributions if opening else ():
        paid = {"amount": product(opening, its.amount, was or 0), "size": was, "type": its.type}
        yield paid | {"cause": "distribution", "quantity": opening, "price": its.amount}
