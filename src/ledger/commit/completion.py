"""The end of every write: derive what follows from it, then check the ledger as it would stand."""

from typing import Any, NamedTuple

from ...results import MoneyMoved, Restatement
from .closed_days import correct_closed_days
from .command import Result
from .computed_distributions import note_computed_distributions
from .derivation import Derivation
from .limits import PlaceOfEntry, check_limits
from .unit_of_work import UnitOfWork


class Completed(NamedTuple):
    """A write whose work is done, and which only needs its receipt."""

    unit_of_work: UnitOfWork
    restated: tuple[Restatement, ...] = ()
    money_moved: tuple[MoneyMoved, ...] = ()

    def receipt(self, receipt_type: type[Result], /, **own_fields: Any) -> Result:
        """Build the receipt. The committer gives it the commit's number once that is stored."""
        return receipt_type(
            commit=None,
            changed=self.unit_of_work.has_events,
            restated=self.restated,
            warnings=tuple(self.unit_of_work.warnings),
            money_moved=self.money_moved,
            **own_fields,
        )


def complete(
    unit_of_work: UnitOfWork,
    derivation: Derivation | None = None,
    place_of: PlaceOfEntry = lambda key: None,
) -> Completed:
    """Finish a write. A handler passes its own `derivation` if it needs to see what that did."""
    derivation = derivation or Derivation(unit_of_work)
    derivation.run()
    check_limits(unit_of_work, place_of)
    note_computed_distributions(unit_of_work)
    money_moved = correct_closed_days(unit_of_work)
    restated = derivation.restatements.rows(unit_of_work.view)
    return Completed(unit_of_work, tuple(restated), tuple(money_moved))
