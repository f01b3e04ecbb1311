"""Recording a batch of entries, amendments and cancellations.

An entry with a new id goes straight to its positions. An id that is given again, amended or
cancelled goes through `decide`, and the difference from what is recorded is then posted.

An *instruction* is one item of input about an id, and its `details` are the legs that it gives. A
*state* is the legs that an entry has after an instruction, and is empty once it is cancelled. For
example, a batch with a trade, its amendment and its cancellation takes that id through three.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from operator import attrgetter

from ...domain.corrections.attributes import gives_attributes_not_kept
from ...domain.corrections.commands import Amend, Cancel
from ...domain.corrections.double_bookings import surplus_indexes
from ...domain.corrections.entry_sequence import EntryDecision, EntryInstruction, decide, merge_rows
from ...domain.corrections.sequence import Instruction
from ...domain.errors import Faults, Place
from ...domain.facts.versioning import Outcome, RecordKey
from ...domain.governance.approvals import CORRECTIONS
from ...domain.positions import limits
from ...domain.positions.attributes import ON_NEITHER_SIDE, SideAttributes
from ...domain.positions.entries import Entry, Trade, Transfer, attributes_by_side
from ...domain.positions.movements import Amended, Cancelled, GivenUp, Leg, Traded
from ...projections.movements import RecordedMovement
from ...projections.trade_attributes import RecordedAttributes
from ..commit.unit_of_work import UnitOfWork
from .approval_checks import moves_nothing, remark_on_emptied_record
from .correction_reports import CorrectionReports, is_worth_noting
from .entry_history import as_versions, entry_histories, sides_of
from .tallies import Tallies, TalliesOf

PlacedEntry = tuple[Place, Entry | Amend | Cancel]


class EntryBatch:
    """Part of a write's input, grouped by the entry that it is about."""

    def __init__(self, unit_of_work: UnitOfWork, placed: Sequence[PlacedEntry]) -> None:
        given = list(_as_instructions(placed))
        corrections = [instruction.correction for _, instruction in given if instruction.correction]
        self._unit_of_work = unit_of_work
        self._reports = CorrectionReports(unit_of_work, corrections)
        ids = {key.id for key, _ in given} | self._reports.corrected_ids
        self._histories = entry_histories(unit_of_work, ids)
        self._instructions: dict[RecordKey, list[EntryInstruction]] = defaultdict(list)
        self._corrected: set[RecordKey] = set()
        self._with_attributes: set[RecordKey] = set()  # The trades for which the input gives any.
        for key, instruction in given:
            if instruction.correction:
                key, instruction = self._resolve(key, instruction, instruction.correction)
                self._corrected.add(key)
            if instruction.attributes is not ON_NEITHER_SIDE:
                self._with_attributes.add(key)
            self._instructions[key].append(instruction)

        self._to_post: list[Leg] = []
        self._attributes_to_post: dict[str, SideAttributes] = {}  # By a trade's id.
        self._amended: list[RecordedMovement] = []
        self._cancelled: list[RecordedMovement] = []
        # The final legs of each entry that `decide` changed, including any leg that stayed.
        self.changed_entries: list[list[Leg]] = []

    def record(self, faults: Faults, tallies_of: TalliesOf, *, amend: bool) -> list[Leg]:
        """Carry the batch out, and return the new legs that are current at the end."""
        recorded_attributes = self._recorded_attributes(amend=amend)
        for key, instructions in self._instructions.items():
            tallies = tallies_of(key)
            if key in self._histories or key in self._corrected:
                self._record_known(key, recorded_attributes, faults, tallies, amend=amend)
            else:
                is_one_row = len(instructions) == 1
                entry = instructions[0] if is_one_row else merge_rows(key, instructions, (), faults)
                self._to_post += entry.details
                if entry.attributes is not ON_NEITHER_SIDE:
                    self._attributes_to_post[key.id] = entry.attributes
                    if not is_one_row:
                        self._check_attributes_kept(key, entry.details, entry.attributes, tallies)
                tallies.counts[key.kind, "recorded"] += 1
        self._reprice_give_ups(tallies_of)
        self._unit_of_work.correct(self._amended, Amended)
        self._unit_of_work.correct(self._cancelled, Cancelled)
        self._unit_of_work.post_entries(self._to_post, self._attributes_to_post)
        return self._to_post

    def _record_known(
        self,
        key: RecordKey,
        recorded_attributes: RecordedAttributes,
        faults: Faults,
        tallies: Tallies,
        *,
        amend: bool,
    ) -> None:
        """Follow the instructions about an id that the ledger has, or that this batch corrects."""
        was_booked_twice = amend and self._take_back_second_booking(key)
        history = as_versions(self._history(key))
        attributes = ON_NEITHER_SIDE
        if recorded_attributes:
            current = [movement for movement in self._history(key) if movement.is_current]
            attributes = sides_of(current, recorded_attributes)
        instructions = self._instructions[key]
        decision = decide(key, history, instructions, faults, amend=amend, attributes=attributes)
        if decision is None:
            return
        if was_booked_twice:
            decision = _after_a_second_booking(decision)
        self._count_and_note(key, decision, tallies)
        if decision.states:
            self._plan(key, decision)
        if key in self._with_attributes:
            final_legs = decision.states[-1] if decision.states else history.current
            final_attributes = decision.attributes[-1] if decision.states else attributes
            self._check_attributes_kept(key, final_legs, final_attributes, tallies)

    def _recorded_attributes(self, *, amend: bool) -> RecordedAttributes:
        """Load the attributes of the known trades that may be amended, or are given with some."""
        ids = {
            key.id
            for key in self._histories
            if amend or key in self._corrected or key in self._with_attributes
        }
        if not ids:
            return RecordedAttributes({})
        return self._unit_of_work.view.attributes.of_trades(ids)

    def _check_attributes_kept(
        self, key: RecordKey, legs: Sequence[Leg], kept: SideAttributes, tallies: Tallies
    ) -> None:
        """Warn if the input gives attributes that a trade's final legs do not have."""
        if gives_attributes_not_kept(self._instructions[key], legs, kept):
            tallies.note_attributes_not_kept(str(key))

    def place_of(self, key: RecordKey) -> Place | None:
        """Return the place of the row that gave an entry its details, if it is in this batch."""
        instructions = self._instructions.get(key)
        if not instructions:
            return None
        return instructions[-1 if key in self._corrected else 0].place

    def places_that_limits_may_refuse(self) -> dict[RecordKey, Place | None]:
        """Return the places of the entries that `check_limits` may yet refuse.

        That leaves out nearly every trade, since one is refused only if a balance includes it.
        """
        last_balance = self._unit_of_work.view.movements.last_balance_date(date.max)
        keys = {key for key in self._instructions if key.kind != Trade.kind}
        if last_balance:
            early = (leg for leg in self._to_post if leg.date <= last_balance)
            keys |= {RecordKey(Trade.kind, leg.reference) for leg in early if leg.cause is Traded}
        return {key: self.place_of(key) for key in keys}

    def _history(self, key: RecordKey) -> list[RecordedMovement]:
        return self._histories.get(key, [])

    def _is_cancelled(self, key: RecordKey) -> bool:
        """Tell whether the ledger had an entry as cancelled, before this batch."""
        history = self._history(key)
        return bool(history) and not any(movement.is_current for movement in history)

    def _take_back_second_booking(self, key: RecordKey) -> bool:
        """If damage let an id be booked twice, keep only its first booking, and return True."""
        history = self._history(key)
        current = [movement for movement in history if movement.is_current]
        current.sort(key=attrgetter("commit", "version"))
        surplus = [current[index] for index in surplus_indexes([m.leg for m in current])]
        if not surplus:
            return False
        self._amended += surplus
        self._histories[key] = [movement for movement in history if movement not in surplus]
        return True

    def _resolve(
        self, key: RecordKey, instruction: EntryInstruction, correction: Amend | Cancel
    ) -> tuple[RecordKey, EntryInstruction]:
        """Find the entry that a correction means, and whether it was carried out before."""
        if key not in self._histories and key not in self._instructions:
            key = self._reports.entry_meant_by(key)
        self._reports.remember(correction, key)
        legs = [leg._replace(reference=key.id) for leg in instruction.details]
        instruction = instruction._replace(details=legs)
        return key, instruction._replace(done_before=self._is_noted(key, instruction, correction))

    def _is_noted(
        self, key: RecordKey, instruction: EntryInstruction, correction: Amend | Cancel
    ) -> bool:
        """Tell whether the log has a note that this very correction was carried out."""
        if self._reports.carried_out_in(correction, key, instruction.digest):
            return True
        # A note from format 2 of the stored ledger has a digest that does not cover which trade a
        # give-up is of. So it counts only if its commit left the give-ups that are given now.
        for commit in self._reports.carried_out_in(correction, key, instruction.digest_in_format_2):
            left = {movement.leg for movement in self._history(key) if movement.was_part_of(commit)}
            if left.issuperset(instruction.amended_give_ups):
                return True
        return False

    def _count_and_note(self, key: RecordKey, decision: EntryDecision, tallies: Tallies) -> None:
        """Count the outcome for the receipt, and note the corrections in the log."""
        if not self._is_counted_already(key, decision):
            tallies.count(key.kind, str(key), decision.outcome, decision.remarks)
        is_changed = bool(decision.states)
        if is_changed and decision.states[-1]:
            self.changed_entries.append(decision.states[-1])
            if self._is_cancelled(key):  # It is booked again.
                self._unit_of_work.amounts_to.add(CORRECTIONS)
            if decision.outcome == "amended" and moves_nothing(decision.states[-1]):
                remark_on_emptied_record(self._unit_of_work, tallies, str(key))
        if is_changed and key in self._corrected:
            self._unit_of_work.default_reason = "corrected"
        for instruction in self._instructions[key]:
            correction = instruction.correction
            if (
                correction
                and is_worth_noting(correction, changed_anything=is_changed)
                and not self._is_noted(key, instruction, correction)
            ):
                self._reports.note(correction, key, instruction.digest)

    def _is_counted_already(self, key: RecordKey, decision: EntryDecision) -> bool:
        """Tell whether this is the other side, or a repeat, of an entry from an earlier batch.

        Stored proposals counted such an entry twice, and an approval must agree with its proposal.
        """
        history = self._history(key)
        if not history or history[0].commit < self._unit_of_work.commit_number:
            return False
        if key in self._corrected or self._unit_of_work.is_proposal_or_approval:
            return False
        is_new = all(movement.commit == self._unit_of_work.commit_number for movement in history)
        return is_new and decision.outcome in ("recorded", "unchanged") and not decision.remarks

    def _plan(self, key: RecordKey, decision: EntryDecision) -> None:
        """Work out which movements to take back and which to post, to reach the last state."""
        *intermediate_states, last = decision.states
        *intermediate_attributes, last_attributes = decision.attributes
        current = [movement for movement in self._history(key) if movement.is_current]
        for legs, attributes in zip(intermediate_states, intermediate_attributes, strict=True):
            current = self._pass_through(current, legs, attributes)
        taken_back = self._amended if last else self._cancelled
        taken_back += [movement for movement in current if movement.leg not in last]
        current_legs = [movement.leg for movement in current]
        self._to_post += [leg for leg in last if leg not in current_legs]
        if any(last_attributes):
            self._attributes_to_post[key.id] = last_attributes

    def _pass_through(
        self, current: list[RecordedMovement], legs: list[Leg], attributes: SideAttributes
    ) -> list[RecordedMovement]:
        """Record details that this same batch corrects again, so that the log has each version."""
        gone = [movement for movement in current if movement.leg not in legs]
        self._unit_of_work.correct(gone, Amended if legs else Cancelled)
        kept = {movement.leg: movement for movement in current}
        return [kept.get(leg) or self._unit_of_work.post_one(leg, attributes) for leg in legs]

    def _reprice_give_ups(self, tallies_of: TalliesOf) -> None:
        """Where a trade's price is amended, amend the give-ups that were at the old price too.

        A give-up about which this batch has instructions of its own is left to those.
        """
        old_trades = [movement.leg for movement in self._amended if movement.leg.cause is Traded]
        if not old_trades:
            return
        accounts = {leg.account for leg in old_trades}
        first = min(leg.date for leg in old_trades)
        dependent = self._unit_of_work.view.movements.history_dependent(accounts, first)
        legs = (movement.leg for movement in dependent)
        new_prices = limits.repriced_give_ups(legs, old_trades, self._to_post)
        for key, history in sorted(entry_histories(self._unit_of_work, new_prices).items()):
            if key.kind != Transfer.kind or key in self._instructions:
                continue
            current_movements = [movement for movement in history if movement.is_current]
            for movement in current_movements:
                self._amended.append(movement)
                self._to_post.append(movement.leg._replace(price=new_prices[key.id]))
                if movement.leg.cause is GivenUp:
                    tallies_of(key).remark(str(key), "takes its trade's new price")


def _after_a_second_booking(decision: EntryDecision) -> EntryDecision:
    """Count an entry whose second booking is taken back as amended, and say why."""
    outcome: Outcome = "cancelled" if decision.outcome == "cancelled" else "amended"
    remark = "was booked twice, and the second booking is taken back"
    return decision._replace(outcome=outcome, remarks=[*decision.remarks, remark])


def _as_instructions(placed: Sequence[PlacedEntry]) -> Iterator[tuple[RecordKey, EntryInstruction]]:
    for place, item in placed:
        if isinstance(item, (Amend, Cancel)):
            legs = item.entry.legs() if isinstance(item.entry, Entry) else []
            attributes = _attributes_of(item.entry)
            yield item.key, Instruction(place, legs, item, attributes=attributes)
        else:
            legs = item.legs()
            key = RecordKey(item.kind, legs[0].reference)
            if isinstance(item, Trade) and item.attributes:
                yield key, Instruction(place, legs, attributes=attributes_by_side(item))
            else:
                yield key, Instruction(place, legs)


def _attributes_of(entry: object) -> SideAttributes:
    if isinstance(entry, Trade) and entry.attributes:
        return attributes_by_side(entry)
    return ON_NEITHER_SIDE
