"""Movements: the events in a position's history. The position is their sum.

No movement is ever changed. A correction is an opposite movement with the same business date.

A `Leg` is what a movement says: who, what, when and how many. A `Movement` is a leg that has been
recorded, and so has a version in its position's stream. Most rules need only legs.

A leg's `cause` is the class of its movement. Rules mostly test it with `is` or `in`, which match
that exact class. So `Exercised` there means an exercise that was entered, and not its subclass
`ExercisedAtExpiry`, which the ledger derives. A rule that means both uses `issubclass`.
"""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, fields
from decimal import Decimal
from functools import lru_cache
from json.encoder import encode_basestring as _quote
from typing import NamedTuple

from ..aggregate import Event
from .attributes import NO_ATTRIBUTES, attributes_as_json

_iso_date = lru_cache(maxsize=4096)(datetime.date.isoformat)


class Leg(NamedTuple):
    """A movement that an entry, action or expiry calls for, apart from its place in the log.

    `cause` is the class of the movement. `Movement` describes the other fields.
    """

    cause: type["Movement"]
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


def position_stream(account: str, contract: str) -> str:
    return f"position:{account}:{contract}"


def position_of(stream: str) -> tuple[str, str] | None:
    """Return the account and contract of a position's stream, or None for any other stream."""
    # An account's code may hold a colon and a contract's may not, so split at the last one.
    kind, _, name = stream.partition(":")
    account, _, contract = name.rpartition(":")
    return (account, contract) if kind == "position" else None


@dataclass(frozen=True, slots=True, repr=False)
class Movement(Event):
    """Contracts entered or left a position. Each subclass says what its fields hold.

    Attributes:
        version: The movement's place in its position's stream, from 1.
        leg: The fields below, as one value.
        account: The account whose position moved.
        contract: The contract's code.
        date: The business date on which it takes effect, which may be before it was recorded.
        quantity: A number of contracts. Positive makes the position longer, and negative shorter.
        price: For one unit of the underlying, in the market's currency. None if it is not known.
        reference: The id of the entry or action that caused it, or the date of an expiry.
        counterpart: The account, contract or trade at the other end, or None.
    """

    leg: Leg

    @property
    def account(self) -> str:
        """The account whose position moved."""
        return self.leg.account

    @property
    def contract(self) -> str:
        """The contract's code."""
        return self.leg.contract

    @property
    def date(self) -> datetime.date:
        """The business date on which it takes effect."""
        return self.leg.date

    @property
    def quantity(self) -> int:
        """The number of contracts. Positive makes the position longer."""
        return self.leg.quantity

    @property
    def price(self) -> Decimal | None:
        """The price for one unit of the underlying, in the market's currency, if it is known."""
        return self.leg.price

    @property
    def reference(self) -> str:
        """The id of the entry or action that caused it, or the date of an expiry."""
        return self.leg.reference

    @property
    def counterpart(self) -> str | None:
        """The account, contract or trade at the other end, if there is one."""
        return self.leg.counterpart

    @property
    def originator_id(self) -> str:
        """The name of the position's stream."""
        return position_stream(self.leg.account, self.leg.contract)

    def stored_state(self) -> str:
        """Return the line of JSON that the log stores. It is written by hand, for speed."""
        # Only free text goes through `_quote`. A contract code has nothing that JSON must escape.
        _, account, contract, date, quantity, price, reference, counterpart = self.leg
        price_json = "null" if price is None else f'"{price!s}"'
        optional_fields = "" if counterpart is None else f',"counterpart":{_quote(counterpart)}'
        if type(self) is Traded:
            # They come last. A search of the stored text takes the first "date" for the movement's
            # own, and an attribute may have that name too.
            if self.attributes:
                optional_fields += f',"attributes":{attributes_as_json(self.attributes)}'
        elif isinstance(self, Correction):
            optional_fields += f',"undoes":{self.undoes}'
        return (
            f'{{"schema":{self.class_version},"version":{self.version},'
            f'"account":{_quote(account)},"contract":"{contract}",'
            f'"date":"{_iso_date(date)}","quantity":{quantity},"price":{price_json},'
            f'"reference":{_quote(reference)}{optional_fields}}}'
        )

    def __repr__(self) -> str:
        """Show the leg's fields as if they were the event's own. Leave out empty attributes."""
        first, *others = (field.name for field in fields(self) if field.name != "leg")
        leg_fields = (name for name in Leg._fields if name != "cause")
        names = [first, *leg_fields, *(name for name in others if getattr(self, name) != {})]
        shown = ", ".join(f"{name}={getattr(self, name)!r}" for name in names)
        return f"{type(self).__name__}({shown})"


@dataclass(frozen=True, slots=True, repr=False)
class Traded(Movement):
    """One side of a trade. A trade with a buyer and a seller makes two of these.

    Attributes:
        quantity: Positive for the buyer, and negative for the seller.
        price: The trade's price.
        reference: The trade's id.
        counterpart: None. The other side is the `Traded` event with the same reference.
        attributes: The text that was given with this side of the trade, such as an order id. It is
            a read-only mapping, and is empty if there was none.
    """

    TOPIC = "exdate.position.traded"

    attributes: Mapping[str, str] = NO_ATTRIBUTES


class BroughtIn(Movement):
    """A starting balance from another system, as it was at the close of `date`.

    Attributes:
        quantity: The position: positive for a long, and negative for a short.
        price: The balance's price, or None if it gave none.
        reference: The account and the contract, as "ACCOUNT/CONTRACT".
        counterpart: None.
    """

    __slots__ = ()
    TOPIC = "exdate.position.brought_in"


class TransferredOut(Movement):
    """Contracts left this account by a transfer.

    Attributes:
        quantity: Negative where a long left, and positive where a short did.
        price: The transfer's price, or None if it gave none.
        reference: The transfer's id.
        counterpart: The account that received them, or None if they left the ledger.
    """

    __slots__ = ()
    TOPIC = "exdate.position.transferred_out"


class TransferredIn(Movement):
    """Contracts came to this account by a transfer.

    Attributes:
        quantity: Positive where a long came, and negative where a short did.
        price: The transfer's price, or None if it gave none.
        reference: The transfer's id.
        counterpart: The account that they came from, or None if they came from outside the ledger.
    """

    __slots__ = ()
    TOPIC = "exdate.position.transferred_in"


class GivenUp(Movement):
    """This account gave up all or some of a trade to another.

    It is limited by the trade's quantity, and not by the position.

    Attributes:
        quantity: Negative where a purchase was given up, and positive where a sale was.
        price: The transfer's price, or None if it gave none.
        reference: The transfer's id.
        counterpart: The id of the trade that was given up.
    """

    __slots__ = ()
    TOPIC = "exdate.position.given_up"


class TakenUp(Movement):
    """This account took up a trade that another gave up.

    Attributes:
        quantity: Positive where a purchase was taken up, and negative where a sale was.
        price: The transfer's price, or None if it gave none.
        reference: The transfer's id.
        counterpart: The account that gave it up.
    """

    __slots__ = ()
    TOPIC = "exdate.position.taken_up"


class Exercised(Movement):
    """Long options left the position, because their holder exercised them.

    Attributes:
        quantity: Negative.
        price: Zero. The options' value passes through the future, which opens at the strike.
        reference: The exercise's id.
        counterpart: The code of the future that was delivered.
    """

    __slots__ = ()
    TOPIC = "exdate.position.exercised"


class Assigned(Movement):
    """Short options left the position, because their writer was assigned.

    Attributes:
        quantity: Positive.
        price: Zero. The options' value passes through the future, which opens at the strike.
        reference: The exercise's id.
        counterpart: The code of the future that was delivered.
    """

    __slots__ = ()
    TOPIC = "exdate.position.assigned"


class Delivered(Movement):
    """An exercise or an assignment opened this future.

    Attributes:
        quantity: Positive for an exercised call or an assigned put. Negative for an exercised put
            or an assigned call.
        price: The option's strike.
        reference: The exercise's id.
        counterpart: The option's code.
    """

    __slots__ = ()
    TOPIC = "exdate.position.delivered"


class ContractsAdded(Movement):
    """A corporate action changed the quantity of a position that keeps its contract code.

    Attributes:
        quantity: The adjusted quantity less the old one. A short that grows has a negative one.
        price: Zero.
        reference: The action's id.
        counterpart: None.
    """

    __slots__ = ()
    TOPIC = "exdate.position.contracts_added"


class ClosedOut(Movement):
    """A corporate action closed this position on its Ex-date. A `Reopened` usually follows.

    Attributes:
        quantity: The opposite of what was held.
        price: Usually zero. In a takeover it is the offer price, or an option's intrinsic value.
            Under the method "subtract", a future closes at the amount that is subtracted.
        reference: The action's id.
        counterpart: The code of the contract that replaces this one, or None if none does.
    """

    __slots__ = ()
    TOPIC = "exdate.position.closed_out"


class Reopened(Movement):
    """A corporate action opened this position in place of one that it closed out.

    Attributes:
        quantity: The adjusted quantity: positive for a long, and negative for a short.
        price: Zero.
        reference: The action's id.
        counterpart: The code of the contract that was closed out.
    """

    __slots__ = ()
    TOPIC = "exdate.position.reopened"


class Expired(Movement):
    """What was left of the position was closed on its contract's expiry day.

    Attributes:
        quantity: The opposite of what was left.
        price: Zero for an option. For a future or CFD, that day's settlement price, or None while
            it is not recorded.
        reference: The expiry day, such as "2022-06-15".
        counterpart: None.
    """

    __slots__ = ()
    TOPIC = "exdate.position.expired"


class ExercisedAtExpiry(Exercised):
    """Long options in the money were exercised at expiry. The ledger derives this itself.

    Attributes:
        quantity: Negative. It leaves out any options that were abandoned.
        price: Zero.
        reference: The expiry day, such as "2022-06-15".
        counterpart: The code of the future that was delivered.
    """

    __slots__ = ()
    TOPIC = "exdate.position.exercised_at_expiry"


class AssignedAtExpiry(Assigned):
    """Short options in the money were assigned at expiry. The ledger derives this itself.

    Attributes:
        quantity: Positive.
        price: Zero.
        reference: The expiry day, such as "2022-06-15".
        counterpart: The code of the future that was delivered.
    """

    __slots__ = ()
    TOPIC = "exdate.position.assigned_at_expiry"


class DeliveredAtExpiry(Delivered):
    """An exercise or assignment at expiry opened this future, which then expires too.

    Attributes:
        quantity: Positive for an exercised call or an assigned put. Negative for an exercised put
            or an assigned call.
        price: The option's strike.
        reference: The expiry day, such as "2022-06-15".
        counterpart: The option's code.
    """

    __slots__ = ()
    TOPIC = "exdate.position.delivered_at_expiry"


@dataclass(frozen=True, slots=True, repr=False)
class Correction(Movement):
    """The opposite of an earlier movement of the same position. Each subclass gives a cause.

    Attributes:
        quantity: The opposite of that of the movement that it undoes.
        undoes: That movement's `version`. Its date, price, reference and counterpart are repeated
            here.
    """

    undoes: int  # That movement's version.


class Cancelled(Correction):
    """A movement was undone, because its trade or other entry was cancelled.

    Attributes:
        quantity: The opposite of that of the movement that it undoes.
        undoes: That movement's `version`. Its date, price, reference and counterpart are repeated
            here.
    """

    __slots__ = ()
    TOPIC = "exdate.position.cancelled"


class Amended(Correction):
    """A movement was undone, because its entry was amended.

    The entry's new terms are recorded as movements of their own.

    Attributes:
        quantity: The opposite of that of the movement that it undoes.
        undoes: That movement's `version`. Its date, price, reference and counterpart are repeated
            here.
    """

    __slots__ = ()
    TOPIC = "exdate.position.amended"


class Restated(Correction):
    """An adjustment or expiry was undone, because something that it depends on changed.

    A late trade or a corrected price can do this. The right movement, if any, is recorded too.

    Attributes:
        quantity: The opposite of that of the movement that it undoes.
        undoes: That movement's `version`. Its date, price, reference and counterpart are repeated
            here.
    """

    __slots__ = ()
    TOPIC = "exdate.position.restated"


class Retracted(Correction):
    """A movement was undone, because `undo` took back the commit that recorded it.

    Attributes:
        quantity: The opposite of that of the movement that it undoes.
        undoes: That movement's `version`. Its date, price, reference and counterpart are repeated
            here.
    """

    __slots__ = ()
    TOPIC = "exdate.position.retracted"


class Reversed(Correction):
    """An adjustment or an early expiry was undone, because its corporate action was reversed.

    Attributes:
        quantity: The opposite of that of the movement that it undoes.
        undoes: That movement's `version`. Its date, price, reference and counterpart are repeated
            here.
    """

    __slots__ = ()
    TOPIC = "exdate.position.reversed"


ADJUSTMENTS = (ContractsAdded, ClosedOut, Reopened)
"""Movements that a corporate action makes."""
EXPIRIES = (ExercisedAtExpiry, AssignedAtExpiry, DeliveredAtExpiry, Expired)
"""Movements that an expiry makes."""
DERIVED = (*ADJUSTMENTS, *EXPIRIES, Restated, Reversed)
"""Movements that the ledger works out for itself."""
REDUCTIONS = (TransferredOut, Exercised, Assigned)
"""Movements that may take no more than the position holds."""
HISTORY_DEPENDENT = (BroughtIn, GivenUp, *REDUCTIONS)
"""Movements that the earlier history must allow. Each write checks any that it may invalidate."""
