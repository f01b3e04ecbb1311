"""A position is what one account holds in one contract: the sum of its movements.

No movement is ever changed. A correction is an opposite movement with the same business date.
"""

import datetime
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from .errors import ExdateError
from .streams import Aggregate, Event
from .values import MAX_QUANTITY


@dataclass(frozen=True, slots=True)
class Movement(Event):
    """Contracts that enter or leave a position."""

    account: str
    contract: str
    date: datetime.date  # The business date.
    quantity: int  # Positive makes the position longer.
    price: Decimal | None  # In rand; None where no price is known.
    reference: str  # The id of the trade, transfer, exercise or action; the date of an expiry.
    counterpart: str | None  # The contract, or for a transfer the account, at the other end.

    @property
    def originator_id(self) -> str:
        return f"position:{self.account}:{self.contract}"

    @property
    def leg(self) -> "Leg":
        return Leg(
            type(self),
            self.account,
            self.contract,
            self.date,
            self.quantity,
            self.price,
            self.reference,
            self.counterpart,
        )

    def mutate(self, position: "Position | None") -> "Position":
        return (position or Position(self.account, self.contract)).evolve(self)


class Traded(Movement):
    TOPIC = "exdate.position.traded"


class BroughtIn(Movement):
    """A balance from another system."""

    TOPIC = "exdate.position.brought_in"


class TransferredOut(Movement):
    TOPIC = "exdate.position.transferred_out"


class TransferredIn(Movement):
    TOPIC = "exdate.position.transferred_in"


class Exercised(Movement):
    TOPIC = "exdate.position.exercised"


class Assigned(Movement):
    TOPIC = "exdate.position.assigned"


class Delivered(Movement):
    """The future that an exercise or assignment opens at the strike."""

    TOPIC = "exdate.position.delivered"


class ContractsAdded(Movement):
    TOPIC = "exdate.position.contracts_added"


class ClosedOut(Movement):
    TOPIC = "exdate.position.closed_out"


class Reopened(Movement):
    TOPIC = "exdate.position.reopened"


class Expired(Movement):
    TOPIC = "exdate.position.expired"


@dataclass(frozen=True, slots=True)
class Correction(Movement):
    """The opposite of an earlier movement of the same position."""

    undoes: int  # That movement's version.


class Cancelled(Correction):
    TOPIC = "exdate.position.cancelled"


class Amended(Correction):
    TOPIC = "exdate.position.amended"


class Restated(Correction):
    """Undoes an adjustment or expiry whose basis has changed."""

    TOPIC = "exdate.position.restated"


class Reversed(Correction):
    TOPIC = "exdate.position.reversed"


ADJUSTMENTS = (ContractsAdded, ClosedOut, Reopened)
DRAWS = (TransferredOut, Exercised, Assigned)
"""Movements that may take no more than the position holds."""


class Leg(NamedTuple):
    """A movement apart from its place in the log: what a trade or an adjustment calls for."""

    cause: type[Movement]
    account: str
    contract: str
    date: datetime.date
    quantity: int
    price: Decimal | None
    reference: str
    counterpart: str | None = None

    def __str__(self) -> str:
        cause = self.cause.verb.replace("_", " ")
        price = "" if self.price is None else f" at {self.price:f}"
        return f"{self.account} {cause} {self.quantity:+} {self.contract}{price} on {self.date}"


class Position(Aggregate[Movement]):
    def __init__(self, account: str, contract: str, version: int = 0, quantity: int = 0) -> None:
        super().__init__(f"position:{account}:{contract}", version)
        self.quantity = quantity

    def move(self, leg: Leg) -> None:
        if abs(leg.quantity) > MAX_QUANTITY or abs(self.quantity + leg.quantity) > MAX_QUANTITY:
            raise ExdateError(f"{leg}: a position cannot exceed {MAX_QUANTITY:,} contracts.")
        self._trigger(leg.cause(self.version + 1, *leg[1:]))

    def undo(self, leg: Leg, version: int, correction: type[Correction]) -> None:
        opposite = leg._replace(quantity=-leg.quantity)
        self._trigger(correction(self.version + 1, *opposite[1:], version))

    def _take(self, event: Movement) -> None:
        self.quantity += event.quantity
