"""Carrying out a source's instructions about one trade, balance, transfer or exercise.

`sequence` finds the instructions that are new. This module follows them, and returns the legs that
the entry goes through. An entry may have several sides, which can arrive and be corrected apart.
"""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from ..errors import ExdateError, Faults, format_place, quoted
from ..facts.versioning import Outcome, RecordKey
from ..positions.attributes import ON_NEITHER_SIDE, SideAttributes
from ..positions.movements import Assigned, Exercised, Leg, Traded
from .attributes import attributes_after_change, first_given, with_attributes_set
from .commands import Cancel
from .resubmission import EntryHistory, amended, combined, describe_clash, resolve_resubmission
from .sequence import (
    AMENDED_BACK,
    CANCELLED_BEFORE_KNOWN,
    CORRECTED_BEFORE_KNOWN,
    Instruction,
    detail_that_does_not_fit,
    progress_through,
    refuse_booking_again_unchanged,
)

EntryInstruction = Instruction[Leg]


class EntryDecision(NamedTuple):
    """What some instructions do to an entry."""

    # Its legs after each change, in order. The last item is how it ends up, with no legs if it is
    # cancelled. There are no items if nothing changes.
    states: list[list[Leg]]
    outcome: Outcome
    remarks: Sequence[str] = ()  # What the operator should be warned of.
    attributes: Sequence[SideAttributes] = ()  # A trade's, in each of the `states`.


def decide(
    key: RecordKey,
    history: EntryHistory,
    instructions: Sequence[EntryInstruction],
    faults: Faults,
    *,
    amend: bool,
    attributes: SideAttributes = ON_NEITHER_SIDE,
) -> EntryDecision | None:
    """Decide what becomes of an entry. If an instruction is refused, add its fault instead.

    `amend` is the write's flag --amend, which lets a plain row replace other details.
    `attributes` are those that the ledger has for the entry's current legs.
    """
    if any(instruction.correction for instruction in instructions):
        instructions = _exercise_first(instructions)
    else:
        instructions = [merge_rows(key, instructions, history.current, faults)]
    states = _states_after(instructions)
    progress = progress_through(history, instructions, states, amend=amend)
    if progress.superseded:
        return EntryDecision([], progress.superseded)

    entry = EntryState(key, history, attributes, amend=amend)
    for number, instruction in enumerate(instructions):
        try:
            entry.follow(instruction, is_done=number < progress.done or instruction.done_before)
        except ExdateError as error:
            faults.add(instruction.place, error)
            return None
    decision = entry.decision()
    if decision.outcome == "unchanged" and not history.is_at(states[-1]):
        # Nothing was done, yet the ledger differs from the input. So the input is out of date.
        return decision._replace(outcome="stays_amended")
    return decision


def merge_rows(
    key: RecordKey, rows: Sequence[EntryInstruction], current: Sequence[Leg], faults: Faults
) -> EntryInstruction:
    """Merge the plain rows of one id: a trade's two sides, or an exercise and its assignments."""
    first, *others = _exercise_first(rows)
    legs = first.details
    # Assignments belong together only through their exercise. If the rows have none, borrow the
    # recorded one for each comparison, and cut it off the front of the result again.
    recorded_exercise = []
    if all(row.details[0].cause is Assigned for row in rows):
        recorded_exercise = [leg for leg in current if leg.cause is Exercised]
    for row in others:
        if merged := combined(recorded_exercise + legs, row.details):
            legs = merged[len(recorded_exercise) :]
        else:
            clash = describe_clash(key, format_place(first.place), legs, row.details)
            faults.add(row.place, ExdateError(clash, "id_reused"))
    return first._replace(details=legs, attributes=first_given(rows))


def _exercise_first(instructions: Sequence[EntryInstruction]) -> Sequence[EntryInstruction]:
    """Within each run of plain rows, put an exercise before its assignments.

    Two assignments can be combined only once their exercise is known. With one, any order will do.
    """
    assigned = {leg.account for row in instructions for leg in row.details if leg.cause is Assigned}
    if len(assigned) < 2:
        return instructions
    ordered: list[EntryInstruction] = []
    for is_plain, run in groupby(instructions, lambda row: row.correction is None):
        if is_plain:
            ordered += sorted(run, key=lambda row: row.details[0].cause is Assigned)
        else:
            ordered += run
    return ordered


def _states_after(instructions: Sequence[EntryInstruction]) -> list[list[Leg]]:
    """Return the entry's legs after each instruction, going by these instructions alone."""
    states = []
    legs: list[Leg] = []
    for instruction in instructions:
        if isinstance(instruction.correction, Cancel):
            legs = []
        elif instruction.correction:
            legs = _after_amendment(legs, instruction.details)
        else:
            legs = combined(legs, instruction.details) or legs
        states.append(legs)
    return states


def _after_amendment(current: list[Leg], given: list[Leg]) -> list[Leg]:
    """Return the legs after an `Amend`. If it gives one side of a trade, the other follows."""
    if len(given) != 1 or given[0].cause is not Traded:
        return amended(current, given) or given
    (side,) = given
    if len(current) == 1 and current[0].account == side.account:
        return given
    # The other side is the one in another account. But if the given account is new to the trade, or
    # is on both sides of it, then the other side is the one in the opposite direction.
    others = [leg for leg in current if leg.account != side.account]
    if len(others) != 1 or len(current) == 1:
        others = [leg for leg in current if leg.quantity * side.quantity < 0]
    return [side, *(side._replace(account=leg.account, quantity=-side.quantity) for leg in others)]


class EntryState:
    """One entry, while instructions are carried out on it in turn."""

    def __init__(
        self, key: RecordKey, history: EntryHistory, attributes: SideAttributes, *, amend: bool
    ) -> None:
        self._key = key
        self._amend = amend
        self._before = history  # As the ledger has it.
        self._now = history  # After the instructions so far.
        self._states: list[list[Leg]] = []  # Its legs after each change.
        self._attributes = attributes  # After the instructions so far.
        self._attributes_of_states: list[SideAttributes] = []
        self._given_attributes = ON_NEITHER_SIDE  # By the instruction that is being followed.
        self._remarks: list[str] = []
        # The rest is about this input's instructions so far, and not about the ledger's history.
        self._given_legs: set[Leg] = set()  # Those of its plain rows and amendments.
        # A cancellation that gives one side of a trade takes both. The difference between these
        # two sets is the accounts that lose their side without being named, and get a remark.
        self._accounts_named_by_cancellations: set[str] = set()
        self._accounts_cancelled: set[str] = set()
        self._has_seen_details = False
        self._has_seen_a_cancellation = False

    def follow(self, instruction: EntryInstruction, *, is_done: bool) -> None:
        """Take in the next instruction. One that `is_done` already is only checked and noted."""
        legs = instruction.details
        self._given_attributes = instruction.attributes
        if isinstance(instruction.correction, Cancel):
            self._refuse_other_details(instruction.correction, legs)
            self._accounts_named_by_cancellations |= {leg.account for leg in legs}
            if not is_done:
                self._cancel(instruction.correction, legs)
            self._has_seen_a_cancellation = True
        else:
            self._given_legs.update(legs)
            if not is_done:
                self._enter(legs, is_amendment=instruction.correction is not None)
            self._has_seen_details = True

    def _enter(self, given: list[Leg], *, is_amendment: bool) -> None:
        """Carry out a plain row or an amendment."""
        now = self._now
        if not now.versions:
            if is_amendment:
                self._remarks.append(CORRECTED_BEFORE_KNOWN)
            self._become(given)
        elif not now.current and self._has_seen_a_cancellation:  # It is booked again.
            if now.has_had(given) and not (self._has_seen_details or is_amendment):
                refuse_booking_again_unchanged(self._key)
            self._become(given)
        elif is_amendment and now.current:
            legs = _after_amendment(now.current, given)
            if not now.is_at(legs) and self._before.has_had(legs):
                self._remarks.append(AMENDED_BACK)
            if now.is_at(legs):
                self._set_attributes_of_unposted(given)
            self._become(legs)
        else:
            self._become(resolve_resubmission(self._key, now, given, amend=self._amend))

    def _set_attributes_of_unposted(self, given: list[Leg]) -> None:
        """Keep the attributes of an amendment whose legs the latest change has just made.

        A source may amend each side of a trade in a report of its own. The first report changes
        both sides, and so the second has nothing left to give but its side's attributes.
        """
        if not self._states or not any(self._given_attributes):
            return
        *_, earlier_legs, _ = [self._before.current, *self._states]
        unposted = [leg for leg in given if leg not in earlier_legs]
        self._attributes = with_attributes_set(self._attributes, unposted, self._given_attributes)
        self._attributes_of_states[-1] = self._attributes

    def _cancel(self, cancel: Cancel, given: list[Leg]) -> None:
        if not self._now.versions:
            if cancel.must_exist:
                raise ExdateError(
                    f"there is no {self._key.kind} with the id {quoted(self._key.id)} to cancel.",
                    "unknown_id",
                )
            self._remarks.append(CANCELLED_BEFORE_KNOWN)
            self._become(given)
        if given:
            self._accounts_cancelled |= {leg.account for leg in self._now.current}
        self._become([])

    def _refuse_other_details(self, cancel: Cancel, given: list[Leg]) -> None:
        """Refuse a cancellation that gives details which this entry has never had."""
        had = [leg for version in self._now.versions for leg in version] + list(self._given_legs)
        if not had:
            return
        misfit = detail_that_does_not_fit(
            cancel,
            contracts={leg.contract for leg in had},
            quantities={leg.quantity for leg in had},
            accounts={leg.account for leg in had},
        )
        if misfit or (given and not _describes_the_same_entry(given, had)):
            recorded = self._now.versions[-1] if self._now.versions else had
            clash = describe_clash(self._key, "recorded", recorded, [misfit] if misfit else given)
            raise ExdateError(
                f"{clash}\n    A cancellation takes the whole entry. To change part, amend it.",
                "id_reused",
            )

    def _become(self, legs: list[Leg]) -> None:
        if set(legs) != set(self._now.current):
            self._states.append(legs)
            if any(self._attributes) or any(self._given_attributes):
                self._attributes = attributes_after_change(
                    self._now.current, self._attributes, legs, self._given_attributes
                )
            self._attributes_of_states.append(self._attributes)
            versions = [*self._now.versions, legs] if legs else self._now.versions
            self._now = self._now._replace(current=legs, versions=versions)

    def decision(self) -> EntryDecision:
        """Return what the instructions came to. Ending where the entry began changes nothing."""
        before = self._before.current
        after = self._now.current
        if self._before.versions and set(after) == set(before):
            return EntryDecision([], "unchanged" if after else "stays_cancelled")
        remarks = list(self._remarks)
        for leg in after:
            if leg not in self._given_legs and leg not in before:
                remarks.append(
                    f"was corrected on one side, and {leg.account}'s side is changed to agree"
                )
        for account in sorted(self._accounts_cancelled - self._accounts_named_by_cancellations):
            remarks.append(f"was cancelled on one side, and {account}'s side goes with it")
        outcome: Outcome = "cancelled"
        if after:
            only_adds_legs = set(before) <= set(after)
            outcome = "recorded" if only_adds_legs else "amended"
        return EntryDecision(self._states, outcome, remarks, self._attributes_of_states)


def _describes_the_same_entry(cancellation: list[Leg], had: list[Leg]) -> bool:
    """Tell whether a cancellation's legs describe an entry that has had these legs.

    The contract, the quantity and at least one account must match, but the sign need not. The date
    may differ, or the price, but not both.
    """
    quantities = {(leg.contract, abs(leg.quantity)) for leg in had}
    if any((leg.contract, abs(leg.quantity)) not in quantities for leg in cancellation):
        return False
    if {leg.account for leg in had}.isdisjoint(leg.account for leg in cancellation):
        return False
    dates = {leg.date for leg in had}
    prices = {leg.price for leg in had}
    return not any(
        leg.price and leg.price not in prices and leg.date not in dates for leg in cancellation
    )
