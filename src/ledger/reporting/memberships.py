"""The memberships that the ledger holds, and who recorded them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache

from ...domain.errors import LedgerWarning, abbreviate_list
from ...domain.facts.memberships import Membership, Memberships
from ...results import AccountLine, Rows
from ..view.answer_warnings import warnings_about_positions
from ..view.no_match import warn_of_no_match
from ..view.query_context import QueryContext, checked_names


def list_memberships(query: QueryContext, names: Mapping[str, str | None]) -> Rows[AccountLine]:
    """Return all the memberships or, if the query has a date, those in force on it.

    `names` gives the `account`, `member` and `clearing_member` that they must have. None is any.
    """
    view = query.view
    wanted = checked_names(names)
    recorded_in = view.memberships.with_commits()  # Maps each membership to its commit's number.
    memberships = Memberships(recorded_in)
    matching = [membership for membership in recorded_in if _has_names(membership, wanted)]

    seal_of = cache(view.log.seal)
    lines = []
    for membership in matching:
        if query.as_of and memberships.on(membership.account, query.as_of) != membership:
            continue
        commit_number = recorded_in[membership]
        seal = seal_of(commit_number)
        lines.append(
            AccountLine(
                account=membership.account,
                member=membership.member,
                clearing_member=membership.clearing_member,
                start=membership.start,
                end=memberships.last_day(membership),
                commit=commit_number,
                time=seal.time,
                actor=seal.actor,
                reason=seal.reason,
            )
        )

    # With no date and no contracts, this warns only of read tables that need to be rebuilt.
    warnings = list(warnings_about_positions(replace(query, as_of=None), contracts=()))
    if not wanted:
        warnings += _warn_of_holders_with_no_member(query, {line.account for line in lines})
    elif not matching:
        warnings += warn_of_no_match(view, wanted, "membership")
    return Rows(lines, query.as_of, view.commit_number, warnings)


def _has_names(membership: Membership, names: Mapping[str, str]) -> bool:
    return all(getattr(membership, role) == name for role, name in names.items())


def _warn_of_holders_with_no_member(
    query: QueryContext, accounts_with_a_member: set[str]
) -> Iterator[LedgerWarning]:
    holders = {account for account, _, _ in query.view.positions.held(query.scope, query.as_of)}
    if without_a_member := sorted(holders - accounts_with_a_member):
        yield LedgerWarning(
            f"these hold positions, and have no member: {abbreviate_list(without_a_member)}.",
            "missing_member",
        )
