"""What a commit does to the days that are closed: their record before it, against after it."""

from collections import defaultdict
from collections.abc import Callable
from datetime import date
from functools import cache, partial

from ...domain.closing import ClosedDaysCorrected, changed_after_closing, corrections_after
from ...domain.contracts import EVERY_SHARE, parse
from ...domain.facts.memberships import Memberships
from ...domain.governance.approvals import CLOSED_DAYS
from ...domain.valuation.dues import (
    ClosedDayCorrection,
    FigureKey,
    MoneyMoved,
    Party,
    figures_of,
    party_of,
)
from ...domain.valuation.variation import PositionDay
from ...projections.by_session import actions, movements
from ...projections.by_session import memberships as projections_memberships
from ...projections.by_session.closes import CloseRow
from ...projections.scope import Scope, contracts_on
from ..view.by_log.calendar import closes
from ..view.by_log.dues import cash_of, moved_on
from ..view.by_log.valuation import position_days
from .unit_of_work import UnitOfWork


def correct(unit: UnitOfWork) -> list[MoneyMoved]:
    touched = unit.footprint
    dates = [*(turn.date for turn in touched.disturbed.values()), *touched.repriced.values()]
    first = min(dates, default=date.max)
    others = [*touched.rejoined.values(), *touched.paid, *(day for day, _ in touched.revisited)]
    earliest = min([first, *others])
    if earliest == date.max or earliest > unit.snapshot.last_closed:
        return []
    closed = closes(unit.log, unit.number, earliest)
    if not closed:  # A membership from the very start, and no close yet.
        return []
    log, last, moved = unit.log, closed[-1].date, list[MoneyMoved]()
    reached = {(day, share) for day, share in touched.revisited if closed[0].date <= day <= last}
    changed, codes = set(_with_other_members(unit, closed)), _contracts(unit, first, last)
    both = (unit.number - 1, unit.number)
    was, now = (cache(partial(_memberships, unit, known)) for known in both)
    for close in closed:
        day, days = close.date, (close.previous, close.date)
        work = ClosedDayCorrection(
            day, unit.number, closed[-1].commit, cache(partial(_so_far, unit, day))
        )
        rejoined = (account for account, start in touched.rejoined.items() if start <= day)
        parties = {a: (_party(was, day, a), _party(now, day, a)) for a in rejoined}
        if parties := {account: its for account, its in parties.items() if its[0] != its[1]}:
            theirs = (log, Scope(parties), *days, both[0])
            whole = figures_of(position_days(*theirs), cash_of(*theirs))
            moved += work.to_other_parties(whole, parties)
        scope = Scope(contracts=codes if day >= first else ())
        before, after = (
            position_days(log, scope, *days, k) if scope.contracts else [] for k in both
        )
        is_paid = any(close.previous < its <= day for its in touched.paid)
        old, new = (cash_of(log, Scope(), *days, known) if is_paid else [] for known in both)
        if (before, old) != (after, new):
            changed.add(day)
            reached |= {(day, share) for share in _shares_that_differ(before, after)}
            figures = figures_of(before, old), figures_of(after, new)
            moved += work.changes(*figures, partial(_party, now, day))
    changed |= {change.date for change in moved if change.cause == "membership"}
    unit.writes.update([CLOSED_DAYS] if changed else [])
    unit.warn(*changed_after_closing(changed, moved, has_reason=unit.has_reason))
    if reached or moved:
        version = log.next_version(corrections_after(last))
        unit.add([ClosedDaysCorrected(version, last, tuple(moved), tuple(sorted(reached)))])
        unit.flush()
    return moved


def _memberships(unit: UnitOfWork, known: int) -> Memberships:
    return Memberships(projections_memberships.memberships_up_to(unit.session, date.max, known))


def _party(memberships: Callable[[], Memberships], day: date, account: str) -> Party:
    return party_of(memberships().on(account, day))


def _so_far(unit: UnitOfWork, day: date) -> dict[FigureKey, list[MoneyMoved]]:
    found = defaultdict(list)
    for its in moved_on(unit.log, day, unit.number):
        found[its.account, its.contract, its.cause].append(its)
    return found


def _shares_that_differ(before: list[PositionDay], after: list[PositionDay]) -> set[str]:
    was, now = ({(p.account, p.contract): p for p in its} for its in (before, after))
    return {parse(key[1]).underlying for key in was | now if was.get(key) != now.get(key)}


def _contracts(unit: UnitOfWork, first: date, last: date) -> set[str]:
    """Those that were moved or repriced, and any that could take its size from one of them."""
    codes = {code for code, turn in unit.footprint.disturbed.items() if turn.date <= last}
    codes |= {code for code, day in unit.footprint.repriced.items() if day <= last}
    shares = unit.footprint.resized.keys() & {parse(code).underlying for code in codes}
    applied = actions.applied(unit.session, unit.number) if shares else []
    for action in applied:
        shares |= {action.new_underlying} if action.underlying in shares else set()
    reached = {action.new_underlying for action in applied}
    for share in shares if EVERY_SHARE in reached else shares & reached:
        codes.update(contracts_on(unit.session, share, first))
    return codes


def _with_other_members(unit: UnitOfWork, closed: list[CloseRow]) -> list[date]:
    """The first closed day on which each account that changes its member had a history."""
    first_days = []
    for account, start in unit.footprint.rejoined.items():
        if start <= closed[-1].date:
            had = movements.between(
                unit.session, Scope([account]), unit.number - 1, last=closed[-1].date
            )
            since = max(start, min((posted.leg.date for posted in had), default=date.max))
            first_days += [close.date for close in closed if close.date >= since][:1]
    return first_days
