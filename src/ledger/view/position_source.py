"""Where the controls find positions.

Usually that is the read tables. The audit's `replay` works positions out again from the log, keeps
them in memory, and runs the same controls on those.
"""

from collections.abc import Collection, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from datetime import date
from typing import Protocol

from ...domain.positions.book import Flow, Moved, Sides
from ...domain.positions.movements import Leg
from ...projections.position_scope import Scope
from .ledger_view import LedgerView


class PositionSource(Protocol):
    """The positions and their movements, as known at one commit.

    A movement that has been reversed, as by a cancellation or an amendment, is left out.
    """

    def accounts(self) -> set[str]:
        """Return every account that has ever had a position."""

    def held(self, scope: Scope, day: date) -> list[tuple[str, str, int]]:
        """Return the account, contract and quantity of what is held at a day's close, sorted."""

    def sides(self, scope: Scope, previous: date, day: date) -> dict[str, Sides]:
        """Return the longs and shorts at a close, in each contract that is held or has moved."""

    def moved(
        self, scope: Scope, previous: date, day: date
    ) -> AbstractContextManager[Iterator[Moved]]:
        """Stream the movements between two closes, by underlying and then by contract."""

    def legs(self, scope: Scope) -> list[Leg]:
        """Return the movements of every date."""

    def flows(self, underlyings: Collection[str], expiring_from: date, day: date) -> list[Flow]:
        """Return the net movements up to a day, in the contracts from an expiry date on."""


@dataclass(frozen=True, slots=True)
class StoredPositions(PositionSource):
    view: LedgerView

    def accounts(self) -> set[str]:
        return self.view.positions.accounts()

    def held(self, scope: Scope, day: date) -> list[tuple[str, str, int]]:
        return self.view.positions.held(scope, day)

    def sides(self, scope: Scope, previous: date, day: date) -> dict[str, Sides]:
        return self.view.positions.sides(scope, previous, day)

    def moved(
        self, scope: Scope, previous: date, day: date
    ) -> AbstractContextManager[Iterator[Moved]]:
        return self.view.movements.by_contract(scope, previous, day)

    def legs(self, scope: Scope) -> list[Leg]:
        return [movement.leg for movement in self.view.movements.between(scope)]

    def flows(self, underlyings: Collection[str], expiring_from: date, day: date) -> list[Flow]:
        return self.view.movements.flows(underlyings, expiring_from, day)
