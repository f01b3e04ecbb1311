"""Recording an action's computed allocation as given."""

from ...domain.errors import ExdateError, Faults
from ...domain.facts.allocations import GivenAllocation
from ...results import Recording
from ..commit.completion import complete
from ..commit.unit_of_work import UnitOfWork
from ..recording.facts import record_facts
from ..recording.tallies import Tallies
from ..view.by_log.actions import find
from ..view.by_log.adjustments import adjustment_of


def freeze(unit: UnitOfWork, action_id: str) -> Recording:
    listed = find(unit.log, action_id, unit.number)
    if not listed.is_applied:
        raise ExdateError(f"{listed.id} is not applied.", "action_not_applied")
    adjustment, faults, tallies = adjustment_of(unit.log, listed, unit.number), Faults(), Tallies()
    if adjustment.factor is None or not adjustment.action.moves_quantities:
        raise ExdateError(f"{listed.id} allocates no contracts.", "invalid_argument")
    rows = (
        GivenAllocation(
            action=listed.id, account=x.account, contract=x.contract, before=x.before, after=x.after
        )
        for x in adjustment.shares()
    )
    record_facts(
        unit, [(("row", n), row) for n, row in enumerate(rows, 1)], faults, tallies, amend=True
    )
    faults.refuse_if_any()
    return complete(unit).receipt(Recording, tallies=tuple(tallies.rows()))
