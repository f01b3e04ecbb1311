"""Taking back all that one import, record or cancel did."""

from collections.abc import Collection, Iterator

from ...domain import commits
from ...domain.closing import (
    CLOSES,
    ClosedDaysCorrected,
    CloseUndone,
    DayClosed,
    corrections_after,
    refuse_to_undo,
)
from ...domain.commits import CommitUndone
from ...domain.controls.finding import FindingAcknowledged
from ...domain.corrections.commands import key_of
from ...domain.errors import ExdateError, quoted
from ...domain.facts import versioning
from ...domain.facts.advice_events import AdviceCancelled, AdviceRecorded
from ...domain.facts.memberships import MembershipRecorded
from ...domain.facts.prices import Price, PriceRecorded
from ...domain.facts.versioning import Fact, RecordKey
from ...domain.governance import undo as governance_undo
from ...domain.positions.entries import KIND_OF
from ...domain.positions.movements import Amended, Cancelled, Leg, Movement, Retracted
from ...projections.by_session.movements import RecordedMovement
from ...projections.by_session.versions import next_version
from ...results import TakenBack, Undoing
from ..commit.completion import complete
from ..commit.unit_of_work import UnitOfWork
from ..view.by_log.calendar import closes
from ..view.by_log.dues import moved_since
from . import facts as recording_facts
from .entry_history import histories
from .prices_and_memberships import disturb_what_rests_on, note_new_size, versions_of


def undo(unit: UnitOfWork, commit: int) -> Undoing:
    if type(commit) is not int or not 0 < commit < unit.number:
        raise ExdateError(
            f"there is no commit {quoted(commit)}: the latest is {unit.number - 1}.",
            "unknown_commit",
        )
    seal, taken_back = unit.log.seal(commit), list[TakenBack]()
    if commit not in unit.undone.commits:
        unit.writes.add(seal.command.split()[0])  # What needed approval needs it to be undone.
        ids, facts, advised = set[str](), list[Fact](), set[RecordKey]()
        for event in unit.log.events(commit - 1, commit):
            governance_undo.refuse_other_events(seal, event)
            if isinstance(event, Movement) and type(event) in (*KIND_OF, Amended, Cancelled):
                ids.add(event.reference)
            elif isinstance(event, PriceRecorded | MembershipRecorded):
                facts.append(
                    event.settlement if isinstance(event, PriceRecorded) else event.membership
                )
            elif isinstance(event, AdviceRecorded | AdviceCancelled):
                advised.add(key_of(event.advice))
            elif isinstance(event, DayClosed):
                taken_back.append(_reopen(unit, event))
            elif isinstance(event, FindingAcknowledged):
                taken_back.append(_withdraw(unit, event))
        taken_back += [*_entries(unit, commit, ids), *_facts(unit, commit, facts)]
        taken_back += recording_facts.take_back(unit, commit, advised)
        unit.add([CommitUndone(len(unit.undone.commits) + 1, commit, by=unit.number)])
    return complete(unit).receipt(
        Undoing, undone_commit=commit, command=seal.command, taken_back=tuple(taken_back)
    )


def _entries(unit: UnitOfWork, commit: int, ids: Collection[str]) -> Iterator[TakenBack]:
    old: list[RecordedMovement] = []
    new: list[Leg] = []
    for key, history in sorted(histories(unit, ids, undone_too=True).items()):
        changed_by = {p.commit for p in history} | {p.ended for p in history if not p.is_current}
        if commit not in changed_by:  # It is of another kind, with the same id.
            continue
        commits.refuse_if_changed_since(commit, str(key), changed_by, unit.undone.with_their_undos)
        before = [posted.leg for posted in history if posted.commit < commit <= posted.ended]
        standing = {posted.leg: posted for posted in history if posted.is_current}
        old += [posted for leg, posted in standing.items() if leg not in before]
        new += [leg for leg in before if leg not in standing]
        yield TakenBack(key.kind, key.id, "restored" if before else "removed")
    unit.undo(old, Retracted)
    unit.move(new)


def _reopen(unit: UnitOfWork, close: DayClosed) -> TakenBack:
    log, stream = unit.log, corrections_after(close.date)
    last = closes(log, unit.number, close.date)[-1].date
    refuse_to_undo(close, last, moved_since(log, close.date, unit.number))
    unit.add([CloseUndone(log.next_version(CLOSES), close.date)])
    for event in log.stream(ClosedDaysCorrected, stream):  # The close before must hear of them.
        for day, share in event.reached:
            unit.footprint.revisit(day, share)
    return TakenBack("close", close.date.isoformat(), "removed")


def _withdraw(unit: UnitOfWork, event: FindingAcknowledged) -> TakenBack:
    its = event.finding
    unit.add([FindingAcknowledged(event.version + 1, its, withdrawn=True)])
    if its.date and its.underlying:
        unit.footprint.revisit(its.date, its.underlying)
    return TakenBack("acknowledgement", its.id, "removed")


def _facts(unit: UnitOfWork, commit: int, facts: list[Fact]) -> Iterator[TakenBack]:
    for subject, versions in versions_of(unit, facts).items():
        if commit not in (version.commit for version in versions):
            continue
        name = f"{subject.name} on {subject.date}" if subject.date else subject.name
        changed_by = (version.commit for version in versions)
        commits.refuse_if_changed_since(
            commit, f"{subject.kind} {name}", changed_by, unit.undone.with_their_undos
        )
        before = next((v.fact for v in versions if v.commit < commit <= v.ended), None)
        version, latest = next_version(versions), versions[-1].fact
        unit.add(
            [
                versioning.recorded(version, before)
                if before
                else versioning.removed(version, latest)
            ]
        )
        if isinstance(latest, Price):  # An action may need its size.
            note_new_size(unit, latest)
        yield TakenBack(subject.kind, name, "restored" if before else "removed")
    disturb_what_rests_on(unit, facts)
