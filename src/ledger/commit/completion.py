"""The end of every write: derive what follows from it, then check the ledger as it would stand."""

from collections import defaultdict
from collections.abc import Callable
from datetime import date
from typing import Any, NamedTuple, TypeVar

from ...domain.contracts import parse
from ...domain.errors import ExdateError, Faults, LedgerWarning, Place
from ...domain.facts.versioning import RecordKey
from ...domain.positions import limits
from ...domain.positions import limits as positions_limits
from ...domain.positions.entries import KIND_OF
from ...domain.positions.movements import EXPIRIES, REDUCTIONS, BroughtIn, GivenUp, Leg
from ...projections.by_session import movements
from ...projections.by_session import positions as projections_positions
from ...projections.by_session.movements import RecordedMovement
from ...projections.scope import Scope
from ...results import MoneyMoved, Receipt, Restatement
from . import closed_days
from .derivation import Derivation
from .unit_of_work import UnitOfWork

R = TypeVar("R", bound=Receipt)


PlaceOf = Callable[[RecordKey], Place | None]
"""Where one of a write's entries came from."""


class Completed(NamedTuple):
    unit: UnitOfWork
    restated: tuple[Restatement, ...]
    money_moved: tuple[MoneyMoved, ...]

    def receipt(self, result: type[R], /, **own_fields: Any) -> R:
        """It gets its commit's number once that is stored."""
        return result(
            commit=None,
            changed=self.unit.changed,
            restated=self.restated,
            warnings=self.unit.warnings,
            money_moved=self.money_moved,
            **own_fields,
        )


def complete(
    unit: UnitOfWork, derivation: Derivation | None = None, place_of: PlaceOf | None = None
) -> Completed:
    derivation = derivation or Derivation(unit)
    derivation.run()
    _check_what_rests_on_it(unit, place_of or (lambda _: None))
    moved = closed_days.correct(unit)
    return Completed(unit, tuple(derivation.restated.rows(unit.session, unit.number)), tuple(moved))


def _check_what_rests_on_it(unit: UnitOfWork, place_of: PlaceOf) -> None:
    def refuse(error: ExdateError, *legs: Leg) -> None:
        found = (place_of(RecordKey(KIND_OF.get(leg.cause, ""), leg.reference)) for leg in legs)
        faults.add(next(filter(None, found), None), error)

    if first := unit.footprint.may_undermine():
        faults, resting = Faults(), movements.resting(unit.session, unit.footprint.accounts, first)
        _check_balances(unit, [p.leg for p in resting if p.leg.cause is BroughtIn], refuse)
        _check_draws(unit, [p for p in resting if p.leg.cause in REDUCTIONS], refuse)
        _check_give_ups(unit, [p for p in resting if p.leg.cause is GivenUp], refuse)
        faults.refuse_if_any()


def _check_balances(unit: UnitOfWork, standing: list[Leg], refuse: Callable[..., None]) -> None:
    moved = {(account, parse(code).underlying) for account, code in unit.footprint.positions}
    starts = {key: start for key, start in limits.starts_of(standing).items() if key in moved}
    if not starts:
        return
    scope = Scope({account for account, _ in starts}, {underlying for _, underlying in starts})
    last = max(start.date for start in starts.values())
    earlier = movements.between(unit.session, scope, unit.number, last=last)
    for twice in limits.double_counts(starts, (posted.leg for posted in earlier)):
        refuse(twice.refusal, twice.leg, twice.balance)


def _check_draws(
    unit: UnitOfWork, standing: list[RecordedMovement], refuse: Callable[..., None]
) -> None:
    by_day: dict[date, list[RecordedMovement]] = defaultdict(list)
    for posted in standing:
        leg = posted.leg
        was_moved = (leg.account, leg.contract) in unit.footprint.positions
        if was_moved and unit.footprint.disturbed[leg.contract].date <= leg.date:
            by_day[leg.date].append(posted)
    for day, drawn in sorted(by_day.items()):
        left = _before_expiry(unit, [posted.leg for posted in drawn], day)
        for posted in sorted(drawn, key=lambda p: p.leg.reference):
            leg = posted.leg
            if excess := positions_limits.excess_reduction(leg, left[leg.account, leg.contract]):
                if posted.commit < unit.number:
                    unit.warn(excess.as_warning())
                else:
                    refuse(excess.as_refusal(), leg)


def _check_give_ups(
    unit: UnitOfWork, standing: list[RecordedMovement], refuse: Callable[..., None]
) -> None:
    standing = [p for p in standing if (p.leg.account, p.leg.contract) in unit.footprint.positions]
    if not standing:
        return
    scope = Scope({p.leg.account for p in standing}, None, {p.leg.contract for p in standing})
    positions = defaultdict(list)
    for posted in movements.between(unit.session, scope, unit.number):
        positions[posted.leg.account, posted.leg.contract].append(posted.leg)
    for posted in sorted(standing, key=lambda p: p.leg.reference):
        leg = posted.leg
        if objection := positions_limits.give_up_objection(
            leg, positions[leg.account, leg.contract]
        ):
            if posted.commit < unit.number:
                unit.warn(LedgerWarning(f"after this change, {objection}", "exceeds_trade"))
            else:
                refuse(ExdateError(objection, "exceeds_trade"), leg)
        elif posted.commit == unit.number:
            unit.warn(*positions_limits.give_up_price(leg, positions[leg.account, leg.contract]))


def _before_expiry(unit: UnitOfWork, legs: list[Leg], day: date) -> dict[tuple[str, str], int]:
    """These legs' positions at a day's close."""
    codes = {leg.contract for leg in legs}
    scope = Scope(accounts={leg.account for leg in legs}, contracts=codes)
    left = projections_positions.quantities(unit.session, scope, day, unit.number)
    for posted in movements.standing(unit.session, [day.isoformat()], codes, unit.number):
        if posted.leg.cause in EXPIRIES:
            left[posted.leg.account, posted.leg.contract] -= posted.leg.quantity
    return left
