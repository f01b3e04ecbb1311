"""Carrying out the amendments and cancellations that came among a write's entries."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from ...domain.corrections import Amend, Cancel, CorrectionNoted, Step, StepError, carry_out
from ...domain.entries import Entry
from ...domain.errors import Faults, Place
from ...domain.positions import Amended, Cancelled, Leg
from ...domain.repeats import Key
from ...projections import corrections
from ...projections.movements import Posted
from ..commit.unit import Unit
from .histories import histories, known_from
from .tally import Tallies

Placed = tuple[Place, Entry | Amend | Cancel]


class Corrector:
    """For one batch of a write. It takes every input about an id that a correction names."""

    def __init__(self, unit: Unit, batch: Sequence[Placed]) -> None:
        self._unit = unit
        changes = [item for _, item in batch if isinstance(item, Amend | Cancel)]
        names = {name for c in changes for name in (c.key.id, c.report_id, c.origin) if name}
        self._notes: dict[Key, list[CorrectionNoted]] = defaultdict(list)
        self._versions = Counter[Key]()
        for note, commit in corrections.noted(unit.session, names):
            self._versions[Key(note.kind, note.report)] = note.version
            if commit not in unit.undone.commits:
                self._notes[Key(note.kind, note.report)].append(note)
        corrected = {note.id for notes in self._notes.values() for note in notes}
        self._histories = histories(unit, {change.key.id for change in changes} | corrected)
        self._steps: dict[Key, list[Step]] = defaultdict(list)
        self._follow(batch)

    def _follow(self, batch: Sequence[Placed]) -> None:
        """Sort the input by the entry that it is about. A correction's own id leads there too."""
        aliases = {report: notes[-1].id for report, notes in self._notes.items()}
        for place, item in batch:
            if not isinstance(item, Amend | Cancel):
                legs = item.legs()
                self._steps[Key(item.kind, legs[0].reference)].append(Step(place, legs))
                continue
            key = item.key
            if key not in self._histories and key not in self._steps:
                key = Key(key.kind, aliases.get(key, key.id))
            legs = (
                [leg._replace(reference=key.id) for leg in item.entry.legs()] if item.entry else []
            )
            step = Step(place, legs, item)
            self._steps[key].append(step._replace(done_before=self._is_noted(key, step)))
            if item.report_id:
                aliases[Key(key.kind, item.report_id)] = key.id

    def plain_entries(self) -> list[tuple[Place, Key, list[Leg]]]:
        """Those that no correction concerns, in their order."""
        plain = [key for key, steps in self._steps.items() if not any(s.change for s in steps)]
        return [(step.place, key, step.legs) for key in plain for step in self._steps.pop(key)]

    def carry_out(self, faults: Faults, tallies: Tallies, *, amend: bool) -> list[Leg]:
        """Returns the new legs that stand at the end."""
        new: list[Leg] = []
        for key, steps in self._steps.items():
            history = self._histories.get(key, [])
            self._unit.places[key] = steps[-1].place
            try:
                course = carry_out(key, known_from(history), steps, amend=amend)
            except StepError as error:
                faults.add(error.place, error)
                continue
            tallies.count(key.kind, str(key), course.outcome)
            for remark in course.remarks:
                tallies.remark(str(key), remark)
            new += self._go_through([posted for posted in history if posted.stands], course.states)
            for step in steps:
                self._note(key, step, changed=bool(course.states))
        return new

    def _go_through(self, standing: list[Posted], states: list[list[Leg]]) -> list[Leg]:
        unit = self._unit
        for legs in states:
            unit.usual_reason = "corrected"
            unit.undo([p for p in standing if p.leg not in legs], Amended if legs else Cancelled)
            standing = [posted for posted in standing if posted.leg in legs]
            kept = [posted.leg for posted in standing]
            standing += [unit.post(leg) for leg in legs if leg not in kept]
        return [posted.leg for posted in standing if posted.commit == unit.number]

    def _is_noted(self, key: Key, step: Step) -> bool:
        notes = self._notes.get(_report_of(key, step), ())
        return any((note.id, note.digest) == (key.id, step.digest) for note in notes)

    def _note(self, key: Key, step: Step, *, changed: bool) -> None:
        report = _report_of(key, step)
        worth_keeping = step.change and (step.change.report_id or (changed and step.change.origin))
        if worth_keeping and not self._is_noted(key, step):
            notes = self._notes[report]
            self._versions[report] += 1
            notes.append(
                CorrectionNoted(self._versions[report], key.kind, report.id, key.id, step.digest)
            )
            self._unit.add(notes[-1:])


def _report_of(key: Key, step: Step) -> Key:
    change = step.change
    return Key(key.kind, (change and (change.report_id or change.origin)) or "")
