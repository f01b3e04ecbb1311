"""Taking back all that one commit recorded, as new events. What was derived from it is restated."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import ClassVar

from ...domain.closing import ClosedDaysCorrected, DayClosed, corrections_after
from ...domain.commits import Sealed, UndoneCommits
from ...domain.contracts import EVERY_UNDERLYING
from ...domain.controls.acknowledgements import FindingAcceptance, FindingAcknowledged
from ...domain.controls.finding import Finding
from ...domain.errors import ExdateError, quoted
from ...domain.facts.versioning import FactEvent, RecordKey, fact_in, fact_key
from ...domain.governance.undo import can_be_undone, refuse_unless_undoable
from ...domain.positions.attributes import SideAttributes
from ...domain.positions.entries import KIND_OF
from ...domain.positions.movements import Amended, Cancelled, Leg, Movement, Retracted
from ...projections.movements import RecordedMovement
from ...results import TakenBack, Undoing
from ..commit.command import Command, handler_of
from ..commit.completion import complete
from ..commit.unit_of_work import UnitOfWork
from ..controls.check_records import CODES_ABOUT_RECORDS
from ..view.dues import money_moved_after
from ..view.ledger_view import LedgerView
from .entry_history import entry_histories, sides_of
from .facts import undo_facts

_MOVEMENTS_OF_ENTRIES = {*KIND_OF, Amended, Cancelled}
_EVENTS_EXAMINED = 5_000  # By `may_undo`. The events that say what a write was come first.


@dataclass(frozen=True)
class UndoCommit(Command[Undoing]):
    name: ClassVar[str] = "undo"
    result_type: ClassVar = Undoing
    needs_reason: ClassVar = True

    commit: int


@handler_of(UndoCommit)
def undo_commit(unit_of_work: UnitOfWork, command: UndoCommit) -> Undoing:
    commit = command.commit
    head = unit_of_work.commit_number - 1
    if type(commit) is not int or not 0 < commit <= head:
        raise ExdateError(
            f"there is no commit {quoted(commit)}: the latest is {head}.", "unknown_commit"
        )
    seal = unit_of_work.log.seal(commit)
    undone_commits = unit_of_work.undone_commits
    taken_back: list[TakenBack] = []
    if commit not in undone_commits.commits:
        # What needed approval to be done needs it to be undone.
        unit_of_work.amounts_to.add(seal.command.split()[0])
        taken_back = _take_back(unit_of_work, seal)
        undone_commits.undo(commit, by=unit_of_work.commit_number)
        unit_of_work.save(undone_commits)
    return complete(unit_of_work).receipt(
        Undoing, undone_commit=commit, command=seal.command, taken_back=tuple(taken_back)
    )


def may_undo(view: LedgerView, commit: int) -> bool:
    """Tell whether a commit is of a kind that can be undone, and has not been undone yet."""
    if not 0 < commit <= view.commit_number or commit in view.log.replay(UndoneCommits()).commits:
        return False
    for event in islice(view.log.events(commit - 1, commit), _EVENTS_EXAMINED):
        if not can_be_undone(event):
            return False
        if isinstance(event, DayClosed):
            return event.is_empty and event.date == max(view.calendar().closed, default=None)
    return True


def _take_back(unit_of_work: UnitOfWork, seal: Sealed) -> list[TakenBack]:
    commit = seal.version  # A seal's version is its commit's number.
    taken_back = []
    entry_ids: set[str] = set()
    fact_keys: set[RecordKey] = set()
    for event in unit_of_work.log.events(commit - 1, commit):
        refuse_unless_undoable(seal, event)
        if isinstance(event, Movement) and type(event) in _MOVEMENTS_OF_ENTRIES:
            entry_ids.add(event.reference)
        elif isinstance(event, FactEvent):
            fact_keys.add(fact_key(fact_in(event)))
        elif isinstance(event, DayClosed):
            taken_back.append(_reopen_day(unit_of_work, event))
        elif isinstance(event, FindingAcknowledged):
            taken_back.append(_withdraw_acknowledgement(unit_of_work, event.finding))
    taken_back += _undo_entries(unit_of_work, commit, entry_ids)
    taken_back += undo_facts(unit_of_work, commit, fact_keys)
    return taken_back


def _undo_entries(
    unit_of_work: UnitOfWork, commit: int, ids: Collection[str]
) -> Iterator[TakenBack]:
    to_retract: list[RecordedMovement] = []
    to_restore: list[Leg] = []
    attributes_to_restore: dict[str, SideAttributes] = {}
    attributes = unit_of_work.view.attributes.of_trades(ids)
    for key, history in sorted(entry_histories(unit_of_work, ids, with_undone=True).items()):
        # The commits that recorded one of the entry's movements, or took one back (`ended`).
        changed_by = {movement.commit for movement in history}
        changed_by |= {movement.ended for movement in history if not movement.is_current}
        if commit not in changed_by:  # This entry is of another kind, with the same id.
            continue
        unit_of_work.undone_commits.refuse_if_changed_since(commit, str(key), changed_by)
        # The movements that were current just before the commit.
        before = [m for m in history if m.commit < commit <= m.ended]
        current = [movement for movement in history if movement.is_current]
        # Each of their legs keeps one movement, the oldest. An id that damage let be booked twice
        # has the same leg twice.
        missing = [(movement.leg, attributes.of(movement)) for movement in before]
        kept = set()
        for movement in sorted(current, key=lambda movement: movement.commit):
            leg_and_attributes = (movement.leg, attributes.of(movement))
            if leg_and_attributes in missing:
                missing.remove(leg_and_attributes)
                kept.add(movement)
        to_retract += [movement for movement in current if movement not in kept]
        to_restore += [leg for leg, _ in missing]
        if any(old_attributes := sides_of(before, attributes)):
            attributes_to_restore[key.id] = old_attributes
        yield TakenBack(key.kind, key.id, "restored" if before else "removed")
    unit_of_work.correct(to_retract, Retracted)
    unit_of_work.post_entries(to_restore, attributes_to_restore)


def _reopen_day(unit_of_work: UnitOfWork, close: DayClosed) -> TakenBack:
    closes = unit_of_work.closes.get()
    closes.reopen(close, money_moved_after(unit_of_work.view, close.date))
    unit_of_work.save(closes)
    # Writes since this close marked closed days for the controls to check again. Those marks are
    # kept with the last close, so they are made again for the one before, which is now the last.
    for event in unit_of_work.log.stream(ClosedDaysCorrected, corrections_after(close.date)):
        for day, underlying in event.reached:
            unit_of_work.changes.recheck(day, underlying)
    return TakenBack("close", close.date.isoformat(), "removed")


def _withdraw_acknowledgement(unit_of_work: UnitOfWork, finding: Finding) -> TakenBack:
    acceptance = unit_of_work.log.replay(FindingAcceptance(finding.id))
    acceptance.withdraw(finding)
    unit_of_work.save(acceptance)
    if finding.date and finding.code in CODES_ABOUT_RECORDS:
        unit_of_work.changes.recheck(finding.date, EVERY_UNDERLYING)
    elif finding.date and finding.underlying:
        unit_of_work.changes.recheck(finding.date, finding.underlying)
    return TakenBack("acknowledgement", finding.id, "removed")
