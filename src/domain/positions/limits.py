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
"""The balance that starts each history, by account and underlying."""


class DoubleCount(NamedTuple):
    """A movement that a starting balance already includes."""

    leg: Leg
    balance: Leg
    refusal: ExdateError


def starts_of(balances: Iterable[Leg]) -> Starts:
    """Return each account's latest balance in each underlying, ignoring balances of zero."""
    starts = {}
    for balance in sorted(balances, key=lambda balance: balance.date):
        if balance.quantity:
            starts[balance.account, parse(balance.contract).underlying] = balance
    return starts


def double_counts(starts: Starts, legs: Iterable[Leg]) -> Iterator[DoubleCount]:
    """Yield the legs that a balance already includes: all up to its day's close, before expiry."""
    for leg in legs:
        underlying = parse(leg.contract).underlying
        start = starts.get((leg.account, underlying))
        if not start or leg.date > start.date or not leg.quantity:
            continue
        if leg.date == start.date and leg.cause in (BroughtIn, *EXPIRIES):
            continue
        premise = f"{leg.account}'s history in {underlying} starts with a balance on {start.date}"
        if leg.cause is BroughtIn:
            conflict = f"and with one on {leg.date}. It can have only one starting date."
        else:
            kind = KIND_OF.get(leg.cause, "the adjustment")
            conflict = f"so {kind} {leg.reference}, dated {leg.date}, would count twice."
        yield DoubleCount(leg, start, ExdateError(f"{premise}, {conflict}", "counts_twice"))


class ExcessReduction(NamedTuple):
    """A transfer out, exercise or assignment that takes more than its position holds."""

    reduction: Leg
    held: int  # At the day's close, without the reduction.

    def __str__(self) -> str:
        leg = self.reduction
        return (
            f"{KIND_OF[leg.cause]} {leg.reference} takes {-leg.quantity} of {leg.contract} "
            f"from {leg.account}, which holds {self.held} on {leg.date}."
        )

    def as_warning(self) -> LedgerWarning:
        return LedgerWarning(f"after this change, {self}", "exceeds_position")

    def as_refusal(self) -> ExdateError:
        wrong_side = self.held * self.reduction.quantity > 0
        hint = " A positive quantity is a long, a negative one a short." if wrong_side else ""
        return ExdateError(f"{self}{hint}", "exceeds_position")


def excess_reduction(reduction: Leg, left: int) -> ExcessReduction | None:
    """Check a reduction against `left`, which is the position at the close after it is taken."""
    # Taking 11 from a long of 10 is a movement of -11 that leaves -1. Both have the same sign.
    went_past_zero = left * reduction.quantity > 0
    if not went_past_zero:
        return None
    return ExcessReduction(reduction, held=left - reduction.quantity)


@dataclass(frozen=True, slots=True)
class NoSuchTrade:
    """The position has no trade with that id on the side that is given up."""


@dataclass(frozen=True, slots=True)
class GivenUpBeforeTrade:
    """The give-up is dated before its trade."""

    trade_date: date


@dataclass(frozen=True, slots=True)
class MoreThanTraded:
    """The trade's give-ups add up to more than the trade."""

    in_all: int  # The sum of the trade's give-ups. Like `traded`, it is negative for a sale.
    traded: int


@dataclass(frozen=True, slots=True)
class AdjustedSinceTrade:
    """A corporate action adjusted the position between the trade and the give-up."""

    action_id: str
    ex_date: date


@dataclass(frozen=True, slots=True)
class ExpiredSinceTrade:
    """The position expired early after the trade, so the give-up is in a new contract."""

    expiry_day: date


GiveUpFault = (
    NoSuchTrade | GivenUpBeforeTrade | MoreThanTraded | AdjustedSinceTrade | ExpiredSinceTrade
)


def find_give_up_fault(give_up: Leg, position: Collection[Leg]) -> GiveUpFault | None:
    """Check a give-up against its trade. `position` is that position's current movements."""
    trade_id = give_up.counterpart
    trades = (leg for leg in position if leg.cause is Traded and leg.reference == trade_id)
    # A give-up has the opposite sign to its trade. That picks the side, if the account has both.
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
        if leg.cause in EXPIRIES and trade.date <= leg.date < give_up.date:
            return ExpiredSinceTrade(leg.date)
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
        case ExpiredSinceTrade(expiry_day):
            return f"{start} after its contract expired. Date it on or before {expiry_day}."


def give_up_objection(give_up: Leg, position: Collection[Leg]) -> str | None:
    """Say why a give-up does not fit its trade, or return None if it does."""
    fault = find_give_up_fault(give_up, position)
    return None if fault is None else describe_give_up_fault(give_up, fault)


def give_up_price_warnings(give_up: Leg, position: Collection[Leg]) -> list[LedgerWarning]:
    """Warn if a give-up's price is not that of its trade."""
    trade_id = give_up.counterpart
    trade_prices = {
        leg.price for leg in position if leg.cause is Traded and leg.reference == trade_id
    }
    return [
        LedgerWarning(
            f"transfer {give_up.reference} does not have the price of trade {trade_id}, "
            f"{price:f}, so the variation does not pass with it.",
            "other_price",
        )
        for price in trade_prices
        if price is not None and price != give_up.price
    ]


def repriced_give_ups(
    legs: Iterable[Leg], before: Iterable[Leg], after: Iterable[Leg]
) -> dict[str, Decimal | None]:
    """Return the new price, by transfer id, of each give-up that follows an amended trade.

    A give-up follows its trade's price only if it had that price before the amendment.

    Args:
        legs: The movements among which to look for give-ups.
        before: The legs of the amended trades, as they were.
        after: The legs of those trades, as they are now.
    """
    old_prices = _trade_prices(before)
    new_prices = _trade_prices(after)
    repriced = {}
    for leg in legs:
        if leg.cause is not GivenUp:
            continue
        trade = (leg.counterpart or "", leg.account, leg.contract)
        if trade not in old_prices or trade not in new_prices:
            continue
        if leg.price == old_prices[trade] and leg.price != new_prices[trade]:
            repriced[leg.reference] = new_prices[trade]
    return repriced


def _trade_prices(legs: Iterable[Leg]) -> dict[tuple[str, str, str], Decimal | None]:
    """Return the price of each side of a trade, by trade id, account and contract."""
    return {
        (leg.reference, leg.account, leg.contract): leg.price for leg in legs if leg.cause is Traded
    }
