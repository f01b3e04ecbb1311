"""Many positions at once: who holds each contract, and its long and short totals."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from .movements import Leg, Movement


class Sides(NamedTuple):
    """The contracts that are held long, and those that are held short. Neither is negative."""

    long: int
    short: int


def sides(quantities: Mapping[str, int]) -> Sides:
    """Return the totals of one contract, given each account's quantity."""
    net = sum(quantities.values())
    gross = sum(map(abs, quantities.values()))
    return sides_of(net, gross)


def sides_of(net: int, gross: int) -> Sides:
    """Return the totals for which net = long - short, and gross = long + short."""
    return Sides(long=(gross + net) // 2, short=(gross - net) // 2)


PositionKey = tuple[str, str]  # Account and contract.


class Flow(NamedTuple):
    """The net of one day's movements in a contract that share a cause and a counterpart.

    It is summed over all accounts. The check that longs equal shorts reads flows to find contracts
    that had only one side of an entry, and to follow those into the contracts that they became.
    """

    contract: str
    date: datetime.date
    cause: type[Movement]
    counterpart: str  # As on the movements, or "" where they have none.
    quantity: int


Book = Mapping[str, Mapping[str, int]]
"""What is held, by contract and then by account."""


def book_of(held: Iterable[tuple[str, str, int]]) -> Book:
    """Group (account, contract, quantity) rows by contract, leaving out quantities of zero."""
    book: dict[str, dict[str, int]] = defaultdict(dict)
    for account, code, quantity in held:
        if quantity:
            book[code][account] = quantity
    return book


class Moved(NamedTuple):
    """A contract's movements after the previous business day, up to this one.

    With `movers`, the previous close's long and short totals can be worked back from this close's,
    without reading the accounts that did not move.
    """

    contract: str
    legs: Sequence[Leg]
    movers: Mapping[str, int]  # What the accounts of those legs hold at the close.
