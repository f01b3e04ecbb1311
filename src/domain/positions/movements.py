"""Movements: the events in a position's history. The position is their sum.

No movement is ever changed. A correction is an opposite movement with the same business date.
"""

import datetime
from dataclasses import dataclass, fields
from decimal import Decimal
from typing import NamedTuple

from ..aggregate import Event


class Leg(NamedTuple):
    """What a trade or an adjustment calls for: a movement, apart from its place in the log."""

    cause: type["Movement"]
    account: str
    contract: str
    date: datetime.date  # The business date.
    quantity: int  # Positive makes the position longer.
    price: Decimal | None  # In the market's currency; None where no price is known.
    reference: str  # The id of the trade, transfer, exercise or action; the date of an expiry.
    counterpart: str | None = None  # The contract, or for a transfer the account, at the other end.

    def __str__(self) -> str:
        cause = self.cause.verb.replace("_", " ")
        price = "" if self.price is None else f" at {self.price:f}"
        return f"{self.account} {cause} {self.quantity:+} {self.contract}{price} on {self.date}"


def position_stream(account: str, contract: str) -> str:
    return f"position:{account}:{contract}"


def position_of(stream: str) -> tuple[str, str] | None:
    """The account and contract, if the stream is a position's. Only an account may hold a colon."""
    kind, _, name = stream.partition(":")
    account, _, contract = name.rpartition(":")
    return (account, contract) if kind == "position" else None


@dataclass(frozen=True, slots=True, repr=False)
class Movement(Event):
    """Contracts that enter or leave a position: a leg, as the next version of its stream."""

    leg: Leg

    @property
    def account(self) -> str:
        return self.leg.account

    @property
    def contract(self) -> str:
        return self.leg.contract

    @property
    def date(self) -> datetime.date:
        return self.leg.date

    @property
    def quantity(self) -> int:
        return self.leg.quantity

    @property
    def price(self) -> Decimal | None:
        return self.leg.price

    @property
    def reference(self) -> str:
        return self.leg.reference

    @property
    def counterpart(self) -> str | None:
        return self.leg.counterpart

    @property
    def originator_id(self) -> str:
        return position_stream(self.leg.account, self.leg.contract)

    def __repr__(self) -> str:
        names = [field.name for field in fields(self) if field.name != "leg"]
        names[1:1] = [name for name in Leg._fields if name != "cause"]
        shown = ", ".join(f"{name}={getattr(self, name)!r}" for name in names)
        return f"{type(self).__name__}({shown})"


class Traded(Movement):
    __slots__ = ()
    TOPIC = "exdate.position.traded"


class BroughtIn(Movement):
    """A balance from another system."""

    __slots__ = ()
    TOPIC = "exdate.position.brought_in"


class TransferredOut(Movement):
    __slots__ = ()
    TOPIC = "exdate.position.transferred_out"


class TransferredIn(Movement):
    __slots__ = ()
    TOPIC = "exdate.position.transferred_in"


class GivenUp(Movement):
    """A transfer out that is limited by a trade. Its counterpart is that trade's id."""

    __slots__ = ()
    TOPIC = "exdate.position.given_up"


class TakenUp(Movement):
    __slots__ = ()
    TOPIC = "exdate.position.taken_up"


class Exercised(Movement):
    __slots__ = ()
    TOPIC = "exdate.position.exercised"


class Assigned(Movement):
    __slots__ = ()
    TOPIC = "exdate.position.assigned"


class Delivered(Movement):
    """The future that an exercise or assignment opens at the strike."""

    __slots__ = ()
    TOPIC = "exdate.position.delivered"


class ContractsAdded(Movement):
    __slots__ = ()
    TOPIC = "exdate.position.contracts_added"


class ClosedOut(Movement):
    __slots__ = ()
    TOPIC = "exdate.position.closed_out"


class Reopened(Movement):
    __slots__ = ()
    TOPIC = "exdate.position.reopened"


class Expired(Movement):
    __slots__ = ()
    TOPIC = "exdate.position.expired"


class ExercisedAtExpiry(Exercised):
    """Derived, like the expiry that it is part of."""

    __slots__ = ()
    TOPIC = "exdate.position.exercised_at_expiry"


class AssignedAtExpiry(Assigned):
    __slots__ = ()
    TOPIC = "exdate.position.assigned_at_expiry"


class DeliveredAtExpiry(Delivered):
    __slots__ = ()
    TOPIC = "exdate.position.delivered_at_expiry"


@dataclass(frozen=True, slots=True, repr=False)
class Correction(Movement):
    """The opposite of an earlier movement of the same position."""

    undoes: int  # That movement's version.


class Cancelled(Correction):
    __slots__ = ()
    TOPIC = "exdate.position.cancelled"


class Amended(Correction):
    __slots__ = ()
    TOPIC = "exdate.position.amended"


class Restated(Correction):
    """Undoes an adjustment or expiry whose basis has changed."""

    __slots__ = ()
    TOPIC = "exdate.position.restated"


class Retracted(Correction):
    """Undoes a movement of a commit that is itself undone."""

    __slots__ = ()
    TOPIC = "exdate.position.retracted"


class Reversed(Correction):
    __slots__ = ()
    TOPIC = "exdate.position.reversed"


ADJUSTMENTS = (ContractsAdded, ClosedOut, Reopened)
EXPIRIES = (ExercisedAtExpiry, AssignedAtExpiry, DeliveredAtExpiry, Expired)
DERIVED = (*ADJUSTMENTS, *EXPIRIES, Restated, Reversed)
"""Movements that the ledger works out for itself."""
REDUCTIONS = (TransferredOut, Exercised, Assigned)
"""Movements that may take no more than the position holds."""
HISTORY_DEPENDENT = (BroughtIn, GivenUp, *REDUCTIONS)
"""What came before these must allow them, so every write looks for those that it disturbs."""
