"""Positions: as they are, as they changed, and as parts of the open interest."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import starmap

from ...adapters.store import search
from ...domain.controls.large_positions import large_shares, threshold
from ...domain.errors import ExdateError, LedgerWarning, quoted
from ...domain.positions.book import book_of, sides
from ...domain.positions.movements import position_of
from ...projections.by_session import memberships
from ...projections.by_session import positions as projections_positions
from ...results import Change, Holding, LargePosition, OpenInterest, Rows
from ..view.answer_warnings import NO_MATCH, NO_MEMBER, warnings_about_positions
from ..view.query_context import QueryContext, level_of


def positions(view: QueryContext) -> Rows[Holding]:
    held = projections_positions.held(view.session, view.scope, view.as_of, view.known)
    return Rows(starmap(Holding, held), view.as_of, view.known, _warnings(view, held))


def _warnings(
    view: QueryContext, held: list[tuple[str, str, int]], on: date | None = None
) -> Iterator[LedgerWarning]:
    yield from warnings_about_positions(view, {code for _, code, _ in held}, on)
    if not (held or projections_positions.any_ever(view.session, view.scope, view.known)):
        yield NO_MATCH


def open_interest(view: QueryContext, by: str) -> Rows[OpenInterest]:
    if by not in ("contract", "member"):
        raise ExdateError(f"by {quoted(by)} must be contract or member.", "invalid_argument")
    members = memberships.members_on(view.session, view.day, view.known) if by == "member" else {}
    groups: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    held = projections_positions.held(view.session, view.scope, view.as_of, view.known)
    for account, code, quantity in held:
        groups[members[account].member if account in members else "", code][account] = quantity
    rows = []
    for (member, code), group in sorted(groups.items()):
        long, short = sides(group)
        rows.append(OpenInterest(member or None, code, long=long, short=short, net=long - short))
    warnings = list(_warnings(view, held, view.day))
    if by == "member" and any(row.member is None for row in rows):
        warnings.insert(0, NO_MEMBER)
    return Rows(rows, view.as_of, view.known, warnings)


def changes(earlier: QueryContext, view: QueryContext) -> Rows[Change]:
    """The difference between two answers of `positions`. A member's accounts may differ too."""
    log, session = view.log, view.session
    if earlier.known > view.known:
        raise ExdateError(
            f"since is commit {earlier.known}, which is after commit {view.known}.",
            "invalid_argument",
        )
    if earlier.scope == view.scope:
        streams = search.streams_between(
            session, log.last_id(earlier.known), log.last_id(view.known)
        )
        moved = [key for key in map(position_of, streams) if key and view.scope.includes(*key)]
        before, after = (
            projections_positions.quantities_for(session, moved, view.as_of, v.known)
            for v in (earlier, view)
        )
    else:
        before, after = (
            projections_positions.quantities(session, v.scope, v.as_of, v.known)
            for v in (earlier, view)
        )
    keys = sorted(before.keys() | after.keys())
    rows = [Change(*key, before[key], after[key]) for key in keys if before[key] != after[key]]
    held = [(row.account, row.contract, row.after) for row in rows if row.after]
    return Rows(rows, view.as_of, view.known, _warnings(view, held))


def large_positions(view: QueryContext, share: object, by: str) -> Rows[LargePosition]:
    level, least = level_of(by), threshold(share)
    members = (
        memberships.members_on(view.session, view.day, view.known) if level != "account" else {}
    )
    held = projections_positions.held(
        view.session, replace(view.scope, accounts=None), view.as_of, view.known
    )
    shown = [row for row in held if view.scope.includes(*row[:2])]
    groups: dict[str, dict[str, dict[str, int]]] = defaultdict(lambda: defaultdict(dict))
    for account, code, quantity in shown:
        holder = account if level == "account" else getattr(members.get(account), level, "")
        groups[code][holder][account] = quantity
    book = book_of(held)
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
        for code, its in groups.items()
        for large in large_shares(book[code], its, least)
    ]
    rows.sort(key=lambda row: (row.contract, -abs(row.quantity), row.holder or ""))
    holders, counted = {holder for its in groups.values() for holder in its}, view.scope.accounts
    warnings = [NO_MEMBER] if "" in holders else []
    if counted and any(
        getattr(m, level) in holders and a not in counted for a, m in members.items()
    ):
        part = "the filters leave out some of a holder's accounts, so its figures are only a part."
        warnings.append(LedgerWarning(part, "part_of_holder"))
    return Rows(rows, view.as_of, view.known, [*warnings, *_warnings(view, shown, view.day)])
