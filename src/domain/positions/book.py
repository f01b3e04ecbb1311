"""Many positions at once: who holds each contract, and its long and short totals."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from .movements import Leg, Movement


class Sides(NamedTuple):
    """The long and the short total, both as sizes."""

    long: int
    short: int


def sides(quantities: Mapping[str, int]) -> Sides:
    return sides_of(sum(quantities.values()), sum(map(abs, quantities.values())))


def sides_of(net: int, gross: int) -> Sides:
    return Sides((gross + net) // 2, (gross - net) // 2)


PositionKey = tuple[str, str]  # Account and contract.


class Flow(NamedTuple):
    """The net of one day's movements in a contract that share a cause and a counterpart."""

    contract: str
    date: datetime.date
    cause: type[Movement]
    counterpart: str
    quantity: int


Book = Mapping[str, Mapping[str, int]]
"""What is held, by contract and then by account."""


def book_of(held: Iterable[tuple[str, str, int]]) -> Book:
    book: dict[str, dict[str, int]] = defaultdict(dict)
    for account, code, quantity in held:
        if quantity:
            book[code][account] = quantity
    return book


class Moved(NamedTuple):
    """A contract's movements after the previous business day, up to this one."""

    contract: str
    legs: Sequence[Leg]
    movers: Mapping[str, int]  # What the accounts of those legs hold at the close.
