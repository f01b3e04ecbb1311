"""Rules about a corporate action: its inputs against the market, and what it left behind.

LDT is an action's last day to trade, the business day before its Ex-date. An action's *close* is
the underlying's closing price on LDT, from which its factor is worked out.
"""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from ..actions import Action, Document
from ..actions.factors import UNROUNDED, Inputs, work_out
from ..actions.kinds import Takeover
from ..actions.lifecycle import Applied
from ..arithmetic import in_cents, rounded
from ..contracts import parse
from ..errors import ExdateError, abbreviate_list
from . import finding_ids
from .business_day import BusinessDay
from .finding import Finding, make_finding
from .price_rules import JUMP_RATIO


class _Doubt(NamedTuple):
    """One input of an action that is far from what the market or the terms give."""

    message: str
    frozen_id_part: str


def implausible_factors(
    applied: Applied,
    notice: Document | None,
    prices_on_ldt: Mapping[str, Decimal],
    tolerance: Decimal,
    get_day: Callable[[], BusinessDay],
) -> Iterator[Finding]:
    """Report an action whose closing price, exchange rate or published factors look mistyped.

    Args:
        notice: The document whose worked example gives an exchange rate to compare with, if any.
        prices_on_ldt: The settlement prices of the underlying's futures and CFDs.
        tolerance: How far the close or the rate may be from those, as a fraction: 0.25 is 25%.
        get_day: Loads the Ex-date. It is called only to put an amount on a finding.
    """
    action = applied.action
    inputs = applied.inputs
    nearest_first = sorted(prices_on_ldt, key=lambda code: parse(code).expiry)
    prices = [prices_on_ldt[code] for code in nearest_first if prices_on_ldt[code]]
    nearest_price = prices[0] if prices else None
    close = action.price if isinstance(action, Takeover) else inputs.close
    example_fx = notice.example_fx if notice else None

    close_doubts = list(_doubt_close(action, close, prices, tolerance))
    fx_doubts = list(_doubt_exchange_rate(inputs.fx, example_fx, tolerance))
    # The published factors are judged by the market's figure where an input is doubtful or absent.
    plausible_inputs = Inputs(
        close=close if close and not close_doubts else nearest_price,
        fx=inputs.fx if inputs.fx and not fx_doubts else example_fx,
    )
    expected = _unrounded_factor(action, plausible_inputs)
    doubts = [*close_doubts, *fx_doubts, *_doubt_published_factors(inputs, expected)]
    if not doubts:
        return

    # The amount at stake is a part of the value adjusted: the error in the factor, or failing that
    # the error in the close.
    if applied.working.factor and expected:
        relative_error = Fraction(applied.working.factor) / expected - 1
    elif close and nearest_price:
        relative_error = _relative_distance(close, nearest_price)
    else:
        relative_error = Fraction(0)
    day = get_day()
    yield make_finding(
        "implausible_factor",
        f"{action.id}: {'; '.join(doubt.message for doubt in doubts)}.",
        f"To correct it, reverse {action.id} and apply it again.",
        frozen_id_parts=[doubt.frozen_id_part for doubt in doubts],
        date=day.date,
        underlying=action.underlying,
        action=action.id,
        amount=in_cents(_value_covered(day, action) * relative_error),
        currency=day.market.currency,
    )


def _doubt_close(
    action: Action, close: Decimal | None, prices: list[Decimal], tolerance: Decimal
) -> Iterator[_Doubt]:
    if close and prices and all(_relative_distance(close, price) > tolerance for price in prices):
        is_takeover = isinstance(action, Takeover)
        name = "price" if is_takeover else "close"
        yield _Doubt(
            f"its {name} is {close:f}, and its futures were at {prices[0]:f} on LDT",
            finding_ids.far_close(close, prices[0], is_takeover=is_takeover),
        )


def _doubt_exchange_rate(
    rate: Decimal | None, example_rate: Decimal | None, tolerance: Decimal
) -> Iterator[_Doubt]:
    if rate and example_rate and _relative_distance(rate, example_rate) > tolerance:
        yield _Doubt(
            f"its rate is {rate:f}, and the notice's example has {example_rate:f}",
            finding_ids.far_exchange_rate(rate, example_rate),
        )


def _doubt_published_factors(inputs: Inputs, expected: Fraction | None) -> Iterator[_Doubt]:
    if not expected:
        return
    if inputs.factor and not _adjust_alike(inputs.factor, expected):
        yield _Doubt(
            f"its factor is {inputs.factor}, and its terms give about {rounded(expected, 6)}",
            finding_ids.far_factor(inputs.factor, expected, is_for_strikes=False),
        )
    for_strikes = 1 / expected
    if inputs.strike_factor and not _adjust_alike(inputs.strike_factor, for_strikes):
        yield _Doubt(
            f"its strike factor is {inputs.strike_factor}, "
            f"and its terms give about {rounded(for_strikes, 6)}",
            finding_ids.far_factor(inputs.strike_factor, for_strikes, is_for_strikes=True),
        )


def _relative_distance(given: Decimal, reference: Decimal) -> Fraction:
    return abs(Fraction(given) / Fraction(reference) - 1)


def _unrounded_factor(action: Action, inputs: Inputs) -> Fraction | None:
    """Return the factor that the terms and these inputs give with no rounding, if they give one."""
    try:
        return work_out(replace(action, rounding=UNROUNDED), inputs).factor
    except ExdateError:
        return None


def _adjust_alike(published: Fraction, expected: Fraction) -> bool:
    """Compare two factors by how far each is from 1.

    1.0995 adjusts ten times as much as 1.00995, although the two differ by only 9%.
    """
    published_effect = _effect_of(published)
    expected_effect = _effect_of(expected)
    if expected_effect == 0:
        return published_effect == 0
    return 1 / JUMP_RATIO <= published_effect / expected_effect <= JUMP_RATIO


def _effect_of(factor: Fraction) -> Fraction:
    """Return 0 for a factor of 1, +1 for one that doubles, and -1 for one that halves."""
    return factor - 1 if factor >= 1 else 1 - 1 / factor


def _value_covered(day: BusinessDay, action: Action) -> Fraction:
    """Return the value on LDT of the larger side of each contract that an action covers."""
    value = Fraction(0)
    for contract_day in day:
        _, price, size = contract_day.marks.previous
        if action.covers(contract_day.contract) and price and size:
            value += max(contract_day.opening) * Fraction(price) * Fraction(size)
    return value


def closed_series_held(code: str, action_id: str, holders: Mapping[str, int]) -> Finding:
    """Report a contract that is still held, although an action closed it."""
    holdings = sorted(holders.items())
    listed = abbreviate_list(f"{account} ({quantity})" for account, quantity in holdings)
    return make_finding(
        "closed_series_held",
        f"{action_id} closed {code}, yet it is held by {listed}.",
        "Amend those entries to the new series.",
        frozen_id_parts=[finding_ids.holding(account, quantity) for account, quantity in holdings],
        contract=code,
        action=action_id,
        accounts=holders,
    )


def duplicate_actions(actions: Collection[Action]) -> Iterator[Finding]:
    """Report each pair of these actions that seem to be one event under two ids."""
    for first, second in combinations(sorted(actions, key=lambda action: action.id), 2):
        if _identity_of(first) == _identity_of(second):
            yield make_finding(
                "duplicate_action",
                f"{first.id} and {second.id} are each the {first.kind.replace('_', ' ')} of "
                f"{first.underlying} with the Ex-date {first.ex_date}.",
                "If only one is meant, withdraw the other.",
                frozen_id_parts=[first.id],
                date=first.ex_date,
                underlying=first.underlying,
                action=second.id,
            )


def applied_twice(earlier: Action, later: Action) -> Finding:
    """Report two applied twins with different Ex-dates, which have adjusted positions twice."""
    return make_finding(
        "duplicate_action",
        f"{earlier.id} and {later.id} are each a {later.kind.replace('_', ' ')} of "
        f"{later.underlying} with the same amounts, and both are applied, with the Ex-dates "
        f"{earlier.ex_date} and {later.ex_date}.",
        f"If {later.id} is {earlier.id} issued again, run revise {earlier.id} with its notice. "
        "Or reverse and withdraw the one that is not meant.",
        frozen_id_parts=[earlier.id, earlier.ex_date],
        date=later.ex_date,
        underlying=later.underlying,
        action=later.id,
    )


def _identity_of(action: Action) -> tuple[object, ...]:
    """The expiry is part of it, because changes to two expiries on one day are two events."""
    return action.kind, action.underlying, action.ex_date, action.own_terms().get("expiry")
