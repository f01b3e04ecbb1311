"""Exact arithmetic. Every rounding in the ledger is here, and takes halves away from zero."""

from collections.abc import Iterable
from contextlib import AbstractContextManager
from decimal import Context, Decimal, Inexact, localcontext
from fractions import Fraction
from functools import reduce
from typing import Any

from . import values
from .values import ZERO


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


EXACT_CONTEXT = Context(prec=200, traps=[Inexact])
_ONE = Decimal(1)
exact_add, exact_multiply, exact_normalize = (
    EXACT_CONTEXT.add,
    EXACT_CONTEXT.multiply,
    EXACT_CONTEXT.normalize,
)


def exactly() -> AbstractContextManager[Context]:
    """For arithmetic by the plain operators."""
    return localcontext(EXACT_CONTEXT)


def total(amounts: Iterable[Decimal | None]) -> Decimal:
    """Exact, whatever the host's decimal context. A missing figure counts as nothing due."""
    return canonical(reduce(exact_add, filter(None, amounts), ZERO))


def difference(after: Decimal | None, before: Decimal | None) -> Decimal:
    return canonical(EXACT_CONTEXT.subtract(after or 0, before or 0))


def product(*factors: Decimal | int) -> Decimal:
    return canonical(reduce(exact_multiply, factors, _ONE))


def band(middle: Decimal, scale: Decimal, fraction: Decimal) -> tuple[Decimal, Decimal]:
    """The figures that lie a fraction of `scale` below and above it."""
    room = exact_multiply(scale, fraction)
    return EXACT_CONTEXT.subtract(middle, room), exact_add(middle, room)


def canonical(amount: Decimal) -> Decimal:
    """Adding zero turns 1E+3 into 1000, and -0 into 0."""
    return exact_add(exact_normalize(amount), ZERO)
