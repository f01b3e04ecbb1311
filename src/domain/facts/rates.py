"""The interest rates at which CFDs are funded."""

import datetime
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, ClassVar

from .. import values
from ..contracts import RATE_NAMES
from ..errors import ExdateError, quoted
from ..input_types import DateLike, FigureLike
from ..values import set_frozen_fields

_HIGHEST_RATE = 100  # In percent a year. A larger figure is in basis points.


@dataclass(frozen=True, slots=True, kw_only=True)
class Rate:
    """An interest rate on one business day. It funds CFDs from that day's close to the next.

    Give a date as a date, a time with a zone, or the ISO text of either. Give a figure as
    `Decimal`, `int` or text, and never as a float.

    Attributes:
        date: The business date.
        name: The rate's name, as a CFD's code has it: "RODI" or "SABOR". It is stored in upper
            case.
        rate: In percent a year, so 7.3 is 7.3%. It includes any broker's spread. It may be zero or
            negative, and is at most 100 either way.

    Raises:
        ExdateError: `invalid_value` or `limit_exceeded`.
    """

    kind: ClassVar[str] = "rate"

    date: datetime.date
    name: str
    rate: Decimal

    if TYPE_CHECKING:  # It takes more types than it holds. See `input_types`.

        def __init__(self, *, date: DateLike, name: str, rate: FigureLike) -> None: ...

    def __post_init__(self) -> None:
        set_frozen_fields(
            self,
            date=values.day(self.date, "date"),
            name=checked_rate_name(self.name),
            rate=values.number(self.rate, "rate"),
        )
        if self.rate.copy_abs() > _HIGHEST_RATE:
            raise ExdateError(
                f'rate "{self.rate:f}" must be in percent a year, from -{_HIGHEST_RATE} to '
                f"{_HIGHEST_RATE}. For 730 basis points, give 7.3.",
                "invalid_value",
            )

    @property
    def id(self) -> str:
        """The id by which it is cancelled: NAME:DATE."""
        return rate_id(self.name, self.date)

    def __str__(self) -> str:
        return f"the {self.name} rate of {self.rate:f}% on {self.date}"


def rate_id(name: str, day: datetime.date) -> str:
    """Return the id of a rate, such as "RODI:2022-03-15". One name's ids sort by date."""
    return f"{name}:{day}"


def rate_id_in(text: str) -> str:
    """Return a typed rate id as it is stored: "rodi:2022-03-15" gives "RODI:2022-03-15".

    Text that is not a rate's id comes back as it is.
    """
    name, _, day = text.partition(":")
    try:
        return rate_id(checked_rate_name(name), values.day(day, "date"))
    except ExdateError:
        return text


def checked_rate_name(value: object) -> str:
    """Return a rate's name in upper case. Refuse one that no CFD's code can have."""
    name = values.name(value, "name").upper()
    if name not in RATE_NAMES:
        raise ExdateError(
            f"name {quoted(value)} is not a rate that a CFD can have. "
            f"Valid: {', '.join(RATE_NAMES)}.",
            "invalid_value",
        )
    return name
