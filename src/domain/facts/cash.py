"""Money that is not variation: cash entries, and distributions such as a CFD's dividend."""

import datetime
from dataclasses import dataclass
from decimal import Decimal
from typing import ClassVar

from .. import contracts, values
from ..errors import ExdateError
from ..values import check_name_fields, set_frozen_fields


@dataclass(frozen=True, slots=True, kw_only=True)
class Cash:
    """A fee, interest or the like. Positive is paid to the account."""

    kind: ClassVar[str] = "cash"

    cash_id: str
    date: datetime.date
    account: str
    amount: Decimal
    type: str

    def __post_init__(self) -> None:
        check_name_fields(self, "cash_id", "account", "type")
        set_frozen_fields(
            self, date=values.day(self.date, "date"), amount=values.number(self.amount, "amount")
        )

    @property
    def id(self) -> str:
        return self.cash_id

    def __str__(self) -> str:
        return f"cash {self.id} ({self.type} of {self.amount:f} to {self.account} on {self.date})"


@dataclass(frozen=True, slots=True, kw_only=True)
class Distribution:
    """An amount for each share, which shorts pay to longs, on the previous close's quantities."""

    kind: ClassVar[str] = "distribution"

    date: datetime.date
    contract: str  # On an Ex-date, the old code.
    amount: Decimal
    type: str

    def __post_init__(self) -> None:
        set_frozen_fields(
            self, date=values.day(self.date, "date"), amount=values.number(self.amount, "amount")
        )
        set_frozen_fields(self, contract=contracts.checked(self.contract).code)
        set_frozen_fields(
            self, type=values.name(self.type, "type").lower()
        )  # Or "Dividend" would pay twice.

    @property
    def id(self) -> str:
        return f"{self.date}:{self.contract}:{self.type}"

    def __str__(self) -> str:
        return f"the {self.type} of {self.amount:f} a share on {self.contract} on {self.date}"


def distribution_id(text: str) -> str:
    """Return DATE:CONTRACT:TYPE in its one spelling. Text of any other form comes back as it is."""
    try:
        day, contract, type = text.split(":", 2)
        business_date = values.day(day, "date")
        return Distribution(date=business_date, contract=contract, amount=Decimal(0), type=type).id
    except (ValueError, ExdateError):
        return text
