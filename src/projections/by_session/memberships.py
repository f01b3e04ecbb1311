"""The read table of memberships."""

from collections.abc import Collection, Iterator
from datetime import date
from functools import lru_cache
from typing import Any

import sqlalchemy as sa

from ...domain.facts.memberships import Membership
from ...domain.facts.versioning import Fact
from ...sql import among
from ...sql.session import Session
from ..tables import known_at, memberships
from .versions import Version

_m = memberships.c
_MEMBERSHIPS = (
    sa.select(_m.account, _m.start, _m.member, _m.clearing_member, _m.known_from)
    .where(known_at(memberships), _m.start <= sa.bindparam("day"))
    .order_by(_m.account, _m.start)
)
_MEMBERSHIP_VERSIONS = (
    sa.select(memberships).where(among(_m.account, "accounts")).order_by(_m.version)
)


def memberships_up_to(session: Session, day: date, known: int) -> dict[Membership, int]:
    """Those that start up to a day, oldest first for each account, and the commit of each."""
    rows = session.run(_MEMBERSHIPS, known=known, day=day.isoformat())
    return {_membership(*row): commit for *row, commit in rows}


@lru_cache(maxsize=65536)
def _membership(account: str, start: Any, member: str, clearer: str) -> Membership:
    return Membership(account=account, member=member, clearing_member=clearer, start=start or None)


def members_on(session: Session, day: date | None, known: int) -> dict[str, Membership]:
    """Each account's membership in force on a day; with no day, its latest."""
    return {m.account: m for m in memberships_up_to(session, day or date.max, known)}


def membership_versions(session: Session, accounts: Collection[str]) -> Iterator[Version[Fact]]:
    rows = session.rows(_MEMBERSHIP_VERSIONS, accounts=accounts)
    for account, start, version, member, clearer, commit, ended in rows:
        yield Version(version, _membership(account, start, member, clearer), commit, ended)
