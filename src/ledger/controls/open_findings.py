"""The findings that stand, on whichever days they arose.

A close records what stood, and each later write records the closed days and shares that it reached.
Only those are judged again, so the work does not grow with the ledger's age.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from datetime import date, datetime
from functools import partial

from ...adapters.store.log import Log
from ...domain.calendar import ONE_DAY, Calendar
from ...domain.closing import ClosedDaysCorrected, corrections_after
from ...domain.contracts import parse
from ...domain.controls import book_rules, breaks, completeness_rules
from ...domain.controls.breaks import StatementRecorded, statements_of
from ...domain.controls.business_day import BusinessDay
from ...domain.controls.finding import Finding, FindingAcknowledged, in_order, stream_of
from ...domain.positions import book as positions_book
from ...projections.by_session import controls, positions
from ...projections.by_session.closes import CloseRow
from ...projections.scope import Scope
from ..view.by_log.calendar import closes
from ..view.by_log.dues import close_event, left_unknown
from ..view.by_log.valuation import marks_of
from .check_day import check_day, check_opening_balances

Subjects = dict[date, set[str | None]]
"""The shares to judge on each closed day. None stands for all."""

_OF_THE_BOOK = ("action_not_applied", "closed_series_held", "duplicate_action", "not_expired")


def open_findings(
    log: Log,
    known: int,
    calendar: Calendar,
    day: date,
    *,
    through: date,
    now: datetime,
    closing: bool = False,
    acknowledged_too: bool = False,
    see: Callable[[BusinessDay], None] = lambda _: None,
) -> Iterator[Finding]:
    """On a day, with what stands from closed days and statements up to `through`."""
    judged = partial(check_day, log, known, calendar)
    yield from judged(day, and_the_book=True, closing=closing, see=see)
    closed, subjects = closes(log, known), Subjects()
    if closed:
        last_open = min(day - ONE_DAY, calendar.market.date_of(now))
        for earlier in calendar.between(closed[-1].date + ONE_DAY, last_open):
            yield from judged(earlier)
        subjects = _subjects(log, known, closed, acknowledged_too=acknowledged_too)
    first = closed[0].date if closed else day
    if first <= day and (first == day or subjects.keys() & {first, calendar.before(first)}):
        yield from check_opening_balances(log, known, calendar, first)
    for earlier, shares in sorted(subjects.items()):
        if earlier in calendar.closed and day != earlier <= through:
            some = set(filter(None, shares))
            for its in judged(earlier, only=None if None in shares else some):
                yield replace(its, stops_close=False)
    for dated, (version, commit) in sorted(statement_days(log, known).items()):
        is_new = not closed or commit > closed[-1].commit or dated > closed[-1].date
        is_reached = dated in subjects or calendar.after(dated - ONE_DAY) in subjects
        if dated <= through and (is_new or is_reached):
            yield from _breaks(log, known, dated, version)


def of_the_clock(log: Log, commit: int, now: datetime) -> Iterator[Finding]:
    return (
        completeness_rules.clock_ahead(commit, log.seal(commit).time, now) if commit else iter(())
    )


def _subjects(log: Log, known: int, closed: list[CloseRow], *, acknowledged_too: bool) -> Subjects:
    subjects: Subjects = defaultdict(set)
    last = close_event(log, closed[-1])
    stood = [*last.overridden, *(last.left_open or ())]
    corrected = log.stream_at(ClosedDaysCorrected, corrections_after(last.date), known)
    moved = [change for event in corrected if not event.reached for change in event.moved]
    if last.left_open is None:  # Format 2 carried nothing forward, so all its closes are read.
        stood = [
            f for close in closed if close.overrode for f in close_event(log, close).overridden
        ]
        moved += left_unknown(log, known)
    if acknowledged_too:
        versions = _acknowledged(log, None, known).items()
        stood += [
            log.event(FindingAcknowledged, stream_of(id), v).finding for id, (v, _) in versions
        ]
    for its in stood:
        if its.date and its.code not in _OF_THE_BOOK:
            subjects[its.date].add(
                its.underlying or (its.contract and parse(its.contract).underlying)
            )
    for change in (change for change in moved if change.cause == "variation"):
        subjects[change.date].add(parse(change.contract or "").underlying)
    for day, share in (pair for event in corrected for pair in event.reached):
        subjects[day].add(share)
    return subjects


def statement_days(log: Log, known: int) -> dict[date, tuple[int, int]]:
    return controls.statement_days(log.session, known) if log.head.format > 2 else {}


def _breaks(log: Log, known: int, day: date, version: int) -> Iterator[Finding]:
    ours, theirs = Counter[positions_book.PositionKey](), Counter[positions_book.PositionKey]()
    for statement in log.stream(StatementRecorded, statements_of(day), through=version):
        scope = Scope(statement.accounts, statement.underlyings, statement.contracts)
        for replaced in [key for key in theirs if scope.includes(*key)]:
            del theirs[replaced]
        theirs.update({(account, code): quantity for account, code, quantity in statement.held})
        dict.update(ours, positions.quantities(log.session, scope, day, known))
    broken = breaks.between(ours, theirs)
    marks = marks_of(log, {code for _, code in broken}, day, day, known)
    for key in broken:
        yield book_rules.statement_differs(*key, ours[key], theirs[key], marks[key[1]].today)


def _acknowledged(log: Log, ids: list[str] | None, known: int) -> dict[str, tuple[int, int | None]]:
    return controls.acknowledged(log.session, ids, known) if log.head.format > 2 else {}


def without_acknowledged(
    log: Log,
    known: int,
    calendar: Calendar,
    found: Iterable[Finding],
    *,
    acknowledged_too: bool = False,
) -> list[Finding]:
    """In order, without those that someone has acknowledged, or with who did and why."""
    findings = in_order(found, calendar.market)
    commits = {
        id: c for id, (_, c) in _acknowledged(log, [f.id for f in findings], known).items() if c
    }

    def signed(its: Finding) -> Finding:
        seal = log.seal(commits[its.id])
        return replace(
            its,
            stops_close=False,
            acknowledged_by=seal.actor,
            acknowledged_in=seal.version,
            reason=seal.reason,
        )

    accepted = [signed(its) for its in findings if acknowledged_too and its.id in commits]
    return [its for its in findings if its.id not in commits] + accepted
