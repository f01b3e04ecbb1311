"""The interest that a CFD's longs pay to its shorts, from one close to the next.

    amount for each share = -(previous settlement price * previous business day's rate / 100
                              * calendar days since that business day / day_count)

The amount is rounded to 8 places. The formula is ours, and not the JSE's. For example, a CFD
settles at 779 on a Friday, when its rate is 7.3. Monday's amount is -(779 * 7.3 / 100 * 3 / 365),
which is -0.4674.

Computed funding is never stored. It is worked out from the prices and rates whenever the day is
valued. Invariant: if the price or the rate is missing, the amount is None, and never zero.
"""

import datetime
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import ClassVar

from ..arithmetic import canonical, to_places
from ..facts.cash import FUNDING

_PLACES = 8


@dataclass(frozen=True)
class Funding:
    """One CFD's computed funding for one business day.

    Attributes:
        date: The business day on which it is paid.
        previous: The business day before, whose price and rate are used.
        price: The CFD's settlement price on `previous`, or None if that is not recorded.
        rate_name: Such as "RODI".
        rate: That rate on `previous`, in percent a year, or None if it is not recorded.
        day_count: The days in a year.
    """

    type: ClassVar[str] = FUNDING

    date: datetime.date
    previous: datetime.date
    price: Decimal | None
    rate_name: str
    rate: Decimal | None
    day_count: int

    @property
    def days(self) -> int:
        """The calendar days that are paid for."""
        return (self.date - self.previous).days

    @cached_property
    def amount(self) -> Decimal | None:
        """The amount for each share. It is negative where longs pay, as they usually do."""
        if self.price is None or self.rate is None:
            return None
        interest_for_a_year = Fraction(self.price) * Fraction(self.rate) / 100
        interest = interest_for_a_year * self.days / self.day_count
        return canonical(to_places(-interest, _PLACES))

    @property
    def working(self) -> str:
        """How `amount` follows from its figures, for a person to check. It needs them all."""
        rate = f"{self.rate_name} {self.rate:f}%"
        return f"-(price {self.price:f} * {rate} * {self.days} / {self.day_count} days)"
