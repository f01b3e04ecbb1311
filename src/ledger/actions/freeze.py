"""Recording an action's computed allocation as given, so that no late entry can move it.

An *allocation* is the whole number of contracts that each account has after an action. It is
normally derived, so a late trade in one account can change another account's rounding. A
`GivenAllocation` is a fact that states one account's figure, and takes precedence.

The rounding account's odd contracts are not frozen. They follow from everyone else's figures.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import ClassVar

from ...domain import values
from ...domain.actions.adjustment import Series
from ...domain.errors import ExdateError, Faults
from ...domain.facts.allocations import GivenAllocation
from ...domain.values import set_frozen_fields
from ...results import Recording
from ..commit.command import Command, handler_of
from ..commit.completion import complete
from ..commit.unit_of_work import UnitOfWork
from ..recording.facts import PlacedFact, record_facts
from ..recording.tallies import Tallies
from ..view.adjustments import adjustment_of


@dataclass(frozen=True)
class FreezeAllocation(Command[Recording]):
    name: ClassVar[str] = "freeze"
    result_type: ClassVar = Recording

    id: str  # The action's.

    def __post_init__(self) -> None:
        set_frozen_fields(self, id=values.name(self.id, "the id"))


@handler_of(FreezeAllocation)
def freeze_allocation(unit_of_work: UnitOfWork, command: FreezeAllocation) -> Recording:
    view = unit_of_work.view
    row = view.find_action(command.id)
    if not row.is_applied:
        raise ExdateError(f"{row.id} is not applied.", "action_not_applied")
    adjustment = adjustment_of(view, row, view.applied(row))
    if adjustment.factor is None or not adjustment.action.moves_quantities:
        raise ExdateError(f"{row.id} allocates no contracts.", "invalid_argument")

    allocations: list[PlacedFact] = [
        (("row", number), allocation)
        for number, allocation in enumerate(_as_given(row.id, adjustment._series), 1)
    ]
    faults = Faults()
    tallies = Tallies()
    record_facts(unit_of_work, allocations, faults, lambda _: tallies, amend=True)
    faults.refuse_if_any()
    return complete(unit_of_work).receipt(Recording, tallies=tuple(tallies.rows()))


def _as_given(action_id: str, adjusted: Iterable[Series]) -> Iterator[GivenAllocation]:
    """Yield what each holding becomes, contract by contract."""
    for series in adjusted:
        for account, before in sorted(series.before.items()):
            if before:  # The rounding account may have held nothing.
                yield GivenAllocation(
                    action=action_id,
                    account=account,
                    contract=series.contract.code,
                    before=before,
                    after=series.own_result(account),
                )
