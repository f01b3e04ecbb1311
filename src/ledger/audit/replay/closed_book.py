"""Reading the positions that a close paid for, out of the very bytes that are checked.

A contract is *live* at a close unless it had been expired by the business day before. Only the
movements in live contracts are decoded. They come from an unbroken run of commits that ends in the
close, and from the earlier commits that hold a long-lived position: see `expiry_history`.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date

from ....adapters.store import log_search
from ....adapters.store.mapper import MAPPER
from ....domain.actions.kinds import ExpiryChange
from ....domain.closing import DayClosed
from ....domain.contracts import EVERY_UNDERLYING, parse, stamp
from ....domain.errors import DamageError, quoted
from ....domain.positions.book import PositionKey
from ....domain.positions.movements import Correction, Leg, Movement, Reopened
from ....domain.valuation.variation import Marks, PositionDay
from . import stored_lines
from .action_index import IndexedAction
from .checked_commits import CheckedCommits
from .expiry_history import ExpiryHistory, ids_of_movements_before


class ClosedBook:
    """What each account held at the previous close, and the movements since. Fill it with `add`."""

    def __init__(self, close: DayClosed) -> None:
        self._previous = close.previous
        self._opening: Counter[PositionKey] = Counter()
        self._days_legs: dict[PositionKey, dict[int, Leg]] = defaultdict(dict)  # By version.
        self._reopenings: dict[tuple[PositionKey, int], Movement] = {}  # Also by version.

    def add(self, movement: Movement) -> None:
        """Take in a movement that is dated up to the day. A position's must come in their order."""
        leg = movement.leg
        key = (leg.account, leg.contract)
        if leg.date <= self._previous:
            self._opening[key] += leg.quantity
        elif isinstance(movement, Correction):  # It has the date of the movement that it undoes.
            self._days_legs[key].pop(movement.undoes, None)
        else:
            self._days_legs[key][movement.version] = leg
        if isinstance(movement, Reopened):
            self._reopenings[key, movement.version] = movement
        elif isinstance(movement, Correction):
            self._reopenings.pop((key, movement.undoes), None)

    def contracts(self) -> set[str]:
        """Return the contracts that were held at the previous close, or have moved since."""
        return {code for _, code in self._positions()}

    def reopenings(self) -> list[Movement]:
        """Return the current movements by which actions reopened positions, whatever their day."""
        return list(self._reopenings.values())

    def position_days(self, marks: Mapping[str, Marks]) -> Iterator[PositionDay]:
        """Yield each position's day, by account and then by contract."""
        for key in sorted(self._positions()):
            account, code = key
            opening = self._opening[key]
            legs = list(self._days_legs[key].values()) if key in self._days_legs else []
            closing = opening + sum(leg.quantity for leg in legs)
            yield PositionDay(account, code, opening, closing, legs, marks[code])

    def _positions(self) -> set[PositionKey]:
        held = {key for key, quantity in self._opening.items() if quantity}
        return held | {key for key, legs in self._days_legs.items() if legs}


def read_closed_book(
    commits: CheckedCommits,
    close: DayClosed,
    close_commit: int,
    previous_close_id: int | None,
    actions: Iterable[IndexedAction],
) -> ClosedBook:
    """Read the book as it was known at a close, or raise `DamageError`.

    The run of commits goes back at least to the previous close, whose row has `previous_close_id`.
    """
    log = commits.log
    last_id = log.last_id(close_commit)
    expiries = ExpiryHistory(log, last_id)
    if expiries.row_in_force:
        commits.check_commit_holding(expiries.row_in_force)  # It decides what is live.
    last_dead_expiry = min(expiries.expired_through, close.previous)
    prefixes = _prefixes_to_read(commits, last_dead_expiry, actions)

    # A code may end at its underlying, so the index is searched without the space. That may find
    # a few other contracts too, which `_movements_in` leaves out.
    searches = [prefix.removesuffix(" ") for prefix in prefixes]
    first_ids = (log_search.first_opening(log.session, search) for search in searches)
    first_opening = min(filter(None, first_ids), default=last_id)
    # The run starts after the last expiry, or at the first live position if that came later.
    first_recent_id = max(first_opening, expiries.first_recent_id(close.date))
    first_id = min(first_recent_id, previous_close_id or 1)
    first_commit, _ = log_search.commit_holding(log.session, first_id)
    runs = [(first_commit, close_commit)]
    start_of_the_run = log.last_id(first_commit - 1) + 1
    has_long_lived_position = first_opening < start_of_the_run
    if has_long_lived_position:
        earlier_ids = ids_of_movements_before(log, searches, start_of_the_run)
        earlier_runs = _as_runs(log_search.commits_holding(log.session, earlier_ids))
        runs = [*earlier_runs, *runs]

    book = ClosedBook(close)
    texts = (text for first, last in runs for text in commits.text_of_run(first, last))
    for movement in _movements_in(texts, prefixes, close.date):
        book.add(movement)
    return book


def _prefixes_to_read(
    commits: CheckedCommits, last_dead_expiry: date, actions: Iterable[IndexedAction]
) -> set[str]:
    """Return the prefixes of the live contracts' codes, and of those that they were moved from.

    A prefix is a whole expiry, as in "15JUN22 ", or one underlying in it, as in "15JUN22 AGL ".

    A contract that was moved to another expiry passes its size on, even after its own has passed.
    So does one on an earlier name of that underlying. Each prefix ends in a space, so that the
    prefix of AG does not match the contracts on AGL.
    """
    held_expiries = {parse(code).expiry for code in log_search.expiries(commits.log.session)}
    expiries = {expiry for expiry in held_expiries if expiry > last_dead_expiry}
    prefixes = {f"{stamp(expiry)} " for expiry in expiries}

    applied = [action for action in actions if action.is_applied]
    changes = [action for action in applied if action.kind == ExpiryChange.kind]
    # The latest comes first, because it may move contracts that an earlier one had moved.
    changes.sort(key=lambda action: (action.ex_date, action.rows[-1].id), reverse=True)
    for change in changes:
        terms = change.rows[-1].state
        old_expiry = stored_lines.date_field(terms, "expiry")
        if stored_lines.date_field(terms, "new_expiry") in expiries and old_expiry in held_expiries:
            expiries.add(old_expiry)
            if change.underlying == EVERY_UNDERLYING:
                prefixes.add(f"{stamp(old_expiry)} ")
            else:
                names = _with_predecessors(change.underlying, applied)
                prefixes |= {f"{stamp(old_expiry)} {name} " for name in names}
    return prefixes


def _with_predecessors(underlying: str, applied: Iterable[IndexedAction]) -> set[str]:
    """Return an underlying, and each from which one or more actions moved positions into it."""
    sources_by_target = defaultdict(set)
    for action in applied:
        if target := stored_lines.text_field(action.rows[-1].state, "into"):
            sources_by_target[target].add(action.underlying)
    found = {underlying}
    waiting = [underlying]
    while waiting:
        new_sources = sources_by_target[waiting.pop()] - found
        found |= new_sources
        waiting += new_sources
    return found


def _as_runs(commit_numbers: Iterable[int]) -> list[tuple[int, int]]:
    """Join rising numbers that follow one another: 2, 3, 4 and 9 give (2, 4) and (9, 9)."""
    runs: list[tuple[int, int]] = []
    for number in commit_numbers:
        if runs and runs[-1][1] == number - 1:
            runs[-1] = (runs[-1][0], number)
        else:
            runs.append((number, number))
    return runs


def _movements_in(
    texts: Iterable[bytes], code_prefixes: Iterable[str], day: date
) -> Iterator[Movement]:
    """Yield the movements up to a day in some contracts. No position may skip a version."""
    prefixes = tuple(prefix.encode() for prefix in code_prefixes)
    last_date = day.isoformat().encode()
    versions: dict[str, int] = {}
    for text in texts:
        for line in text.split(b"\n"):
            if not line.startswith(stored_lines.POSITION_LINE):
                continue
            # With the space, the whole code "15JUN22 AGL" has the prefix "15JUN22 AGL " too.
            code_and_space = stored_lines.contract_of_position(line) + b" "
            if not code_and_space.startswith(prefixes):
                continue
            stream, version, topic, state = stored_lines.split_line(line)
            if version != versions.get(stream, 0) + 1:
                raise DamageError(
                    f"version {version} of {quoted(stream)} does not follow the one before."
                )
            versions[stream] = version
            if stored_lines.date_of_record(state) <= last_date:
                event = MAPPER.decode(stream, version, topic, state)
                if not isinstance(event, Movement):
                    raise DamageError(f"version {version} of {quoted(stream)} is no movement.")
                yield event
