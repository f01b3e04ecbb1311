"""The advisory `new_party`: an account moves to a member or a clearing member that has no other.

A mistyped name, such as CM22 for CM2, makes a new party, and the account's dues then go to it. An
account's first membership is no move, so filling a new ledger draws no advisory.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from difflib import get_close_matches
from itertools import pairwise
from typing import NamedTuple

from ..errors import abbreviate_list, quoted
from ..facts.memberships import Membership
from .finding import Finding, make_finding

_ROLES = ("member", "clearing_member")


class AccountMove(NamedTuple):
    """Two memberships of one account. The new one follows the old one, or was amended from it."""

    old: Membership
    new: Membership


def dated_moves(by_account_and_start: Iterable[Membership]) -> Iterator[AccountMove]:
    """Yield each membership that follows another of the same account, with that other one."""
    for old, new in pairwise(by_account_and_start):
        if old.account == new.account:
            yield AccountMove(old, new)


def new_parties(
    day: date, moves: Sequence[AccountMove], before_the_moves: Sequence[Membership]
) -> Iterator[Finding]:
    """Advise of each party that has no account but those that moved to it on this day.

    The accounts that move together do not vouch for each other. So if all of a member's accounts
    are ported to a mistyped name, there is one advisory, which names them all.

    Args:
        before_the_moves: The membership that each account had.
    """
    for role in _ROLES:
        known_names = {getattr(membership, role) for membership in before_the_moves}
        accounts_by_new_name = defaultdict(set)
        for old, new in moves:
            name = getattr(new, role)
            if name != getattr(old, role) and name not in known_names:
                accounts_by_new_name[name].add(new.account)
        for name, accounts in sorted(accounts_by_new_name.items()):
            yield _new_party(day, role, name, sorted(accounts), known_names)


def _new_party(
    day: date, role: str, name: str, accounts: Sequence[str], known_names: Iterable[str]
) -> Finding:
    verb = "moves" if len(accounts) == 1 else "move"
    nearest = get_close_matches(name, sorted(known_names), n=1)
    suggestion = f" Did you mean {nearest[0]}?" if nearest else ""
    return make_finding(
        "new_party",
        f"{abbreviate_list(accounts)} {verb} on {day} to the {role.replace('_', ' ')} "
        f"{quoted(name)}, which has no other account.{suggestion}",
        "Correct the row with import --amend.",
        frozen_id_parts=(role, name, *accounts),
        date=day,
        accounts=accounts,
    )
