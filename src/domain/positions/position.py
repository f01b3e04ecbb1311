"""The position aggregate: what one account holds in one contract.

A position's history is a list of movements, and its quantity is their sum. It trades; on an
Ex-date it is closed out at zero and reopened with a factored quantity or under a new strike; at
last it expires. No movement is ever changed: a correction is an opposite movement with the same
business date.

Movements arrive in any order of their dates, so `quantity` is the sum over all dates. A position
does not know what it held on any one day. So the caller tells a method such as `close_out` how many
contracts to move, and the limits that depend on a date are in `limits`.
"""

import datetime
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Literal, NoReturn, Self

from ..aggregate import Aggregate
from ..errors import ExdateError
from ..values import MAX_QUANTITY, ZERO
from .attributes import NO_ATTRIBUTES
from .movements import (
    Assigned,
    AssignedAtExpiry,
    BroughtIn,
    ClosedOut,
    ContractsAdded,
    Correction,
    Delivered,
    DeliveredAtExpiry,
    Exercised,
    ExercisedAtExpiry,
    Expired,
    GivenUp,
    Leg,
    Movement,
    Reopened,
    TakenUp,
    Traded,
    TransferredIn,
    TransferredOut,
    position_stream,
)

TransferSide = Literal["out", "in", "give_up", "take_up"]


class Position(Aggregate[Movement], events=[Movement]):
    """What one account holds in one contract.

    Quantities are whole contracts, positive for a long and negative for a short. Prices are for
    one share, in the market's currency. `on` is a business date.
    """

    __slots__ = ("account", "contract", "quantity")

    def __init__(self, account: str, contract: str, version: int = 0, quantity: int = 0) -> None:
        """Start an empty position, or resume from a snapshot's `version` and `quantity`."""
        super().__init__(position_stream(account, contract), version)
        self.account = account
        self.contract = contract
        self.quantity = quantity

    # What accounts do

    def trade(
        self,
        quantity: int,
        on: datetime.date,
        price: Decimal | None,
        trade_id: str,
        attributes: Mapping[str, str] = NO_ATTRIBUTES,
    ) -> None:
        """Buy a positive quantity, or sell a negative one."""
        leg = Leg(Traded, self.account, self.contract, on, quantity, price, trade_id)
        if abs(quantity) > MAX_QUANTITY or abs(self.quantity + quantity) > MAX_QUANTITY:
            _refuse_as_too_large(leg)
        self.trigger_event(Traded, leg, attributes)

    def bring_in(
        self, quantity: int, on: datetime.date, price: Decimal | None, balance_id: str
    ) -> None:
        """Start from the balance that another system had at a day's close."""
        self._move(BroughtIn, quantity, on, price, balance_id)

    def transfer(
        self,
        side: TransferSide,
        quantity: int,
        on: datetime.date,
        price: Decimal | None,
        transfer_id: str,
        counterpart: str | None,
    ) -> None:
        """Take this account's side of a transfer. `quantity` is the change to this position.

        `counterpart` is the other account, or None if that is outside the ledger. For the side
        that gives up a trade, it is that trade's id.
        """
        self._move(_TRANSFERS[side], quantity, on, price, transfer_id, counterpart)

    def exercise(
        self,
        options: int,
        on: datetime.date,
        exercise_id: str,
        future: str | None,
        *,
        at_expiry: bool = False,
    ) -> None:
        """Exercise long options, or be assigned on short ones if `options` is negative.

        They leave at a price of zero. The position in `future` then calls `take_delivery`.
        """
        cause: type[Movement]
        if options > 0:
            cause = ExercisedAtExpiry if at_expiry else Exercised
        else:
            cause = AssignedAtExpiry if at_expiry else Assigned
        self._move(cause, -options, on, ZERO, exercise_id, future)

    def take_delivery(
        self,
        quantity: int,
        on: datetime.date,
        strike: Decimal | None,
        exercise_id: str,
        option: str | None,
        *,
        at_expiry: bool = False,
    ) -> None:
        """Open the futures that an option's exercise or assignment delivers, at its strike."""
        cause = DeliveredAtExpiry if at_expiry else Delivered
        self._move(cause, quantity, on, strike, exercise_id, option)

    # What a corporate action does

    def add_contracts(self, quantity: int, on: datetime.date, action_id: str) -> None:
        """Add, at a price of zero, the contracts by which an action's factor grows a holding."""
        self._move(ContractsAdded, quantity, on, ZERO, action_id)

    def close_out(
        self,
        held: int,
        on: datetime.date,
        action_id: str,
        successor: str | None,
        price: Decimal | None = ZERO,
    ) -> None:
        """Close out what was `held` on the last day to trade.

        `successor` is the contract in which it is reopened, or None if the position ends. The
        price is zero unless the action pays cash, as a takeover does.
        """
        self._move(ClosedOut, -held, on, price, action_id, successor)

    def reopen(
        self, quantity: int, on: datetime.date, action_id: str, predecessor: str | None
    ) -> None:
        """Reopen, at a price of zero, what an action closed out in the contract `predecessor`."""
        self._move(Reopened, quantity, on, ZERO, action_id, predecessor)

    # The end of its life, and mistakes

    def expire(self, held: int, on: datetime.date, price: Decimal | None) -> None:
        """Close what is still `held` on the expiry day. `price` is None if none is known yet."""
        self._move(Expired, -held, on, price, on.isoformat())

    def correct(self, leg: Leg, version: int, correction: type[Correction]) -> None:
        """Take back the movement with this `leg` and `version`, by an opposite one of its date.

        `correction` says why: the entry was cancelled or amended, the action was reversed, and
        so on.
        """
        opposite = leg._replace(cause=correction, quantity=-leg.quantity)
        self.trigger_event(correction, opposite, version)

    def post(self, leg: Leg) -> None:
        """Call the verb that a leg asks for.

        Entries, `adjust` and `expire` are pure: they return legs, which can be compared with what
        is recorded before any position is touched. This is how a leg then reaches its position.
        The verb builds the leg again, so that what it fixes, such as a price of zero, always holds.
        """
        _VERBS[leg.cause](self, leg)

    # Event sourcing

    @classmethod
    def before(cls, first_event: Movement) -> Self:
        return cls(first_event.account, first_event.contract)

    def apply(self, event: Movement) -> None:
        self.quantity += event.leg.quantity

    def _move(
        self,
        cause: type[Movement],
        quantity: int,
        on: datetime.date,
        price: Decimal | None,
        reference: str,
        counterpart: str | None = None,
    ) -> None:
        leg = Leg(cause, self.account, self.contract, on, quantity, price, reference, counterpart)
        if abs(quantity) > MAX_QUANTITY or abs(self.quantity + quantity) > MAX_QUANTITY:
            _refuse_as_too_large(leg)
        self.trigger_event(cause, leg)

    def __repr__(self) -> str:
        return (
            f"Position(account={self.account!r}, contract={self.contract!r}, "
            f"version={self.version}, quantity={self.quantity})"
        )


def _refuse_as_too_large(leg: Leg) -> NoReturn:
    raise ExdateError(
        f"{leg}: a position cannot exceed {MAX_QUANTITY:,} contracts.", "limit_exceeded"
    )


_TRANSFERS: dict[TransferSide, type[Movement]] = {
    "out": TransferredOut,
    "in": TransferredIn,
    "give_up": GivenUp,
    "take_up": TakenUp,
}
_TRANSFER_SIDES = {cause: side for side, cause in _TRANSFERS.items()}


def _trade(position: Position, leg: Leg) -> None:
    position.trade(leg.quantity, leg.date, leg.price, leg.reference)


def _bring_in(position: Position, leg: Leg) -> None:
    position.bring_in(leg.quantity, leg.date, leg.price, leg.reference)


def _transfer(position: Position, leg: Leg) -> None:
    side = _TRANSFER_SIDES[leg.cause]
    position.transfer(side, leg.quantity, leg.date, leg.price, leg.reference, leg.counterpart)


def _exercise(position: Position, leg: Leg) -> None:
    at_expiry = leg.cause in (ExercisedAtExpiry, AssignedAtExpiry)
    position.exercise(-leg.quantity, leg.date, leg.reference, leg.counterpart, at_expiry=at_expiry)


def _take_delivery(position: Position, leg: Leg) -> None:
    at_expiry = leg.cause is DeliveredAtExpiry
    position.take_delivery(
        leg.quantity, leg.date, leg.price, leg.reference, leg.counterpart, at_expiry=at_expiry
    )


def _add_contracts(position: Position, leg: Leg) -> None:
    position.add_contracts(leg.quantity, leg.date, leg.reference)


def _close_out(position: Position, leg: Leg) -> None:
    position.close_out(-leg.quantity, leg.date, leg.reference, leg.counterpart, leg.price)


def _reopen(position: Position, leg: Leg) -> None:
    position.reopen(leg.quantity, leg.date, leg.reference, leg.counterpart)


def _expire(position: Position, leg: Leg) -> None:
    position.expire(-leg.quantity, leg.date, leg.price)


_VERBS: dict[type[Movement], Callable[[Position, Leg], None]] = {
    Traded: _trade,
    BroughtIn: _bring_in,
    TransferredOut: _transfer,
    TransferredIn: _transfer,
    GivenUp: _transfer,
    TakenUp: _transfer,
    Exercised: _exercise,
    Assigned: _exercise,
    ExercisedAtExpiry: _exercise,
    AssignedAtExpiry: _exercise,
    Delivered: _take_delivery,
    DeliveredAtExpiry: _take_delivery,
    ContractsAdded: _add_contracts,
    ClosedOut: _close_out,
    Reopened: _reopen,
    Expired: _expire,
}
