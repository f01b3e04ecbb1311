"""A position's value and variation for a day. A missing figure is never taken as zero.

value     = quantity * price * size
variation = size * (quantity * price - opening * previous price - sum(movement * its price))
"""

from collections.abc import Iterable
from decimal import Context, Decimal, Inexact

_EXACT = Context(prec=200, traps=[Inexact])


def worth(lots: Iterable[tuple[int, Decimal | None]], size: Decimal | None) -> Decimal | None:
    """size * sum(quantity * price), or None if that needs a figure which is missing."""
    total: Decimal | None = None
    for quantity, price in lots:
        if not quantity:
            continue
        if price is None or size is None:
            return None
        total = _EXACT.fma(_EXACT.multiply(quantity, price), size, total or 0)
    return Decimal(f"{_EXACT.normalize(total):f}") if total else Decimal(0)
