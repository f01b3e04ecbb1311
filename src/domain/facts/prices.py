"""Settlement prices, with the contract sizes and open interest that come with them."""

import datetime
from dataclasses import dataclass
from decimal import Decimal

from .. import contracts, values
from ..aggregate import Event
from ..values import set_frozen_fields


@dataclass(frozen=True, slots=True, kw_only=True)
class Price:
    """A contract's settlement price on a day. A figure that is None says nothing about it."""

    date: datetime.date
    contract: str
    price: Decimal | None  # In the market's currency.
    size: Decimal | None = None  # Shares in one contract. It holds until another is given.
    open_interest: int | None = None  # Contracts, at the close and before any expiry.

    def __post_init__(self) -> None:
        set_frozen_fields(self, date=values.day(self.date, "date"))
        set_frozen_fields(self, contract=contracts.checked(self.contract).code)
        if self.price is not None or (self.size is None and self.open_interest is None):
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
        return f"{self.contract} {price} on {self.date}{size}{interest}"


@dataclass(frozen=True, slots=True)
class PriceEvent(Event):
    settlement: Price

    @property
    def originator_id(self) -> str:
        return f"price:{self.settlement.contract}:{self.settlement.date}"


class PriceRecorded(PriceEvent):
    TOPIC = "exdate.price.recorded"


class PriceRemoved(PriceEvent):
    TOPIC = "exdate.price.removed"
