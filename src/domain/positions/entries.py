"""What an operator records: trades, balances, transfers and exercises.

An entry cannot be built invalid. It knows its legs: the movements that it makes.
"""

import datetime
from dataclasses import dataclass
from decimal import Decimal
from typing import ClassVar

from .. import contracts, values
from ..errors import ExdateError
from ..market import is_after_in_every_zone
from ..values import ZERO, check_name_fields, set_frozen_fields
from .movements import (
    Assigned,
    BroughtIn,
    Delivered,
    Exercised,
    GivenUp,
    Leg,
    Movement,
    TakenUp,
    Traded,
    TransferredIn,
    TransferredOut,
)


@dataclass(frozen=True, slots=True, kw_only=True)
class Trade:
    """A trade, or one side of it if only `buyer` or `seller` is given. They may be the same."""

    kind: ClassVar[str] = "trade"

    trade_id: str
    trade_date: datetime.date
    contract: str
    quantity: int  # Positive.
    price: Decimal
    buyer: str | None = None
    seller: str | None = None

    def __post_init__(self) -> None:
        id, price = values.name(self.trade_id, "trade_id"), values.not_negative(self.price, "price")
        buyer = None if self.buyer is None else values.name(self.buyer, "buyer")
        seller = None if self.seller is None else values.name(self.seller, "seller")
        if not (
            id is self.trade_id
            and price is self.price
            and buyer is self.buyer
            and seller is self.seller
        ):
            set_frozen_fields(self, trade_id=id, price=price, buyer=buyer, seller=seller)
        _check_movement(self, "trade_date", self.trade_date)
        if self.quantity <= 0:
            raise ExdateError(
                f'quantity "{self.quantity}" must be more than zero.', "invalid_value"
            )
        if not (buyer or seller):
            raise ExdateError(f"trade {id} has neither buyer nor seller.", "invalid_value")

    def legs(self) -> list[Leg]:
        code, day, price, id = self.contract, self.trade_date, self.price, self.trade_id
        legs = []
        if self.buyer:
            legs.append(Leg(Traded, self.buyer, code, day, self.quantity, price, id))
        if self.seller:
            legs.append(Leg(Traded, self.seller, code, day, -self.quantity, price, id))
        return legs


@dataclass(frozen=True, slots=True, kw_only=True)
class Balance:
    """A position brought in from another system, as it stood at a day's close."""

    kind: ClassVar[str] = "balance"

    date: datetime.date
    account: str
    contract: str
    quantity: int  # Negative for a short.
    price: Decimal | None = None

    def __post_init__(self) -> None:
        check_name_fields(self, "account")
        _check_movement(self, "date", self.date)
        if self.price is not None:
            set_frozen_fields(self, price=values.not_negative(self.price, "price"))

    def legs(self) -> list[Leg]:
        account, code = self.account, self.contract
        id = f"{account}/{code}"
        return [Leg(BroughtIn, account, code, self.date, self.quantity, self.price, id)]


@dataclass(frozen=True, slots=True, kw_only=True)
class Transfer:
    """A position, or part of one, moved between accounts.

    With only one account, it is ported in from outside the ledger, or sent out.
    """

    kind: ClassVar[str] = "transfer"

    transfer_id: str
    date: datetime.date
    contract: str
    quantity: int  # Positive moves a long, negative a short.
    from_account: str | None = None
    to_account: str | None = None
    price: Decimal | None = None
    gives_up: str | None = None  # The id of the trade that limits it, in place of the position.

    def __post_init__(self) -> None:
        given = [
            f for f in ("from_account", "to_account", "gives_up") if getattr(self, f) is not None
        ]
        check_name_fields(self, "transfer_id", *given)
        if not (self.from_account or (self.to_account and not self.gives_up)):
            raise ExdateError(f"transfer {self.transfer_id} needs a from_account.", "invalid_value")
        _check_movement(self, "date", self.date)
        if self.price is not None:
            set_frozen_fields(self, price=values.not_negative(self.price, "price"))
        if not self.quantity:
            raise ExdateError(
                f"transfer {self.transfer_id} has a quantity of zero.", "invalid_value"
            )
        if self.from_account == self.to_account:
            raise ExdateError(
                f"transfer {self.transfer_id} is from {self.to_account} to itself.", "invalid_value"
            )

    def legs(self) -> list[Leg]:
        code, day, price, id = self.contract, self.date, self.price, self.transfer_id
        giver, taker = self.from_account, self.to_account
        out, in_ = (GivenUp, TakenUp) if self.gives_up else (TransferredOut, TransferredIn)
        legs = []
        if giver:
            legs.append(
                Leg(out, giver, code, day, -self.quantity, price, id, self.gives_up or taker)
            )
        if taker:
            legs.append(Leg(in_, taker, code, day, self.quantity, price, id, giver))
        return legs


@dataclass(frozen=True, slots=True, kw_only=True)
class Exercise:
    """Options that leave a position at zero, and open their future at the strike."""

    kind: ClassVar[str] = "exercise"

    exercise_id: str
    date: datetime.date
    account: str
    contract: str
    quantity: int  # Positive exercises a long, negative assigns a short.

    def __post_init__(self) -> None:
        check_name_fields(self, "exercise_id", "account")
        _check_movement(self, "date", self.date)
        if not self.quantity:
            raise ExdateError(
                f"exercise {self.exercise_id} has a quantity of zero.", "invalid_value"
            )
        if contracts.parse(self.contract).strike is None:
            raise ExdateError(
                f"exercise {self.exercise_id}: {self.contract} is not an option.", "invalid_value"
            )

    def legs(self) -> list[Leg]:
        option, account, id = contracts.parse(self.contract), self.account, self.exercise_id
        cause = Exercised if self.quantity > 0 else Assigned
        futures = self.quantity if option.is_call else -self.quantity
        return [
            Leg(cause, account, option.code, self.date, -self.quantity, ZERO, id, option.future),
            Leg(
                Delivered,
                account,
                option.future,
                self.date,
                futures,
                option.strike,
                id,
                option.code,
            ),
        ]


Entry = Trade | Balance | Transfer | Exercise

KIND_OF: dict[type[Movement], str] = {
    Traded: Trade.kind,
    BroughtIn: Balance.kind,
    GivenUp: Transfer.kind,
    TakenUp: Transfer.kind,
    TransferredOut: Transfer.kind,
    TransferredIn: Transfer.kind,
    Exercised: Exercise.kind,
    Assigned: Exercise.kind,
    Delivered: Exercise.kind,
}
"""The kind of entry behind a movement. Each kind has its own ids."""


def _check_movement(entry: Entry, date_field: str, given: datetime.date) -> None:
    contract, day = contracts.checked(entry.contract), values.day(given, date_field)
    quantity = values.whole(entry.quantity, "quantity")
    # A time is dated by the ledger that records it, which then checks this again.
    if day >= contract.expiry and is_after_in_every_zone(day, contract.expiry):
        raise ExdateError(
            f"{date_field} {day} is after the expiry of {contract.code}.", "after_expiry"
        )
    if contract.code is not entry.contract or day is not given or quantity is not entry.quantity:
        set_frozen_fields(entry, contract=contract.code, quantity=quantity, **{date_field: day})
