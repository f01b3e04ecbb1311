"""An amount of money in a message."""

from decimal import Decimal


def format_money(amount: Decimal, currency: str) -> str:
    """Return an amount with its currency and grouped digits, such as "ZAR 463,200.00".

    It has at least two decimal places, and is never rounded.
    """
    units, _, places = f"{amount:,f}".partition(".")
    return f"{currency} {units}.{places.ljust(2, '0')}"
