"""A corporate action's inputs, against the market; and what it should have left behind."""

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import combinations

from ..actions import Action, Document, Rounding
from ..actions.factors import Inputs, work_out
from ..actions.kinds import Takeover
from ..actions.lifecycle import Applied
from ..arithmetic import in_cents, rounded
from ..contracts import parse
from ..errors import ExdateError, abbreviate_list
from .business_day import BusinessDay
from .finding import Finding, finding
from .price_rules import JUMP


def implausible_factors(
    applied: Applied,
    notice: Document | None,
    on_ldt: Mapping[str, Decimal],
    tolerance: Decimal,
    load_day: Callable[[], BusinessDay],
) -> Iterator[Finding]:
    """`on_ldt` are the prices of the share's futures and CFDs. Only a fault needs the book."""
    action, inputs = applied.action, applied.inputs
    prices = [
        on_ldt[code] for code in sorted(on_ldt, key=lambda c: parse(c).expiry) if on_ldt[code]
    ]
    example_fx = notice.example_fx if notice else None
    close = action.price if isinstance(action, Takeover) else inputs.close
    faults, fair = [], Inputs(close or next(iter(prices), None), inputs.fx or example_fx)
    if close and prices and all(_distance(close, price) > tolerance for price in prices):
        name = "price" if isinstance(action, Takeover) else "close"
        faults.append(f"its {name} is {close:f}, and its futures were at {prices[0]:f} on LDT")
        fair = replace(fair, close=prices[0])
    if inputs.fx and example_fx and _distance(inputs.fx, example_fx) > tolerance:
        faults.append(f"its rate is {inputs.fx:f}, and the notice's example has {example_fx:f}")
        fair = replace(fair, fx=example_fx)
    expected = _factor(action, fair)
    for name, published, due in (
        ("factor", inputs.factor, expected),
        ("strike factor", inputs.strike_factor, expected and 1 / expected),
    ):
        if published and due and not _adjusts_alike(published, due):
            faults.append(f"its {name} is {published}, and its terms give about {rounded(due, 6)}")
    if faults:
        used, day = applied.working.factor, load_day()
        error = Fraction(used) / expected - 1 if used and expected else _error(close, prices)
        yield finding(
            "implausible_factor",
            f"{action.id}: {'; '.join(faults)}.",
            f"To mend it, run: reverse {action.id}, and apply it again.",
            faults,
            date=day.date,
            underlying=action.underlying,
            action=action.id,
            amount=in_cents(_value_before(day, action) * error),
        )


def _distance(given: Decimal, market: Decimal) -> Fraction:
    return abs(Fraction(given) / Fraction(market) - 1)


def _error(close: Decimal | None, prices: list[Decimal]) -> Fraction:
    return _distance(close, prices[0]) if close and prices else Fraction(0)


def _factor(action: Action, inputs: Inputs) -> Fraction | None:
    """Unrounded. None where the terms and those figures give none."""
    with suppress(ExdateError):
        return work_out(replace(action, rounding=Rounding(None, None, None)), inputs).factor
    return None


def _adjusts_alike(published: Fraction, due: Fraction) -> bool:
    """1.0995 adjusts ten times as much as 1.00995, although the two differ by only 9%."""
    one, other = (f - 1 if f >= 1 else 1 - 1 / f for f in (published, due))
    return one == other or (other != 0 and 1 / JUMP <= one / other <= JUMP)


def _value_before(day: BusinessDay, action: Action) -> Fraction:
    """Of the larger side of each contract that it covers."""
    held = ((max(its.opening), its.marks.previous) for its in day if action.covers(its.contract))
    values = (q * Fraction(m.price) * Fraction(m.size) for q, m in held if m.price and m.size)
    return sum(values, Fraction(0))


def closed_series_held(code: str, action_id: str, held: Mapping[str, int]) -> Finding:
    holders = abbreviate_list(
        f"{account} ({quantity})" for account, quantity in sorted(held.items())
    )
    return finding(
        "closed_series_held",
        f"{action_id} closed {code}, yet it is held by {holders}.",
        "Amend those entries to the new series.",
        sorted(held.items()),
        contract=code,
        action=action_id,
        accounts=held,
    )


def duplicates(live: Collection[Action]) -> Iterator[Finding]:
    for one, other in combinations(sorted(live, key=lambda action: action.id), 2):
        if _event_of(one) == _event_of(other):
            yield finding(
                "duplicate_action",
                f"{one.id} and {other.id} are each the {one.kind.replace('_', ' ')} of "
                f"{one.underlying} with the Ex-date {one.ex_date}.",
                "If only one is meant, withdraw the other.",
                [one.id],
                date=one.ex_date,
                underlying=one.underlying,
                action=other.id,
            )


def _event_of(action: Action) -> tuple[object, ...]:
    """Two expiries that move on one day are two events."""
    return action.kind, action.underlying, action.ex_date, action.own_terms().get("expiry")
