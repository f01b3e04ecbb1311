"""The warning `no_match` for a member's token, worked out only from what that token may see.

The ledger's own warning cannot be passed on. It comes only for a name that the ledger lacks, so its
absence would tell a member that someone else's account or trade exists. Here, another member's name
and a name that nobody has give the same warning.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from ..domain.contracts import underlying_code
from ..domain.errors import LedgerWarning
from ..ledger.ledger import Ledger
from ..presentation.record_wording import where_to_find

_NAME_FILTERS = ("account", "member", "clearing_member", "underlying", "contract", "id")
"""The arguments of a query that give a name, which may be mistyped."""


@dataclass(frozen=True)
class NamesKnownToMember:
    """The names that one member can see, at one commit.

    Attributes:
        member_filter: The token's member, its clearing member, or both.
        owns: Tells whether an account is the member's on a date, as known now.
    """

    ledger: Ledger
    commit_number: int
    member_filter: Mapping[str, Any]
    owns: Callable[[str, date], bool]

    def warnings(self, arguments: Mapping[str, Any]) -> list[LedgerWarning]:
        """Return the warnings for a query that was asked with these arguments, and had no rows."""
        warnings = []
        for filter_name in _NAME_FILTERS:
            name = arguments.get(filter_name)
            if name is None or filter_name in self.member_filter:
                continue
            if self._is_known(filter_name, name):
                continue
            own_facts = self._own_facts_with_id(name) if filter_name == "id" else []
            warnings += own_facts or [_unknown_to_member(filter_name)]
        return warnings

    def _is_known(self, filter_name: str, name: str) -> bool:
        named: dict[str, Any] = {filter_name: name}
        if filter_name in ("account", "member", "clearing_member"):
            return bool(self.ledger.accounts(**named, **self.member_filter))
        return self._is_public(filter_name, name) or self._is_in_own_journal(named)

    def _is_public(self, filter_name: str, name: str) -> bool:
        """Tell whether a price or an action has a name. Every member may see those."""
        known_at = self.commit_number
        if filter_name == "contract":
            return bool(self.ledger.prices(contract=name, known_at=known_at))
        actions = self.ledger.actions(known_at=known_at)
        if filter_name == "id":
            return any(record.id == name.strip() for record in actions)
        underlying = underlying_code(name, filter_name)
        if any(record.underlying == underlying for record in actions):
            return True
        return bool(self.ledger.prices(underlying=name, known_at=known_at))

    def _is_in_own_journal(self, named: Mapping[str, Any]) -> bool:
        lines = self.ledger.journal(known_at=self.commit_number, **named, **self.member_filter)
        return any(self.owns(line.account, line.date) for line in lines)

    def _own_facts_with_id(self, id: str) -> list[LedgerWarning]:
        facts = self.ledger.find_facts(id.strip(), known_at=self.commit_number)
        return [where_to_find(fact) for fact in facts if self.owns(fact.account, fact.date)]


def _unknown_to_member(filter_name: str) -> LedgerWarning:
    noun = filter_name.replace("_", " ")
    return LedgerWarning(
        f"nothing that this token can see has that {noun}. Names are case-sensitive.", "no_match"
    )
