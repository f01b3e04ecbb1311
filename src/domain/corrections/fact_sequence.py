"""Carrying out a source's instructions about one fact, by the verbs of `VersionedFact`.

`sequence` finds the instructions that are new, as it does for an entry. So a cash entry that is
amended, cancelled or sent again ends up as a trade would.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ..errors import ExdateError, Faults, format_place
from ..facts.versioning import ADD_AMEND, KINDS_WITH_AN_ID, Fact, Outcome, VersionedFact, filled_in
from .commands import Cancel
from .sequence import (
    AMENDED_BACK,
    CANCELLED_BEFORE_KNOWN,
    CORRECTED_BEFORE_KNOWN,
    Instruction,
    RecordHistory,
    detail_that_does_not_fit,
    progress_through,
    refuse_booking_again_unchanged,
)

FactInstruction = Instruction[Fact]


class FactDecision(NamedTuple):
    outcome: Outcome
    remarks: Sequence[str] = ()  # What the operator should be warned of.

    @property
    def changes_it(self) -> bool:
        """Whether to store the fact's pending events. Instructions may end where they began."""
        return self.outcome in ("recorded", "amended", "cancelled")


def carry_out(
    fact: VersionedFact,
    instructions: Sequence[FactInstruction],
    faults: Faults,
    *,
    amend: bool,
    remedy: str = ADD_AMEND,
) -> FactDecision | None:
    """Follow the instructions. If one is refused, add its fault and return None.

    `remedy` is what to advise if a plain row differs from the recorded fact.
    """
    if not any(instruction.correction for instruction in instructions):
        try:
            merged = _merge_rows(instructions, faults)
            return FactDecision(fact.record(merged, amend=amend, remedy=remedy))
        except ExdateError as error:
            faults.add(instructions[0].place, error)
            return None

    current = [fact.current] if fact.current else []
    history = RecordHistory(current, [[details] for details in fact.history])
    states = _states_after(instructions)
    progress = progress_through(history, instructions, states, amend=amend)
    if progress.superseded:
        return FactDecision(progress.superseded)

    walk = _FactWalk(fact, history, amend=amend)
    for number, instruction in enumerate(instructions):
        try:
            walk.follow(instruction, is_done=number < progress.done or instruction.done_before)
        except ExdateError as error:
            faults.add(instruction.place, error)
            return None
    return walk.decision(last_state=states[-1])


def _merge_rows(rows: Sequence[FactInstruction], faults: Faults) -> Fact:
    """Merge the plain rows for one fact. They must agree, but one may give only a price's size."""
    (merged,) = rows[0].details
    for row in rows[1:]:
        (given,) = row.details
        # They agree if it makes no difference which of the two fills the other's gaps.
        if filled_in(given, merged) == filled_in(merged, given):
            merged = filled_in(given, merged)
        else:
            contradiction = f"{given} contradicts {format_place(rows[0].place)}: {merged}."
            faults.add(row.place, ExdateError(contradiction, "fact_differs"))
    return merged


def _states_after(instructions: Sequence[FactInstruction]) -> list[list[Fact]]:
    """Return the fact's details after each instruction, going by these instructions alone."""
    states = []
    details: list[Fact] = []
    for instruction in instructions:
        if isinstance(instruction.correction, Cancel):
            details = []
        elif instruction.correction or not details:
            details = instruction.details
        states.append(details)
    return states


class _FactWalk:
    """One fact, while instructions are carried out on it in turn."""

    def __init__(self, fact: VersionedFact, before: RecordHistory[Fact], *, amend: bool) -> None:
        self._fact = fact
        self._before = before
        self._amend = amend
        self._remarks: list[str] = []
        # These two are about this input's instructions so far, and not about the ledger's history.
        self._given: list[Fact] = []  # The details of its plain rows and amendments.
        self._has_seen_a_cancellation = False

    def follow(self, instruction: FactInstruction, *, is_done: bool) -> None:
        """Take in the next instruction. One that `is_done` already is only checked and noted."""
        given = instruction.details[0] if instruction.details else None
        if isinstance(instruction.correction, Cancel):
            self._refuse_other_details(instruction.correction, given)
            if not is_done:
                self._cancel(instruction.correction, given)
            self._has_seen_a_cancellation = True
        elif given is not None:
            if not is_done:
                self._enter(given, is_amendment=instruction.correction is not None)
            self._given.append(given)

    def _enter(self, given: Fact, *, is_amendment: bool) -> None:
        """Carry out a plain row or an amendment."""
        fact = self._fact
        if fact.fact is None:  # The ledger does not have it, even as cancelled.
            if is_amendment:
                self._remarks.append(CORRECTED_BEFORE_KNOWN)
            fact.record(given)
        elif fact.is_cancelled and self._has_seen_a_cancellation:  # It is booked again.
            is_first_row = not (self._given or is_amendment)
            # A distribution has no id of its own, so only giving it again can restore it.
            if is_first_row and fact.has_had(given) and fact.key.kind in KINDS_WITH_AN_ID:
                refuse_booking_again_unchanged(fact.key)
            fact.amend(given)
        elif is_amendment and not fact.is_cancelled:
            if given != fact.current and self._before.has_had([given]):
                self._remarks.append(AMENDED_BACK)
            fact.amend(given)
        else:
            fact.record(given, amend=self._amend)

    def _cancel(self, cancel: Cancel, given: Fact | None) -> None:
        if self._fact.fact is None and not cancel.must_exist:
            self._remarks.append(CANCELLED_BEFORE_KNOWN)
            self._fact.cancel(given)
        else:
            self._fact.cancel()

    def _refuse_other_details(self, cancel: Cancel, given: Fact | None) -> None:
        """Refuse a cancellation that gives details which this fact has never had."""
        had = [*self._fact.history, *self._given]
        if not had:
            return
        accounts = {details.account for details in had if hasattr(details, "account")}
        misfit = detail_that_does_not_fit(
            cancel,
            contracts={details.contract for details in had if hasattr(details, "contract")},
            quantities={details.quantity for details in had if hasattr(details, "quantity")},
            accounts=accounts,
        )
        if not accounts.issuperset(cancel.accounts):  # Unlike a trade, a fact has no other side.
            misfit = misfit or " and ".join(cancel.accounts)
        if given is not None and given not in had:
            misfit = misfit or str(given)
        if misfit:
            recorded = self._fact.fact or had[-1]
            raise ExdateError(
                f"the cancellation does not fit {recorded}: it gives {misfit}.", "id_reused"
            )

    def decision(self, last_state: list[Fact]) -> FactDecision:
        """Return what the instructions came to.

        `last_state` is where they would end if the ledger had nothing. If nothing was changed and
        the ledger differs from that, the input is out of date.
        """
        before = self._before
        after = [self._fact.current] if self._fact.current else []
        if before.versions and before.is_at(after):
            if before.is_at(last_state):
                return FactDecision("unchanged")
            return FactDecision("stays_amended" if after else "stays_cancelled")
        if not after:
            return FactDecision("cancelled", self._remarks)
        return FactDecision("amended" if before.current else "recorded", self._remarks)
