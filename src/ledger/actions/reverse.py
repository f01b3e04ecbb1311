"""Reversing an applied action, and withdrawing one that is not applied."""

from ...domain.positions.movements import ADJUSTMENTS, Reversed
from ...projections.by_session import movements
from ...results import Receipt
from ..commit.completion import complete
from ..commit.derivation import Derivation
from ..commit.unit_of_work import UnitOfWork
from ..view.by_log.actions import find


def reverse(unit: UnitOfWork, action_id: str) -> Receipt:
    listed = find(unit.log, action_id, unit.number)
    aggregate = unit.log.action(listed.id, listed.version)
    aggregate.reverse()
    unit.add(aggregate.collect_events())
    made = movements.referring_to(unit.session, [listed.id])
    standing = [p for p in made if p.leg.cause in ADJUSTMENTS and p.is_current]
    derivation = Derivation(unit)
    unit.footprint.resize((listed.underlying, listed.new_underlying), listed.ex_date)
    derivation.undo(sorted(standing, key=lambda p: -p.version), Reversed, listed.commit)
    return complete(unit, derivation).receipt(Receipt)


def withdraw(unit: UnitOfWork, action_id: str) -> Receipt:
    listed = find(unit.log, action_id, unit.number)
    aggregate = unit.log.action(listed.id, listed.version)
    aggregate.withdraw()
    unit.add(aggregate.collect_events())
    return complete(unit).receipt(Receipt)
