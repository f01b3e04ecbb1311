"""Positions, open interest, and the state of the log."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from itertools import starmap

from ..adapters.store.log import Log
from ..adapters.store.schema import GENESIS
from ..domain.adjustment import sides
from ..domain.commits import Sealed
from ..domain.errors import ExdateError, quoted
from ..domain.streams import Event
from ..projections import actions, holdings, registers
from ..results import Commit, Holding, OpenInterest, Rows, Status
from .pending import unapplied
from .view import View, view_of


def positions(view: View) -> Rows[Holding]:
    held = holdings.held(view.session, view.scope, view.as_of, view.known)
    return Rows(starmap(Holding, held), view.as_of, view.known, _warnings(view, held))


def _warnings(view: View, held: list[tuple[str, str, int]]) -> Iterable[str]:
    if held:
        return unapplied(view.log, view.known, view.as_of, (code for _, code, _ in held))
    if holdings.any_ever(view.session, view.scope, view.known):
        return []
    return ["these filters match no position, open or closed. Names are case-sensitive."]


def open_interest(view: View, by: str) -> Rows[OpenInterest]:
    if by not in ("contract", "member"):
        raise ExdateError(f"by {quoted(by)} must be contract or member.")
    members = registers.members_on(view.session, view.as_of, view.known) if by == "member" else {}
    groups: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    held = holdings.held(view.session, view.scope, view.as_of, view.known)
    for account, code, quantity in held:
        groups[members[account].member if account in members else "", code][account] = quantity
    rows = [
        OpenInterest(member or None, code, *sides(group), sum(group.values()))
        for (member, code), group in sorted(groups.items())
    ]
    unplaced = by == "member" and any(row.member is None for row in rows)
    warnings = ["some accounts have no member on that date, and are shown together."] * unplaced
    return Rows(rows, view.as_of, view.known, [*warnings, *_warnings(view, held)])


def status(view: View) -> Status:
    session, known = view.session, view.known
    seal = view.log.seal(known) if known else None
    _, through = registers.expired_through(session, known)
    return Status(
        commit=known,
        hash=seal.hash if seal else GENESIS,
        time=seal.time if seal else None,
        format_version=view.log.head.format,
        open_positions=len(holdings.held(session, view.scope, None, known)),
        not_applied=tuple(a.id for a in actions.listed(session, known) if not a.is_applied),
        expired_through=None if through == date.min else through,
    )


def commits(view: View, limit: int) -> Rows[Commit]:
    numbers = range(max(view.known - _checked(limit), 0) + 1, view.known + 1)
    return Rows((_commit(view.log.seal(number), []) for number in numbers), None, view.known)


def feed(log: Log, after: int, limit: int) -> list[Commit]:
    after = view_of(log, after).known
    whole, events = [], list[Event]()
    for event in log.events(after, min(after + _checked(limit), log.head.commit)):
        if isinstance(event, Sealed):
            whole.append(_commit(event, events))
            events = []
        else:
            events.append(event)
    return whole


def _checked(limit: int) -> int:
    if type(limit) is not int or limit < 1:
        raise ExdateError(f"limit {quoted(limit)} must be 1 or more.")
    return limit


def _commit(s: Sealed, events: list[Event]) -> Commit:
    return Commit(s.version, s.time, s.actor, s.reason, s.command, s.files, s.hash, tuple(events))
