"""Exact arithmetic. Every rounding in the ledger is here, and takes halves away from zero.

Sums and products use Decimals in a context of our own, which raises where it would have to round.
Division uses Fractions. No result depends on the decimal context of the host's thread.
"""

from collections.abc import Iterable
from contextlib import AbstractContextManager
from decimal import Context, Decimal, Inexact, localcontext
from fractions import Fraction
from functools import reduce
from typing import Any

from . import values
from .values import ZERO


class Exact(Fraction):
    """An exact number, such as a factor: a `Fraction` that prints as a decimal where it can.

    `str` gives "1.00995" for 20199/20000, and "1/3" for a third. JSON holds that same text.
    Arithmetic on it gives a plain `Fraction`.
    """

    __slots__ = ()

    def __str__(self) -> str:
        # A denominator that divides a power of ten does so within as many places as it has bits.
        for places in range(self.denominator.bit_length()):
            if 10**places % self.denominator == 0:
                return f"{to_places(self, places):f}"
        return super().__str__()

    def __format__(self, specification: str) -> str:
        return format(str(self), specification)

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: object) -> Any:
        """Tell pydantic to read and write it as text."""
        from pydantic_core import core_schema

        as_text = core_schema.plain_serializer_function_ser_schema(str)
        return core_schema.no_info_after_validator_function(
            cls, core_schema.str_schema(pattern=r"^[0-9./]+$"), serialization=as_text
        )


def ratio(value: object, what: str) -> Exact:
    """Return a positive factor that was given as a decimal or as a fraction such as "1/3"."""
    if isinstance(value, Fraction):
        value = f"{value.numerator}/{value.denominator}"
    numerator: object = value
    denominator: object = 1
    if isinstance(value, str) and "/" in value:
        numerator, denominator = value.split("/", 1)
    dividend = Fraction(values.positive(numerator, what))
    divisor = Fraction(values.positive(denominator, what))
    return Exact(dividend / divisor)


def nearest(numerator: int, denominator: int) -> int:
    """Return numerator / denominator, to the nearest whole number. The denominator is positive."""
    # Add a half and round down, in integers: n/d + 1/2 is (2n + d) / 2d.
    magnitude = (2 * abs(numerator) + denominator) // (2 * denominator)
    return magnitude if numerator >= 0 else -magnitude


def to_places(value: Fraction, places: int) -> Decimal:
    """Round to a Decimal with exactly this many decimal places."""
    digits = nearest(value.numerator * 10**places, value.denominator)
    return Decimal(f"{digits}E-{places}")


def rounded(value: Fraction, places: int | None) -> Exact:
    """Round to so many decimal places; None leaves the value exact."""
    return Exact(value if places is None else to_places(value, places))


def hundredth(amount: Decimal) -> Decimal:
    """Divide by 100 exactly, as from cents to whole units."""
    return Decimal(f"{amount:f}E-2")


def exact_quotient(amount: Decimal, divisor: Decimal | int) -> Decimal | None:
    """Divide exactly. Return None if the result needs more places than a figure may have."""
    quotient = Fraction(amount) / Fraction(divisor)
    in_places = to_places(quotient, values.MAX_DIGITS)
    return canonical(in_places) if Fraction(in_places) == quotient else None


def in_cents(value: Fraction) -> Decimal:
    """Round an amount to two decimal places. It is still in whole units of the currency."""
    return to_places(value, 2)


EXACT_CONTEXT = Context(prec=200, traps=[Inexact])
_ONE = Decimal(1)
# Bound once, because valuation calls them for every position.
exact_add = EXACT_CONTEXT.add
exact_multiply = EXACT_CONTEXT.multiply
exact_normalize = EXACT_CONTEXT.normalize


def exactly() -> AbstractContextManager[Context]:
    """Return a context manager within which +, - and * on Decimals are exact."""
    return localcontext(EXACT_CONTEXT)


def total(amounts: Iterable[Decimal | None]) -> Decimal:
    """Return the exact sum. A missing figure counts as zero."""
    return canonical(reduce(exact_add, filter(None, amounts), ZERO))


def larger_side(amounts: Iterable[Decimal]) -> Decimal:
    """Return the sum of the positive amounts or of the negative ones, whichever is larger in size.

    In a whole market the two are equal, and adding both would count the same money twice.
    """
    all_amounts = list(amounts)
    gains = total(amount for amount in all_amounts if amount > 0)
    losses = total(amount.copy_negate() for amount in all_amounts if amount < 0)
    return max(gains, losses)


def difference(after: Decimal | None, before: Decimal | None) -> Decimal:
    """Return `after` less `before`, exactly. A missing figure counts as zero."""
    return canonical(EXACT_CONTEXT.subtract(after or 0, before or 0))


def product(*factors: Decimal | int) -> Decimal:
    return canonical(reduce(exact_multiply, factors, _ONE))


def band(middle: Decimal, scale: Decimal, fraction: Decimal) -> tuple[Decimal, Decimal]:
    """Return the lowest and highest figures that are within `fraction` * `scale` of `middle`.

    `scale` need not be `middle`. An option's price is judged on the scale of its future's: for an
    option at 30 and a future at 800, a fraction of 0.01 gives 22 to 38.
    """
    margin = exact_multiply(scale, fraction)
    return EXACT_CONTEXT.subtract(middle, margin), exact_add(middle, margin)


def canonical(amount: Decimal) -> Decimal:
    """Return an amount in its one written form: 1.5 for 1.50, 1000 for 1E+3, and 0 for -0."""
    # Normalising drops trailing zeros. Adding zero then removes a positive exponent, and a -0.
    return exact_add(exact_normalize(amount), ZERO)
