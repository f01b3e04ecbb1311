"""Where the cells of a table lead: from a name to its page, and from a figure to its cause."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from ...domain.controls.finding import CANNOT_BE_ACKNOWLEDGED
from ...domain.governance.approvals import is_own
from ...domain.positions.entries import KIND_OF
from ...domain.positions.movements import ADJUSTMENTS, Reversed
from ...results import ActionRecord, Due, DueLine, Finding, MoneyMoved, Proposal

Hyperlink = Callable[..., str | None]
"""Takes a page's name and parameters, and returns its URL, or None if the caller may not see it."""

# A movement's cause says what its `reference` is the id of: an entry, such as a trade or a
# transfer, or a corporate action.
_CAUSES_OF_AN_ENTRY = {cause.verb for cause in KIND_OF}
_CAUSES_OF_AN_ACTION = {cause.verb for cause in (*ADJUSTMENTS, Reversed)}


@dataclass(frozen=True)
class CellLinks:
    """The links of one page's cells. They keep the date and commit that the page was asked with."""

    link: Hyperlink
    known_at: str | None
    as_of: str | None
    party: Mapping[str, str]  # The page's filters `member` and `clearing_member`, if it has any.
    caller_name: str
    shows_a_dry_run: bool = False

    def url_for(self, field: str, value: Any, row: Any) -> str | None:
        """Return where one cell leads, or None if it leads nowhere that the caller may go."""
        if value is None:
            return None
        if field in ("commit", "undone_by", "decided_in"):
            return self.link("commit", number=value) or self._members_link_to_commit(value, row)
        return self._link_to_explanation(field, row) or self._link_to_named_thing(field, value, row)

    def _members_link_to_commit(self, commit_number: int, row: Any) -> str | None:
        """Link to what a member may see of a commit: its correction, or else its movements."""
        match row:
            case MoneyMoved() | DueLine(cause="correction"):
                return self._link_to_correction(row)
            case _ if hasattr(row, "cause"):  # It is a movement. A fee's commit may have none.
                return self.link("journal", commit=commit_number)
        return None

    def _link_to_correction(self, row: MoneyMoved | DueLine) -> str | None:
        """A correction never changes, so its link needs no `known_at`."""
        if self.shows_a_dry_run:  # The correction is not made yet, so it has no page.
            return None
        return self.link("correction", date=row.date, account=row.account, commit=row.commit)

    def _link_to_named_thing(self, field: str, value: Any, row: Any) -> str | None:
        link = self.link
        cause = getattr(row, "cause", None)
        # The movements of a reversed early expiry have its date as their reference.
        is_of_an_expiry = cause == Reversed.verb and value == str(getattr(row, "date", ""))
        names_an_action = (
            field in ("action", "replaces", "replaced_by")
            or (field == "id" and isinstance(row, ActionRecord))
            or (field == "reference" and cause in _CAUSES_OF_AN_ACTION and not is_of_an_expiry)
        )
        if names_an_action:
            return link("action", id=value, known_at=self.known_at)
        if field == "reference" and cause in _CAUSES_OF_AN_ENTRY:
            return link("journal", id=value, known_at=self.known_at)

        clocks = {"as_of": self.as_of, "known_at": self.known_at}
        if field in ("account", "member", "clearing_member", "counterparty"):
            role = "account" if field == "counterparty" else field
            return link("positions", **{role: value}, **clocks)
        if field == "contract" and (account := getattr(row, "account", None)):
            return link("history", account=account, contract=value, **clocks)
        return None

    def _link_to_explanation(self, field: str, row: Any) -> str | None:
        """Link a figure or a finding to the page that explains it, or to the form that acts on it.

        A form acts on the ledger as it is now, so its link drops `known_at`.
        """
        link = partial(self.link, known_at=self.known_at)
        match field, row:
            case "due", Due(account=str()):  # `str()` matches a field that is not None.
                # With a filter by party, the row is only that party's part of the account's due.
                return link("explain", date=row.date, account=row.account, **self.party)
            case "due", Due():
                party = {"member": row.member, "clearing_member": row.clearing_member}
                return link("statement", date=row.date, **party)
            case "amount", MoneyMoved() | DueLine(cause="correction"):
                return self._link_to_correction(row)
            case "correction", Due(corrections=[first, *others]):
                if all(_is_same_correction(first, other) for other in others):
                    return self._link_to_correction(first)
                return self._link_to_explanation("due", row)
            case "date", Due() | MoneyMoved() | DueLine(cause="correction"):
                return link("day", date=row.date)
            case "ex_date", ActionRecord():
                return link("day", date=row.ex_date)
            case "id", Finding(acknowledged_in=None) if row.code not in CANNOT_BE_ACKNOWLEDGED:
                return link("acknowledge", ids=row.id, known_at=None)
            case "code", Finding(reference=str()):
                return link("journal", id=row.reference)
            case "code", Finding(action=str()):
                return link("action", id=row.action)
            case "code", Finding(code="missing_rate"):
                return link("rates", to=row.date)
            case "code", Finding() if "price" in row.code or "size" in row.code:
                # Such as `missing_price` or `size_conflict`. A size is recorded with a price.
                return link("prices", contract=row.contract, to=row.date)
            case "code", Finding():
                filters = {"contract": row.contract, "underlying": row.underlying}
                return link("end-of-day", date=row.date, **filters)
            case "proposal", Proposal(status="waiting") if not is_own(row.actor, self.caller_name):
                return link("approve", proposal=row.proposal, known_at=None)
            case "proposal" | "lines", Proposal():
                return link("proposal", number=row.proposal)
        return None


def _is_same_correction(one: MoneyMoved, other: MoneyMoved) -> bool:
    """One correction has an item for each figure that its commit changed in an account's day."""
    return (one.commit, one.date, one.account) == (other.commit, other.date, other.account)
