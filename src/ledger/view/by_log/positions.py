"""Where the controls find positions: in the read tables, unless a replay has them at hand."""

from collections.abc import Collection, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from datetime import date
from typing import Protocol

from ....domain.positions.book import Flow, Moved, Sides
from ....domain.positions.movements import Leg
from ....projections.by_session import movements, positions
from ....projections.scope import Scope
from ....sql.session import Session


class Positions(Protocol):
    """At one commit. Each method is described by the query that `Stored` gives it to."""

    def accounts(self) -> set[str]: ...

    def held(self, scope: Scope, day: date) -> list[tuple[str, str, int]]: ...

    def sides(self, scope: Scope, previous: date, day: date) -> dict[str, Sides]: ...

    def moved(
        self, scope: Scope, previous: date, day: date
    ) -> AbstractContextManager[Iterator[Moved]]: ...

    def legs(self, scope: Scope) -> list[Leg]: ...

    def flows(self, shares: Collection[str], expiry: date, day: date) -> list[Flow]: ...


@dataclass(frozen=True, slots=True)
class Stored(Positions):
    session: Session
    known: int

    def accounts(self) -> set[str]:
        return positions.accounts(self.session)

    def held(self, scope: Scope, day: date) -> list[tuple[str, str, int]]:
        return positions.held(self.session, scope, day, self.known)

    def sides(self, scope: Scope, previous: date, day: date) -> dict[str, Sides]:
        return positions.sides(self.session, scope, previous, day, self.known)

    def moved(
        self, scope: Scope, previous: date, day: date
    ) -> AbstractContextManager[Iterator[Moved]]:
        return movements.by_contract(self.session, scope, previous, day, self.known)

    def legs(self, scope: Scope) -> list[Leg]:
        return [posted.leg for posted in movements.between(self.session, scope, self.known)]

    def flows(self, shares: Collection[str], expiry: date, day: date) -> list[Flow]:
        return movements.flows(self.session, shares, expiry, day, self.known)
