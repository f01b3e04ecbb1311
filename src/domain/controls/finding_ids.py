"""The text from which a finding's id is made. ALL THE TEXT IN THIS FILE IS FROZEN.

A finding's id is a hash of its code, its subject and the `frozen_id_parts` that its rule gives.
Ledgers store acknowledgements under these ids. If a word here changed, or the value or order of a
rule's parts, each acknowledged finding would come back under a new id.

Some of this text reads like a message. It is never shown, and no message is ever hashed, so the
messages in the rules are free to change.
"""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from fractions import Fraction
from hashlib import sha256

from ..arithmetic import to_places
from ..facts.allocations import GivenAllocation
from ..facts.cash import Cash, Distribution
from ..frozen_text import frozen_text
from ..positions.entries import Balance, Exercise, Trade, Transfer
from ..positions.limits import (
    AdjustedSinceTrade,
    ExpiredSinceTrade,
    GivenUpBeforeTrade,
    GiveUpFault,
    MoreThanTraded,
    NoSuchTrade,
)
from ..positions.movements import Leg
from ..valuation.variation import MissingFigure

IdPart = str | int | Decimal | Fraction | date | Leg | Cash | Distribution | GivenAllocation | None
"""A string must be a name from the ledger, such as an account's, or come from this module."""


def finding_id(
    code: str,
    parts: Iterable[IdPart],
    *,
    day: date | None,
    contract: str | None,
    action: str | None,
    reference: str | None,
) -> str:
    """Return an id such as `F20220316-06dd78f876`, or `F-b2cc9d7323` if there is no day."""
    lines = [code, contract or "", action or "", reference or "", *map(_text_of, parts)]
    digest = sha256("\n".join(lines).encode()).hexdigest()
    prefix = f"F{day:%Y%m%d}" if day else "F"
    return f"{prefix}-{digest[:10]}"


def _text_of(part: IdPart) -> str:
    match part:
        case str() | int() | None:
            return str(part)
        case Decimal():
            return f"{part:f}"
        case Fraction():
            return str(Fraction(part))  # A subclass may print itself otherwise.
        case date():
            return part.isoformat()
        case _:
            return frozen_text(part)


def decimal_or_fraction(value: Fraction) -> str:
    """Write a fraction as a decimal where it has one: 1.00995, but 1/3."""
    # A denominator of 2**a * 5**b needs max(a, b) places, which is less than its length in bits.
    for places in range(value.denominator.bit_length()):
        if 10**places % value.denominator == 0:
            return f"{to_places(value, places):f}"
    return f"{value.numerator}/{value.denominator}"


# missing_price, missing_size and missing_rate


def missing_figure(missing: MissingFigure) -> str:
    if missing.code == "missing_size":
        return "contract size"
    if missing.code == "missing_rate":
        return f"rate on {missing.day}"
    if missing.day is None:
        return "price on a balance, transfer or expiry"
    return missing_settlement_price(missing.day)


def missing_settlement_price(day: date) -> str:
    return f"settlement price on {day}"


# closed_series_held


def holding(account: str, quantity: int) -> str:
    return f"({account!r}, {quantity})"


# implausible_factor


def far_close(close: Decimal, future_price: Decimal, *, is_takeover: bool) -> str:
    name = "price" if is_takeover else "close"
    return f"its {name} is {close:f}, and its futures were at {future_price:f} on LDT"


def far_exchange_rate(rate: Decimal, example_rate: Decimal) -> str:
    return f"its rate is {rate:f}, and the notice's example has {example_rate:f}"


def far_factor(published: Fraction, expected: Fraction, *, is_for_strikes: bool) -> str:
    name = "strike factor" if is_for_strikes else "factor"
    about = decimal_or_fraction(Fraction(to_places(expected, 6)))
    return f"its {name} is {decimal_or_fraction(published)}, and its terms give about {about}"


# off_market_price and possible_duplicate

_ENTRY_KINDS = {
    Trade.kind: "trade",
    Balance.kind: "balance",
    Transfer.kind: "transfer",
    Exercise.kind: "exercise",
}


def entry_kind(kind: str) -> str:
    return _ENTRY_KINDS[kind]


def id_spelled_otherwise(kind: str, original_id: str) -> str:
    return f"{entry_kind(kind)} {original_id}, but for how its id is spelled"


def opened_by_exercise(option: str | None) -> str:
    return f"what the exercise of {option} opened"


# give_up_mismatch


def give_up_fault(give_up: Leg, fault: GiveUpFault) -> str:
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
            return f"{start} after its expiry on {expiry_day}."


def give_up_at_another_price(give_up: Leg, trade: Leg) -> str:
    price = "no price" if give_up.price is None else f"{give_up.price:f}"
    return (
        f"transfer {give_up.reference} has {price}, "
        f"and gives up trade {trade.reference} at {trade.price:f}."
    )
