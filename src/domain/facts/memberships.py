"""Memberships: the trading member and clearing member of an account, over time."""

import datetime
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from .. import values
from ..aggregate import Event
from ..calendar import ONE_DAY
from ..values import check_name_fields, set_frozen_fields


@dataclass(frozen=True, slots=True, kw_only=True)
class Membership:
    """Whom an account belongs to, from a date until its next membership starts."""

    account: str
    member: str
    clearing_member: str
    start: datetime.date | None = None  # None: since always.

    def __post_init__(self) -> None:
        check_name_fields(self, "account", "member", "clearing_member")
        if self.start is not None:
            set_frozen_fields(self, start=values.day(self.start, "from"))

    def __str__(self) -> str:
        start = f" from {self.start}" if self.start else ""
        return f"{self.account} with member {self.member}, cleared by {self.clearing_member}{start}"


@dataclass(frozen=True, slots=True)
class MembershipEvent(Event):
    membership: Membership

    @property
    def originator_id(self) -> str:
        return f"membership:{self.membership.account}:{self.membership.start or 'always'}"


class MembershipRecorded(MembershipEvent):
    TOPIC = "exdate.membership.recorded"


class MembershipRemoved(MembershipEvent):
    TOPIC = "exdate.membership.removed"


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
