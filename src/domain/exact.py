"""Exact arithmetic. Every rounding in the ledger is here, and takes halves away from zero."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

from . import values


class Exact(Fraction):
    """A fraction that prints as a decimal where it has one: 1.00995, but 1/3."""

    __slots__ = ()

    def __str__(self) -> str:
        for places in range(self.denominator.bit_length()):
            if 10**places % self.denominator == 0:
                return f"{to_places(self, places):f}"
        return super().__str__()

    def __format__(self, specification: str) -> str:
        return format(str(self), specification)

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: object) -> Any:
        from pydantic_core import core_schema

        as_text = core_schema.plain_serializer_function_ser_schema(str)
        return core_schema.no_info_after_validator_function(
            cls, core_schema.str_schema(pattern=r"^[0-9./]+$"), serialization=as_text
        )


def ratio(value: object, what: str) -> Exact:
    """A positive factor, given as a decimal or as a fraction such as "1/3"."""
    if isinstance(value, Fraction):
        value = f"{value.numerator}/{value.denominator}"
    above, below = value.split("/", 1) if isinstance(value, str) and "/" in value else (value, 1)
    return Exact(Fraction(values.positive(above, what)) / Fraction(values.positive(below, what)))


def nearest(numerator: int, denominator: int) -> int:
    """Divide by a positive number, to the nearest whole one."""
    size = (2 * abs(numerator) + denominator) // (2 * denominator)
    return size if numerator >= 0 else -size


def to_places(value: Fraction, places: int) -> Decimal:
    return Decimal(f"{nearest(value.numerator * 10**places, value.denominator)}E-{places}")


def rounded(value: Fraction, places: int | None) -> Exact:
    """Round to so many decimal places; None leaves the value exact."""
    return Exact(value if places is None else to_places(value, places))


def hundredth(amount: Decimal) -> Decimal:
    return Decimal(f"{amount:f}E-2")


def in_cents(value: Fraction) -> Decimal:
    """To two places, for a message."""
    return to_places(value, 2)
