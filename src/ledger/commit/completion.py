"""The end of every write: derive what follows from it, then check the ledger as it would stand."""

from collections import defaultdict
from datetime import date
from typing import Any, TypeVar

from ...domain import balances, draws
from ...domain.contracts import parse
from ...domain.entries import KIND_OF
from ...domain.errors import Caution, ExdateError, Faults, Place
from ...domain.positions import DRAWS, EXPIRIES, BroughtIn, GivenUp, Leg
from ...domain.repeats import Key
from ...projections import holdings, movements
from ...projections.movements import Posted
from ...projections.scope import Scope
from ...results import Receipt
from . import closed_days
from .derivation import Derivation
from .unit import Unit

R = TypeVar("R", bound=Receipt)


def complete(unit: Unit, derivation: Derivation | None = None) -> None:
    derivation = derivation or Derivation(unit)
    derivation.run()
    _check_what_rests_on_it(unit)
    closed_days.correct(unit)
    unit.restated += derivation.restated.rows(unit.session, unit.number)


def receipt(unit: Unit, result: type[R], /, **own_fields: Any) -> R:
    """A completed write's result. It gets its commit's number once that is stored."""
    return result(
        commit=None,
        changed=unit.changed,
        restated=tuple(unit.restated),
        warnings=tuple(unit.warnings),
        money_moved=tuple(unit.money_moved),
        **own_fields,
    )


def _check_what_rests_on_it(unit: Unit) -> None:
    if not unit.positions:
        return
    first = min(unit.disturbed.values()).date
    if first <= unit.last_resting:
        resting = movements.resting(unit.session, unit.accounts, first)
        faults = Faults()
        _check_balances(unit, [p.leg for p in resting if p.leg.cause is BroughtIn], faults)
        _check_draws(unit, [p for p in resting if p.leg.cause in DRAWS], faults)
        _check_give_ups(unit, [p for p in resting if p.leg.cause is GivenUp], faults)
        faults.refuse_if_any()


def _check_balances(unit: Unit, standing: list[Leg], faults: Faults) -> None:
    moved = {(account, parse(code).underlying) for account, code in unit.positions}
    starts = {key: start for key, start in balances.starts_of(standing).items() if key in moved}
    if not starts:
        return
    scope = Scope({account for account, _ in starts}, {underlying for _, underlying in starts})
    last = max(start.date for start in starts.values())
    earlier = movements.between(unit.session, scope, unit.number, last=last)
    for twice in balances.double_counts(starts, (posted.leg for posted in earlier)):
        faults.add(_place(unit, twice.leg) or _place(unit, twice.balance), twice.refusal)


def _check_draws(unit: Unit, standing: list[Posted], faults: Faults) -> None:
    by_day: dict[date, list[Posted]] = defaultdict(list)
    for posted in standing:
        leg = posted.leg
        was_moved = (leg.account, leg.contract) in unit.positions
        if was_moved and unit.disturbed[leg.contract].date <= leg.date:
            by_day[leg.date].append(posted)
    for day, drawn in sorted(by_day.items()):
        left = _before_expiry(unit, [posted.leg for posted in drawn], day)
        for posted in sorted(drawn, key=lambda p: p.leg.reference):
            leg = posted.leg
            if excess := draws.overdraw(leg, left[leg.account, leg.contract]):
                if posted.commit < unit.number:
                    unit.warnings.append(excess.as_warning())
                else:
                    faults.add(_place(unit, leg), excess.as_refusal())


def _check_give_ups(unit: Unit, standing: list[Posted], faults: Faults) -> None:
    standing = [p for p in standing if (p.leg.account, p.leg.contract) in unit.positions]
    if not standing:
        return
    scope = Scope({p.leg.account for p in standing}, None, {p.leg.contract for p in standing})
    positions = defaultdict(list)
    for posted in movements.between(unit.session, scope, unit.number):
        positions[posted.leg.account, posted.leg.contract].append(posted.leg)
    for posted in sorted(standing, key=lambda p: p.leg.reference):
        leg = posted.leg
        if objection := draws.give_up_objection(leg, positions[leg.account, leg.contract]):
            if posted.commit < unit.number:
                unit.warnings.append(Caution(f"after this change, {objection}", "exceeds_trade"))
            else:
                faults.add(_place(unit, leg), ExdateError(objection, "exceeds_trade"))
        elif posted.commit == unit.number:
            unit.warnings += draws.give_up_price(leg, positions[leg.account, leg.contract])


def _before_expiry(unit: Unit, legs: list[Leg], day: date) -> dict[tuple[str, str], int]:
    """These legs' positions at a day's close."""
    codes = {leg.contract for leg in legs}
    scope = Scope(accounts={leg.account for leg in legs}, contracts=codes)
    left = holdings.quantities(unit.session, scope, day, unit.number)
    for posted in movements.standing(unit.session, [day.isoformat()], codes, unit.number):
        if posted.leg.cause in EXPIRIES:
            left[posted.leg.account, posted.leg.contract] -= posted.leg.quantity
    return left


def _place(unit: Unit, leg: Leg) -> Place | None:
    return unit.places.get(Key(KIND_OF.get(leg.cause, ""), leg.reference))
