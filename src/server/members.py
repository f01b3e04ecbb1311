"""What a member's token may see. A question that is not listed here is refused."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from datetime import UTC, date, datetime
from typing import Any, Literal

from .. import results
from ..domain import values
from ..domain.calendar import business_date
from ..domain.errors import Caution, ExdateError
from ..domain.positions import ADJUSTMENTS, Assigned, Delivered, Exercised
from ..ledger.ledger import Ledger
from .tokens import Caller

PUBLIC = ("actions", "document", "prices")
"""These hold no account. Who recorded them, and why, is left out."""

_BY_LINE = ("journal", "history", "accounts")
_BY_DAY = ("positions", "open-interest", "changes", "reconcile")  # On the date `as_of`.
NARROWED = (*_BY_LINE, *_BY_DAY, "end-of-day", "statement", "position-report", "allocation")

# These are worked out from the accounts that were asked about, or from the member's own file.
# `no_match` is not among them: it would tell what an account has held at another member.
_OWN_WARNINGS = (
    *("action_not_applied", "market_closed", "missing_price", "missing_size", "lines_left_out"),
    *("not_expired", "stale_read_tables", "undone_lines", "other_date", "lines_added_up"),
    *("column_ignored", "doubtful_encoding", "message_not_booked", "row_repeated", "row_skipped"),
    "sheet_not_read",
)
_REWORDED = {
    "before_balances": "the date is before a starting balance, so a position may be missing.",
    "finding_overridden": "it was closed despite a finding. A missing figure counts as nothing.",
}
_PARTIAL = Caution(
    "lines of dates on which an account was not this member's are left out. Totals include them.",
    "lines_left_out",
)
_WITH_A_CONTRACT = {cause.verb for cause in (*ADJUSTMENTS, Exercised, Assigned, Delivered)}


def right_to(name: str) -> Literal["members", "reader"]:
    return "members" if name in (*PUBLIC, *NARROWED) else "reader"


def may_ask(caller: Caller, name: str) -> bool:
    return not caller.limits or right_to(name) == "members"


def forbidden(cause: str = "this cannot be narrowed to a member's accounts.") -> ExdateError:
    return ExdateError(cause, "forbidden")


class MembersView:
    """One question. The ledger's filter goes by the memberships known at the commit asked about.

    They may have been corrected since, so the answer is also held against those known now.
    """

    def __init__(
        self, ledger: Ledger, caller: Caller, name: str, arguments: dict[str, Any]
    ) -> None:
        if not may_ask(caller, name) or arguments.get("actor") or arguments.get("back_dated"):
            raise forbidden()
        if any(arguments.get(role, own) != own for role, own in caller.limits.items()):
            raise forbidden("this token is for another member.")
        self._ledger, self._name = ledger, name
        self._limits: dict[str, Any] = caller.limits
        self._arguments = dict(arguments)
        self._spells = self._spells_at(None)
        self._is_partial = False

    def ask(self, method: Callable[..., Any]) -> Any:
        arguments, name = self._arguments, self._name
        if name in _BY_DAY:
            arguments.setdefault("as_of", business_date(datetime.now(UTC)))
        if name == "history":
            return self._history(method)
        if name in NARROWED:
            arguments |= self._limits
        if name in NARROWED and name not in _BY_LINE:
            # Chosen once, so that a write in between cannot change whose the accounts are.
            arguments["known_at"] = self._ledger.commits(
                limit=1, known_at=arguments.get("known_at")
            ).commit
            self._refuse_if_corrected_since()
        return method(**arguments)

    @property
    def _account(self) -> str:
        return values.name(self._arguments["account"], "account")

    def _history(self, method: Callable[..., Any]) -> Any:
        """It answers alike whether or not the account has a history that is someone else's."""
        if self._account not in self._spells:
            raise forbidden("that is not one of this member's accounts.")
        self._is_partial = not self._owns(self._account, date.min, date.max)
        try:
            return method(**self._arguments)
        except ExdateError as error:
            if error.code != "no_match":
                raise
        known = self._ledger.commits(limit=1, known_at=self._arguments.get("known_at")).commit
        as_of = self._arguments.get("as_of")
        return results.Rows((), as_of and values.day(as_of, "the date"), known)

    def _spells_at(self, known_at: Any) -> dict[str, list[tuple[date, date]]]:
        spells: dict[str, list[tuple[date, date]]] = {}
        for line in self._ledger.accounts(known_at=known_at, **self._limits):
            first, last = line.start or date.min, line.end or date.max
            its = spells.setdefault(line.account, [])
            if its and (first - its[-1][1]).days == 1:  # As when only its clearer changed.
                first, _ = its.pop()
            its.append((first, last))
        return spells

    def _owns(self, account: str, first: date, last: date | None = None) -> bool:
        return any(a <= first and (last or first) <= z for a, z in self._spells.get(account, ()))

    def _refuse_if_corrected_since(self) -> None:
        given = self._arguments
        if self._name == "allocation":
            first = last = self._ledger.actions(given["id"], known_at=given["known_at"])[0].ldt
        else:
            first = values.day(given.get("date") or given.get("as_of"), "the date")
            last = values.day(given.get("to", first), "the last date")
        for known_at in {given["known_at"], given.get("since", given["known_at"])}:
            for account, spells in self._spells_at(known_at).items():
                if "account" in given and account != self._account:
                    continue
                shared = ((max(a, first), min(z, last)) for a, z in spells)
                if not all(self._owns(account, a, z) for a, z in shared if a <= z):
                    raise forbidden(
                        "this member's accounts on that date were corrected after that commit. "
                        "Ask about a later one."
                    )

    def rows(self, rows: Iterable[Any]) -> Iterator[Any]:
        return filter(None, map(self._row, rows))

    def _row(self, row: Any) -> Any:
        nobody: dict[str, Any] = {"actor": None, "reason": None}
        match row:
            case results.JournalLine():
                return self._owns(row.account, row.date) and replace(
                    row, counterparty=None, **nobody
                )
            case results.HistoryLine():
                other = row.counterpart if row.cause in _WITH_A_CONTRACT else None
                is_own = self._owns(self._account, row.date)
                return is_own and replace(row, counterpart=other, **nobody)
            case results.AccountLine():
                return self._owns(row.account, row.start or date.min) and replace(row, **nobody)
            case results.PriceLine():
                return replace(row, **nobody)
            case results.ActionRecord():
                return replace(row, history=tuple(replace(step, **nobody) for step in row.history))
            case results.Due():
                own = tuple(c for c in row.corrections if self._owns(c.account, c.date))
                self._is_partial |= len(own) < len(row.corrections)
                return replace(row, corrections=own)
        return row

    def warnings(self, warnings: Iterable[Caution]) -> list[Caution]:
        kept = (w for w in warnings if w.code in _OWN_WARNINGS or w.code in _REWORDED)
        told = [Caution(_REWORDED.get(warning.code, warning), warning.code) for warning in kept]
        return list(dict.fromkeys(told)) + [_PARTIAL] * self._is_partial
