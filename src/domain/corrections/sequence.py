"""What becomes of an id that the ledger has, or that is amended or cancelled.

A source may send its steps again: the same file, or a longer one that repeats it. So they are read
as the id's history, and the ledger takes that up from the point that it has already reached.
"""

from collections.abc import Sequence
from hashlib import sha256
from itertools import groupby
from typing import NamedTuple

from ..errors import ExdateError, Faults, Place, format_place, quoted
from ..facts.versioning import Outcome, RecordKey
from ..positions.movements import Assigned, Exercised, GivenUp, Leg, Traded
from . import resubmission
from .commands import Amend, Cancel
from .resubmission import EntryHistory


class Instruction(NamedTuple):
    """One input about an id."""

    place: Place
    legs: list[Leg]  # Empty for a bare cancellation.
    change: Amend | Cancel | None = None  # None for a plain entry.
    done_before: bool = False

    @property
    def digest(self) -> str:
        return self._digest(*(leg.counterpart for leg in self.given_up))

    @property
    def digest_in_format_2(self) -> str:
        """It does not tell which trade an amendment gives up."""
        return self._digest()

    @property
    def given_up(self) -> list[Leg]:
        return [leg for leg in self.legs if leg.cause is GivenUp and isinstance(self.change, Amend)]

    def _digest(self, *more: str | None) -> str:
        said = [type(self.change).__name__, *self.legs, *more]
        return sha256("\n".join(map(str, said)).encode()).hexdigest()[:16]


class Decision(NamedTuple):
    """The legs that an id goes through. The last stay, and there are none if nothing changes."""

    states: list[list[Leg]]
    outcome: Outcome
    remarks: Sequence[str] = ()


def decide(
    key: RecordKey,
    known: EntryHistory,
    steps: Sequence[Instruction],
    faults: Faults,
    *,
    amend: bool,
) -> Decision | None:
    """None if a step is refused."""
    is_corrected = any(step.change for step in steps)
    steps = _holder_first(steps) if is_corrected else [as_one(key, steps, known.standing, faults)]
    states = _states(steps)
    reached = [
        n
        for n, legs in enumerate(states, 1)
        if known.versions and _is_recorded(legs, known.standing)
    ]
    if is_corrected and steps[0].change is None and states[-1] and known.has_had(states[-1]):
        if not known.standing:
            return Decision([], "stays_cancelled")
        if not (reached or amend):
            return Decision([], "stays_amended")
    # Steps that open by cancelling the only details that the id ever had have not been taken yet.
    opens_by_cancelling = not states[0] and len(known.versions) == 1 and known.standing
    done = 0 if opens_by_cancelling else max(reached, default=0)
    walk = EntryState(key, known, amend)
    for number, step in enumerate(steps):
        try:
            walk.take(step, is_past=number < done or step.done_before)
        except ExdateError as error:
            faults.add(step.place, error)
            return None
    decision = walk.decision()
    if decision.outcome == "unchanged" and not _is_recorded(states[-1], known.standing):
        return decision._replace(outcome="stays_amended")
    return decision


def as_one(
    key: RecordKey, rows: Sequence[Instruction], standing: Sequence[Leg], faults: Faults
) -> Instruction:
    """The plain rows of one id: the two sides of a trade, or an exercise and its assignments."""
    first, *others = _holder_first(rows)
    legs = first.legs
    are_assignments = all(row.legs[0].cause is Assigned for row in rows)
    holder = [leg for leg in standing if leg.cause is Exercised and are_assignments]
    for row in others:
        if both := resubmission.combined(holder + legs, row.legs):
            legs = both[len(holder) :]
        else:
            clash = resubmission.clash(key, format_place(first.place), legs, row.legs)
            faults.add(row.place, ExdateError(clash, "id_reused"))
    return first._replace(legs=legs)


def _holder_first(steps: Sequence[Instruction]) -> Sequence[Instruction]:
    """Assignments belong together only through their exercise, wherever its row stands."""
    if len({leg.account for step in steps for leg in step.legs if leg.cause is Assigned}) < 2:
        return steps
    ordered: list[Instruction] = []
    for is_plain, run in groupby(steps, lambda step: step.change is None):
        ordered += sorted(run, key=lambda step: is_plain and step.legs[0].cause is Assigned)
    return ordered


def _states(steps: Sequence[Instruction]) -> list[list[Leg]]:
    """The id's legs after each step, going by these steps alone."""
    states, legs = [], list[Leg]()
    for step in steps:
        if isinstance(step.change, Cancel):
            legs = []
        elif step.change:
            legs = _amended(legs, step.legs)
        else:
            legs = resubmission.combined(legs, step.legs) or legs
        states.append(legs)
    return states


def _misfit(cancel: Cancel, legs: list[Leg]) -> str | None:
    """The first of its own details that none of these legs has."""
    if cancel.contract and cancel.contract not in {leg.contract for leg in legs}:
        return f"the contract {cancel.contract}"
    if cancel.quantity and cancel.quantity not in {abs(leg.quantity) for leg in legs}:
        return f"a quantity of {cancel.quantity}"
    if cancel.accounts and {leg.account for leg in legs}.isdisjoint(cancel.accounts):
        return " and ".join(cancel.accounts)
    return None


def _is_recorded(legs: list[Leg], standing: list[Leg]) -> bool:
    return set(legs) <= set(standing) and bool(legs) == bool(standing)


def _amended(standing: list[Leg], given: list[Leg]) -> list[Leg]:
    if len(given) != 1 or given[0].cause is not Traded:
        return resubmission.amended(standing, given) or given
    (side,) = given
    if len(standing) == 1 and standing[0].account == side.account:
        return given
    others = [leg for leg in standing if leg.account != side.account]
    if len(others) != 1 or len(standing) == 1:  # Then only its direction says which side it is.
        others = [leg for leg in standing if leg.quantity * side.quantity < 0]
    return [side, *(side._replace(account=leg.account, quantity=-side.quantity) for leg in others)]


class EntryState:
    def __init__(self, key: RecordKey, known: EntryHistory, amend: bool) -> None:
        self._key, self._before, self._amend = key, known, amend
        self._now = EntryHistory(known.standing, list(known.versions))
        self._states: list[list[Leg]] = []
        self._remarks: list[str] = []
        self._given: set[Leg] = set()
        self._named: set[str] = set()  # The accounts that cancellations name,
        self._taken_too: set[str] = set()  # and those whose legs they take.
        self._entered = self._cancelled = False  # By these steps.

    def take(self, step: Instruction, *, is_past: bool) -> None:
        if isinstance(step.change, Cancel):
            self._refuse_other_details(step.change, step.legs)
            self._named |= {leg.account for leg in step.legs}
            if not is_past:
                self._cancel(step.change, step.legs)
            self._cancelled = True
            return
        self._given.update(step.legs)
        if not is_past:
            self._enter(step)
        self._entered = True

    def _enter(self, step: Instruction) -> None:
        now = self._now
        if not now.versions:
            if step.change:
                self._remarks.append("was corrected before it was known, and is recorded as given")
            self._become(step.legs)
        elif not now.standing and self._cancelled:
            if now.has_had(step.legs) and not (self._entered or step.change):
                raise ExdateError(
                    f"{self._key} is cancelled, and then given again unchanged. "
                    "Are the rows in the order in which they happened?",
                    "id_cancelled",
                )
            self._become(step.legs)
        elif step.change and now.standing:
            legs = _amended(now.standing, step.legs)
            if not _is_recorded(legs, now.standing) and self._before.has_had(legs):
                self._remarks.append("was amended back to details that it had before")
            self._become(legs)
        else:
            self._become(
                resubmission.resolve_resubmission(self._key, now, step.legs, amend=self._amend)
            )

    def _cancel(self, cancel: Cancel, details: list[Leg]) -> None:
        if not self._now.versions:
            if cancel.must_exist:
                raise ExdateError(
                    f"there is no {self._key.kind} with the id {quoted(self._key.id)} to cancel.",
                    "unknown_id",
                )
            self._remarks.append("was cancelled before it was known, so nothing is held for it")
            self._become(details)
        self._taken_too |= {leg.account for leg in self._now.standing if details}
        self._become([])

    def _refuse_other_details(self, cancel: Cancel, given: list[Leg]) -> None:
        """A cancellation may bear its own date and the opposite sign, but it is for the whole."""
        had = [leg for version in self._now.versions for leg in version] + list(self._given)
        alike = {(leg.contract, abs(leg.quantity)) for leg in had}
        differs = any((leg.contract, abs(leg.quantity)) not in alike for leg in given)
        strangers = {leg.account for leg in had}.isdisjoint(leg.account for leg in given)
        dates, prices = {leg.date for leg in had}, {leg.price for leg in had}
        another = any(
            leg.price and leg.price not in prices and leg.date not in dates for leg in given
        )
        misfit = _misfit(cancel, had)
        if had and (misfit or (given and (differs or strangers or another))):
            said = [misfit] if misfit else given
            clash = resubmission.clash(
                self._key, "recorded", (self._now.versions or [had])[-1], said
            )
            raise ExdateError(
                f"{clash}\n    A cancellation takes the whole entry. To change part, amend it.",
                "id_reused",
            )

    def _become(self, legs: list[Leg]) -> None:
        if set(legs) != set(self._now.standing):
            self._states.append(legs)
            self._now = EntryHistory(
                legs, [*self._now.versions, legs] if legs else self._now.versions
            )

    def decision(self) -> Decision:
        before, after = self._before, self._now.standing
        if before.versions and set(after) == set(before.standing):
            return Decision([], "unchanged" if after else "stays_cancelled")
        remarks = self._remarks + [
            f"was corrected on one side, and {leg.account}'s side is changed to agree"
            for leg in after
            if leg not in self._given and leg not in before.standing
        ]
        remarks += [
            f"was cancelled on one side, and {account}'s side goes with it"
            for account in sorted(self._taken_too - self._named)
        ]
        if not after:
            return Decision(self._states, "cancelled", remarks)
        return Decision(
            self._states, "recorded" if set(before.standing) <= set(after) else "amended", remarks
        )
