"""Settlement prices, with the contract sizes and open interest that come with them."""

import datetime
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

from .. import contracts, values
from ..aggregate import Event
from ..input_types import ContractLike, DateLike, FigureLike
from ..market import TimestampedDate
from ..values import set_frozen_fields


@dataclass(frozen=True, slots=True, kw_only=True)
class Price:
    """A contract's settlement price on a day. A figure that is None says nothing about it.

    Give a date as a date, a time with a zone, or the ISO text of either. Give a figure as
    `Decimal`, `int` or text, and never as a float.

    Attributes:
        date: The business date.
        contract: The contract's code, such as "15JUN22 AGL PHY".
        price: The price for one unit of the underlying, in the market's currency. Zero or more. It
            may be None only if `size`, `open_interest` or `actual_expiry` is given.
        size: The units of the underlying in one contract, above zero. It holds until another is
            given.
        open_interest: The contracts that are open in the market, at the close and before any
            expiry.
        actual_expiry: The day on which the exchange says that the contract will really expire. It
            is kept only where it differs from the date in the code, and is otherwise None. It
            moves no position: only an action does that.

    Raises:
        ExdateError: `invalid_value`, `invalid_contract` or `limit_exceeded`.
    """

    date: datetime.date
    contract: str
    price: Decimal | None
    size: Decimal | None = None
    open_interest: int | None = None
    actual_expiry: datetime.date | None = None

    if TYPE_CHECKING:  # It takes more types than it holds. See `input_types`.

        def __init__(
            self,
            *,
            date: DateLike,
            contract: ContractLike,
            price: FigureLike | None,
            size: FigureLike | None = None,
            open_interest: FigureLike | None = None,
            actual_expiry: DateLike | None = None,
        ) -> None: ...

    def __post_init__(self) -> None:
        day = values.day(self.date, "date")
        contract = contracts.checked(self.contract)
        set_frozen_fields(self, date=day, contract=contract.code)
        if self.actual_expiry is not None:
            actual_expiry = values.day(self.actual_expiry, "actual_expiry")
            # A time with a zone is compared once the ledger has dated it, and built this again.
            is_dated = not isinstance(actual_expiry, TimestampedDate)
            is_in_the_code = is_dated and actual_expiry == contract.expiry
            set_frozen_fields(self, actual_expiry=None if is_in_the_code else actual_expiry)
        needs_price = self.size is None and self.open_interest is None and not self.actual_expiry
        if self.price is not None or needs_price:
            set_frozen_fields(self, price=values.not_negative(self.price, "price"))
        if self.size is not None:
            set_frozen_fields(self, size=values.positive(self.size, "size"))
        if self.open_interest is not None:
            given = values.not_negative(self.open_interest, "open_interest")
            set_frozen_fields(self, open_interest=values.whole(given, "open_interest"))

    def __str__(self) -> str:
        price = "with no price" if self.price is None else f"at {self.price:f}"
        size = "" if self.size is None else f", size {self.size:f}"
        interest = "" if self.open_interest is None else f", open interest {self.open_interest}"
        expiry = "" if self.actual_expiry is None else f", actual expiry {self.actual_expiry}"
        return f"{self.contract} {price} on {self.date}{size}{interest}{expiry}"


class ActualExpiry(NamedTuple):
    """A day on which prices have said that a contract will expire, in place of its code's."""

    contract: str
    day: datetime.date
    first_given_on: datetime.date  # The date of the earliest price that said so.
    last_given_on: datetime.date  # The date of the latest.


@dataclass(frozen=True, slots=True)
class PriceEvent(Event):
    """A change to one contract's settlement price for one day."""

    settlement: Price

    @property
    def originator_id(self) -> str:
        return f"price:{self.settlement.contract}:{self.settlement.date}"


class PriceRecorded(PriceEvent):
    """A settlement price was recorded, amended or put back by an undo.

    Attributes:
        settlement: The price as it now is.
    """

    TOPIC = "exdate.price.recorded"


class PriceRemoved(PriceEvent):
    """A settlement price was taken back, so the contract has none for that day.

    Attributes:
        settlement: The price that was removed.
    """

    TOPIC = "exdate.price.removed"
