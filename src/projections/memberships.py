"""The read table of memberships: whom each account belongs to.

A membership names an account's trading member and clearing member, from its start date until the
account's next membership starts.
"""

from collections.abc import Collection, Iterator
from datetime import date
from functools import lru_cache

import sqlalchemy as sa

from ..domain.facts.memberships import Membership, Memberships
from ..domain.facts.versioning import FactVersion
from ..sql import among
from .table_reader import TableReader
from .tables import ended_by, known_at, memberships

_row = memberships.c
_STARTED_BY = sa.select(
    _row.account, _row.start, _row.member, _row.clearing_member, _row.known_from
).where(known_at(memberships), _row.start <= sa.bindparam("day"))
_COMMITS_BY_START = (
    sa.select(_row.start, sa.func.max(_row.known_from))
    .where(known_at(memberships))
    .group_by(_row.start)
)
_VERSIONS = sa.select(memberships).where(among(_row.account, "accounts")).order_by(_row.version)


class MembershipReader(TableReader):
    TABLE = memberships

    def on(self, day: date) -> dict[str, Membership]:
        """Map each account to its membership in force on a day."""
        # They come in order of start, so an account's later membership replaces its earlier one.
        return {membership.account: membership for membership in self.with_commits(day)}

    def latest(self) -> dict[str, Membership]:
        """Map each account to the membership that starts last, even if that is in the future."""
        return self.on(date.max)

    def over_time(self) -> Memberships:
        """Return every account's memberships, whatever their start, to look up on any day."""
        return Memberships(self.with_commits())

    def with_commits(self, started_by: date = date.max) -> dict[Membership, int]:
        """Map each membership to the commit that recorded it, by account and then by start."""
        # They are sorted here, because a database's order of text depends on its encoding.
        rows = sorted(self._run(_STARTED_BY, day=started_by.isoformat()))
        return {_membership(*columns): commit for *columns, commit in rows}

    def commits_by_start(self) -> dict[date, int]:
        """Map each date on which memberships start to the latest commit that recorded one.

        Those with no start are under `date.min`.
        """
        rows = self._run(_COMMITS_BY_START)
        return {date.fromisoformat(start) if start else date.min: commit for start, commit in rows}

    def versions(self, accounts: Collection[str]) -> Iterator[FactVersion]:
        """Yield every version of these accounts' memberships, even after the reader's commit."""
        rows = self._rows(_VERSIONS, accounts=accounts)
        for account, start, number, member, clearing_member, commit, known_until in rows:
            membership = _membership(account, start, member, clearing_member)
            yield FactVersion(
                number, membership, is_cancelled=False, commit=commit, ended=ended_by(known_until)
            )


@lru_cache(maxsize=65536)
def _membership(account: str, start: str, member: str, clearing_member: str) -> Membership:
    first_day = date.fromisoformat(start) if start else None
    return Membership(
        account=account, member=member, clearing_member=clearing_member, start=first_day
    )
