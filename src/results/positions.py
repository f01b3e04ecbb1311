"""Rows about positions."""

import datetime
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from ..domain.contracts import OptionType
from ..domain.json_form import JsonForm
from .rows import Rows

__all__ = [
    "Break",
    "ContractSize",
    "DailyPosition",
    "DetailedHolding",
    "HistoryLine",
    "Holding",
    "OpenInterest",
    "PositionReport",
]


@dataclass(frozen=True, slots=True)
class Holding(JsonForm):
    """One account's position in one contract.

    Attributes:
        account: The account.
        contract: The contract's code.
        quantity: The number of contracts, negative for a short.
    """

    account: str
    contract: str
    quantity: int


@dataclass(frozen=True, slots=True)
class DetailedHolding(Holding):
    """A position, with whose it is and what its contract's code says.

    Attributes:
        member: The account's trading member on the date that was asked about, if it had one.
        clearing_member: The account's clearing member on that date, if it had one.
        underlying: The code of what the contract is on, such as "AGL".
        expiry: The day on which the contract's code says that it expires.
        strike: An option's strike, in the market's currency. Otherwise None.
        option_type: For an option, "call" or "put". Otherwise None.
    """

    member: str | None
    clearing_member: str | None
    underlying: str
    expiry: datetime.date
    strike: Decimal | None
    option_type: OptionType | None


@dataclass(frozen=True, slots=True)
class OpenInterest(JsonForm):
    """How many of a contract are held.

    Attributes:
        member: The trading member. None for the whole book, and for the accounts with no member.
        contract: The contract's code.
        long: The contracts held long. Zero or more.
        short: The contracts held short. Also zero or more.
        net: `long` less `short`.
    """

    member: str | None
    contract: str
    long: int
    short: int
    net: int


@dataclass(frozen=True, slots=True)
class DailyPosition(JsonForm):
    """One position's record for a day. A figure whose price or size is missing is None.

    Quantities are contracts, negative for a short. Prices and money are in the market's currency.

    Attributes:
        clearing_member: The account's clearing member on the day, if it has one.
        account: The account.
        contract: The contract's code.
        opening: The quantity at the previous close.
        quantity: The quantity at this day's close.
        price: The day's settlement price.
        size: The units of the underlying in one contract.
        value: `quantity` times `price` times `size`.
        variation: The day's gain or loss. Positive is paid to the account.
        date: The business date.
        member: The account's trading member on the day, if it has one.
        commit: The number of the commit that the row shows.
    """

    clearing_member: str | None
    account: str
    contract: str
    opening: int
    quantity: int
    price: Decimal | None
    size: Decimal | None
    value: Decimal | None
    variation: Decimal | None
    date: datetime.date | None = None
    member: str | None = None
    commit: int | None = None


@dataclass(frozen=True, slots=True)
class Break(JsonForm):
    """A position on which a statement and the ledger differ. A short is negative.

    Attributes:
        account: The account.
        contract: The contract's code.
        ledger: The number of contracts in the ledger.
        statement: The number of contracts in the statement.
        difference: `ledger` less `statement`.
        explanation: The likely cause, in words, if one was found.
    """

    account: str
    contract: str
    ledger: int
    statement: int
    difference: int
    explanation: str | None


class BreakRows(Rows[Break]):
    """What `reconcile` returns. Its JSON also says how the statement was read."""

    row_type = Break

    def _extra_fields(self) -> dict[str, Any]:
        return {"readings": self.readings, "proposal": self.proposal}


@dataclass(frozen=True, slots=True)
class HistoryLine(JsonForm):
    """One movement in a position's history.

    Attributes:
        date: The business date.
        cause: Why the position moved, such as "traded" or "closed_out".
        reference: The id of the entry or action behind it, or an expiry's date.
        contract: The contract's code.
        counterpart: What is at the movement's other end, if anything: a transfer's other account, a
            given-up trade's id, or the other contract of an action or an exercise.
        movement: The change in the position, in contracts. Positive makes it longer.
        price: The movement's price, if it has one, in the market's currency.
        quantity: The position in this line's contract after the movement, negative for a short.
        commit: The number of the commit that recorded it.
        actor: Who made that commit.
        reason: The reason given for it, if any.
    """

    date: datetime.date
    cause: str
    reference: str
    contract: str
    counterpart: str | None
    movement: int
    price: Decimal | None
    quantity: int
    commit: int
    actor: str
    reason: str | None


@dataclass(frozen=True, slots=True)
class PositionReport(JsonForm):
    """How one position changed over a day, as a FIX PositionReport gives it.

    `opening` and the eight figures after it add up to `closing`. Those figures are numbers of
    contracts. Positive is long, or makes the position longer.

    Attributes:
        account: The account.
        contract: The contract's code.
        member: The account's trading member on the day, if it has one.
        clearing_member: Its clearing member on the day, if it has one.
        price: The day's settlement price, if there is one, in the market's currency.
        opening: The position at the previous close.
        corporate_actions: The change from corporate actions.
        trades: Contracts bought, less contracts sold.
        transfers: The change from transfers, give-ups and starting balances.
        exercised: The change from exercising long options.
        assigned: The change from the assignment of short options.
        from_exercises: The futures that exercises opened.
        from_assignments: The futures that assignments opened.
        expired: The change from expiry.
        closing: The position at this day's close.
    """

    account: str
    contract: str
    member: str | None
    clearing_member: str | None
    price: Decimal | None
    opening: int
    corporate_actions: int
    trades: int
    transfers: int
    exercised: int
    assigned: int
    from_exercises: int
    from_assignments: int
    expired: int
    closing: int


@dataclass(frozen=True, slots=True)
class ContractSize(JsonForm):
    """A contract's size on a date.

    Attributes:
        date: The business date. The size is the one after that day's corporate actions.
        contract: The contract's code.
        size: The units of the underlying in one contract. None if the ledger does not know it.
    """

    date: datetime.date
    contract: str
    size: Decimal | None
