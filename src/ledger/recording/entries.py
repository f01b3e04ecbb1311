"""Entering a batch of entries, amendments and cancellations. New ids go in bulk."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from ...domain.corrections.commands import Amend, Cancel, CorrectionNoted
from ...domain.corrections.sequence import Decision, Instruction, as_one, decide
from ...domain.errors import Faults, Place
from ...domain.facts.versioning import RecordKey
from ...domain.positions import limits
from ...domain.positions.entries import Entry, Transfer
from ...domain.positions.movements import Amended, Cancelled, GivenUp, Leg, Traded
from ...projections.by_session import corrections, movements
from ...projections.by_session.movements import RecordedMovement
from ..commit.unit_of_work import UnitOfWork
from .entry_history import histories, known_from
from .tallies import Tallies

Placed = tuple[Place, Entry | Amend | Cancel]


class EntryBatch:
    """A write's input, sorted by the entry that it is about."""

    def __init__(self, unit: UnitOfWork, placed: Sequence[Placed]) -> None:
        given = list(_as_steps(placed))
        self._unit = unit
        self._notes = _Notes(unit, [step.change for _, step in given if step.change])
        self._histories = histories(unit, {key.id for key, _ in given} | self._notes.corrected)
        self._steps: dict[RecordKey, list[Instruction]] = defaultdict(list)
        self._corrected: set[RecordKey] = set()
        self.changed: list[list[Leg]] = []  # The whole of each entry that was not simply new.
        for key, step in given:
            if step.change:
                key, step = self._follow(key, step)
                self._corrected.add(key)
            self._steps[key].append(step)

    def _follow(self, key: RecordKey, step: Instruction) -> tuple[RecordKey, Instruction]:
        """A correction may name its entry by an earlier correction's own id."""
        if key not in self._histories and key not in self._steps:
            key = self._notes.entry_of(key)
        self._notes.lead(step, key)
        step = step._replace(legs=[leg._replace(reference=key.id) for leg in step.legs])
        return key, step._replace(done_before=self._notes.has(key, step, self._history(key)))

    def _history(self, key: RecordKey) -> list[RecordedMovement]:
        return self._histories.get(key, [])

    def place_of(self, key: RecordKey) -> Place | None:
        steps = self._steps.get(key)
        return steps[-1 if key in self._corrected else 0].place if steps else None

    def enter(self, faults: Faults, tallies: Tallies, *, amend: bool) -> list[Leg]:
        """Returns the new legs that stand at the end."""
        new: list[Leg] = []
        undone: dict[bool, list[RecordedMovement]] = {
            False: [],
            True: [],
        }  # By whether the entry goes on.
        for key, steps in self._steps.items():
            if key not in self._histories and key not in self._corrected:
                new += (steps[0] if len(steps) == 1 else as_one(key, steps, (), faults)).legs
                tallies.counts[key.kind, "recorded"] += 1
            elif decision := decide(
                key, known_from(self._history(key)), steps, faults, amend=amend
            ):
                self._put_on_record(key, decision, tallies)
                if decision.states:
                    *passing, last = decision.states
                    standing = self._pass_through(key, passing)
                    undone[bool(last)] += [p for p in standing if p.leg not in last]
                    new += [leg for leg in last if leg not in [p.leg for p in standing]]
        for posted, price in self._give_ups(undone[True], new):
            undone[True].append(posted)
            new.append(posted.leg._replace(price=price))
            if posted.leg.cause is GivenUp:
                tallies.remark(f"transfer {posted.leg.reference}", "takes its trade's new price")
        self._unit.undo(undone[True], Amended)
        self._unit.undo(undone[False], Cancelled)
        self._unit.move(new)
        return new

    def _give_ups(
        self, old: list[RecordedMovement], new: list[Leg]
    ) -> list[tuple[RecordedMovement, Decimal | None]]:
        """The legs of those that follow an amended trade's price, unless this batch has them."""
        if not (trades := [posted.leg for posted in old if posted.leg.cause is Traded]):
            return []
        accounts, first = {leg.account for leg in trades}, min(leg.date for leg in trades)
        resting = (p.leg for p in movements.resting(self._unit.session, accounts, first))
        prices = limits.repriced_give_ups(resting, trades, new)
        return [
            (posted, prices[key.id])
            for key, history in sorted(histories(self._unit, prices).items())
            if key.kind == Transfer.kind and key not in self._steps
            for posted in history
            if posted.is_current
        ]

    def _put_on_record(self, key: RecordKey, decision: Decision, tallies: Tallies) -> None:
        tallies.count(key.kind, str(key), decision.outcome)
        for remark in decision.remarks:
            tallies.remark(str(key), remark)
        if decision.states and decision.states[-1]:
            self.changed.append(decision.states[-1])
        if decision.states and key in self._corrected:
            self._unit.suggest_reason("corrected")
        for step in self._steps[key]:
            if step.change and (step.change.report_id or (decision.states and step.change.origin)):
                self._notes.add(key, step, self._history(key))

    def _pass_through(self, key: RecordKey, states: list[list[Leg]]) -> list[RecordedMovement]:
        """Record details that this same batch corrects again. Returns what then stands."""
        standing = [posted for posted in self._history(key) if posted.is_current]
        for legs in states:
            gone = [posted for posted in standing if posted.leg not in legs]
            self._unit.undo(gone, Amended if legs else Cancelled)
            kept = {posted.leg: posted for posted in standing}
            standing = [kept.get(leg) or self._unit.post(leg) for leg in legs]
        return standing


def _as_steps(placed: Sequence[Placed]) -> Iterator[tuple[RecordKey, Instruction]]:
    for place, item in placed:
        if isinstance(item, (Amend, Cancel)):
            yield (
                item.key,
                Instruction(
                    place, item.entry.legs() if isinstance(item.entry, Entry) else [], item
                ),
            )
        else:
            legs = item.legs()
            yield RecordKey(item.kind, legs[0].reference), Instruction(place, legs)


class _Notes:
    """The corrections that were carried out, by their own ids or their places in a file."""

    def __init__(self, unit: UnitOfWork, changes: Sequence[Amend | Cancel]) -> None:
        self._unit, self._versions = unit, Counter[RecordKey]()
        self._notes: dict[RecordKey, list[tuple[CorrectionNoted, int]]] = defaultdict(list)
        self._entries: dict[RecordKey, str] = {}
        names = {name for c in changes for name in (c.key.id, c.report_id, c.origin) if name}
        for note, commit in corrections.noted(unit.session, names) if names else ():
            report = RecordKey(note.kind, note.report)
            self._versions[report] = note.version
            if commit not in unit.undone.commits:
                self._notes[report].append((note, commit))
                self._entries[report] = note.id
        self.corrected = {note.id for notes in self._notes.values() for note, _ in notes}

    def entry_of(self, report: RecordKey) -> RecordKey:
        return RecordKey(report.kind, self._entries.get(report, report.id))

    def lead(self, step: Instruction, key: RecordKey) -> None:
        if step.change and step.change.report_id:
            self._entries[RecordKey(key.kind, step.change.report_id)] = key.id

    def has(self, key: RecordKey, step: Instruction, history: list[RecordedMovement]) -> bool:
        for note, commit in self._notes.get(_report_of(key, step), ()):
            if note.id == key.id and note.digest in (step.digest, step.digest_in_format_2):
                left = {p.leg for p in history if p.was_part_of(commit)}
                if note.digest == step.digest or left.issuperset(step.given_up):
                    return True
        return False

    def add(self, key: RecordKey, step: Instruction, history: list[RecordedMovement]) -> None:
        if not self.has(key, step, history):
            report = _report_of(key, step)
            self._versions[report] += 1
            note = CorrectionNoted(self._versions[report], key.kind, report.id, key.id, step.digest)
            self._notes[report].append((note, self._unit.number))
            self._unit.add([note])


def _report_of(key: RecordKey, step: Instruction) -> RecordKey:
    change = step.change
    return RecordKey(key.kind, (change and (change.report_id or change.origin)) or "")
