"""A holder's share of a contract: its long less its short, over the larger side of the book."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from .. import values
from ..arithmetic import to_places
from ..errors import ExdateError, quoted
from ..positions.book import sides


class Share(NamedTuple):
    holder: str
    long: int
    short: int
    open_interest: int
    percent: Decimal  # To four places.


def threshold(percent: object) -> Fraction:
    if (least := Fraction(values.not_negative(percent, "share"))) > 100:
        raise ExdateError(f"share {quoted(percent)} must be a percentage.", "invalid_argument")
    return least


def large_shares(
    book: Mapping[str, int], holders: Mapping[str, Mapping[str, int]], least: Fraction
) -> Iterator[Share]:
    """In one contract. Each holder has some of the book's accounts. The comparison is exact."""
    open_interest = max(sides(book))
    for holder, held in holders.items():
        long, short = sides(held)
        if long != short and (exact := Fraction(100 * abs(long - short), open_interest)) >= least:
            percent = values.number(to_places(exact, 4), "share")
            yield Share(holder, long, short, open_interest, percent)
