"""Rows that answer a regulator's questions."""

import datetime
from dataclasses import dataclass, field
from decimal import Decimal

__all__ = ["AccountLine", "Change", "JournalLine", "KeptDocument", "LargePosition", "PriceLine"]


@dataclass(frozen=True, slots=True)
class JournalLine:
    """One movement. A correction is a line of its own, so the lines add up to the position."""

    date: datetime.date
    cause: str
    reference: str
    account: str
    member: str | None  # On that date.
    contract: str
    quantity: int
    price: Decimal | None
    counterparty: str | None  # The account on the other side of a trade or transfer.
    commit: int
    time: datetime.datetime
    actor: str
    reason: str | None
    clearing_member: str | None
    undone_by: int | None  # The commit that has corrected this movement since.


@dataclass(frozen=True, slots=True)
class Change:
    account: str
    contract: str
    before: int
    after: int


@dataclass(frozen=True, slots=True)
class LargePosition:
    holder: str | None  # None for the accounts that have no member.
    contract: str
    quantity: int  # Long less short.
    open_interest: int  # The larger side of the whole book.
    share: Decimal  # Percent, to four places.
    long: int
    short: int


@dataclass(frozen=True, slots=True)
class PriceLine:
    date: datetime.date
    contract: str
    price: Decimal
    size: Decimal | None  # As given with this price.
    commit: int
    time: datetime.datetime
    actor: str
    reason: str | None


@dataclass(frozen=True, slots=True)
class AccountLine:
    account: str
    member: str
    clearing_member: str
    start: datetime.date | None  # None: since always.
    end: datetime.date | None  # Its last day. None: no other follows.
    commit: int
    time: datetime.datetime
    actor: str
    reason: str | None


@dataclass(frozen=True, slots=True)
class KeptDocument:
    """The notice or terms file that an action was announced from."""

    id: str  # The action's.
    name: str
    sha256: str
    size: int  # In bytes.
    content: bytes = field(repr=False)
