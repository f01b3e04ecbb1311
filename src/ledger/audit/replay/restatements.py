"""The movements that changed a day's adjustments or expiry, after those were first made.

Two kinds of movement count. One is an adjustment or an expiry on the day itself that was restated,
reversed or made again. The other is dated before the day, in a contract that an action covers, and
was recorded after that action was applied. It counts even if it changed no rounded result.
"""

from collections.abc import Callable, Iterator
from datetime import date
from operator import itemgetter

from ....domain.actions import Action
from ....domain.actions.kinds import EarlyExpiry
from ....domain.actions.lifecycle import Applied
from ....domain.aggregate import Event
from ....domain.commits import Sealed
from ....domain.contracts import parse
from ....domain.positions.movements import DERIVED, Leg, Movement
from ....domain.valuation.expiry import ExpiryDeclared
from ....results import LaterMovement


class RestatementWatch:
    def __init__(self, day: date) -> None:
        self._day = day
        # The commit that first applied each action or expired the day, by the reference that its
        # movements have: the action's id, or the date.
        self._first_commits: dict[str, int] = {}
        # By underlying, the commit that first applied an early expiry with the day as its LDT.
        self._first_early_expiries: dict[str, int] = {}
        self._applications: list[tuple[int, Action]] = []  # Each with its commit.
        self._changes: list[tuple[int, Leg]] = []  # Each with its commit.

    def add(self, commit_number: int, event: Event) -> None:
        match event:
            case Movement(leg=leg):
                self.add_movement(commit_number, leg)
            case Applied(action=action) if action.ex_date == self._day:
                self._first_commits.setdefault(action.id, commit_number)
                self._applications.append((commit_number, action))
            case Applied(action=EarlyExpiry() as action) if action.ldt == self._day:
                self._first_commits.setdefault(action.id, commit_number)
                self._first_early_expiries.setdefault(action.underlying, commit_number)
                self._applications.append((commit_number, action))
            case ExpiryDeclared(through=through) if through >= self._day:
                self._first_commits.setdefault(self._day.isoformat(), commit_number)

    def add_movement(self, commit_number: int, leg: Leg) -> None:
        # Most movements come before any application or expiry, and so cannot be later changes.
        if self._first_commits and self._is_a_later_change(commit_number, leg):
            self._changes.append((commit_number, leg))

    def rows(self, seal_of: Callable[[int], Sealed]) -> Iterator[LaterMovement]:
        """Yield the changes by commit, each with who made it, when and why."""
        commit_numbers = {commit_number for commit_number, _ in self._changes}
        seals = {commit_number: seal_of(commit_number) for commit_number in commit_numbers}
        for commit_number, leg in sorted(self._changes, key=itemgetter(0)):
            seal = seals[commit_number]
            yield LaterMovement(
                commit=commit_number,
                actor=seal.actor,
                reason=seal.reason,
                reference=leg.reference,
                account=leg.account,
                contract=leg.contract,
                cause=leg.cause.verb,
                movement=leg.quantity,
                date=leg.date,
                price=leg.price,
                time=seal.time,
            )

    def _is_a_later_change(self, commit_number: int, leg: Leg) -> bool:
        if leg.date == self._day:
            first_commit = self._first_commits.get(leg.reference)
            if self._first_early_expiries and leg.reference == self._day.isoformat():
                underlying = parse(leg.contract).underlying
                first_commit = self._first_early_expiries.get(underlying, first_commit)
            if first_commit is None:  # It is not of one of the day's actions, or of its expiry.
                return False
            return commit_number > first_commit and leg.cause in DERIVED
        # It is dated before the day: the log's reader leaves out later movements on the underlying
        # of an action.
        for applied_in, action in self._applications:
            if commit_number > applied_in and action.covers(parse(leg.contract)):
                return True
        return False
