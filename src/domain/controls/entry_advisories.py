"""Advisories about trades, transfers and exercises.

Each of these entries is possible on a correct day, but is more often a mistake. An entry has a leg
for each of its accounts, and gives one advisory that names them all.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal

from ..arithmetic import band, difference, in_cents, product
from ..contracts import Contract
from ..errors import abbreviate_list
from ..market import Market
from ..positions.entries import KIND_OF
from ..positions.movements import Assigned, Exercised, Leg, TransferredIn, TransferredOut
from ..valuation.variation import Mark
from . import finding_ids
from .business_day import BusinessDay, value_of
from .carried_over import CarriedOver, follow
from .finding import Finding, make_finding

EXERCISES = (Exercised, Assigned)
"""The option's leg of an exercise that was entered. Those that an expiry derives are left out."""
TRANSFERS = (TransferredIn, TransferredOut)
"""The legs of a transfer. A give-up is left out, because it takes the price of its trade."""

_UNUSUAL_MULTIPLE = 30
# These three are fractions of the future's price.
_USUAL_DISTANCE = Decimal("0.02")
_USUAL_DISTANCE_AT_EXPIRY = Decimal("0.05")  # An option's time value all goes in that one day.
_NEAR_THE_MONEY = Decimal("0.05")

_AMEND = "Correct it with import --amend, or cancel it."


# An option's price


def unusual_option_prices(
    option: Contract,
    legs: Iterable[Leg],
    mark: Mark,
    market: Market,
    *,
    fair_price: Decimal,
    fair_price_name: str,
) -> Iterator[Finding]:
    """Advise of each trade or transfer at 30 times an option's fair price, or at a thirtieth of it.

    `legs` are those that are outside `usual_option_band`. For example, with the future at 779, a
    call that settles at 1.50 is unusual at 150. One that settles at 0.05 is not unusual at 5.
    """
    far_legs = (leg for leg in legs if _is_many_times_off(leg.price or Decimal(0), fair_price))
    for (kind, id), entry_legs in _by_entry(far_legs):
        leg = entry_legs[0]
        quantity = abs(leg.quantity)
        yield make_finding(
            "unusual_option_price",
            f"{kind} {id}, {quantity} of {option.code} on {leg.date}, is at {leg.price:f}, "
            f"and {fair_price_name} is {fair_price:f}. Is one of them in cents?",
            _AMEND,
            frozen_id_parts=(finding_ids.entry_kind(kind), quantity, leg.price, fair_price),
            date=mark.date,
            contract=option.code,
            accounts=(side.account for side in entry_legs),
            reference=id,
            amount=value_of(quantity, difference(leg.price, fair_price), mark.size),
            currency=market.currency,
        )


def usual_option_band(
    fair_price: Decimal, future_price: Decimal, *, is_expiring: bool
) -> tuple[Decimal, Decimal]:
    """Return the prices between which an option's trade is usual, however cheap the option is."""
    distance = _USUAL_DISTANCE_AT_EXPIRY if is_expiring else _USUAL_DISTANCE
    return band(fair_price, future_price, distance)


def _is_many_times_off(price: Decimal, fair_price: Decimal) -> bool:
    lower, higher = sorted((price, fair_price))
    return higher >= product(lower, _UNUSUAL_MULTIPLE)


# An exercise


def unusual_exercises(day: BusinessDay) -> Iterator[Finding]:
    """Advise of each exercise or assignment that is out of the money by over 5% of the future.

    A holder may have good reason to exercise near the money, as the future moves during the day.
    """
    for option_day in day:
        option = option_day.contract
        if not option_day.legs or option.strike is None:
            continue
        legs = [leg for leg in option_day.legs if leg.cause in EXERCISES]
        future_price = _latest_future_price(day, option) if legs else None
        if not future_price:
            continue
        if option.is_call:
            out_of_the_money_by = difference(option.strike, future_price)
        else:
            out_of_the_money_by = difference(future_price, option.strike)
        if out_of_the_money_by <= product(future_price, _NEAR_THE_MONEY):
            continue
        for (_, id), entry_legs in _by_entry(legs):
            # An exercise may be split among several assignments, so the largest leg is shown.
            quantity = max(abs(leg.quantity) for leg in entry_legs)
            yield make_finding(
                "unusual_exercise",
                f"exercise {id}, {quantity} of {option.code} on {entry_legs[0].date}, is out of "
                f"the money by {out_of_the_money_by:f}: its future is at {future_price:f}.",
                _AMEND,
                # The future's price is left out, so that an acknowledgement in the morning still
                # counts once the day's prices have come.
                frozen_id_parts=[quantity],
                date=day.date,
                contract=option.code,
                accounts=(leg.account for leg in entry_legs),
                reference=id,
                amount=value_of(quantity, out_of_the_money_by, option_day.marks.today.size),
                currency=day.market.currency,
            )


def _latest_future_price(day: BusinessDay, option: Contract) -> Decimal | None:
    """Return the day's price of an option's future. Until that is recorded, use the previous one.

    On an Ex-date the previous price is on the old terms, and so is not used.
    """
    todays_price = day.reference_price(option)
    future_day = day.contracts.get(option.future)
    if todays_price or future_day is None:
        return todays_price
    if any(applied.action.new_underlying == option.underlying for applied in day.applied):
        return None
    return future_day.marks.previous.price


# A transfer on an Ex-date


def unadjusted_transfer_prices(day: BusinessDay) -> Iterator[Finding]:
    """Advise of each transfer on an Ex-date at the previous settlement price, left unadjusted.

    A transfer takes the previous price so that the whole day's gain goes with the position. But
    the adjustment has changed what one contract is. If 100 contracts at 779 became 101, then the
    price that leaves no gain behind is 779 / 1.00995 = 771.33.
    """
    if not day.applied:
        return
    for old in day:
        carried = follow(day, old)
        if carried and carried.actions:
            yield from _transfers_at_the_old_price(day, carried)


def _transfers_at_the_old_price(day: BusinessDay, carried: CarriedOver) -> Iterator[Finding]:
    old, new, _ = carried
    old_price = old.marks.previous.price
    # A transfer at the day's own settlement price is right: it leaves the day's gain behind.
    if not old_price or old_price == new.marks.today.price:
        return
    legs = [leg for leg in new.legs if leg.cause in TRANSFERS and leg.price == old_price]
    if not legs:
        return
    expected_price = carried.expected_price()
    adjusted_price = in_cents(expected_price)
    if old_price in (expected_price, adjusted_price):  # The actions left the price as it was.
        return
    for (_, id), entry_legs in _by_entry(legs):
        quantity = abs(entry_legs[0].quantity)
        yield make_finding(
            "unadjusted_transfer_price",
            f"transfer {id}, {quantity} of {new.contract.code} on {entry_legs[0].date}, is at "
            f"{old_price:f}, the settlement price from before "
            f"{abbreviate_list(carried.action_ids)}. Adjusted, that is {adjusted_price:f}.",
            _AMEND,
            frozen_id_parts=(quantity, old_price),
            date=day.date,
            contract=new.contract.code,
            action=carried.last_action_id,
            accounts=(leg.account for leg in entry_legs),
            reference=id,
            amount=new.worth(quantity, difference(old_price, adjusted_price)),
            currency=day.market.currency,
        )


def _by_entry(legs: Iterable[Leg]) -> list[tuple[tuple[str, str], list[Leg]]]:
    """Group legs by the kind and the id of their entry, in that order."""
    legs_by_entry = defaultdict(list)
    for leg in legs:
        legs_by_entry[KIND_OF[leg.cause], leg.reference].append(leg)
    return sorted(legs_by_entry.items())
