"""What a write tells its caller about the input: a tally of each kind, and warnings."""

from collections.abc import Sequence

from ...domain.errors import LedgerWarning
from ...domain.facts.versioning import Fact, RecordKey
from ...domain.positions.movements import Leg
from ..commit.unit_of_work import UnitOfWork
from .control_warnings import ControlWarnings
from .input_warnings import InputWarnings, warn_of_unused_facts
from .tallies import Tallies


class InputReview:
    """Is shown all that a write newly records or changes, and then gives the warnings.

    *Completion* is the end of the write, when what follows from its input is derived and checked.
    """

    def __init__(self, unit_of_work: UnitOfWork) -> None:
        self.tallies = Tallies()
        self._unit_of_work = unit_of_work
        self._input_warnings = InputWarnings(unit_of_work)
        self._control_warnings = ControlWarnings(unit_of_work)
        self._other_facts: list[Fact] = []

    def tallies_of(self, key: RecordKey) -> Tallies:
        """Return the tallies in which to count a record. A shared commit has some for each call."""
        return self.tallies

    def add_prices_and_memberships(self, facts: Sequence[Fact]) -> None:
        self._input_warnings.add_facts(facts)
        self._control_warnings.add_facts(facts)

    def add_other_facts(self, facts: Sequence[Fact]) -> None:
        self._other_facts += facts
        self._control_warnings.add_facts(facts)

    def add_legs(self, legs: Sequence[Leg]) -> None:
        """Take in new legs. Those of one entry must be next to each other."""
        self._input_warnings.add_legs(legs)
        self._control_warnings.add_legs(legs)

    def add_changed_entries(self, entries: Sequence[Sequence[Leg]]) -> None:
        """Take in entries that the ledger had already, each with all the legs that it now has."""
        self._input_warnings.add_changed_entries(entries)

    def warnings_before_completion(self) -> list[LedgerWarning]:
        """Return the warnings that must be worked out before the positions' totals are written."""
        return [*self.tallies.warnings(), *self._input_warnings.about_new_names()]

    def warnings_after_completion(self) -> list[LedgerWarning]:
        """Return the warnings that are about the ledger as the write leaves it."""
        return [
            *self._input_warnings.about_the_rest(),
            *self._control_warnings.warnings(),
            *warn_of_unused_facts(self._unit_of_work, self._other_facts),
        ]
