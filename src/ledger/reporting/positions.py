"""Positions: as they are, as they changed, and as shares of the open interest."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from itertools import starmap

from ...adapters.store import log_search
from ...domain import contracts
from ...domain.controls.large_positions import large_shares, threshold
from ...domain.errors import ExdateError, LedgerWarning, quoted
from ...domain.facts.memberships import Membership
from ...domain.positions.book import PositionKey, book_of, sides
from ...domain.positions.movements import position_of
from ...results import Change, DetailedHolding, Holding, LargePosition, OpenInterest, Rows
from ..argument_types import DateLike, KnownAt
from ..view.answer_warnings import NO_MEMBER, warnings_about_positions
from ..view.no_match import warn_of_no_position
from ..view.query_context import Filters, QueryContext, level_of, query_context
from .amendments import warn_of_amended_facts

_Held = list[tuple[str, str, int]]  # Each is an account, a contract and a quantity.

_NO_HOLDER = ""  # The accounts that have no member are grouped under this name, which sorts first.
_PART_OF_HOLDER = LedgerWarning(
    "the filters leave out some of a holder's accounts, so its figures are only a part.",
    "part_of_holder",
)


def open_positions(query: QueryContext) -> Rows[Holding]:
    view = query.view
    held = view.positions.held(query.scope, query.as_of)
    return Rows(starmap(Holding, held), query.as_of, view.commit_number, _warnings(query, held))


def detailed_positions(query: QueryContext) -> Rows[DetailedHolding]:
    """Return the open positions, each with its parties and what its contract's code says.

    The parties are those of the query's day, which is also the day that its filters go by.
    """
    view = query.view
    held = view.positions.held(query.scope, query.as_of)
    memberships = view.memberships.on(query.day)
    rows = []
    for account, code, quantity in held:
        membership = memberships.get(account)
        contract = contracts.parse(code)
        rows.append(
            DetailedHolding(
                account,
                code,
                quantity,
                member=membership.member if membership else None,
                clearing_member=membership.clearing_member if membership else None,
                underlying=contract.underlying,
                expiry=contract.expiry,
                strike=contract.strike,
                option_type=contract.option_type,
            )
        )
    return Rows(rows, query.as_of, view.commit_number, _warnings(query, held))


def _warnings(
    query: QueryContext, held: _Held, default_day: date | None = None
) -> Iterator[LedgerWarning]:
    """Warn of what makes these holdings doubtful, and of filters that never matched a position.

    If the query has no date, `default_day` is the day on which a contract is judged to be expired.
    """
    yield from warnings_about_positions(query, {code for _, code, _ in held}, default_day)
    if not held:
        yield from warn_of_no_position(query.view, query.names)


def open_interest(query: QueryContext, by: str) -> Rows[OpenInterest]:
    """Add up the longs and the shorts in each contract, or in each member's part of each."""
    if by not in ("contract", "member"):
        raise ExdateError(f"by {quoted(by)} must be contract or member.", "invalid_argument")
    view = query.view
    memberships = view.memberships.on(query.day) if by == "member" else {}
    held = view.positions.held(query.scope, query.as_of)

    groups: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    for account, code, quantity in held:
        member = memberships[account].member if account in memberships else _NO_HOLDER
        groups[member, code][account] = quantity
    rows = []
    for (member, code), quantities in sorted(groups.items()):
        long, short = sides(quantities)
        rows.append(OpenInterest(member or None, code, long=long, short=short, net=long - short))

    warnings = list(_warnings(query, held, query.day))
    if by == "member" and any(row.member is None for row in rows):
        warnings.insert(0, NO_MEMBER)
    return Rows(rows, query.as_of, view.commit_number, warnings)


def changes_since(
    query: QueryContext, since: KnownAt, as_of: DateLike | None, filters: Filters
) -> Rows[Change]:
    """Return the positions that differ between the query's commit and an earlier one.

    `as_of` and `filters` are the query's own arguments. They are resolved again at the earlier
    commit, because a member may have had other accounts then.
    """
    view = query.view
    earlier = query_context(view.log, since, as_of, filters)
    earlier_commit = earlier.view.commit_number
    if earlier_commit > view.commit_number:
        raise ExdateError(
            f"since is commit {earlier_commit}, which is after commit {view.commit_number}.",
            "invalid_argument",
        )
    before, after = _quantities_to_compare(earlier, query)
    rows = [
        Change(*key, before[key], after[key])
        for key in sorted(before.keys() | after.keys())
        if before[key] != after[key]
    ]
    held = [(row.account, row.contract, row.after) for row in rows if row.after]
    warnings = [*_warnings(query, held), *warn_of_amended_facts(view, earlier_commit)]
    return Rows(rows, query.as_of, view.commit_number, warnings)


def _quantities_to_compare(
    earlier: QueryContext, later: QueryContext
) -> tuple[Counter[PositionKey], Counter[PositionKey]]:
    if earlier.scope != later.scope:
        return (
            earlier.view.positions.quantities(earlier.scope, earlier.as_of),
            later.view.positions.quantities(later.scope, later.as_of),
        )
    # With the same accounts in scope, only a position with an event in between can differ.
    log = later.view.log
    streams = log_search.streams_between(
        log.session, log.last_id(earlier.view.commit_number), log.last_id(later.view.commit_number)
    )
    moved = [key for key in map(position_of, streams) if key and later.scope.includes(*key)]
    return (
        earlier.view.positions.quantities_for(moved, later.as_of),
        later.view.positions.quantities_for(moved, later.as_of),
    )


def large_positions(query: QueryContext, percent: object, by: str) -> Rows[LargePosition]:
    """Return each holder whose net position is at least `percent` of a contract's open interest."""
    view = query.view
    level = level_of(by)
    least_percent = threshold(percent)
    memberships = {} if level == "account" else view.memberships.on(query.day)

    # The open interest is that of all accounts, whichever of them the filters show.
    held_by_all = view.positions.held(replace(query.scope, accounts=None), query.as_of)
    shown = [row for row in held_by_all if query.scope.includes(row[0], row[1])]
    book = book_of(held_by_all)
    holders_by_contract = _group_by_contract_and_holder(shown, level, memberships)
    rows = [
        LargePosition(
            holder=large.holder or None,
            contract=code,
            quantity=large.long - large.short,
            open_interest=large.open_interest,
            share=large.percent,
            long=large.long,
            short=large.short,
        )
        for code, holders in holders_by_contract.items()
        for large in large_shares(book[code], holders, least_percent)
    ]
    rows.sort(key=lambda row: (row.contract, -abs(row.quantity), row.holder or _NO_HOLDER))

    all_holders = {holder for holders in holders_by_contract.values() for holder in holders}
    warnings = [
        *_warn_of_incomplete_holders(query, all_holders, level, memberships),
        *_warnings(query, shown, query.day),
    ]
    return Rows(rows, query.as_of, view.commit_number, warnings)


def _group_by_contract_and_holder(
    held: _Held, level: str, memberships: Mapping[str, Membership]
) -> dict[str, dict[str, dict[str, int]]]:
    """Return the quantities by contract, then by holder at a level, and then by account."""
    groups: dict[str, dict[str, dict[str, int]]] = defaultdict(lambda: defaultdict(dict))
    for account, code, quantity in held:
        if level == "account":
            holder = account
        elif account in memberships:
            holder = getattr(memberships[account], level)
        else:
            holder = _NO_HOLDER
        groups[code][holder][account] = quantity
    return groups


def _warn_of_incomplete_holders(
    query: QueryContext, holders: set[str], level: str, memberships: Mapping[str, Membership]
) -> Iterator[LedgerWarning]:
    if _NO_HOLDER in holders:
        yield NO_MEMBER
    if accounts_shown := query.scope.accounts:
        holders_of_other_accounts = {
            getattr(membership, level)
            for account, membership in memberships.items()
            if account not in accounts_shown
        }
        if holders & holders_of_other_accounts:
            yield _PART_OF_HOLDER
