"""Declaring that contracts have expired. `Derivation` then closes what is left in them."""

import datetime
from dataclasses import dataclass
from typing import ClassVar

from ...domain import values
from ...domain.calendar import AFTER_ACTIONS, EffectiveOrder
from ...domain.contracts import parse
from ...domain.errors import LedgerWarning
from ...domain.governance.approvals import CORRECTIONS
from ...domain.valuation.expiry import ExpiryDeclared, ExpirySchedule
from ...domain.values import set_frozen_fields
from ...results import Expiry
from ..commit.command import Command, handler_of
from ..commit.completion import complete
from ..commit.derivation import Derivation
from ..commit.unit_of_work import UnitOfWork
from ..view.early_expiries import load_expiries
from ..view.overdue_actions import warn_of_overdue_actions
from .expiry_summary import ExpirySummary


@dataclass(frozen=True)
class ExpireContracts(Command[Expiry]):
    name: ClassVar[str] = "expire"
    result_type: ClassVar = Expiry
    flags_in_text: ClassVar = ("exercise", "amend")

    through: datetime.date
    exercise: bool = False  # Whether options that are in the money are exercised.
    amend: bool = False  # Lets it change an earlier declaration, as by moving the date back.

    def __post_init__(self) -> None:
        set_frozen_fields(self, through=values.day(self.through, "the date"))


@handler_of(ExpireContracts)
def expire_contracts(unit_of_work: UnitOfWork, command: ExpireContracts) -> Expiry:
    day = command.through
    schedule = unit_of_work.log.replay(ExpirySchedule())
    declared_before = schedule.latest
    expired_before = declared_before.through
    affected = schedule.expire(
        day,
        unit_of_work.market,
        exercise=command.exercise,
        amend=command.amend,
        is_early_expiry=_is_ldt_of_a_manual_early_expiry(unit_of_work, day),
    )
    unit_of_work.save(schedule)
    if affected:  # The span of expiry days whose movements must be derived again.
        if day <= expired_before:  # It moves the date back, or exercises options that had lapsed.
            unit_of_work.amounts_to.add(CORRECTIONS)
        contracts = unit_of_work.view.positions.contracts_expiring(affected.first, affected.last)
        for code in contracts:
            at_its_close = EffectiveOrder(parse(code).expiry, AFTER_ACTIONS)
            unit_of_work.changes.invalidate([code], at_its_close)
        _invalidate_early_expiries(unit_of_work, declared_before, schedule.latest)
        unit_of_work.warn(*warn_of_overdue_actions(unit_of_work.view, day, contracts))
        if day > unit_of_work.today:
            early = f"{day} is in the future. To move it back, use expire --amend."
            unit_of_work.warn(LedgerWarning(early, "future_date"))

    summary = ExpirySummary(unit_of_work.view)
    completed = complete(unit_of_work, Derivation(unit_of_work, expired_before, summary.add))
    unit_of_work.warn(*summary.warnings())
    return completed.receipt(Expiry, through=day, contracts=tuple(summary.contracts))


def _is_ldt_of_a_manual_early_expiry(unit_of_work: UnitOfWork, day: datetime.date) -> bool:
    """Tell whether an early expiry on this day leaves the exercise of its options to `expire`."""
    view = unit_of_work.view
    early_expiries = load_expiries(view, view.actions.applied()).early
    return any(
        early.action.ldt == day and not early.is_exercise_automatic for early in early_expiries
    )


def _invalidate_early_expiries(
    unit_of_work: UnitOfWork, old: ExpiryDeclared, new: ExpiryDeclared
) -> None:
    """Invalidate each early expiry whose options are now to be exercised, or no longer are."""
    view = unit_of_work.view
    for action, is_exercise_automatic in load_expiries(view, view.actions.applied()).early:
        has_changed = old.exercises_up_to(action.ldt) != new.exercises_up_to(action.ldt)
        if has_changed and not is_exercise_automatic:
            unit_of_work.amounts_to.add(CORRECTIONS)
            covered = view.positions.contracts_on(action.underlying, action.ldt)
            unit_of_work.changes.invalidate(covered, EffectiveOrder(action.ldt, AFTER_ACTIONS))
