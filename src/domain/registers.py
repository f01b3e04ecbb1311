"""Dated facts that move no position themselves: memberships and settlement prices.

Each is a stream of its own for one subject and date. A later version amends the earlier one.
"""

import datetime
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal

from . import contracts, values
from .calendar import ONE_DAY
from .streams import Event
from .values import tidy, tidy_names


@dataclass(frozen=True, slots=True, kw_only=True)
class Membership:
    """Whom an account belongs to, from a date until its next membership starts."""

    account: str
    member: str
    clearing_member: str
    start: datetime.date | None = None  # None: since always.

    def __post_init__(self) -> None:
        tidy_names(self, "account", "member", "clearing_member")
        if self.start is not None:
            tidy(self, start=values.day(self.start, "from"))

    def __str__(self) -> str:
        start = f" from {self.start}" if self.start else ""
        return f"{self.account} with member {self.member}, cleared by {self.clearing_member}{start}"


@dataclass(frozen=True, slots=True, kw_only=True)
class Price:
    """A contract's settlement price on a day. A figure that is None says nothing about it."""

    date: datetime.date
    contract: str
    price: Decimal | None  # In the market's currency.
    size: Decimal | None = None  # Shares in one contract. It holds until another is given.
    open_interest: int | None = None  # Contracts, at the close and before any expiry.

    def __post_init__(self) -> None:
        tidy(self, date=values.day(self.date, "date"))
        tidy(self, contract=contracts.checked(self.contract).code)
        if self.price is not None or (self.size is None and self.open_interest is None):
            tidy(self, price=values.not_negative(self.price, "price"))
        if self.size is not None:
            tidy(self, size=values.positive(self.size, "size"))
        if self.open_interest is not None:
            given = values.not_negative(self.open_interest, "open_interest")
            tidy(self, open_interest=values.whole(given, "open_interest"))

    def __str__(self) -> str:
        price = "with no price" if self.price is None else f"at {self.price:f}"
        size = "" if self.size is None else f", size {self.size:f}"
        interest = "" if self.open_interest is None else f", open interest {self.open_interest}"
        return f"{self.contract} {price} on {self.date}{size}{interest}"


Fact = Membership | Price


@dataclass(frozen=True, slots=True)
class _OfMembership(Event):
    membership: Membership

    @property
    def originator_id(self) -> str:
        return f"membership:{self.membership.account}:{self.membership.start or 'always'}"


class MembershipRecorded(_OfMembership):
    TOPIC = "exdate.membership.recorded"


class MembershipRemoved(_OfMembership):
    TOPIC = "exdate.membership.removed"


@dataclass(frozen=True, slots=True)
class _OfPrice(Event):
    settlement: Price

    @property
    def originator_id(self) -> str:
        return f"price:{self.settlement.contract}:{self.settlement.date}"


class PriceRecorded(_OfPrice):
    TOPIC = "exdate.price.recorded"


class PriceRemoved(_OfPrice):
    TOPIC = "exdate.price.removed"


def recorded(version: int, fact: Fact) -> Event:
    if isinstance(fact, Price):
        return PriceRecorded(version, fact)
    return MembershipRecorded(version, fact)


def removed(version: int, fact: Fact) -> Event:
    if isinstance(fact, Price):
        return PriceRemoved(version, fact)
    return MembershipRemoved(version, fact)


class Memberships:
    """Each account's memberships over time."""

    def __init__(self, oldest_first: Iterable[Membership]) -> None:
        self._of: dict[str, list[Membership]] = {}
        for membership in oldest_first:
            self._of.setdefault(membership.account, []).append(membership)

    def on(self, account: str, day: datetime.date) -> Membership | None:
        for membership in reversed(self._of.get(account, ())):
            if (membership.start or day) <= day:
                return membership
        return None

    def last_day(self, membership: Membership) -> datetime.date | None:
        its = self._of[membership.account]
        starts = (later.start for later in its[its.index(membership) + 1 :])
        return next((start - ONE_DAY for start in starts if start), None)

    def ever(self, wanted: Callable[[Membership], bool]) -> set[str]:
        """The accounts that have such a membership at some time."""
        return {account for account, its in self._of.items() if any(map(wanted, its))}
