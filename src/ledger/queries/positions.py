"""Positions and open interest."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from itertools import starmap

from ...domain.actions.adjustment import sides
from ...domain.errors import Caution, ExdateError, quoted
from ...projections import holdings, registers
from ...results import Holding, OpenInterest, Rows
from .doubts import about_positions
from .view import View


def positions(view: View) -> Rows[Holding]:
    held = holdings.held(view.session, view.scope, view.as_of, view.known)
    return Rows(starmap(Holding, held), view.as_of, view.known, _warnings(view, held))


def _warnings(
    view: View, held: list[tuple[str, str, int]], on: date | None = None
) -> Iterator[Caution]:
    yield from about_positions(view, {code for _, code, _ in held}, on)
    if not (held or holdings.any_ever(view.session, view.scope, view.known)):
        no_match = "these filters match no position, open or closed. Names are case-sensitive."
        yield Caution(no_match, "no_match")


def open_interest(view: View, by: str) -> Rows[OpenInterest]:
    if by not in ("contract", "member"):
        raise ExdateError(f"by {quoted(by)} must be contract or member.", "invalid_argument")
    members = registers.members_on(view.session, view.day, view.known) if by == "member" else {}
    groups: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    held = holdings.held(view.session, view.scope, view.as_of, view.known)
    for account, code, quantity in held:
        groups[members[account].member if account in members else "", code][account] = quantity
    rows = []
    for (member, code), group in sorted(groups.items()):
        long, short = sides(group)
        rows.append(OpenInterest(member or None, code, long=long, short=short, net=long - short))
    warnings = list(_warnings(view, held, view.day))
    if by == "member" and any(row.member is None for row in rows):
        unplaced = "some accounts have no member on that date, and are shown together."
        warnings.insert(0, Caution(unplaced, "missing_member"))
    return Rows(rows, view.as_of, view.known, warnings)
