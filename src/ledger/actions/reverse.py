"""Reversing an applied action, and withdrawing one that is not applied."""

from dataclasses import dataclass
from typing import ClassVar

from ...domain import values
from ...domain.positions.movements import ADJUSTMENTS, Reversed
from ...domain.values import set_frozen_fields
from ...results import Receipt
from ..commit.command import Command, handler_of
from ..commit.completion import complete
from ..commit.derivation import Derivation
from ..commit.unit_of_work import UnitOfWork


@dataclass(frozen=True)
class ReverseAction(Command[Receipt]):
    name: ClassVar[str] = "reverse"
    needs_reason: ClassVar = True

    id: str

    def __post_init__(self) -> None:
        set_frozen_fields(self, id=values.name(self.id, "the id"))


@handler_of(ReverseAction)
def reverse_action(unit_of_work: UnitOfWork, command: ReverseAction) -> Receipt:
    derivation = Derivation(unit_of_work)
    take_back_action(unit_of_work, derivation, command.id)
    return complete(unit_of_work, derivation).receipt(Receipt)


def take_back_action(unit_of_work: UnitOfWork, derivation: Derivation, action_id: str) -> None:
    """Reverse an action and its movements. The caller completes the write with `derivation`."""
    row = unit_of_work.view.find_action(action_id)
    corporate_action = unit_of_work.actions.get(action_id)
    corporate_action.reverse()
    unit_of_work.save(corporate_action)

    adjustments = [
        movement
        for movement in unit_of_work.view.movements.with_references([row.id])
        if movement.leg.cause in ADJUSTMENTS and movement.is_current
    ]
    latest_first = sorted(adjustments, key=lambda movement: -movement.version)
    unit_of_work.changes.note_new_sizes((row.underlying, row.new_underlying), row.ex_date)
    derivation.take_back(latest_first, Reversed, row.commit)


@dataclass(frozen=True)
class WithdrawAction(Command[Receipt]):
    name: ClassVar[str] = "withdraw"
    needs_reason: ClassVar = True

    id: str

    def __post_init__(self) -> None:
        set_frozen_fields(self, id=values.name(self.id, "the id"))


@handler_of(WithdrawAction)
def withdraw_action(unit_of_work: UnitOfWork, command: WithdrawAction) -> Receipt:
    corporate_action = unit_of_work.actions.get(command.id)
    corporate_action.withdraw()
    unit_of_work.save(corporate_action)
    return complete(unit_of_work).receipt(Receipt)
