"""What is due, in the market's currency. Positive is paid to the account."""

import datetime
from dataclasses import dataclass, field
from decimal import Decimal

from ..domain.controls.finding import Finding
from ..domain.valuation.dues import MoneyMoved
from ..domain.values import ZERO
from .receipts import Receipt
from .rows import Rows

__all__ = ["ClearerTotal", "Close", "DayClose", "Delivery", "Due", "DueLine", "Statement"]

FIGURES = ("variation", "cash", "correction", "due", "payable")


@dataclass(frozen=True, slots=True)
class Due:
    account: str | None  # None in a row that adds up several.
    member: str | None
    clearing_member: str | None
    variation: Decimal
    correction: Decimal
    due: Decimal
    provisional: bool  # The day is not closed.
    corrections: tuple[MoneyMoved, ...]  # They add up to `correction`.
    cash: Decimal = ZERO
    payable: Decimal | None = None  # In whole cents. A day that format 2 closed has none.
    date: datetime.date | None = None
    commit: int | None = None  # Of the day's close.


@dataclass(frozen=True, slots=True)
class Close:
    date: datetime.date
    commit: int
    actor: str
    hash: str


class Statement(Rows[Due]):
    total: Due
    provisional: bool  # Some of it.
    closes: tuple[Close, ...]
    rounding: Decimal | None  # What it leaves with the house: the total due, less the payable.


@dataclass(frozen=True, slots=True)
class DueLine:
    """A part of an account's due. A movement gives quantity * (settlement - price) * size."""

    date: datetime.date
    account: str
    cause: str  # A movement's, or carried, distribution, cash, correction or missing.
    amount: Decimal
    contract: str | None = None
    reference: str | None = None
    quantity: int | None = None
    price: Decimal | None = None  # For what was carried, the previous settlement price.
    settlement: Decimal | None = None
    size: Decimal | None = None
    previous_size: Decimal | None = None  # Where `price` was on another.
    type: str | None = None  # Of cash or a distribution, or of what was corrected.
    commit: int | None = None  # Of a correction.
    reason: str | None = None


@dataclass(frozen=True, slots=True)
class Delivery:
    """Longs receive the shares, and pay."""

    date: datetime.date
    account: str | None  # None in a row that adds up several.
    member: str | None
    clearing_member: str | None
    underlying: str
    shares: Decimal | None  # None: a figure is missing.
    cash: Decimal | None


@dataclass(frozen=True, slots=True)
class ClearerTotal:
    """The money that a close moves for one clearing member's accounts."""

    clearing_member: str | None
    accounts: int
    gains: Decimal  # Of its accounts that gained.
    losses: Decimal  # Of those that lost.
    payable: Decimal  # The net. Positive is paid to the clearing member.


@dataclass(frozen=True, kw_only=True)
class DayClose(Receipt):
    date: datetime.date
    accounts: int
    variation: Decimal  # In all.
    correction: Decimal
    due: Decimal
    overridden: tuple[Finding, ...]
    cash: Decimal = ZERO
    payable: Decimal = ZERO
    clearing_members: tuple[ClearerTotal, ...] = field(default=(), metadata={"last": True})
