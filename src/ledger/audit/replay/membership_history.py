"""Who had each account on any day, from the membership events that a replay has read."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from ....domain.facts.memberships import Membership, MembershipEvent, MembershipRemoved
from .checked_commits import CheckedCommits


class MembershipHistory:
    """Give it the events in log order. It answers as known after the last of them."""

    def __init__(self) -> None:
        self._by_account_and_start: dict[str, dict[date, Membership]] = defaultdict(dict)

    def add(self, event: MembershipEvent) -> None:
        membership = event.membership
        by_start = self._by_account_and_start[membership.account]
        start = membership.start or date.min  # One with no start holds since always.
        if isinstance(event, MembershipRemoved):
            by_start.pop(start, None)
        else:
            by_start[start] = membership

    def __iter__(self) -> Iterator[Membership]:
        """Yield every current membership, whatever its dates."""
        for by_start in self._by_account_and_start.values():
            yield from by_start.values()

    def of(self, account: str, day: date) -> Membership | None:
        """Return an account's membership on a day, or None if it had none yet."""
        by_start = self._by_account_and_start.get(account, {})
        latest_start = max((start for start in by_start if start <= day), default=None)
        return by_start[latest_start] if latest_start else None

    def on(self, day: date) -> dict[str, Membership]:
        """Map each account that had a membership on a day to that membership."""
        memberships = (self.of(account, day) for account in self._by_account_and_start)
        return {membership.account: membership for membership in memberships if membership}

    def members_on(self, day: date) -> dict[str, str]:
        """Map each account that had a membership on a day to its trading member."""
        return {account: membership.member for account, membership in self.on(day).items()}


def read_memberships(commits: CheckedCommits, last_id: int) -> MembershipHistory:
    """Return every membership as known at a row of the log, checking the commits that hold them."""
    memberships = MembershipHistory()
    for row in commits.rows("membership:"):
        if row.id <= last_id:
            _, event = commits.committed(row)
            if isinstance(event, MembershipEvent):
                memberships.add(event)
    return memberships
