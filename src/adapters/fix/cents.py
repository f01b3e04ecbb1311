"""Prices and strikes that are quoted in cents, as the JSE's may be."""

from decimal import Decimal

CENT_CURRENCIES = ("ZAC", "ZAX")  # Both mean hundredths of ZAR.


def from_cents(cents: Decimal) -> Decimal:
    """Divide by 100. The point is moved instead, because a division could round."""
    sign, digits, exponent = cents.as_tuple()
    return Decimal((sign, digits, int(exponent) - 2))
