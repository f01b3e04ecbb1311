"""Narrowing a query and its answer to what a member's token may see.

Nothing is shown unless the query's declaration (`Query.for_members`) allows it. A query, a type of
row or a warning that is not listed is refused or left out.

An account can move between members, so ownership is by date. If account A moves from M to N on
16 March, M still sees A's rows up to 15 March, and none after.
"""

from collections.abc import Iterable, Iterator
from dataclasses import is_dataclass, replace
from datetime import UTC, date, datetime
from functools import cached_property
from typing import Any, Literal, NamedTuple

from .. import results
from ..domain import values
from ..domain.actions import Action
from ..domain.errors import ExdateError, LedgerWarning
from ..ledger.ledger import Ledger
from ..operations import QUERIES
from ..operations.operation import Query, Visible
from .members_no_match import NamesKnownToMember
from .tokens import Caller

# The codes of the warnings that a member is shown unchanged. Each is worked out from the accounts
# that were asked about, from the member's own input, or from public terms and prices.
# `no_match` is not among them: it would tell what others have. See `members_no_match`.
_SAFE_WARNINGS = (
    "action_not_applied",
    "doubtful_factor",
    "estimated",
    "input_not_used",
    "market_closed",
    "missing_price",
    "missing_rate",
    "missing_size",
    "lines_left_out",
    "not_expired",
    "stale_read_tables",
    "undone_lines",
    "other_date",
    "lines_added_up",
    "column_ignored",
    "doubtful_encoding",
    "message_not_booked",
    "ambiguous_message",
    "row_repeated",
    "row_skipped",
    "sheet_not_read",
    "row_marked",
)
# The ledger's own text for these may name other members' accounts or figures.
_REWORDED_WARNINGS = {
    "action_missing": "a contract has expired early, and no action says so. Figures may change.",
    "closed_day_changed": "the day was changed after its close. A later close pays the difference.",
    "before_balances": "the date is before a starting balance, so a position may be missing.",
    "finding_overridden": "it was closed despite a finding. A missing figure counts as nothing.",
}
# The same, for refusals.
_REWORDED_REFUSALS = {
    "action_impossible": "this action cannot be carried out on the market's positions as they are. "
    "The ledger's operator can see why.",
}
_LINES_LEFT_OUT = LedgerWarning(
    "lines of dates on which an account was not this member's are left out. Totals include them.",
    "lines_left_out",
)


def right_needed_for(name: str) -> Literal["members", "reader"]:
    return "members" if QUERIES[name].for_members else "reader"


def may_ask(caller: Caller, name: str) -> bool:
    return not caller.member_filter or right_needed_for(name) == "members"


def forbidden(cause: str = "this cannot be narrowed to a member's accounts.") -> ExdateError:
    return ExdateError(cause, "forbidden")


class _Period(NamedTuple):
    """The dates on which an account was the member's. Both ends are included."""

    first: date
    last: date


class MembersView:
    """One query by a member: call `ask`, pass the rows through `rows`, and then call `warnings`.

    The ledger's own filter uses the memberships as they were known at the commit that is asked
    about. They may have been corrected since, so the answer is also checked against the latest.

    `ForMembers` explains each value of `narrowed_by`. "ldt" is an action's last day to trade.
    """

    def __init__(
        self, ledger: Ledger, caller: Caller, query: Query, arguments: dict[str, Any]
    ) -> None:
        if not query.for_members:
            raise forbidden()
        for parameter in query.parameters:
            if not parameter.for_members and arguments.get(parameter.name):
                raise forbidden()
        for filter_key, own_name in caller.member_filter.items():
            if arguments.get(filter_key, own_name) != own_name:
                raise forbidden("this token is for another member.")
        self._ledger = ledger
        self._query = query
        self._narrowed_by = query.for_members.narrowed_by
        self._visible_by_row_type = {visible.row: visible for visible in query.for_members.visible}
        self._member_filter: dict[str, Any] = caller.member_filter
        self._arguments = dict(arguments)
        self._latest_known_periods = self._periods_by_account(known_at=None)
        self._has_left_out_lines = False
        self._has_shown_a_row = False
        self._commit_answered = 0
        self._accounts_left_out: set[str] = set()

    def ask(self) -> Any:
        """Run the query for the member's accounts. The result's rows are not yet fit to show."""
        try:
            result = self._ask_narrowed()
        except ExdateError as error:
            if error.code in _REWORDED_REFUSALS:
                raise ExdateError(_REWORDED_REFUSALS[error.code], error.code) from None
            raise
        # A kept document names no commit, and is never empty.
        self._commit_answered = getattr(result, "commit", 0)
        return result

    def _ask_narrowed(self) -> Any:
        arguments = self._arguments
        if self._narrowed_by == "account":
            return self._ask_about_one_account()
        if self._narrowed_by != "public":
            arguments |= self._member_filter
        if self._narrowed_by in ("date", "ldt", "ex_date"):
            if self._query.takes("as_of"):
                # The usual default is "all dates", but ownership is by date. A member gets today.
                arguments.setdefault("as_of", datetime.now(UTC))
            # Fixed once, so that a write between the check and the query cannot move an account.
            arguments["known_at"] = self._commit_asked_about()
            self._refuse_if_memberships_were_corrected()
        if self._narrowed_by == "ldt" and "as_of" in arguments:
            self._leave_out_accounts_that_join_later()
        return self._query.call(self._ledger, arguments)

    def _leave_out_accounts_that_join_later(self) -> None:
        """Leave out each account that is the member's on LDT, but not on an earlier `as_of`.

        Its rows would show what it holds while it is with another member.
        """
        ldt, _ = self._dates_asked_about()
        day = min(ldt, self._ledger.business_date(self._arguments["as_of"]))
        self._accounts_left_out = {
            account
            for account in self._latest_known_periods
            if self._owns(account, ldt, ldt) and not self._owns(account, day, day)
        }
        self._has_left_out_lines = bool(self._accounts_left_out)

    @property
    def _account(self) -> str:
        return values.name(self._arguments["account"], "account")

    def _commit_asked_about(self) -> int:
        """Return `known_at` as a commit's number. It may have been given as a time, or left out."""
        return self._ledger.commits(limit=1, known_at=self._arguments.get("known_at")).commit

    def _ask_about_one_account(self) -> Any:
        """Run a query about one account, and turn `no_match` into an empty answer.

        Otherwise the member could tell "never held" from "held while with another member".
        """
        if self._account not in self._latest_known_periods:
            raise forbidden("that is not one of this member's accounts.")
        # The warning depends only on the dates of ownership, and not on whether a line is really
        # left out, which would tell whether the account moved anything at another member.
        self._has_left_out_lines = not self._owns(self._account, date.min, date.max)
        try:
            return self._query.call(self._ledger, self._arguments)
        except ExdateError as error:
            if error.code != "no_match":
                raise
        commit_number = self._commit_asked_about()
        as_of = self._arguments.get("as_of")
        return results.Rows((), as_of and values.day(as_of, "the date"), commit_number)

    def _periods_by_account(self, known_at: Any) -> dict[str, list[_Period]]:
        """Return when each account was the member's, as known at a commit. None is the latest."""
        periods_by_account: dict[str, list[_Period]] = {}
        for membership in self._ledger.accounts(known_at=known_at, **self._member_filter):
            first = membership.start or date.min
            last = membership.end or date.max
            periods = periods_by_account.setdefault(membership.account, [])
            # Adjacent periods are joined, as when only the account's clearing member changed.
            if periods and (first - periods[-1].last).days == 1:
                first = periods.pop().first
            periods.append(_Period(first, last))
        return periods_by_account

    def _owns(self, account: str, first: date, last: date) -> bool:
        """Return whether the account is the member's on every date from `first` to `last`."""
        periods = self._latest_known_periods.get(account, ())
        return any(period.first <= first and last <= period.last for period in periods)

    def _dates_asked_about(self) -> tuple[date, date]:
        arguments = self._arguments
        if self._narrowed_by == "ldt":
            action = self._ledger.actions(arguments["id"], known_at=arguments["known_at"])[0]
            return action.ldt, action.ldt
        if (
            self._narrowed_by == "ex_date"
        ):  # A day's report may show a late entry of any earlier day.
            return date.min, self._ledger.business_date(arguments["ex_date"])
        first = self._ledger.business_date(arguments.get("date") or arguments["as_of"])
        last = self._ledger.business_date(values.day(arguments.get("to", first), "the last date"))
        return first, last

    def _refuse_if_memberships_were_corrected(self) -> None:
        """Refuse a query at a commit that wrongly listed another's account as this member's."""
        arguments = self._arguments
        first_asked, last_asked = self._dates_asked_about()
        # A query with `since` compares the ledger at two commits, so both are checked.
        commits = {arguments["known_at"], arguments.get("since", arguments["known_at"])}
        for known_at in commits:
            for account, periods in self._periods_by_account(known_at).items():
                if "account" in arguments and account != self._account:
                    continue
                for period in periods:
                    first = max(period.first, first_asked)
                    last = min(period.last, last_asked)
                    if first <= last and not self._owns(account, first, last):
                        raise forbidden(
                            "this member's accounts on that date were corrected after that "
                            "commit. Ask about a later one."
                        )

    def rows(self, rows: Iterable[Any]) -> Iterator[Any]:
        """Yield the rows that the member may see, with their hidden fields emptied."""
        for row in filter(None, map(self._redact_row, rows)):
            self._has_shown_a_row = True
            yield row

    def _redact_row(self, row: Any) -> Any:
        """Return a copy of the row that the member may see, or None if it may see none of it."""
        visible = self._visible_by_row_type.get(type(row))
        if visible is None or not self._is_own_row(row, visible):
            return None
        # Some fields are visible only in some rows: a counterpart may be a contract or an account.
        about_others = {name for name, is_own in visible.only_if.items() if not is_own(row)}
        fields = {name: self._redact_value(getattr(row, name)) for name in visible.fields.split()}
        for name in visible.hidden | about_others:
            fields[name] = () if isinstance(getattr(row, name), tuple) else None
        return replace(row, **fields)

    def _is_own_row(self, row: Any, visible: Visible) -> bool:
        """Return whether a row is the member's, by who pays it or by who had its account."""
        party = getattr(row, visible.paid_by) if visible.paid_by else None
        if party and all(getattr(party, role) == own for role, own in self._member_filter.items()):
            return True
        if not visible.owned_on:
            return getattr(row, "account", None) not in self._accounts_left_out
        account = getattr(row, "account", None) or self._account
        # The date is None for a membership that has no start, and so has always held.
        day = getattr(row, visible.owned_on) or date.min
        return self._owns(account, day, day)

    def _redact_value(self, value: Any) -> Any:
        """Redact the rows that are nested in a field. An action's terms are public."""
        if isinstance(value, tuple):
            kept = tuple(item for item in map(self._redact_value, value) if item is not None)
            if len(kept) < len(value):
                self._has_left_out_lines = True
            return kept
        if is_dataclass(value) and not isinstance(value, Action):
            return self._redact_row(value)
        return value

    def warnings(self, warnings: Iterable[LedgerWarning]) -> list[LedgerWarning]:
        """Return the warnings that the member may see, each once."""
        shown = []
        for warning in warnings:
            if warning.code in _REWORDED_WARNINGS:
                shown.append(LedgerWarning(_REWORDED_WARNINGS[warning.code], warning.code))
            elif warning.code in _SAFE_WARNINGS:
                shown.append(LedgerWarning(warning, warning.code))
        shown = list(dict.fromkeys(shown))
        if self._has_left_out_lines:
            shown.append(_LINES_LEFT_OUT)
        if not self._has_shown_a_row:
            shown += self._no_match_warnings
        return shown

    @cached_property
    def _no_match_warnings(self) -> list[LedgerWarning]:
        known_names = NamesKnownToMember(
            self._ledger,
            self._commit_answered,
            self._member_filter,
            owns=lambda account, day: self._owns(account, day, day),
        )
        return known_names.warnings(self._arguments)
