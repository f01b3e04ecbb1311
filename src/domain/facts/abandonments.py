"""Abandonments: instructions to let options lapse at expiry."""

import datetime
from dataclasses import dataclass
from typing import ClassVar

from .. import contracts, values
from ..errors import ExdateError
from ..market import is_after_in_every_zone
from ..values import check_name_fields, set_frozen_fields


@dataclass(frozen=True, slots=True, kw_only=True)
class Abandonment:
    """Options that lapse at expiry, even in the money. Negative: shorts that were not assigned."""

    kind: ClassVar[str] = "abandonment"

    abandonment_id: str
    date: datetime.date
    account: str
    contract: str
    quantity: int

    def __post_init__(self) -> None:
        check_name_fields(self, "abandonment_id", "account")
        option, day = contracts.checked(self.contract), values.day(self.date, "date")
        set_frozen_fields(
            self, date=day, contract=option.code, quantity=values.whole(self.quantity, "quantity")
        )
        if option.strike is None or is_after_in_every_zone(day, option.expiry) or not self.quantity:
            raise ExdateError(
                f"{self} needs an option, a quantity, and a date up to its expiry.", "invalid_value"
            )

    @property
    def id(self) -> str:
        return self.abandonment_id

    def __str__(self) -> str:
        held = f"{self.account}'s {self.quantity} of {self.contract}"
        return f"abandonment {self.id} ({held} on {self.date})"
