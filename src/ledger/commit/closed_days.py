"""What a commit does to the days that are closed: their record before it, against after it."""

from datetime import date

from ...domain.closing import (
    ClosedDaysCorrected,
    MoneyMoved,
    changed_after_closing,
    corrections_after,
    money_moved,
)
from ...domain.contracts import parse
from ...domain.valuation import PositionDay
from ...projections import actions, movements
from ...projections.days import Close
from ...projections.scope import Scope, contracts_on
from ..loading.days import position_days
from ..loading.market import closes
from .unit import Unit


def correct(unit: Unit) -> list[MoneyMoved]:
    touched = unit.footprint
    dates = [*(turn.date for turn in touched.disturbed.values()), *touched.repriced.values()]
    first = min(dates, default=date.max)
    earliest = min([first, *touched.rejoined.values(), *(day for day, _ in touched.revisited)])
    if earliest == date.max or earliest > unit.snapshot.last_closed:
        return []
    closed = closes(unit.log, unit.number, earliest)
    if not closed:  # A membership from the very start, and no close yet.
        return []
    last, moved = closed[-1].date, list[MoneyMoved]()
    reached = {(day, share) for day, share in touched.revisited if closed[0].date <= day <= last}
    changed = set(_with_other_members(unit, closed))
    if codes := _contracts(unit, first, last):
        scope = Scope(contracts=codes)
        for close in (close for close in closed if close.date >= first):
            before, after = (
                position_days(unit.log, scope, close.previous, close.date, known)
                for known in (unit.number - 1, unit.number)
            )
            if before != after:
                changed.add(close.date)
                reached |= {(close.date, share) for share in _shares_that_differ(before, after)}
                moved += money_moved(close.date, before, after, unit.number)
    unit.warn(*changed_after_closing(changed, moved, has_reason=unit.has_reason))
    if reached:
        earlier = unit.log.recorder.select_events(corrections_after(last), desc=True, limit=1)
        version = earlier[0].originator_version + 1 if earlier else 1
        unit.add([ClosedDaysCorrected(version, last, tuple(moved), tuple(sorted(reached)))])
        unit.flush()
    return moved


def _shares_that_differ(before: list[PositionDay], after: list[PositionDay]) -> set[str]:
    was, now = ({(p.account, p.contract): p for p in its} for its in (before, after))
    return {parse(key[1]).underlying for key in was | now if was.get(key) != now.get(key)}


def _contracts(unit: Unit, first: date, last: date) -> set[str]:
    """Those that were moved or repriced, and any that could take its size from one of them."""
    codes = {code for code, turn in unit.footprint.disturbed.items() if turn.date <= last}
    codes |= {code for code, day in unit.footprint.repriced.items() if day <= last}
    shares = unit.footprint.resized.keys() & {parse(code).underlying for code in codes}
    applied = actions.applied(unit.session, unit.number) if shares else []
    for action in applied:
        shares |= {action.new_underlying} if action.underlying in shares else set()
    for share in shares & {action.new_underlying for action in applied}:
        codes.update(contracts_on(unit.session, share, first))
    return codes


def _with_other_members(unit: Unit, closed: list[Close]) -> list[date]:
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
