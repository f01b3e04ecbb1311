"""Expiry closes what is left in a contract at the close of its expiry day."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from .contracts import Contract
from .positions import Expired, Leg
from .streams import Event
from .values import ZERO


@dataclass(frozen=True, slots=True)
class ExpiryDeclared(Event):
    """Every contract that expires up to this date is closed, whatever arrives later.

    The latest of these events holds, even if its date is earlier.
    """

    TOPIC = "exdate.expiry.declared"

    through: datetime.date

    @property
    def originator_id(self) -> str:
        return "expiries"


def expire(contract: Contract, left: Mapping[str, int], settlement: Decimal | None) -> list[Leg]:
    """Futures and CFDs leave at the settlement price, if one is known. Options leave at zero."""
    price = settlement if contract.strike is None else ZERO
    day = contract.expiry
    return [
        Leg(Expired, account, contract.code, day, -quantity, price, day.isoformat())
        for account, quantity in left.items()
        if quantity
    ]
