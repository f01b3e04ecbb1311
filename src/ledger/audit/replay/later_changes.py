"""What later commits changed, once a day had first been adjusted or expired."""

from collections.abc import Callable, Iterator
from datetime import date

from ....domain.actions import Action
from ....domain.actions.lifecycle import Applied
from ....domain.aggregate import Event
from ....domain.commits import Sealed
from ....domain.contracts import parse
from ....domain.positions.movements import DERIVED, Leg, Movement
from ....domain.valuation.expiry import ExpiryDeclared
from ....results import LaterMovement


class LaterChanges:
    def __init__(self, day: date) -> None:
        self._day = day
        self._first: dict[str, int] = {}  # The commit that first made each reference's movements.
        self._applied: list[tuple[int, Action]] = []
        self._later: list[tuple[int, Leg]] = []

    def take(self, commit: int, event: Event) -> None:
        match event:
            case Movement(leg=leg):
                self.take_movement(commit, leg)
            case Applied(action=action) if action.ex_date == self._day:
                self._first.setdefault(action.id, commit)
                self._applied.append((commit, action))
            case ExpiryDeclared(through=through) if through >= self._day:
                self._first.setdefault(self._day.isoformat(), commit)

    def take_movement(self, commit: int, leg: Leg) -> None:
        if self._first and self._changes_the_day(commit, leg):
            self._later.append((commit, leg))

    def rows(self, seal_of: Callable[[int], Sealed]) -> Iterator[LaterMovement]:
        seals = {commit: seal_of(commit) for commit in {commit for commit, _ in self._later}}
        for commit, leg in sorted(self._later, key=lambda its: its[0]):
            yield LaterMovement(
                commit=commit,
                actor=seals[commit].actor,
                reason=seals[commit].reason,
                reference=leg.reference,
                account=leg.account,
                contract=leg.contract,
                cause=leg.cause.verb,
                movement=leg.quantity,
                date=leg.date,
                price=leg.price,
                time=seals[commit].time,
            )

    def _changes_the_day(self, commit: int, leg: Leg) -> bool:
        if leg.date == self._day:
            return commit > self._first.get(leg.reference, commit) and leg.cause in DERIVED
        return bool(self._applied) and any(
            commit > at and action.covers(parse(leg.contract)) for at, action in self._applied
        )
