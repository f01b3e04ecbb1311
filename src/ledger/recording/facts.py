"""Recording, correcting and undoing facts of every kind, and marking what depends on them.

A `VersionedFact` has one fact's history. Its `fact` is the latest details, even if it is cancelled,
while its `current` is then None.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property

from ...adapters.store import log_search
from ...adapters.store.mapper import MAPPER
from ...domain.calendar import AFTER_ACTIONS, EffectiveOrder
from ...domain.commits import Sealed
from ...domain.contracts import parse
from ...domain.corrections.commands import Amend, Cancel
from ...domain.corrections.fact_sequence import FactDecision, FactInstruction, carry_out
from ...domain.corrections.sequence import Instruction
from ...domain.errors import ExdateError, Faults, Place
from ...domain.facts.abandonments import Abandonment
from ...domain.facts.allocations import GivenAllocation
from ...domain.facts.cash import Cash
from ...domain.facts.memberships import Membership
from ...domain.facts.prices import Price
from ...domain.facts.versioning import (
    ADD_AMEND,
    MEMBERSHIP,
    PRICE,
    Fact,
    RecordKey,
    VersionedFact,
    adds_a_size,
    fact_key,
    replaces,
)
from ...domain.governance.approvals import CORRECTIONS
from ...projections.actions import ActionRow
from ...results import TakenBack
from ..commit.proposing import Propose
from ..commit.unit_of_work import UnitOfWork
from ..view.early_expiries import early_expiries_from
from .approval_checks import (
    note_back_dated_moves,
    note_replaced_sizes,
    pays_nothing,
    remark_on_emptied_record,
)
from .correction_reports import CorrectionReports, is_worth_noting
from .tallies import TalliesOf

PlacedFact = tuple[Place, Fact | Amend | Cancel]


def record_facts(
    unit_of_work: UnitOfWork,
    placed: Sequence[PlacedFact],
    faults: Faults,
    tallies_of: TalliesOf,
    *,
    amend: bool,
    files_by_origin: Mapping[str, str] | None = None,
) -> list[Fact]:
    """Record facts and carry out corrections to them. Return those that are new or amended.

    A correction's `origin` starts with a short hash of its file. `files_by_origin` maps that to the
    hash that the commit records: the file's own, or that of the archive that it came in.
    """
    if not placed:
        return []
    batch = _FactBatch(unit_of_work, placed, files_by_origin or {})
    return batch.record(faults, tallies_of, amend=amend)


def undo_facts(
    unit_of_work: UnitOfWork, commit: int, keys: Collection[RecordKey]
) -> Iterator[TakenBack]:
    """Put facts back as they were before a commit."""
    facts = unit_of_work.facts.get_many(keys)
    prices_and_memberships = [key for key in facts if key.kind in (PRICE, MEMBERSHIP)]
    other_keys = sorted(facts.keys() - set(prices_and_memberships))
    changed: list[Fact] = []
    for key in prices_and_memberships + other_keys:
        fact = facts[key]
        undone_details = fact.fact
        restored_or_removed = fact.undo(commit, unit_of_work.undone_commits)
        unit_of_work.save(fact)
        changed += filter(None, (undone_details, fact.fact))
        if isinstance(undone_details, Price):  # An action may have needed its size.
            _note_new_size(unit_of_work, undone_details)
        yield TakenBack(key.kind, fact.name, restored_or_removed)
    invalidate_dependents(unit_of_work, changed)


class _FactBatch:
    """Part of a write's input, grouped by the fact that it is about."""

    def __init__(
        self,
        unit_of_work: UnitOfWork,
        placed: Sequence[PlacedFact],
        files_by_origin: Mapping[str, str],
    ) -> None:
        self._unit_of_work = unit_of_work
        self._files_by_origin = files_by_origin
        given = [_as_instruction(place, item) for place, item in placed]
        corrections = [instruction.correction for _, instruction in given if instruction.correction]
        self._reports = CorrectionReports(unit_of_work, corrections)
        keys = [key for key, _ in given]
        keys += [self._reports.entry_meant_by(correction.key) for correction in corrections]
        self._facts = unit_of_work.facts.get_many(keys)
        self._instructions: dict[RecordKey, list[FactInstruction]] = defaultdict(list)
        for key, instruction in given:
            if instruction.correction:
                key, instruction = self._resolve(key, instruction, instruction.correction)
            self._instructions[key].append(instruction)

    def record(self, faults: Faults, tallies_of: TalliesOf, *, amend: bool) -> list[Fact]:
        new_or_amended: list[Fact] = []
        old_and_new: list[Fact] = []
        newly_sized: list[Price] = []
        for key, instructions in self._instructions.items():
            tallies = tallies_of(key)
            fact = self._facts[key]
            old = fact.fact
            if self._is_from_a_file_imported_before(fact, instructions[-1]):
                tallies.count(key.kind, str(instructions[-1].details[0]), "stays_amended")
                continue
            is_since_always = isinstance(old, Membership) and old.start is None
            remedy = self._how_to_move_an_account if is_since_always else ADD_AMEND
            decision = carry_out(fact, instructions, faults, amend=amend, remedy=remedy)
            if decision is None:
                continue
            given = instructions[-1].details
            name = str(given[0] if given else fact.fact)
            tallies.count(key.kind, name, decision.outcome, decision.remarks)
            if decision.changes_it:
                with faults.at(instructions[-1].place):
                    self._save(fact, old)
                old_and_new += filter(None, (old, fact.fact))
                new_or_amended += filter(None, [fact.current])
                if isinstance(fact.current, Price) and adds_a_size(fact.current, old):
                    newly_sized.append(fact.current)
                if decision.outcome == "amended" and pays_nothing(fact.current):
                    remark_on_emptied_record(self._unit_of_work, tallies, name)
            self._note_corrections(fact, instructions, decision)
        invalidate_dependents(self._unit_of_work, old_and_new)
        note_back_dated_moves(self._unit_of_work, new_or_amended)
        note_replaced_sizes(self._unit_of_work, newly_sized)
        return new_or_amended

    @cached_property
    def _how_to_move_an_account(self) -> str:
        """The advice for a second membership with no start, which is seldom meant to amend."""
        calendar = self._unit_of_work.view.calendar()
        if calendar.closed:
            start = calendar.after(max(calendar.closed))
        else:
            start = calendar.on_or_after(self._unit_of_work.today)
        return (
            f'To move the account, give the first day of its new membership as "from" (in Python, '
            f"start), such as {start}. Amending the recorded row instead would move all of the "
            "account's past dues to the new party."
        )

    def _save(self, fact: VersionedFact, old: Fact | None) -> None:
        new = fact.current
        # An abandonment lets options lapse at expiry. A negative one names shorts that are not to
        # be assigned. The setting `book` is "market" if the ledger has both sides of every trade.
        exempts_a_short = isinstance(new, Abandonment) and new.quantity < 0
        if exempts_a_short and self._unit_of_work.market.book == "market":
            raise ExdateError(
                f"{new} is negative, but in a whole market the ledger assigns the shorts. Give "
                "only the longs.",
                "invalid_value",
            )
        if isinstance(new, Price) and new.size != getattr(old, "size", None):
            _note_new_size(self._unit_of_work, new)
        if old and new and replaces(new, old):
            self._unit_of_work.amounts_to.add(CORRECTIONS)
        self._unit_of_work.save(fact)

    def _resolve(
        self, key: RecordKey, instruction: FactInstruction, correction: Amend | Cancel
    ) -> tuple[RecordKey, FactInstruction]:
        """Find the fact that a correction means, and whether it was carried out before."""
        if self._facts[key].fact is None and key not in self._instructions:
            key = self._reports.entry_meant_by(key)
            details = [_with_id(fact, key.id) for fact in instruction.details]
            instruction = instruction._replace(details=details)
        self._reports.remember(correction, key)
        is_noted = bool(self._reports.carried_out_in(correction, key, instruction.digest))
        return key, instruction._replace(done_before=is_noted)

    def _note_corrections(
        self, fact: VersionedFact, instructions: list[FactInstruction], decision: FactDecision
    ) -> None:
        for instruction in instructions:
            correction = instruction.correction
            if not correction:
                continue
            if not is_worth_noting(correction, changed_anything=decision.changes_it):
                continue
            if self._reports.carried_out_in(correction, fact.key, instruction.digest):
                continue
            if decision.changes_it or not self._was_corrected_without_notes(fact, instructions):
                self._reports.note(correction, fact.key, instruction.digest)

    # Release 1.1.0 kept no notes of the corrections to facts. These two stand in for them.

    def _was_corrected_without_notes(
        self, fact: VersionedFact, instructions: list[FactInstruction]
    ) -> bool:
        """Tell whether a fact seems to have been corrected before, although it has no note.

        If so, a correction that changes nothing is taken for a repeat, and makes no commit.
        """
        was_corrected = len(fact.history) > 1 or fact.is_cancelled or len(instructions) > 1
        return was_corrected and not self._unit_of_work.view.corrections.has_any_for(fact.key)

    def _is_from_a_file_imported_before(self, fact: VersionedFact, last: FactInstruction) -> bool:
        """Tell whether an amendment back to earlier details is from a file that a seal names.

        For example, one file amends a cash entry to 10, and another to 20. If the first is imported
        again, it must not put the 10 back. Without a note, only the file's hash shows the repeat.
        """
        correction = last.correction
        if not isinstance(correction, Amend) or not correction.origin or last.done_before:
            return False
        (given,) = last.details
        if fact.current in (None, given) or not fact.has_had(given):
            return False
        start_of_hash = correction.origin.partition(" ")[0]  # The row's number follows it.
        sha256 = self._files_by_origin.get(start_of_hash, start_of_hash)
        return _was_imported(self._unit_of_work, sha256, since=fact.first_commit)


def _was_imported(unit_of_work: UnitOfWork, sha256: str, since: int) -> bool:
    """Tell whether a commit that still counts recorded the file whose hash is, or starts, so."""
    for row in log_search.seals_containing(unit_of_work.log.session, f'"sha256":"{sha256}', since):
        seal = MAPPER.to_domain_event(row)
        if (
            isinstance(seal, Sealed)
            and any(file.sha256.startswith(sha256) for file in seal.files)
            and not seal.command.startswith(Propose.name)
            and seal.version not in unit_of_work.undone_commits.commits
        ):
            return True
    return False


def _as_instruction(place: Place, item: Fact | Amend | Cancel) -> tuple[RecordKey, FactInstruction]:
    if not isinstance(item, (Amend, Cancel)):
        return fact_key(item), Instruction(place, [item])
    details: list[Fact] = [item.entry] if isinstance(item.entry, (Cash, Abandonment)) else []
    return item.key, Instruction(place, details, item)


def _with_id(fact: Fact, id: str) -> Fact:
    if isinstance(fact, Cash):
        return replace(fact, cash_id=id)
    if isinstance(fact, Abandonment):
        return replace(fact, abandonment_id=id)
    return fact


# What depends on a fact


def invalidate_dependents(unit_of_work: UnitOfWork, facts: Sequence[Fact]) -> None:
    """Mark what must be derived or checked again, now that these facts are new, changed or gone."""
    for fact in facts:
        if isinstance(fact, GivenAllocation):
            _invalidate_given_allocation(unit_of_work, fact)
        else:
            unit_of_work.changes.note_fact(fact)
    if any(isinstance(fact, Price) for fact in facts):
        _invalidate_size_adjustments(unit_of_work)
    _invalidate_early_expiries(unit_of_work, facts)
    if starts := [fact.start or date.min for fact in facts if isinstance(fact, Membership)]:
        _invalidate_allocations_by_member(unit_of_work, min(starts))


def _note_new_size(unit_of_work: UnitOfWork, price: Price) -> None:
    unit_of_work.changes.note_new_sizes([parse(price.contract).underlying], price.date)


def _invalidate_given_allocation(unit_of_work: UnitOfWork, allocation: GivenAllocation) -> None:
    underlying = parse(allocation.contract).underlying
    for action in unit_of_work.actions.applied_on([underlying]):
        if action.id == allocation.action:
            unit_of_work.changes.invalidate([allocation.contract], action.effective_order)
            unit_of_work.changes.recheck(action.ex_date, underlying)


def _invalidate_early_expiries(unit_of_work: UnitOfWork, facts: Sequence[Fact]) -> None:
    """Invalidate an early expiry for a price on its last day, or an abandonment up to that day."""
    inputs = [fact for fact in facts if isinstance(fact, Price | Abandonment)]
    if not inputs:
        return
    for action in early_expiries_from(unit_of_work.view, min(fact.date for fact in inputs)):
        for fact in inputs:
            is_used = fact.date == action.ldt or (
                isinstance(fact, Abandonment) and fact.date < action.ldt
            )
            if is_used and action.covers(parse(fact.contract)):
                at_its_close = EffectiveOrder(action.ldt, AFTER_ACTIONS)
                unit_of_work.changes.invalidate([fact.contract], at_its_close)
                unit_of_work.changes.recheck(action.ldt, action.underlying)


def _invalidate_size_adjustments(unit_of_work: UnitOfWork) -> None:
    """Invalidate the actions that adjust contract sizes, where a size that they used has changed.

    An action that moves positions to another underlying carries the change to that one too.
    """
    resized = dict(unit_of_work.changes.resized)
    if not resized:
        return
    for action in unit_of_work.view.actions.applied():
        since = resized.get(action.underlying, date.max)
        if since <= action.ex_date:
            resized[action.new_underlying] = min(since, resized.get(action.new_underlying, since))
            if unit_of_work.view.applied(action).action.moves_sizes:
                _invalidate_action(unit_of_work, action)


def _invalidate_allocations_by_member(unit_of_work: UnitOfWork, since: date) -> None:
    view = unit_of_work.view
    for action in view.actions.applied():
        if action.ex_date > since and view.applied(action).inputs.allocation == "member":
            _invalidate_action(unit_of_work, action)


def _invalidate_action(unit_of_work: UnitOfWork, action: ActionRow) -> None:
    contracts = unit_of_work.view.positions.contracts_on(action.underlying, action.ex_date)
    unit_of_work.changes.invalidate(contracts, action.effective_order)
