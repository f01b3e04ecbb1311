"""Cancelling one entry or fact by its id."""

from dataclasses import dataclass
from typing import ClassVar

from ...domain import values
from ...domain.corrections.commands import CANCELLABLE, Cancel
from ...domain.errors import ExdateError, Faults, quoted
from ...domain.facts.versioning import CANCELLABLE_FACTS
from ...domain.values import set_frozen_fields
from ...projections.movements import RecordedMovement
from ...results import Cancellation, Undone
from ..commit.command import Command, handler_of
from ..commit.completion import complete
from ..commit.unit_of_work import UnitOfWork
from .entries import EntryBatch
from .entry_history import entry_histories
from .facts import record_facts
from .tallies import Tallies


@dataclass(frozen=True)
class CancelById(Command[Cancellation]):
    name: ClassVar[str] = "cancel"
    result_type: ClassVar = Cancellation
    needs_reason: ClassVar = True

    id: str
    kind: str | None = None  # Needed only where several kinds have that id.

    def __post_init__(self) -> None:
        set_frozen_fields(self, id=values.name(self.id, "the id"))


@handler_of(CancelById)
def cancel_by_id(unit_of_work: UnitOfWork, command: CancelById) -> Cancellation:
    kind, movements = _find(unit_of_work, command)
    cancel = Cancel(command.id, kind=kind)
    faults = Faults()
    place = ("cancel", 1)  # There is no file or line for a refusal to name.
    if kind in CANCELLABLE_FACTS:
        record_facts(unit_of_work, [(place, cancel)], faults, lambda _: Tallies(), amend=False)
    else:
        EntryBatch(unit_of_work, [(place, cancel)]).record(faults, lambda _: Tallies(), amend=False)
    faults.refuse_if_any()

    legs = [movement.leg for movement in movements if movement.is_current]
    legs.sort(key=lambda leg: (leg.account, leg.contract))
    undone = tuple(Undone(leg.date, leg.account, leg.contract, leg.quantity) for leg in legs)
    return complete(unit_of_work).receipt(Cancellation, id=cancel.id, kind=kind, undone=undone)


def _find(unit_of_work: UnitOfWork, command: CancelById) -> tuple[str, list[RecordedMovement]]:
    """Return the one kind that has the id, and that entry's movements. A fact has none."""
    kinds = _kinds_to_search(command.kind)
    histories = entry_histories(unit_of_work, [command.id])
    found = {key.kind: movements for key, movements in histories.items() if key.kind in kinds}
    fact_keys = [Cancel(command.id, kind=kind).key for kind in kinds if kind in CANCELLABLE_FACTS]
    for key, fact in unit_of_work.facts.get_many(fact_keys).items():
        if fact.fact is not None:
            found[key.kind] = []
    if not found:
        raise ExdateError(
            f"there is no {' or '.join(kinds)} with the id {quoted(command.id)}.", "unknown_id"
        )
    if len(found) > 1:
        raise ExdateError(
            f"{command.id} is the id of {' and of '.join(sorted(found))}. Choose with --kind.",
            "ambiguous_id",
        )
    return found.popitem()


def _kinds_to_search(kind: str | None) -> tuple[str, ...]:
    if kind is None:
        return CANCELLABLE
    singular = kind.removesuffix("s")
    if singular not in CANCELLABLE:
        raise ExdateError(
            f"kind {quoted(kind)} must be one of {', '.join(CANCELLABLE)}.", "invalid_argument"
        )
    return (singular,)
