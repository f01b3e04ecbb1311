"""Abandonments: instructions to let options lapse at expiry."""

import datetime
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from .. import contracts, values
from ..errors import ExdateError
from ..input_types import ContractLike, DateLike, FigureLike
from ..market import is_after_in_every_zone
from ..values import check_name_fields, set_frozen_fields


@dataclass(frozen=True, slots=True, kw_only=True)
class Abandonment:
    """An instruction to let options lapse at expiry, even if they are in the money.

    Give a date as a date, a time with a zone, or the ISO text of either. Give a figure as
    `Decimal`, `int` or text, and never as a float.

    Attributes:
        abandonment_id: The source's id for the instruction.
        date: The business date, which is no later than the option's expiry.
        account: The account.
        contract: The option's code, such as "15JUN22 AGL PHY 700C".
        quantity: The number of options. Positive is for longs that are not exercised, and negative
            for shorts that are not assigned.

    Raises:
        ExdateError: `invalid_value`, `invalid_contract` or `limit_exceeded`.
    """

    kind: ClassVar[str] = "abandonment"

    abandonment_id: str
    date: datetime.date
    account: str
    contract: str
    quantity: int

    if TYPE_CHECKING:  # It takes more types than it holds. See `input_types`.

        def __init__(
            self,
            *,
            abandonment_id: str,
            date: DateLike,
            account: str,
            contract: ContractLike,
            quantity: FigureLike,
        ) -> None: ...

    def __post_init__(self) -> None:
        check_name_fields(self, "abandonment_id", "account")
        option = contracts.checked(self.contract)
        day = values.day(self.date, "date")
        set_frozen_fields(
            self, date=day, contract=option.code, quantity=values.whole(self.quantity, "quantity")
        )
        if option.strike is None or is_after_in_every_zone(day, option.expiry) or not self.quantity:
            raise ExdateError(
                f"{self} needs an option, a quantity, and a date up to its expiry.", "invalid_value"
            )

    @property
    def id(self) -> str:
        """The id by which it is amended or cancelled. It is the `abandonment_id`."""
        return self.abandonment_id

    def __str__(self) -> str:
        held = f"{self.account}'s {self.quantity} of {self.contract}"
        return f"abandonment {self.id} ({held} on {self.date})"
