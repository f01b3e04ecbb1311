"""The two parts of a due's `cash`: cash entries, and what distributions pay to each account."""

import datetime
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from ..domain.json_form import JsonForm

__all__ = ["CashLine", "DistributionLine"]


@dataclass(frozen=True, slots=True)
class CashLine(JsonForm):
    """A current cash entry, with who pays it and the commit that recorded it.

    Attributes:
        date: The business day on which it is due.
        cash_id: The source's id for it.
        account: The account.
        member: The account's trading member on `date`, or None if it had none.
        clearing_member: The account's clearing member on `date`, or None if it had none.
        type: The source's word for what it is, such as "fee".
        amount: Money in the market's currency. Positive is paid to the account.
        entry_date: The date that it was given. This is earlier than `date` if the market had no
            session on it.
        commit: The number of the commit that recorded it, or that last amended it.
        time: When that commit was made, in UTC.
        actor: Who made that commit.
        reason: The reason given for that commit.
    """

    date: datetime.date
    cash_id: str
    account: str
    member: str | None
    clearing_member: str | None
    type: str
    amount: Decimal
    entry_date: datetime.date
    commit: int
    time: datetime.datetime
    actor: str
    reason: str | None


@dataclass(frozen=True, slots=True)
class DistributionLine(JsonForm):
    """What one distribution pays to one account: `amount` is `per_share * quantity * size`.

    Attributes:
        date: The business day on which it is due.
        account: The account.
        member: The account's trading member on `date`, or None if it had none.
        clearing_member: The account's clearing member on `date`, or None if it had none.
        contract: The contract's code at the previous close, before any action of that day.
        type: Such as "dividend" or "funding".
        per_share: Money for each unit of the underlying. Positive is paid to the longs. None for
            funding whose price or rate is missing.
        quantity: The contracts that the account held at the previous close. Positive is long.
        size: The units of the underlying in one contract at that close. None if it is missing.
        amount: Money in the market's currency. Positive is paid to the account. None if a figure
            is missing, and it then counts as nothing due.
        source: "recorded" for a `Distribution` that was given to the ledger, or "computed" for a
            dividend or funding that the ledger works out.
        reference: A recorded distribution's id, which is DATE:CONTRACT:TYPE, or the id of a
            computed dividend's action. None for computed funding.
        working: How the ledger computed `per_share`. None if it was recorded, or is missing.
        missing: The figures that `amount` lacks, in words. None if it lacks none.
    """

    date: datetime.date
    account: str
    member: str | None
    clearing_member: str | None
    contract: str
    type: str
    per_share: Decimal | None
    quantity: int
    size: Decimal | None
    amount: Decimal | None
    source: Literal["recorded", "computed"]
    reference: str | None
    working: str | None
    missing: str | None
