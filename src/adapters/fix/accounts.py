"""Finds the account of a trade's side or of a position, in its Account or among its parties."""

from collections import deque
from itertools import islice

from ...domain.errors import ExdateError, abbreviate_list, quoted
from ..files.layout import Hint, Layout, LayoutNeeded
from . import tags
from .message import Fields

# Values of PartyRole: CustomerAccount, PositionAccount and ClearingAccount.
_ACCOUNT_ROLES = ("24", "38", "83")
_MOST_CANDIDATES_LISTED = 8


class AccountReader:
    """Finds the account in a side or a position, and translates it to the ledger's name for it.

    A layout's `[columns] account` may say where to look: "1" for the Account field, a PartyRole
    such as "24", or a role and a PartyIDSource such as "24/C". Without it, Account is used, or else
    the one party whose role is an account's.
    """

    def __init__(self, layout: Layout) -> None:
        self._where_to_look = layout.columns.get("account")
        self._has_constant_account = "account" in layout.constants
        self._ledger_names = layout.words.get("account", {})
        # Each leg of a spread asks about the same parties, so the latest answers are kept.
        self._latest_candidates: deque[tuple[list[Fields], dict[str, str]]] = deque(maxlen=2)

    def read(self, fields: Fields, parties: list[Fields]) -> str | None:
        """Return the account as the ledger names it, or None if no single one is given.

        Several candidates are refused, unless the layout has a constant account for the caller to
        use in their place.
        """
        if self._where_to_look in (None, tags.ACCOUNT) and (name := fields.get(tags.ACCOUNT)):
            return self._ledger_names.get(name, name)
        candidates = self._candidate_parties(parties)
        names = set(candidates.values())
        if len(names) == 1:
            name = names.pop()
            return self._ledger_names.get(name, name)
        if names and not self._has_constant_account:
            first_candidates = islice(candidates.items(), _MOST_CANDIDATES_LISTED)
            listed = ", ".join(f"{key} is {quoted(name)}" for key, name in first_candidates)
            raise LayoutNeeded(
                f"more than one party could be its account: {listed}.",
                "ambiguous_value",
                Hint("columns", "account", next(iter(candidates)), f"party role/source: {listed}"),
            )
        return None

    def _candidate_parties(self, parties: list[Fields]) -> dict[str, str]:
        """Return the PartyID of each party that could be the account, by a key such as "24/C"."""
        for earlier_parties, earlier_candidates in self._latest_candidates:
            if earlier_parties is parties:
                return earlier_candidates
        candidates: dict[str, str] = {}
        self._latest_candidates.append((parties, candidates))
        repeats: dict[str, int] = {}
        for party in parties:
            role = party.get(tags.PARTY_ROLE)
            key = (
                f"{role}/{party[tags.PARTY_ID_SOURCE]}"
                if tags.PARTY_ID_SOURCE in party
                else str(role)
            )
            if self._where_to_look:
                is_candidate = self._where_to_look in (role, key)
            else:
                is_candidate = role in _ACCOUNT_ROLES
            if is_candidate and party.get(tags.PARTY_ID):
                # A second party with the same key is kept as "24/C+", and a third as "24/C++".
                repeats[key] = repeats.get(key, -1) + 1
                candidates[key + "+" * repeats[key]] = party[tags.PARTY_ID]
        return candidates


def no_account(parties: list[Fields], *, may_be_constant: bool = True) -> ExdateError:
    """Return the refusal of a report with no account. One with two sides cannot take a constant."""
    problem = f"it has no {tags.label(tags.ACCOUNT)}, and no party that is an account."
    hints = []
    if roles := sorted({party[tags.PARTY_ROLE] for party in parties if tags.PARTY_ROLE in party}):
        comment = f"the role of the party that is the account, one of: {abbreviate_list(roles)}"
        hints.append(Hint("columns", "account", "", comment))
    elif may_be_constant:
        hints.append(Hint("constants", "account", "", "the account that every message is for"))
    return LayoutNeeded(problem, "missing_field", *hints)
