"""Money that is not variation: cash entries, and distributions such as a CFD's dividend."""

import datetime
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, ClassVar

from .. import contracts, values
from ..errors import ExdateError
from ..input_types import ContractLike, DateLike, FigureLike
from ..values import check_name_fields, set_frozen_fields

# A recorded distribution of one of these types takes precedence over the one that is computed.
DIVIDEND = "dividend"
FUNDING = "funding"


@dataclass(frozen=True, slots=True, kw_only=True)
class Cash:
    """An amount for one account, such as a fee or interest, that is added to a day's due.

    Give a date as a date, a time with a zone, or the ISO text of either. Give a figure as
    `Decimal`, `int` or text, and never as a float.

    Attributes:
        cash_id: The source's id for the cash entry.
        date: The business date.
        account: The account.
        amount: Money in the market's currency. Positive is paid to the account.
        type: Your own word for what it is, such as "fee".

    Raises:
        ExdateError: `invalid_value` or `limit_exceeded`.
    """

    kind: ClassVar[str] = "cash"

    cash_id: str
    date: datetime.date
    account: str
    amount: Decimal
    type: str

    if TYPE_CHECKING:  # It takes more types than it holds. See `input_types`.

        def __init__(
            self, *, cash_id: str, date: DateLike, account: str, amount: FigureLike, type: str
        ) -> None: ...

    def __post_init__(self) -> None:
        check_name_fields(self, "cash_id", "account", "type")
        set_frozen_fields(
            self, date=values.day(self.date, "date"), amount=values.number(self.amount, "amount")
        )

    @property
    def id(self) -> str:
        """The id by which it is amended or cancelled. It is the `cash_id`."""
        return self.cash_id

    def __str__(self) -> str:
        return f"cash {self.id} ({self.type} of {self.amount:f} to {self.account} on {self.date})"


@dataclass(frozen=True, slots=True, kw_only=True)
class Distribution:
    """A payment from a contract's shorts to its longs, on what they held at the previous close.

    Give a date as a date, a time with a zone, or the ISO text of either. Give a figure as
    `Decimal`, `int` or text, and never as a float.

    Attributes:
        date: The business date on which it is due.
        contract: The contract's code. On an Ex-date, this is the code from before the action.
        amount: Money for each unit of the underlying, in the market's currency. Positive is paid to
            the longs.
        type: Your own word for what it is, such as "dividend". It is stored in lower case. The
            types "dividend" and "funding" take precedence over what the ledger computes.

    Raises:
        ExdateError: `invalid_value`, `invalid_contract` or `limit_exceeded`.
    """

    kind: ClassVar[str] = "distribution"

    date: datetime.date
    contract: str
    amount: Decimal
    type: str

    if TYPE_CHECKING:  # It takes more types than it holds. See `input_types`.

        def __init__(
            self, *, date: DateLike, contract: ContractLike, amount: FigureLike, type: str
        ) -> None: ...

    def __post_init__(self) -> None:
        set_frozen_fields(
            self, date=values.day(self.date, "date"), amount=values.number(self.amount, "amount")
        )
        set_frozen_fields(self, contract=contracts.checked(self.contract).code)
        # The type is part of the id, so "Dividend" and "dividend" would otherwise both be paid.
        set_frozen_fields(self, type=values.name(self.type, "type").lower())

    @property
    def id(self) -> str:
        """The id by which it is cancelled: DATE:CONTRACT:TYPE."""
        return f"{self.date}:{self.contract}:{self.type}"

    def __str__(self) -> str:
        return f"the {self.type} of {self.amount:f} a share on {self.contract} on {self.date}"


def distribution_id(text: str) -> str:
    """Return DATE:CONTRACT:TYPE in its one spelling. Text of any other form comes back as it is."""
    try:
        day, contract, type = text.split(":", 2)
        business_date = values.day(day, "date")
        # Building a distribution spells each part. Its amount is no part of the id.
        return Distribution(date=business_date, contract=contract, amount=Decimal(0), type=type).id
    except (ValueError, ExdateError):
        return text
