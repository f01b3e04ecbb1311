"""The amendments and cancellations that were carried out before, for entries and facts alike.

They answer two questions. Has this very correction been done already? And which entry is meant,
when a correction names it by the id of an earlier correction?

A *report* is the message or row in which a source sent a correction, as in a FIX trade report. It
is known by its `report_id`, or else by its `origin` in a file. "Entry" here includes a fact.

A *note* is the event that says that a report was carried out. It has a *digest*, which is a hash of
what the correction said, so that a report that comes again with other details is not a repeat.
"""

from collections.abc import Iterable, Sequence

from ...domain.corrections.commands import Amend, Cancel
from ...domain.corrections.notes import CorrectionNoted, CorrectionReport
from ...domain.facts.versioning import RecordKey
from ..commit.unit_of_work import UnitOfWork


class CorrectionReports:
    """A repository of the reports that some corrections could refer to."""

    def __init__(self, unit_of_work: UnitOfWork, corrections: Iterable[Amend | Cancel]) -> None:
        self._unit_of_work = unit_of_work
        self._reports: dict[RecordKey, CorrectionReport] = {}
        self._commits: dict[CorrectionNoted, int] = {}  # Only of notes from earlier commits.
        self._entry_ids: dict[RecordKey, str] = {}  # What each report corrected last.
        self.corrected_ids: set[str] = set()  # The entries that the loaded reports corrected.

        names = {name for c in corrections for name in (c.key.id, c.report_id, c.origin) if name}
        for note, commit in unit_of_work.view.corrections.notes(names):
            report = self._get(RecordKey(note.kind, note.report))
            report.mutate(note)  # Even an undone note takes up a version in its stream.
            if commit in unit_of_work.undone_commits.commits:
                report.forget_latest()
            else:
                self._commits[note] = commit
                self._entry_ids[report.key] = note.id
                self.corrected_ids.add(note.id)

    def entry_meant_by(self, key: RecordKey) -> RecordKey:
        """Return the entry that the report with this id corrected, or else the key itself."""
        return RecordKey(key.kind, self._entry_ids.get(key, key.id))

    def remember(self, correction: Amend | Cancel, entry: RecordKey) -> None:
        """Let later corrections in the same write name an entry by this one's id."""
        if correction.report_id:
            self._entry_ids[RecordKey(entry.kind, correction.report_id)] = entry.id

    def carried_out_in(
        self, correction: Amend | Cancel, entry: RecordKey, digest: str
    ) -> list[int]:
        """Return the commits in which a correction with this report and digest was carried out."""
        notes = self._report_of(correction, entry).notes_of(entry.id, digest)
        # A note that is not in `_commits` was made by this write.
        return [self._commits.get(note, self._unit_of_work.commit_number) for note in notes]

    def note(self, correction: Amend | Cancel, entry: RecordKey, digest: str) -> None:
        report = self._report_of(correction, entry)
        report.note(entry.id, digest)
        self._unit_of_work.save(report)

    def _report_of(self, correction: Amend | Cancel, entry: RecordKey) -> CorrectionReport:
        return self._get(RecordKey(entry.kind, correction.report_id or correction.origin or ""))

    def _get(self, key: RecordKey) -> CorrectionReport:
        if key not in self._reports:
            self._reports[key] = CorrectionReport(key)
        return self._reports[key]


def is_worth_noting(correction: Amend | Cancel, *, changed_anything: bool) -> bool:
    """Tell whether to record that a correction was carried out.

    One with a report id always is. One that has only an `origin` is if it changed anything.
    """
    return bool(correction.report_id or (changed_anything and correction.origin))


def entry_corrected_by(unit_of_work: UnitOfWork, report_id: str) -> str | None:
    """Return the id of the entry that a correction report changed, or None if it is unknown."""
    return _corrected_entries(unit_of_work, [report_id]).get(report_id)


def corrections_with_prefix(unit_of_work: UnitOfWork, prefix: str) -> dict[str, str]:
    """Map each correction report whose id starts with `prefix` to the entry that it changed."""
    report_ids = unit_of_work.view.corrections.reports_with_prefix(prefix)
    return _corrected_entries(unit_of_work, report_ids)


def _corrected_entries(unit_of_work: UnitOfWork, report_ids: Sequence[str]) -> dict[str, str]:
    return {
        note.report: note.id
        for note, commit in unit_of_work.view.corrections.notes(report_ids)
        if commit not in unit_of_work.undone_commits.commits
    }
