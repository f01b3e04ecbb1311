"""What a query looks at: a commit, a business date, and some of the positions."""

from dataclasses import dataclass
from datetime import date, datetime, time
from typing import TypedDict

from ...adapters.store.log import Log
from ...domain import contracts, values
from ...domain.errors import ExdateError, quoted
from ...domain.market import TimestampedDate
from ...projections import memberships
from ...projections.scope import Scope
from ...sql.session import Session
from ..argument_types import DateLike
from .calendar import market_of

KnownAt = int | datetime | date | str | None


LEVELS = ("account", "member", "clearing_member")


class Filters(TypedDict, total=False):
    """All that are given must hold. Membership is the one in force on the date asked about."""

    account: str | None
    member: str | None
    clearing_member: str | None
    underlying: str | None
    contract: str | None


@dataclass(frozen=True, slots=True)
class QueryContext:
    log: Log
    known: int
    as_of: date | None
    scope: Scope
    by_membership: bool = False  # A member or a clearing member chose its accounts.

    @property
    def session(self) -> Session:
        return self.log.session

    @property
    def day(self) -> date:
        """The date asked about, or else the commit's own."""
        return self.as_of or _date_of(self.log, self.known)


def level_of(by: str) -> str:
    if (level := str(by).replace("-", "_")) not in LEVELS:
        raise ExdateError(
            f"by {quoted(by)} must be account, member or clearing-member.", "invalid_argument"
        )
    return level


def _date_of(log: Log, commit: int) -> date:
    return market_of(log, commit).date_of(log.seal(commit).time) if commit else date.min


def query_context(
    log: Log,
    known_at: KnownAt = None,
    as_of: DateLike | None = None,
    *,
    account: str | None = None,
    member: str | None = None,
    clearing_member: str | None = None,
    underlying: str | None = None,
    contract: str | None = None,
) -> QueryContext:
    known = _commit(log, known_at)
    day = None if as_of is None else values.day(as_of, "the date")
    day = market_of(log, known).date_of(day) if isinstance(day, TimestampedDate) else day
    accounts = None if account is None else {values.name(account, "account")}
    for role, given in (("member", member), ("clearing_member", clearing_member)):
        if given is not None:
            name = values.name(given, role)
            members = memberships.members_on(log.session, day or _date_of(log, known), known)
            theirs = {a for a, membership in members.items() if getattr(membership, role) == name}
            accounts = theirs if accounts is None else accounts & theirs
    underlyings = (
        None if underlying is None else [contracts.underlying_code(underlying, "underlying")]
    )
    codes = None if contract is None else [contracts.checked(contract).code]
    return QueryContext(
        log, known, day, Scope(accounts, underlyings, codes), bool(member or clearing_member)
    )


def is_a_time(known_at: KnownAt) -> bool:
    return isinstance(_parse(known_at.strip()) if isinstance(known_at, str) else known_at, date)


def _commit(log: Log, known_at: KnownAt) -> int:
    if known_at is None:
        return log.head.commit
    when = _parse(known_at.strip()) if isinstance(known_at, str) else known_at
    if isinstance(when, date):  # A date alone means the end of that day.
        moment = when if isinstance(when, datetime) else datetime.combine(when, time.max)
        return log.commit_at(market_of(log, log.head.commit).zoned(moment))
    if type(when) is not int or not 0 <= when <= log.head.commit:
        lag = log.if_it_lags() if type(when) is int and when > 0 else ""
        raise ExdateError(
            f"there is no commit {when}: the latest is {log.head.commit}.{lag}", "unknown_commit"
        )
    return when


def _parse(text: str) -> int | date:
    for parse in (int, date.fromisoformat, datetime.fromisoformat):
        try:
            parsed: int | date = parse(text)
        except ValueError:
            continue
        return parsed
    raise ExdateError(
        f"known-at {quoted(text)} is neither a commit number nor a time such as 2022-03-16T17:00.",
        "invalid_argument",
    )
