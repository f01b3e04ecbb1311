"""Rows that answer a regulator's questions."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from ..domain.contracts import OptionType
from ..domain.json_form import JsonForm
from ..domain.positions.attributes import NO_ATTRIBUTES
from .arrow_tables import arrow_table

__all__ = [
    "AccountLine",
    "Change",
    "DetailedJournalLine",
    "JournalLine",
    "KeptDocument",
    "LargePosition",
    "PriceLine",
    "RateLine",
]


@dataclass(frozen=True, slots=True)
class JournalLine(JsonForm):
    """One movement. A correction is a line of its own, so the lines add up to the position.

    Attributes:
        date: The business date.
        cause: Why the position moved, such as "traded" or "closed_out".
        reference: The id of the entry or action behind it, or an expiry's date.
        account: The account.
        member: The account's trading member on that date, if it had one.
        contract: The contract's code.
        quantity: The change in the position, in contracts. Positive makes it longer.
        price: The movement's price, if it has one, in the market's currency.
        counterparty: The account on the other side of a trade or transfer.
        commit: The number of the commit that recorded it.
        time: When that commit was made, in UTC.
        actor: Who made that commit.
        reason: The reason given for it, if any.
        clearing_member: The account's clearing member on that date, if it had one.
        undone_by: The number of the commit that has since corrected this movement, if any.
        attributes: The text that was given with this side of a trade, such as an order id. It is
            empty for any other line, and for a correction.
    """

    date: datetime.date
    cause: str
    reference: str
    account: str
    member: str | None
    contract: str
    quantity: int
    price: Decimal | None
    counterparty: str | None
    commit: int
    time: datetime.datetime
    actor: str
    reason: str | None
    clearing_member: str | None
    undone_by: int | None
    attributes: Mapping[str, str] = NO_ATTRIBUTES


@dataclass(frozen=True, slots=True, kw_only=True)
class DetailedJournalLine(JournalLine):
    """One movement, with what its contract's code says.

    Attributes:
        underlying: The code of what the contract is on, such as "AGL".
        expiry: The day on which the contract's code says that it expires.
        strike: An option's strike, in the market's currency. Otherwise None.
        option_type: For an option, "call" or "put". Otherwise None.
    """

    underlying: str
    expiry: datetime.date
    strike: Decimal | None
    option_type: OptionType | None


@dataclass(frozen=True, slots=True)
class Change(JsonForm):
    """A position whose quantity differs between two commits. A short is negative.

    Attributes:
        account: The account.
        contract: The contract's code.
        before: The number of contracts as known at the earlier commit.
        after: The number of contracts as known at the later one.
    """

    account: str
    contract: str
    before: int
    after: int


@dataclass(frozen=True, slots=True)
class LargePosition(JsonForm):
    """One holder's share of a contract's open interest.

    Attributes:
        holder: The account, member or clearing member. None for the accounts that have no member.
        contract: The contract's code.
        quantity: `long` less `short`, in contracts.
        open_interest: The whole book's longs or its shorts, whichever is larger, in contracts.
        share: The size of `quantity` as a percentage of `open_interest`, to four places.
        long: The contracts that the holder's accounts hold long. Zero or more.
        short: The contracts that they hold short. Also zero or more.
    """

    holder: str | None
    contract: str
    quantity: int
    open_interest: int
    share: Decimal
    long: int
    short: int


@dataclass(frozen=True, slots=True)
class PriceLine(JsonForm):
    """A current settlement price, and who recorded it.

    Attributes:
        date: The business date.
        contract: The contract's code.
        price: The price for one unit of the underlying, in the market's currency.
        size: The units of the underlying in one contract, if that was given with this price.
        commit: The number of the commit that recorded it.
        time: When that commit was made, in UTC.
        actor: Who made that commit.
        reason: The reason given for it, if any.
        actual_expiry: The day on which this price said that the contract will expire, if that is
            not the date in its code.
    """

    date: datetime.date
    contract: str
    price: Decimal
    size: Decimal | None
    commit: int
    time: datetime.datetime
    actor: str
    reason: str | None
    actual_expiry: datetime.date | None = None


@dataclass(frozen=True, slots=True)
class RateLine(JsonForm):
    """A current interest rate, and who recorded it.

    Attributes:
        date: The business date. The rate funds CFDs from that day's close to the next.
        name: The rate's name, such as "RODI".
        rate: In percent a year.
        commit: The number of the commit that recorded it.
        time: When that commit was made, in UTC.
        actor: Who made that commit.
        reason: The reason given for it, if any.
    """

    date: datetime.date
    name: str
    rate: Decimal
    commit: int
    time: datetime.datetime
    actor: str
    reason: str | None


@dataclass(frozen=True, slots=True)
class AccountLine(JsonForm):
    """One of an account's memberships, and who recorded it.

    Attributes:
        account: The account.
        member: Its trading member.
        clearing_member: Its clearing member.
        start: The first day. None means since always.
        end: The last day. None if no other membership follows.
        commit: The number of the commit that recorded it.
        time: When that commit was made, in UTC.
        actor: Who made that commit.
        reason: The reason given for it, if any.
    """

    account: str
    member: str
    clearing_member: str
    start: datetime.date | None
    end: datetime.date | None
    commit: int
    time: datetime.datetime
    actor: str
    reason: str | None


@dataclass(frozen=True, slots=True)
class KeptDocument(JsonForm):
    """The notice or terms file that an action was announced from.

    Attributes:
        id: The action's id.
        name: The file's name.
        sha256: The hash of its content, in hexadecimal.
        size: Its length in bytes.
        content: The file, byte for byte.
    """

    id: str
    name: str
    sha256: str
    size: int
    content: bytes = field(repr=False)

    def to_arrow(self) -> Any:
        """Return this as a `pyarrow.Table` of one row. See `Rows.to_arrow`."""
        return arrow_table([self], KeptDocument)
