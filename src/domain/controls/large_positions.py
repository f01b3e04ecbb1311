"""A holder's share of a contract: its long less its short, over the larger side of the book."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from .. import values
from ..arithmetic import to_places
from ..errors import ExdateError, quoted
from ..positions.book import sides


class HolderShare(NamedTuple):
    """One holder's part of one contract. A holder is an account, a member or a clearing member."""

    holder: str
    long: int
    short: int
    open_interest: int
    percent: Decimal  # To four places.


def threshold(percent: object) -> Fraction:
    """Return a percentage from 0 to 100 as an exact number, or refuse it."""
    least_percent = Fraction(values.not_negative(percent, "share"))
    if least_percent > 100:
        raise ExdateError(f"share {quoted(percent)} must be a percentage.", "invalid_argument")
    return least_percent


def large_shares(
    book: Mapping[str, int], holders: Mapping[str, Mapping[str, int]], least_percent: Fraction
) -> Iterator[HolderShare]:
    """Yield the holders whose exact share of one contract is `least_percent` or more.

    `book` is every account's quantity. `holders` has the same for each holder's own accounts.
    """
    open_interest = max(sides(book))
    for holder, quantities in holders.items():
        long, short = sides(quantities)
        if long == short:
            continue
        exact_percent = Fraction(100 * abs(long - short), open_interest)
        if exact_percent >= least_percent:
            percent = values.number(to_places(exact_percent, 4), "share")
            yield HolderShare(holder, long, short, open_interest, percent)
