"""The types in which a caller may give a date, a figure or a contract.

A record takes more types than it holds: `Trade(price="779", ...).price` is a `Decimal`. Its fields
have the types that it holds. The types that it takes are on an `__init__` that only type checkers
see. At run time the dataclass's own `__init__` is used, and `__post_init__` converts each value.
"""

from datetime import date
from decimal import Decimal

from .contracts import Contract

ContractLike = Contract | str
"""A contract, or its code."""

DateLike = date | str
"""A business date: a date, a time with a zone, or the ISO text of either."""

FigureLike = Decimal | int | str
"""An exact number. A float is refused."""
