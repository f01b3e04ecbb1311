"""What is due, in the market's currency. Positive is paid to the account."""

import datetime
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from ..domain.controls.finding import Finding
from ..domain.json_form import JsonForm
from ..domain.valuation.dues import MoneyMoved
from ..domain.values import ZERO
from .receipts import Receipt
from .rows import Rows

__all__ = ["ClearerTotal", "Close", "DayClose", "Delivery", "Due", "DueLine", "Statement"]

FIGURES = ("variation", "cash", "correction", "due", "payable")
"""The fields of a `Due` that are amounts, and are added up in a total."""


@dataclass(frozen=True, slots=True)
class Due(JsonForm):
    """What an account, or a group of accounts, is due for a day.

    Amounts are in the market's currency. Positive is paid to the account, and negative by it.

    Attributes:
        account: The account. None in a row for a member, a clearing member or the total.
        member: The trading member. None if there is none, or the row covers several.
        clearing_member: The clearing member. None if there is none, or the row covers several.
        variation: The day's gain or loss on positions.
        correction: What changes to earlier closed days add.
        due: `variation` plus `cash` plus `correction`, not rounded.
        provisional: Whether the day is not closed, so that the figures may change.
        corrections: The changes that add up to `correction`.
        cash: The day's cash entries, and its distributions, which shorts pay to longs.
        payable: What is to be paid: `due`, plus the part of a cent that the close before carried
            forward, rounded to whole cents or the like. None for a day closed in stored format 2.
        date: The business date. None in a statement's total.
        commit: The number of the commit that closed the day, if one has.
    """

    account: str | None
    member: str | None
    clearing_member: str | None
    variation: Decimal
    correction: Decimal
    due: Decimal
    provisional: bool
    corrections: tuple[MoneyMoved, ...]
    cash: Decimal = ZERO
    payable: Decimal | None = None
    date: datetime.date | None = None
    commit: int | None = None


@dataclass(frozen=True, slots=True)
class Close(JsonForm):
    """The commit that closed a day.

    Attributes:
        date: The business date that was closed.
        commit: The commit's number.
        actor: Who closed the day.
        hash: The commit's hash.
    """

    date: datetime.date
    commit: int
    actor: str
    hash: str


class Statement(Rows[Due]):
    """A list of what is due, by day and then by name, with its total. See also `Rows`.

    Attributes:
        total: All the rows added up.
        provisional: Whether any of its days is not closed.
        closes: The close of each of its days that is closed.
        rounding: The total due less the total payable, in the market's currency. This is what
            rounding leaves with whoever pays the accounts. None if a day has no payable.
        currency: The market's currency, such as "ZAR".
    """

    row_type = Due

    total: Due
    provisional: bool
    closes: tuple[Close, ...]
    rounding: Decimal | None
    currency: str

    def _extra_fields(self) -> dict[str, Any]:
        total = {figure: getattr(self.total, figure) for figure in FIGURES}
        return {"provisional": self.provisional, "total": total, "closes": self.closes}


@dataclass(frozen=True, slots=True)
class DueLine(JsonForm):
    """One part of an account's due. A movement gives quantity * (settlement - price) * size.

    Prices and amounts are in the market's currency. A field that does not apply is None.

    Attributes:
        date: The business date. For a correction, this is the day that was corrected.
        account: The account.
        cause: A movement's cause such as "traded", or "distribution", "cash" or "correction".
            "carried" is the position that was held at the previous close. "missing" is one whose
            variation or funding lacks a price, a size or a rate, and counts as zero.
        amount: What the line adds to the due. Positive is paid to the account.
        contract: The contract's code.
        reference: The id of the entry, action or cash entry behind the line.
        quantity: The contracts moved or carried. Positive is long.
        price: The movement's price. For what was carried, the previous settlement price. For a
            distribution, its amount for each unit of the underlying.
        settlement: The day's settlement price.
        size: The units of the underlying in one contract.
        previous_size: The size that goes with `price`, if it differs from `size`.
        type: The type of a cash entry or a distribution, what a correction corrected, or which
            figures are missing.
        commit: The number of the commit that made a correction.
        reason: The reason given for that commit.
        working: How the ledger computed a dividend's or funding's `price`. None for a distribution
            that was recorded.
    """

    date: datetime.date
    account: str
    cause: str
    amount: Decimal
    contract: str | None = None
    reference: str | None = None
    quantity: int | None = None
    price: Decimal | None = None
    settlement: Decimal | None = None
    size: Decimal | None = None
    previous_size: Decimal | None = None
    type: str | None = None
    commit: int | None = None
    reason: str | None = None
    working: str | None = None


@dataclass(frozen=True, slots=True)
class Delivery(JsonForm):
    """The shares and cash that change hands when physically settled futures expire.

    Attributes:
        date: The expiry date.
        account: The account. None in a row for a member or a clearing member.
        member: The trading member. None if there is none, or the row covers several.
        clearing_member: The clearing member. None if there is none, or the row covers several.
        underlying: The code of the underlying to deliver.
        shares: The number of shares. Positive is received, as by a long. None if a size is missing.
        cash: Money in the market's currency. Positive is received, as by a short. None if a price
            or size is missing.
    """

    date: datetime.date
    account: str | None
    member: str | None
    clearing_member: str | None
    underlying: str
    shares: Decimal | None
    cash: Decimal | None


@dataclass(frozen=True, slots=True)
class ClearerTotal(JsonForm):
    """The money that a close moves for one clearing member's accounts, in the market's currency.

    Attributes:
        clearing_member: The clearing member. None for the accounts that have none.
        accounts: How many of its accounts have a due.
        gains: What is paid to those that gained. Zero or more.
        losses: What is paid by those that lost. Also zero or more.
        payable: `gains` less `losses`. Positive is paid to the clearing member.
    """

    clearing_member: str | None
    accounts: int
    gains: Decimal
    losses: Decimal
    payable: Decimal


@dataclass(frozen=True, kw_only=True)
class DayClose(Receipt):
    """The receipt for closing a day. See also `Receipt`.

    Amounts are totals over all accounts, in the market's currency. Positive is paid to accounts.

    Attributes:
        date: The business date that was closed.
        accounts: How many accounts have a due.
        variation: The day's gains less its losses on positions.
        correction: What changes to earlier closed days add.
        due: `variation` plus `cash` plus `correction`, not rounded.
        overridden: The findings that would have stopped the close, but for `insist`.
        cash: The day's cash entries and distributions.
        payable: What is to be paid, in whole cents or the like.
        clearing_members: The totals for each clearing member.
    """

    date: datetime.date
    accounts: int
    variation: Decimal
    correction: Decimal
    due: Decimal
    overridden: tuple[Finding, ...]
    cash: Decimal = ZERO
    payable: Decimal = ZERO
    # In JSON this comes after `Receipt`'s `money_moved` and `proposal`.
    clearing_members: tuple[ClearerTotal, ...] = field(default=(), metadata={"last": True})
