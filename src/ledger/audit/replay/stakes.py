"""How much was at stake in a decision about a corporate action.

Contracts are valued at their settlement price on the last day to trade, times their size. That
does not depend on the inputs which the operator gave, and which may be the very thing in doubt.
"""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from ....domain.actions.adjustment import Series
from ....domain.arithmetic import canonical, in_cents, product, total
from ....domain.facts.allocations import GivenAllocation
from ....results import Adjustment


class Stake(NamedTuple):
    """Either is None where it is not known, as when a contract has no price."""

    amount: Decimal | None
    contracts: int | None


_UNKNOWN = Stake(None, None)


class Stakes:
    """Give it each applied action of the day with `add`. Any other action has an unknown stake."""

    def __init__(self) -> None:
        self._adjustments: dict[str, Adjustment] = {}  # By the action's id, as are the others.
        self._values: dict[str, Mapping[str, Decimal]] = {}
        self._computed: dict[str, dict[str, Series]] = {}

    def add(
        self, adjustment: Adjustment, computed: Iterable[Series], values: Mapping[str, Decimal]
    ) -> None:
        """Take in one action.

        Args:
            computed: What the action would have done to each contract with no given allocation.
            values: What one of each contract was worth before the action, where that is known.
        """
        self._adjustments[adjustment.id] = adjustment
        self._values[adjustment.id] = values
        self._computed[adjustment.id] = {series.contract.code: series for series in computed}

    def of_action(self, action_id: str) -> Stake:
        """Return the open interest that an action adjusted, and what that was worth."""
        if action_id not in self._adjustments:
            return _UNKNOWN
        values = self._values[action_id]
        open_interest = {
            totals.contract: max(totals.long_before, totals.short_before)
            for totals in self._adjustments[action_id].totals
        }
        contracts = sum(open_interest.values())
        if not open_interest.keys() <= values.keys():  # A part of the sum would understate it.
            return Stake(None, contracts)
        amount = total(product(values[code], held) for code, held in open_interest.items())
        return Stake(amount, contracts)

    def computed_in_place_of(self, allocation: GivenAllocation) -> int | None:
        """Return what the ledger would have allocated, or None if the allocation does not count."""
        series = self._computed.get(allocation.action, {}).get(allocation.contract)
        if series is None or series.before.get(allocation.account) != allocation.before:
            return None
        adjustment = self._adjustments[allocation.action]
        if not (adjustment.factor and adjustment.action.moves_quantities):
            return None
        return series.own_result(allocation.account)

    def of_allocation(self, allocation: GivenAllocation) -> Stake:
        """Return how far a given allocation is from the computed one, and what that is worth."""
        computed = self.computed_in_place_of(allocation)
        if computed is None:
            return _UNKNOWN
        contracts = abs(allocation.after - computed)
        old_value = self._values[allocation.action].get(allocation.contract)
        factor = self._adjustments[allocation.action].factor
        if old_value is None or factor is None:
            return Stake(None, contracts)
        # After a split of 10 for 1, each new contract is worth a tenth of an old one.
        new_value = Fraction(old_value) / factor
        return Stake(canonical(in_cents(new_value * contracts)), contracts)
