"""The text of one value, for every medium. A figure is never rounded, only padded with zeros."""

from collections.abc import Mapping
from datetime import datetime, tzinfo
from decimal import Decimal
from fractions import Fraction
from typing import Literal

CellKind = Literal["plain", "money", "percent", "words", "prose"]
"""How a value reads, where its Python type does not settle that.

plain     as it is: a name, an id, a date, a quantity or a factor
money     a price or an amount, with at least two decimal places
percent   a percentage, with at least four decimal places
words     an identifier such as `special_dividend`, with spaces for its underscores
prose     free text, which a medium may wrap or move to make room
"""

_LEAST_DECIMAL_PLACES = {"money": 2, "percent": 4}


def cell_text(value: object, kind: CellKind = "plain", zone: tzinfo | None = None) -> str:
    """Return a value as a person reads it. None is an empty text.

    A time is given in `zone`, with that zone's name. Without a zone it stays in UTC, as the log has
    it, and ends in "Z".
    """
    # This runs for each cell of a long table, so the most common types come first.
    if isinstance(value, str):
        text = value
    elif value is None:
        return ""
    elif isinstance(value, Decimal):
        text = f"{value:f}"
    elif isinstance(value, bool):
        return "yes" if value else "no"
    elif isinstance(value, datetime):
        return _time_text(value, zone)
    elif isinstance(value, tuple):
        return ", ".join(value) or "none"
    else:
        text = str(value)

    if kind == "words":
        return text.replace("_", " ")
    if kind in _LEAST_DECIMAL_PLACES and "/" not in text:  # A fraction such as 1/3 has no places.
        units, _, places = text.partition(".")
        return f"{units}.{places.ljust(_LEAST_DECIMAL_PLACES[kind], '0')}"
    return text


def _time_text(time: datetime, zone: tzinfo | None) -> str:
    if zone is None:
        return f"{time:%Y-%m-%d %H:%M:%S}Z"
    return f"{time.astimezone(zone):%Y-%m-%d %H:%M:%S %Z}"


def attributes_text(attributes: Mapping[str, str] | None) -> str | None:
    """Return a trade's attributes as "order_id=O-17, trader=ann", or None if it has none."""
    if not attributes:
        return None
    return ", ".join(f"{name}={value}" for name, value in attributes.items())


def thousands(money_text: str) -> list[str]:
    """Split the text of an amount before each group of thousands: "-1234.50" is "-1", "234.50"."""
    units, point, places = money_text.partition(".")
    if not point:  # It is empty, or a fraction such as 1000/3.
        return [money_text]
    groups: list[str] = []
    while len(units.removeprefix("-")) > 3:
        groups.insert(0, units[-3:])
        units = units[:-3]
    groups.insert(0, units)
    groups[-1] += point + places
    return groups


def is_figure(value: object) -> bool:
    """Tell whether a value is a number, which a table aligns to the right."""
    return isinstance(value, int | Decimal | Fraction) and not isinstance(value, bool)


def label_for(field: str) -> str:
    """Return the usual heading or label of a field: "strike_factor" is "Strike factor"."""
    return field.replace("_", " ").capitalize()


def counted(number: int, noun: str) -> str:
    """Return a number with a noun that takes "s" in the plural: "1 due", or "1,200 dues"."""
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"
