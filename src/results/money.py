"""What is due, in rand. Positive is paid to the account."""

import datetime
from dataclasses import dataclass
from decimal import Decimal

from ..domain.closing import MoneyMoved
from ..domain.findings.finding import Finding
from .receipts import (
    Receipt,
)
from .rows import Rows

__all__ = ["DayClose", "Due", "Statement"]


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


class Statement(Rows[Due]):
    total: Due
    provisional: bool


@dataclass(frozen=True, kw_only=True)
class DayClose(Receipt):
    date: datetime.date
    accounts: int
    variation: Decimal  # In all.
    correction: Decimal
    due: Decimal
    overridden: tuple[Finding, ...]
