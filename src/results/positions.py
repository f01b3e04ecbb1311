"""Rows about positions."""

import datetime
from dataclasses import dataclass
from decimal import Decimal

__all__ = ["Break", "DailyPosition", "HistoryLine", "Holding", "OpenInterest", "PositionReport"]


@dataclass(frozen=True, slots=True)
class Holding:
    account: str
    contract: str
    quantity: int


@dataclass(frozen=True, slots=True)
class OpenInterest:
    member: str | None  # None for the whole market, and for accounts with no member.
    contract: str
    long: int
    short: int
    net: int


@dataclass(frozen=True, slots=True)
class DailyPosition:
    clearing_member: str | None
    account: str
    contract: str
    opening: int
    quantity: int
    price: Decimal | None  # None wherever a price or a size is missing.
    size: Decimal | None
    value: Decimal | None
    variation: Decimal | None
    date: datetime.date | None = None
    member: str | None = None
    commit: int | None = None  # The one that the answer is known at.


@dataclass(frozen=True, slots=True)
class Break:
    account: str
    contract: str
    ledger: int
    statement: int
    difference: int  # Ledger less statement.
    explanation: str | None


@dataclass(frozen=True, slots=True)
class HistoryLine:
    date: datetime.date
    cause: str
    reference: str
    contract: str
    counterpart: str | None
    movement: int
    price: Decimal | None
    quantity: int  # Running, in this line's contract.
    commit: int
    actor: str
    reason: str | None


@dataclass(frozen=True, slots=True)
class PositionReport:
    """One position's day. `opening` and the eight figures after it add up to `closing`."""

    account: str
    contract: str
    member: str | None
    clearing_member: str | None
    price: Decimal | None
    opening: int
    corporate_actions: int
    trades: int
    transfers: int  # With give-ups and starting balances.
    exercised: int
    assigned: int
    from_exercises: int  # The futures that those open.
    from_assignments: int
    expired: int
    closing: int
