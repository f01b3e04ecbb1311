"""Rules that compare settlement prices and sizes with each other, and with the day before."""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from fractions import Fraction

from ..actions.lifecycle import ActionEvent
from ..arithmetic import difference, in_cents, product
from ..errors import abbreviate_list
from ..valuation.dividends import dividends_owed
from ..valuation.expiry import intrinsic_value
from . import finding_ids
from .business_day import BusinessDay, ContractDay
from .carried_over import CarriedOver, carry_over
from .finding import Finding, make_finding
from .misdated_actions import action_that_explains, is_an_ordinary_move

JUMP_RATIO = Fraction(3, 2)
"""A rise or fall by this ratio is doubtful. In a month of NSE's prices, the largest was 1.28."""

_DEEP_IN_THE_MONEY = Decimal("0.05")
"""A fraction of the future's price. The market may ignore an intrinsic value that is less."""

_AMEND = "Check the figure, and correct it with import --amend."


def implausible_prices(day: BusinessDay) -> Iterator[Finding]:
    """Report an option priced above what it can deliver, or far below what exercising it gives."""
    for contract_day in day:
        option = contract_day.contract
        price = contract_day.marks.today.price
        if option.strike is None or price is None or option.expiry <= day.date:
            continue
        future_price = day.futures.get(option.future)
        ceiling = future_price if option.is_call else option.strike
        intrinsic = intrinsic_value(option, future_price) if future_price else None
        if ceiling and price > ceiling:
            expected = ceiling
            comparison = f"above its {'future' if option.is_call else 'strike'}, at {ceiling:f}"
        elif future_price and intrinsic and _is_far_below(price, intrinsic, future_price):
            expected = intrinsic
            comparison = f"under half its intrinsic value of {intrinsic:f}"
        else:
            continue
        yield make_finding(
            "implausible_price",
            f"{option.code} settled at {price:f} on {day.date}, which is {comparison}.",
            _AMEND,
            frozen_id_parts=(price, expected),
            date=day.date,
            contract=option.code,
            amount=contract_day.worth(max(contract_day.closing), difference(price, expected)),
            currency=day.market.currency,
        )


def _is_far_below(price: Decimal, intrinsic: Decimal, future_price: Decimal) -> bool:
    return product(2, price) < intrinsic and intrinsic > product(future_price, _DEEP_IN_THE_MONEY)


def price_jumps(
    day: BusinessDay, actions_a_day_away: Callable[[str], Iterable[ActionEvent]]
) -> Iterator[Finding]:
    """Report a future or a CFD whose price is far from what the previous close leads one to expect.

    An adjustment is meant to leave a holding's value as it was. Across one, the market's tolerance
    applies in place of `JUMP_RATIO`.

    Args:
        actions_a_day_away: Given an underlying, it returns the latest event of each action on it
            that takes effect on the business day before or after. It is called only for a jump.
    """
    futures = (contract_day for contract_day in day if contract_day.contract.strike is None)
    for carried in carry_over(day, futures):
        expected = carried.expected_price()
        if day.applied and not carried.actions:  # A CFD's price falls by an ordinary dividend.
            for dividend in dividends_owed(carried.old.contract, day.applied):
                expected -= Fraction(dividend.amount)
        price = carried.new.marks.today.price
        if expected <= 0 or price is None:
            continue
        ratio = Fraction(price) / expected
        if carried.actions:
            is_plausible = abs(ratio - 1) <= day.market.tolerance
        else:
            is_plausible = 1 / JUMP_RATIO < ratio < JUMP_RATIO
        if not is_plausible:
            nearby_actions = actions_a_day_away(carried.old.contract.underlying)
            remedy = _remedy_for_jump(carried, price, nearby_actions)
            yield _price_jump(day, carried, price, expected, remedy)


def _remedy_for_jump(
    carried: CarriedOver, price: Decimal, nearby_actions: Iterable[ActionEvent]
) -> str:
    """Say what to check: an action's Ex-date if that would explain the jump, or the price."""
    previous_price = carried.old.marks.previous.price or Decimal(0)
    otherwise = "If it is not, check the price, and correct it with import --amend."
    if carried.actions and is_an_ordinary_move(previous_price, price):
        return (
            f"The price has hardly moved, as if {carried.last_action_id} had not taken effect. Its "
            f"Ex-date may be wrong. {otherwise}"
        )
    if step := action_that_explains(carried.old.contract, previous_price, price, nearby_actions):
        return (
            f"That is about the ratio of {step.action.id}, which is dated {step.action.ex_date}. "
            f"Its Ex-date may be wrong. {otherwise}"
        )
    return _AMEND


def _price_jump(
    day: BusinessDay, carried: CarriedOver, price: Decimal, expected: Fraction, remedy: str
) -> Finding:
    old, new, actions = carried
    destination = f"{price:f}" if new is old else f"{new.contract.code} at {price:f}"
    if actions:
        occasion = (
            f"across {abbreviate_list(carried.action_ids)}, "
            f"where {in_cents(expected):f} would keep its value"
        )
    else:
        occasion = f"on {day.date}"
    return make_finding(
        "price_jump",
        f"{old.contract.code} goes from {old.marks.previous.price:f} to {destination} {occasion}.",
        remedy,
        frozen_id_parts=(finding_ids.decimal_or_fraction(expected), price),
        date=day.date,
        contract=old.contract.code,
        action=carried.last_action_id,
        amount=new.worth(max(new.before_expiry()), in_cents(Fraction(price) - expected)),
        currency=day.market.currency,
    )


def size_conflicts(day: BusinessDay) -> Iterator[Finding]:
    """Report a contract size that is not the previous day's, as the day's actions adjusted it."""
    # On a day with no action, only a size that changed can be wrong.
    candidates = day if day.applied else filter(_size_changed, day)
    for carried in carry_over(day, candidates):
        expected = carried.expected_size()
        _, price, size = carried.new.marks.today
        if not expected or not size or size == expected:
            continue
        if carried.actions:
            objection = f"{abbreviate_list(carried.action_ids)} gives {expected:f}"
        else:
            objection = f"no action explains a change from {expected:f}"
        code = carried.new.contract.code
        quantity = max(carried.new.before_expiry())
        # With no price the amount is not known, and at a price of zero it is zero.
        amount = product(quantity, price, difference(size, expected)) if price else price
        yield make_finding(
            "size_conflict",
            f"{code} has the size {size:f} on {day.date}, but {objection}.",
            _AMEND,
            frozen_id_parts=(expected, size),
            date=day.date,
            contract=code,
            action=carried.last_action_id,
            amount=amount,
            currency=day.market.currency,
        )


def _size_changed(contract_day: ContractDay) -> bool:
    marks = contract_day.marks
    return marks.previous.size is not None and marks.today.size != marks.previous.size
