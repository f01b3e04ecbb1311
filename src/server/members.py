"""What a member's token may see: only what the query's declaration lets it."""

from collections.abc import Iterable, Iterator
from dataclasses import is_dataclass, replace
from datetime import UTC, date, datetime
from typing import Any, Literal

from .. import results
from ..domain import values
from ..domain.actions import Action
from ..domain.errors import ExdateError, LedgerWarning
from ..ledger.ledger import Ledger
from ..operations import QUERIES
from ..operations.operation import Query
from .tokens import Caller

# These are worked out from the accounts that were asked about, or from the member's own file.
# `no_match` is not among them: it would tell what an account has held at another member.
_OWN_WARNINGS = (
    *("action_not_applied", "market_closed", "missing_price", "missing_size", "lines_left_out"),
    *("not_expired", "stale_read_tables", "undone_lines", "other_date", "lines_added_up"),
    *("column_ignored", "doubtful_encoding", "message_not_booked", "row_repeated", "row_skipped"),
    *("sheet_not_read", "row_marked"),
)
_REWORDED = {
    "closed_day_changed": "the day was changed after its close. A later close pays the difference.",
    "before_balances": "the date is before a starting balance, so a position may be missing.",
    "finding_overridden": "it was closed despite a finding. A missing figure counts as nothing.",
}
_PARTIAL = LedgerWarning(
    "lines of dates on which an account was not this member's are left out. Totals include them.",
    "lines_left_out",
)


def right_to(name: str) -> Literal["members", "reader"]:
    return "members" if QUERIES[name].for_members else "reader"


def may_ask(caller: Caller, name: str) -> bool:
    return not caller.limits or right_to(name) == "members"


def forbidden(cause: str = "this cannot be narrowed to a member's accounts.") -> ExdateError:
    return ExdateError(cause, "forbidden")


class MembersView:
    """One question. The ledger's filter goes by the memberships known at the commit asked about.

    They may have been corrected since, so the answer is also held against those known now.
    """

    def __init__(
        self, ledger: Ledger, caller: Caller, query: Query, arguments: dict[str, Any]
    ) -> None:
        if not query.for_members or any(
            arguments.get(p.name) for p in query.parameters if not p.for_members
        ):
            raise forbidden()
        if any(arguments.get(role, own) != own for role, own in caller.limits.items()):
            raise forbidden("this token is for another member.")
        self._ledger, self._query, self._narrowed_by = ledger, query, query.for_members.narrowed_by
        self._visible = {visible.row: visible for visible in query.for_members.visible}
        self._limits: dict[str, Any] = caller.limits
        self._arguments = dict(arguments)
        self._periods = self._periods_at(None)
        self._is_partial = False

    def ask(self) -> Any:
        arguments = self._arguments
        if self._narrowed_by == "account":
            return self._about_one_account()
        if self._narrowed_by != "public":
            arguments |= self._limits
        if self._narrowed_by in ("date", "ldt"):
            if self._query.takes("as_of"):
                arguments.setdefault("as_of", datetime.now(UTC))
            # Chosen once, so that a write in between cannot change whose the accounts are.
            arguments["known_at"] = self._ledger.commits(
                limit=1, known_at=arguments.get("known_at")
            ).commit
            self._refuse_if_corrected_since()
        return self._query.call(self._ledger, arguments)

    @property
    def _account(self) -> str:
        return values.name(self._arguments["account"], "account")

    def _about_one_account(self) -> Any:
        """It answers alike whether or not the account has a history that is someone else's."""
        if self._account not in self._periods:
            raise forbidden("that is not one of this member's accounts.")
        self._is_partial = not self._owns(self._account, date.min, date.max)
        try:
            return self._query.call(self._ledger, self._arguments)
        except ExdateError as error:
            if error.code != "no_match":
                raise
        known = self._ledger.commits(limit=1, known_at=self._arguments.get("known_at")).commit
        as_of = self._arguments.get("as_of")
        return results.Rows((), as_of and values.day(as_of, "the date"), known)

    def _periods_at(self, known_at: Any) -> dict[str, list[tuple[date, date]]]:
        periods: dict[str, list[tuple[date, date]]] = {}
        for line in self._ledger.accounts(known_at=known_at, **self._limits):
            first, last = line.start or date.min, line.end or date.max
            its = periods.setdefault(line.account, [])
            if its and (first - its[-1][1]).days == 1:  # As when only its clearer changed.
                first, _ = its.pop()
            its.append((first, last))
        return periods

    def _owns(self, account: str, first: date, last: date | None = None) -> bool:
        return any(a <= first and (last or first) <= z for a, z in self._periods.get(account, ()))

    def _refuse_if_corrected_since(self) -> None:
        given = self._arguments
        if self._narrowed_by == "ldt":
            first = last = self._ledger.actions(given["id"], known_at=given["known_at"])[0].ldt
        else:
            first = self._ledger.business_date(given.get("date") or given["as_of"])
            last = self._ledger.business_date(values.day(given.get("to", first), "the last date"))
        for known_at in {given["known_at"], given.get("since", given["known_at"])}:
            for account, periods in self._periods_at(known_at).items():
                if "account" in given and account != self._account:
                    continue
                shared = ((max(a, first), min(z, last)) for a, z in periods)
                if not all(self._owns(account, a, z) for a, z in shared if a <= z):
                    raise forbidden(
                        "this member's accounts on that date were corrected after that commit. "
                        "Ask about a later one."
                    )

    def rows(self, rows: Iterable[Any]) -> Iterator[Any]:
        return filter(None, map(self._row, rows))

    def _row(self, row: Any) -> Any:
        """None if nothing of it may be seen."""
        if (visible := self._visible.get(type(row))) is None:
            return None
        if visible.owned_on:
            account = getattr(row, "account", None) or self._account
            if not self._owns(account, getattr(row, visible.owned_on) or date.min):
                return None
        hidden = visible.hidden | {f for f, is_own in visible.only_if.items() if not is_own(row)}
        shown = {f: self._value(getattr(row, f)) for f in visible.fields.split()}
        emptied = {f: () if isinstance(getattr(row, f), tuple) else None for f in hidden}
        return replace(row, **shown | emptied)

    def _value(self, value: Any) -> Any:
        if isinstance(value, tuple):
            kept = tuple(item for item in map(self._value, value) if item is not None)
            self._is_partial |= len(kept) < len(value)
            return kept
        return self._row(value) if is_dataclass(value) and not isinstance(value, Action) else value

    def warnings(self, warnings: Iterable[LedgerWarning]) -> list[LedgerWarning]:
        kept = (w for w in warnings if w.code in _OWN_WARNINGS or w.code in _REWORDED)
        told = [
            LedgerWarning(_REWORDED.get(warning.code, warning), warning.code) for warning in kept
        ]
        return [*dict.fromkeys(told), *([_PARTIAL] if self._is_partial else [])]
