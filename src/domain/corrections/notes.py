"""The record that a correction was carried out, so that it is never carried out twice.

Suppose that report R1 amends a trade, and R2 amends it again. If R1 is then sent a second time,
only its note tells it from a new instruction to amend the trade back.

A report is known by its `report_id`, or else by its `origin`: its place in one particular file.
"""

from dataclasses import dataclass
from typing import Self

from ..aggregate import Aggregate, Event
from ..facts.versioning import RecordKey


@dataclass(frozen=True, slots=True)
class CorrectionNoted(Event):
    """An amendment or cancellation was carried out. If it is sent again, it does nothing.

    Attributes:
        kind: The kind of record that it corrected, such as "trade" or "cash".
        report: The correction's own id, or else its place in a file.
        id: The id of the record that it corrected.
        digest: A hash of what it said, since a source may use one id for several corrections.
    """

    TOPIC = "exdate.correction.noted"

    kind: str
    report: str
    id: str
    digest: str

    @property
    def originator_id(self) -> str:
        """The name of the correction's stream."""
        return correction_stream(RecordKey(self.kind, self.report))


def correction_stream(report: RecordKey) -> str:
    return f"correction:{report.kind}:{report.id}"


class CorrectionReport(Aggregate[CorrectionNoted], events=[CorrectionNoted]):
    """The corrections that were carried out under one report id, or from one place in a file."""

    def __init__(self, key: RecordKey) -> None:
        super().__init__(correction_stream(key))
        self.key = key
        self.notes: list[CorrectionNoted] = []

    def note(self, entry_id: str, digest: str) -> None:
        self.trigger_event(CorrectionNoted, self.key.kind, self.key.id, entry_id, digest)

    def notes_of(self, entry_id: str, digest: str) -> list[CorrectionNoted]:
        return [note for note in self.notes if (note.id, note.digest) == (entry_id, digest)]

    def forget_latest(self) -> None:
        """Leave out a note whose commit was undone. That correction may be carried out again.

        Call it while loading, just after applying that note, which still takes up a version.
        """
        self.notes.pop()

    @classmethod
    def before(cls, first_event: CorrectionNoted) -> Self:
        return cls(RecordKey(first_event.kind, first_event.report))

    def apply(self, event: CorrectionNoted) -> None:
        self.notes.append(event)
