"""What a commit does to the days that are closed: their record before it, against after it."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

from ...domain.closing import ClosedDaysCorrected, corrections_after, money_moved
from ...domain.contracts import parse
from ...domain.errors import Caution, some
from ...domain.valuation import total
from ...projections import actions, movements
from ...projections.days import Close
from ...projections.scope import Scope, contracts_on
from ..queries.days import closes, position_days
from .unit import Unit


def correct(unit: Unit) -> None:
    dates = [*(turn.date for turn in unit.disturbed.values()), *unit.repriced.values()]
    first = min(dates, default=date.max)
    earliest = min([first, *unit.rejoined.values()])
    if earliest == date.max or earliest > unit.outset.last_closed:
        return
    closed = closes(unit.log, unit.number, earliest)
    if not closed:  # A membership from the very start, and no close yet.
        return
    last = closed[-1].date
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
                unit.money_moved += money_moved(close.date, before, after, unit.number)
    if unit.money_moved:
        earlier = unit.log.recorder.select_events(corrections_after(last), desc=True, limit=1)
        version = earlier[0].originator_version + 1 if earlier else 1
        unit.add([ClosedDaysCorrected(version, last, tuple(unit.money_moved))])
        unit.flush()
    if unknown := sorted(
        {f"{m.contract} on {m.date}" for m in unit.money_moved if m.after is None}
    ):
        lack = (
            f"a price or size is now missing for {some(unknown, 3)}, so that counts as nothing due."
        )
        unit.warnings.append(Caution(lack, "missing_price"))
    if changed:
        unit.closed_days_changed = sorted(changed)
        unit.warnings.append(Caution(summary(unit), "closed_day_changed"))


def summary(unit: Unit) -> str:
    amounts: dict[str, list[Decimal]] = defaultdict(list)
    for change in unit.money_moved:
        amounts[change.account].append(change.amount)
    nets = list(map(total, amounts.values()))
    gained = total(net for net in nets if net > 0)
    lost = total(net.copy_negate() for net in nets if net < 0)
    money = (
        f"{gained:f} is due to accounts and {lost:f} from them at the next close"
        if unit.money_moved
        else "no money moves"
    )
    days = unit.closed_days_changed
    return f"this changes the closed day{'s' * (len(days) > 1)} {some(map(str, days), 3)}: {money}."


def _contracts(unit: Unit, first: date, last: date) -> set[str]:
    """Those that were moved or repriced, and any that could take its size from one of them."""
    codes = {code for code, turn in unit.disturbed.items() if turn.date <= last}
    codes |= {code for code, day in unit.repriced.items() if day <= last}
    shares = unit.resized.keys() & {parse(code).underlying for code in codes}
    applied = actions.applied(unit.session, unit.number) if shares else []
    for action in applied:
        shares |= {action.new_underlying} if action.underlying in shares else set()
    for share in shares & {action.new_underlying for action in applied}:
        codes.update(contracts_on(unit.session, share, first))
    return codes


def _with_other_members(unit: Unit, closed: list[Close]) -> list[date]:
    """The first closed day on which each account that changes its member had a history."""
    first_days = []
    for account, start in unit.rejoined.items():
        if start <= closed[-1].date:
            had = movements.between(
                unit.session, Scope([account]), unit.number - 1, last=closed[-1].date
            )
            since = max(start, min((posted.leg.date for posted in had), default=date.max))
            first_days += [close.date for close in closed if close.date >= since][:1]
    return first_days
