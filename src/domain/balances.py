"""A balance starts an account's history in an underlying. Nothing may come before it.

A balance of zero says nothing, so amending one to zero takes it out.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from .contracts import parse
from .entries import KIND_OF
from .errors import ExdateError
from .positions import EXPIRIES, BroughtIn, Leg

Starts = Mapping[tuple[str, str], Leg]
"""The latest balance, by account and underlying."""


class DoubleCount(NamedTuple):
    leg: Leg
    balance: Leg
    refusal: ExdateError


def starts_of(balances: Iterable[Leg]) -> Starts:
    in_order = sorted((b for b in balances if b.quantity), key=lambda balance: balance.date)
    return {(balance.account, parse(balance.contract).underlying): balance for balance in in_order}


def double_counts(starts: Starts, legs: Iterable[Leg]) -> Iterator[DoubleCount]:
    """The legs that a balance already includes. It stands at its day's close, before expiry."""
    for leg in legs:
        underlying = parse(leg.contract).underlying
        start = starts.get((leg.account, underlying))
        if not start or leg.date > start.date or not leg.quantity:
            continue
        if leg.date == start.date and leg.cause in (BroughtIn, *EXPIRIES):
            continue
        opening = f"{leg.account}'s history in {underlying} starts with a balance on {start.date}"
        if leg.cause is BroughtIn:
            cause = f"and with one on {leg.date}. It can have only one starting date."
        else:
            kind = KIND_OF.get(leg.cause, "the adjustment")
            cause = f"so {kind} {leg.reference}, dated {leg.date}, would count twice."
        yield DoubleCount(leg, start, ExdateError(f"{opening}, {cause}", "counts_twice"))
