"""Settlement prices, with the contract sizes and open interest that come with them."""

import datetime
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING

from .. import contracts, values
from ..aggregate import Event
from ..input_types import DateLike, FigureLike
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
            may be None only if `size` or `open_interest` is given.
        size: The units of the underlying in one contract, above zero. It holds until another is
            given.
        open_interest: The contracts that are open in the market, at the close and before any
            expiry.

    Raises:
        ExdateError: `invalid_value`, `invalid_contract` or `limit_exceeded`.
    """

    date: datetime.date
    contract: str
    price: Decimal | None
    size: Decimal | None = None
    open_interest: int | None = None

    if TYPE_CHECKING:  # It takes more types than it holds. See `input_types`.

        def __init__(
            self,
            *,
            date: DateLike,
            contract: str,
            price: FigureLike | None,
            size: FigureLike | None = None,
            open_interest: FigureLike | None = None,
        ) -> None: ...

    def __post_init__(self) -> None:
        set_frozen_fields(self, date=values.day(self.date, "date"))
        set_frozen_fields(self, contract=contracts.checked(self.contract).code)
        needs_price = self.size is None and self.open_interest is None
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
        return f"{self.contract} {price} on {self.date}{size}{interest}"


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
