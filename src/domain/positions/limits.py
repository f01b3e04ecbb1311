"""The limits that a position's history puts on new entries.

A balance starts an account's history in an underlying, so nothing may come before it. A balance
of zero says nothing, so amending one to zero takes it out.

A transfer or an exercise reduces a position, and may not take it past zero. That is judged at the
day's close, before any expiry, so the order within a day does not matter. An older reduction that
a correction makes excessive gets only a warning: it did happen, and refusing would block the first
half of a two-step repair, such as `reverse` and `apply`.

A give-up is limited by the trade that it gives up, and not by the position.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from ..contracts import parse
from ..errors import ExdateError, LedgerWarning
from .entries import KIND_OF
from .movements import ADJUSTMENTS, EXPIRIES, BroughtIn, GivenUp, Leg, Traded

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


class ExcessReduction(NamedTuple):
    draw: Leg
    held: int  # Without the draw.

    def __str__(self) -> str:
        draw = self.draw
        return (
            f"{KIND_OF[draw.cause]} {draw.reference} takes {-draw.quantity} of {draw.contract} "
            f"from {draw.account}, which holds {self.held} on {draw.date}."
        )

    def as_warning(self) -> LedgerWarning:
        return LedgerWarning(f"after this change, {self}", "exceeds_position")

    def as_refusal(self) -> ExdateError:
        wrong_side = self.held * self.draw.quantity > 0
        hint = " A positive quantity is a long, a negative one a short." if wrong_side else ""
        return ExdateError(f"{self}{hint}", "exceeds_position")


def excess_reduction(draw: Leg, left: int) -> ExcessReduction | None:
    """`left` is the position at the close, with the draw taken."""
    return ExcessReduction(draw, held=left - draw.quantity) if left * draw.quantity > 0 else None


@dataclass(frozen=True, slots=True)
class NoSuchTrade:
    """The position has no trade with that id on the side that is given up."""


@dataclass(frozen=True, slots=True)
class GivenUpBeforeTrade:
    trade_date: date


@dataclass(frozen=True, slots=True)
class MoreThanTraded:
    in_all: int  # Of all the trade's give-ups.
    traded: int


@dataclass(frozen=True, slots=True)
class AdjustedSinceTrade:
    action_id: str
    ex_date: date


GiveUpFault = NoSuchTrade | GivenUpBeforeTrade | MoreThanTraded | AdjustedSinceTrade


def find_give_up_fault(give_up: Leg, position: Collection[Leg]) -> GiveUpFault | None:
    """Check a give-up against its trade. `position` is that position's current movements."""
    trade_id = give_up.counterpart
    trades = (leg for leg in position if leg.cause is Traded and leg.reference == trade_id)
    trade = next((leg for leg in trades if leg.quantity * give_up.quantity < 0), None)
    if trade is None:
        return NoSuchTrade()
    if give_up.date < trade.date:
        return GivenUpBeforeTrade(trade.date)
    give_ups = (leg for leg in position if leg.cause is GivenUp and leg.counterpart == trade_id)
    in_all = -sum(leg.quantity for leg in give_ups if leg.quantity * give_up.quantity > 0)
    if abs(in_all) > abs(trade.quantity):
        return MoreThanTraded(in_all, trade.quantity)
    for leg in position:
        if leg.cause in ADJUSTMENTS and trade.date < leg.date <= give_up.date:
            return AdjustedSinceTrade(leg.reference, leg.date)
    return None


def describe_give_up_fault(give_up: Leg, fault: GiveUpFault) -> str:
    quantity = -give_up.quantity
    start = f"transfer {give_up.reference} gives up {quantity} of trade {give_up.counterpart}"
    match fault:
        case NoSuchTrade():
            side = "purchase" if quantity > 0 else "sale"
            return f"{start}, but that is no {side} of {give_up.contract} by {give_up.account}."
        case GivenUpBeforeTrade(trade_date):
            return f"{start} on {give_up.date}, before it was done on {trade_date}."
        case MoreThanTraded(in_all, traded):
            return f"{start}, which makes {in_all} in all, but that trade is for {traded}."
        case AdjustedSinceTrade(action_id, ex_date):
            return f"{start} after {action_id} adjusted it. Date it before {ex_date}."


def give_up_objection(give_up: Leg, position: Collection[Leg]) -> str | None:
    """Say why a give-up does not fit its trade, or return None if it does."""
    fault = find_give_up_fault(give_up, position)
    return None if fault is None else describe_give_up_fault(give_up, fault)


def give_up_price(given_up: Leg, position: Collection[Leg]) -> list[LedgerWarning]:
    its = {
        leg.price
        for leg in position
        if leg.cause is Traded and leg.reference == given_up.counterpart
    }
    return [
        LedgerWarning(
            f"transfer {given_up.reference} does not have the price of trade "
            f"{given_up.counterpart}, "
            f"{price:f}, so the variation does not pass with it.",
            "other_price",
        )
        for price in its
        if price is not None and price != given_up.price
    ]


def repriced_give_ups(
    legs: Iterable[Leg], before: Iterable[Leg], after: Iterable[Leg]
) -> dict[str, Decimal | None]:
    """The new price of each give-up that had its trade's, when that trade is amended."""
    was, now = (
        {
            (leg.reference, leg.account, leg.contract): leg.price
            for leg in its
            if leg.cause is Traded
        }
        for its in (before, after)
    )
    return {
        leg.reference: now[trade]
        for leg in legs
        if leg.cause is GivenUp
        and (trade := (leg.counterpart or "", leg.account, leg.contract)) in was
        and trade in now
        and leg.price == was[trade] != now[trade]
    }
