"""What a query asks about: a commit, a business date, and some of the positions."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time
from typing import TypedDict

from ...adapters.store.log import Log
from ...domain import contracts, values
from ...domain.errors import ExdateError, quoted
from ...domain.market import TimestampedDate
from ...projections.position_scope import Scope
from ..argument_types import ContractLike, DateLike, KnownAt
from .ledger_view import LedgerView

LEVELS = ("account", "member", "clearing_member")
"""The levels at which figures are added up, from the lowest."""


class Filters(TypedDict, total=False):
    """All that are given must hold. A membership is the one in force on the date asked about."""

    account: str | None
    member: str | None
    clearing_member: str | None
    underlying: str | None
    contract: ContractLike | None


@dataclass(frozen=True, slots=True)
class QueryContext:
    """A query's commit (`view`), business date (`as_of`) and filters (`scope`), all checked."""

    view: LedgerView
    as_of: date | None  # None takes in every date.
    scope: Scope
    # What the filters name, as `checked_names` returns it. `scope` was worked out from these.
    names: Mapping[str, str] = field(default_factory=dict)

    @property
    def by_membership(self) -> bool:
        """Whether the accounts were chosen by their member or clearing member."""
        return "member" in self.names or "clearing_member" in self.names

    @property
    def day(self) -> date:
        """The date asked about, or else the date on which the commit was made."""
        return self.as_of or self.view.commit_date()


def query_context(
    log: Log,
    known_at: KnownAt = None,
    as_of: DateLike | None = None,
    filters: Filters | None = None,
) -> QueryContext:
    view = view_known_at(log, known_at)
    day = None if as_of is None else values.day(as_of, "the date")
    if isinstance(day, TimestampedDate):
        # It was given as a time, so take this market's date of it.
        day = view.market().date_of(day)
    names = checked_names(filters or {})
    scope = scope_of(names, _accounts(view, day, names))
    return QueryContext(view, day, scope, names)


def checked_names(filters: Mapping[str, object]) -> dict[str, str]:
    """Return the `Filters` that were given, each checked and spelt as the ledger stores it."""
    names = {}
    for role, given in filters.items():
        if given is None:
            continue
        if role == "underlying":
            names[role] = contracts.underlying_code(given, role)
        elif role == "contract":
            names[role] = contracts.checked(given).code
        else:
            names[role] = values.name(given, role)
    return names


def scope_of(names: Mapping[str, str], accounts: Collection[str] | None) -> Scope:
    """Return the scope of some accounts, in the underlying and the contract that `names` gives."""
    underlyings = [names["underlying"]] if "underlying" in names else None
    codes = [names["contract"]] if "contract" in names else None
    return Scope(accounts, underlyings, codes)


def _accounts(view: LedgerView, day: date | None, names: Mapping[str, str]) -> set[str] | None:
    """Return the accounts that the filters name, or None if they name none."""
    accounts = {names["account"]} if "account" in names else None
    for role in ("member", "clearing_member"):
        if role in names:
            memberships = view.memberships.on(day or view.commit_date()).values()
            matching = {m.account for m in memberships if getattr(m, role) == names[role]}
            accounts = matching if accounts is None else accounts & matching
    return accounts


def level_of(by: str) -> str:
    """Return which of `LEVELS` the argument `by` names."""
    level = str(by).replace("-", "_")
    if level not in LEVELS:
        raise ExdateError(
            f"by {quoted(by)} must be account, member or clearing-member.", "invalid_argument"
        )
    return level


def view_known_at(log: Log, known_at: KnownAt) -> LedgerView:
    """Return the view at a commit, or at the last commit made by a time. None means the head."""
    head = LedgerView.at_head(log)
    if known_at is None:
        return head
    when = _parsed(known_at)
    if isinstance(when, date):  # A date alone means the end of that day.
        moment = when if isinstance(when, datetime) else datetime.combine(when, time.max)
        return head.at(log.commit_at(head.market().zoned(moment)))
    if type(when) is not int or not 0 <= when <= head.commit_number:
        standby_hint = log.standby_hint() if type(when) is int and when > 0 else ""
        raise ExdateError(
            f"there is no commit {when}: the latest is {head.commit_number}.{standby_hint}",
            "unknown_commit",
        )
    return head.at(when)


def is_a_time(known_at: KnownAt) -> bool:
    """Tell whether `known_at` is a date or a time, and not a commit's number or None."""
    return isinstance(_parsed(known_at), date)


def _parsed(known_at: KnownAt) -> int | date | None:
    if not isinstance(known_at, str):
        return known_at
    text = known_at.strip()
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
