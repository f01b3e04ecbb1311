"""Memberships: the trading member and clearing member of an account, over time."""

import datetime
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .. import values
from ..aggregate import Event
from ..calendar import ONE_DAY
from ..input_types import DateLike
from ..values import check_name_fields, set_frozen_fields


@dataclass(frozen=True, slots=True, kw_only=True)
class Membership:
    """Whom an account belongs to, from a date until its next membership starts.

    Attributes:
        account: The account.
        member: Its trading member.
        clearing_member: The member that clears for it, and so pays or receives what it is due.
        start: The first day, or None for since always. A date, a time with a zone, or the ISO text
            of either.

    Raises:
        ExdateError: `invalid_value` or `limit_exceeded`.
    """

    account: str
    member: str
    clearing_member: str
    start: datetime.date | None = None

    if TYPE_CHECKING:  # It takes more types than it holds. See `input_types`.

        def __init__(
            self, *, account: str, member: str, clearing_member: str, start: DateLike | None = None
        ) -> None: ...

    def __post_init__(self) -> None:
        check_name_fields(self, "account", "member", "clearing_member")
        if self.start is not None:
            # A refusal calls it "from", as an accounts table does.
            set_frozen_fields(self, start=values.day(self.start, "from"))

    def __str__(self) -> str:
        start = f" from {self.start}" if self.start else ""
        return f"{self.account} with member {self.member}, cleared by {self.clearing_member}{start}"


@dataclass(frozen=True, slots=True)
class MembershipEvent(Event):
    """A change to the membership that one account has from one date."""

    membership: Membership

    @property
    def originator_id(self) -> str:
        return f"membership:{self.membership.account}:{self.membership.start or 'always'}"


class MembershipRecorded(MembershipEvent):
    """A membership was recorded, amended or put back by an undo.

    Attributes:
        membership: The membership as it now is.
    """

    TOPIC = "exdate.membership.recorded"


class MembershipRemoved(MembershipEvent):
    """A membership was taken back, so the account's previous one, if any, goes on.

    Attributes:
        membership: The membership that was removed.
    """

    TOPIC = "exdate.membership.removed"


class Memberships:
    """Each account's memberships over time."""

    def __init__(self, oldest_first: Iterable[Membership]) -> None:
        self._by_account: dict[str, list[Membership]] = {}
        for membership in oldest_first:
            self._by_account.setdefault(membership.account, []).append(membership)

    def on(self, account: str, day: datetime.date) -> Membership | None:
        """Return the account's membership on a day, or None if it had none yet."""
        for membership in reversed(self._by_account.get(account, ())):
            if membership.start is None or membership.start <= day:
                return membership
        return None

    def last_day(self, membership: Membership) -> datetime.date | None:
        """Return the day before the account's next membership starts, or None if none follows."""
        history = self._by_account[membership.account]
        for later in history[history.index(membership) + 1 :]:
            if later.start:
                return later.start - ONE_DAY
        return None

    def ever(self, wanted: Callable[[Membership], bool]) -> set[str]:
        """Return the accounts that have a wanted membership at some time."""
        return {
            account for account, history in self._by_account.items() if any(map(wanted, history))
        }
