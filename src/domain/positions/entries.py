"""What an operator records: trades, balances, transfers and exercises.

An entry cannot be built invalid. It knows its legs: the movements that it makes.

Two kinds of transfer have names of their own. A *give-up* passes a trade from the account that did
it to the account that is to hold it. A *port* moves a position into the ledger, or out of it.
"""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, fields
from decimal import Decimal
from typing import TYPE_CHECKING, ClassVar

from .. import contracts, values
from ..errors import ExdateError
from ..input_types import ContractLike, DateLike, FigureLike
from ..market import is_after_in_every_zone
from ..values import ZERO, check_name_fields, set_frozen_fields
from .attributes import NO_ATTRIBUTES, SideAttributes, checked_attributes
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


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class Trade:
    """A trade, or one side of it if only `buyer` or `seller` is given.

    Give a date as a date, a time with a zone, or the ISO text of either. Give a figure as
    `Decimal`, `int` or text, and never as a float.

    Attributes:
        trade_id: The source's id for the trade. Recording the same trade again changes nothing.
        trade_date: The business date.
        contract: The contract's code, such as "15JUN22 AGL PHY".
        quantity: The number of contracts, above zero.
        price: The price for one unit of the underlying, in the market's currency. Zero or more.
        buyer: The account that gains the quantity.
        seller: The account that loses it. It may be the same as the buyer.
        attributes: Text to keep with the trade, such as an order id or a trader. There may be 16,
            each with a name of up to 64 characters and a value of up to 256. They are no part of
            the trade's identity: the same trade with other attributes is a repeat.

    Raises:
        ExdateError: `invalid_value`, `invalid_contract`, `limit_exceeded` or `after_expiry`.
    """

    kind: ClassVar[str] = "trade"

    trade_id: str
    trade_date: datetime.date
    contract: str
    quantity: int
    price: Decimal
    buyer: str | None = None
    seller: str | None = None
    attributes: Mapping[str, str] = NO_ATTRIBUTES

    if TYPE_CHECKING:  # It takes more types than it holds. See `input_types`.

        def __init__(
            self,
            *,
            trade_id: str,
            trade_date: DateLike,
            contract: ContractLike,
            quantity: FigureLike,
            price: FigureLike,
            buyer: str | None = None,
            seller: str | None = None,
            attributes: Mapping[str, str] | None = NO_ATTRIBUTES,
        ) -> None: ...

    def __post_init__(self) -> None:
        id = values.name(self.trade_id, "trade_id")
        price = values.not_negative(self.price, "price")
        buyer = None if self.buyer is None else values.name(self.buyer, "buyer")
        seller = None if self.seller is None else values.name(self.seller, "seller")
        # Setting a frozen field is slow, and an import's trades are mostly in their stored form.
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
        if self.attributes is not NO_ATTRIBUTES:
            set_frozen_fields(self, attributes=checked_attributes(self.attributes))

    def __repr__(self) -> str:
        """Show every field, but the attributes only if there are any."""
        names = [field.name for field in fields(self)]
        if not self.attributes:
            names.remove("attributes")
        shown = ", ".join(f"{name}={getattr(self, name)!r}" for name in names)
        return f"{type(self).__qualname__}({shown})"

    def legs(self) -> list[Leg]:
        """Return the buyer's movement and then the seller's, for the sides that are given."""
        code = self.contract
        day = self.trade_date
        price = self.price
        id = self.trade_id
        legs = []
        if self.buyer:
            legs.append(Leg(Traded, self.buyer, code, day, self.quantity, price, id))
        if self.seller:
            legs.append(Leg(Traded, self.seller, code, day, -self.quantity, price, id))
        return legs


@dataclass(frozen=True, slots=True, kw_only=True)
class Balance:
    """A position brought in from another system, as it was at a day's close.

    Give a date as a date, a time with a zone, or the ISO text of either. Give a figure as
    `Decimal`, `int` or text, and never as a float.

    Attributes:
        date: The business date of that close.
        account: The account.
        contract: The contract's code, such as "15JUN22 AGL PHY".
        quantity: The number of contracts, negative for a short.
        price: The price at which it was last valued, in the market's currency. Zero or more.

    Raises:
        ExdateError: `invalid_value`, `invalid_contract`, `limit_exceeded` or `after_expiry`.
    """

    kind: ClassVar[str] = "balance"

    date: datetime.date
    account: str
    contract: str
    quantity: int
    price: Decimal | None = None

    if TYPE_CHECKING:  # It takes more types than it holds. See `input_types`.

        def __init__(
            self,
            *,
            date: DateLike,
            account: str,
            contract: ContractLike,
            quantity: FigureLike,
            price: FigureLike | None = None,
        ) -> None: ...

    def __post_init__(self) -> None:
        check_name_fields(self, "account")
        _check_movement(self, "date", self.date)
        if self.price is not None:
            set_frozen_fields(self, price=values.not_negative(self.price, "price"))

    def legs(self) -> list[Leg]:
        """Return the one movement that brings the position in. Its id is ACCOUNT/CONTRACT."""
        account = self.account
        code = self.contract
        id = f"{account}/{code}"
        return [Leg(BroughtIn, account, code, self.date, self.quantity, self.price, id)]


@dataclass(frozen=True, slots=True, kw_only=True)
class Transfer:
    """A position, or part of one, moved between accounts.

    With only one account, it is ported in from outside the ledger, or sent out.

    Give a date as a date, a time with a zone, or the ISO text of either. Give a figure as
    `Decimal`, `int` or text, and never as a float.

    Attributes:
        transfer_id: The source's id for the transfer.
        date: The business date.
        contract: The contract's code, such as "15JUN22 AGL PHY".
        quantity: The number of contracts. Positive moves a long, and negative a short.
        from_account: The account that the position leaves.
        to_account: The account that receives it.
        price: The price at which it moves, in the market's currency. Zero or more.
        gives_up: For a give-up, the id of the trade. That trade then limits the quantity, where
            otherwise the position does.

    Raises:
        ExdateError: `invalid_value`, `invalid_contract`, `limit_exceeded` or `after_expiry`.
    """

    kind: ClassVar[str] = "transfer"

    transfer_id: str
    date: datetime.date
    contract: str
    quantity: int
    from_account: str | None = None
    to_account: str | None = None
    price: Decimal | None = None
    gives_up: str | None = None

    if TYPE_CHECKING:  # It takes more types than it holds. See `input_types`.

        def __init__(
            self,
            *,
            transfer_id: str,
            date: DateLike,
            contract: ContractLike,
            quantity: FigureLike,
            from_account: str | None = None,
            to_account: str | None = None,
            price: FigureLike | None = None,
            gives_up: str | None = None,
        ) -> None: ...

    def __post_init__(self) -> None:
        optional_names = ("from_account", "to_account", "gives_up")
        given = [field for field in optional_names if getattr(self, field) is not None]
        check_name_fields(self, "transfer_id", *given)
        may_come_from_outside = self.to_account and not self.gives_up
        if not self.from_account and not may_come_from_outside:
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
        """Return the movement out of one account and then into the other, for those given."""
        code = self.contract
        day = self.date
        price = self.price
        id = self.transfer_id
        giver = self.from_account
        taker = self.to_account
        cause_out = GivenUp if self.gives_up else TransferredOut
        cause_in = TakenUp if self.gives_up else TransferredIn
        legs = []
        if giver:
            counterpart = self.gives_up or taker
            legs.append(Leg(cause_out, giver, code, day, -self.quantity, price, id, counterpart))
        if taker:
            legs.append(Leg(cause_in, taker, code, day, self.quantity, price, id, giver))
        return legs


@dataclass(frozen=True, slots=True, kw_only=True)
class Exercise:
    """Options that are exercised or assigned. They leave at zero, and open futures at the strike.

    Give a date as a date, a time with a zone, or the ISO text of either. Give a figure as
    `Decimal`, `int` or text, and never as a float.

    Attributes:
        exercise_id: The source's id for the exercise or assignment.
        date: The business date.
        account: The account.
        contract: The option's code, such as "15JUN22 AGL PHY 700C".
        quantity: The number of options. Positive exercises a long, and negative assigns a short.

    Raises:
        ExdateError: `invalid_value`, `invalid_contract`, `limit_exceeded` or `after_expiry`.
    """

    kind: ClassVar[str] = "exercise"

    exercise_id: str
    date: datetime.date
    account: str
    contract: str
    quantity: int

    if TYPE_CHECKING:  # It takes more types than it holds. See `input_types`.

        def __init__(
            self,
            *,
            exercise_id: str,
            date: DateLike,
            account: str,
            contract: ContractLike,
            quantity: FigureLike,
        ) -> None: ...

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
        """Return the movement that closes the options, and then the one that opens the futures."""
        option = contracts.parse(self.contract)
        account = self.account
        id = self.exercise_id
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


def attributes_by_side(trade: Trade) -> SideAttributes:
    """Return a trade's attributes, on each side that it gives."""
    return SideAttributes(
        trade.attributes if trade.buyer else NO_ATTRIBUTES,
        trade.attributes if trade.seller else NO_ATTRIBUTES,
    )


def _check_movement(entry: Entry, date_field: str, given: datetime.date) -> None:
    """Check the contract, date and quantity that every entry has, and store their usual form."""
    contract = contracts.checked(entry.contract)
    day = values.day(given, date_field)
    quantity = values.whole(entry.quantity, "quantity")
    # A time is dated by the ledger that records it, which then checks this again. The plain
    # comparison comes first only because it is cheaper, and rules out nearly every entry.
    if day >= contract.expiry and is_after_in_every_zone(day, contract.expiry):
        raise ExdateError(
            f"{date_field} {day} is after the expiry of {contract.code}.", "after_expiry"
        )
    # Setting a frozen field is slow. A check returns the same object if it has nothing to change.
    if contract.code is not entry.contract or day is not given or quantity is not entry.quantity:
        set_frozen_fields(entry, contract=contract.code, quantity=quantity, **{date_field: day})
