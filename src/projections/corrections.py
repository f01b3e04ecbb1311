"""The read table of the amendments and cancellations that were carried out.

Each has a note, so that it does nothing if it is sent again. The note is found by its `report`,
which is the correction's own id, or else its place in a file.
"""

from collections.abc import Collection
from typing import NamedTuple

import sqlalchemy as sa

from ..domain.corrections.notes import CorrectionNoted
from ..domain.facts.versioning import RecordKey
from ..sql import among
from .table_reader import ONE_ROW, TableReader
from .tables import corrections

_note = corrections.c
_NOTES = (
    sa.select(_note.version, _note.kind, _note.report, _note.id, _note.digest, _note.known_from)
    .where(among(_note.report, "reports"))
    .order_by(_note.version)
)
_REPORTS_IN_RANGE = sa.select(_note.report).where(
    _note.report >= sa.bindparam("low"), _note.report < sa.bindparam("high")
)
_ANY_FOR_AN_ENTRY = (
    sa.select(_note.version)
    .where(_note.kind == sa.bindparam("kind"), _note.id == sa.bindparam("id"))
    .limit(ONE_ROW)
)


class CorrectionRow(NamedTuple):
    note: CorrectionNoted
    commit: int


class CorrectionReader(TableReader):
    """Reads the notes of corrections at the latest commit, which is all that a write needs."""

    TABLE = corrections

    def notes(self, reports: Collection[str]) -> list[CorrectionRow]:
        """Return the notes of these reports, oldest first, even if their commit was undone.

        An undo removes no note. The caller leaves those out, by the commit that comes with each.
        """
        rows = self._run(_NOTES, reports=reports) if reports else ()
        return [CorrectionRow(CorrectionNoted(*note), commit) for *note, commit in rows]

    def reports_with_prefix(self, prefix: str) -> list[str]:
        """Return the `report` of each note where it starts with `prefix`, which must not be empty.

        A FIX report's id is stored with its tag, as in "1003=T7". So "1003=" finds all the ids
        from that tag. A report with several notes is listed once for each.
        """
        after_the_prefix = prefix[:-1] + chr(ord(prefix[-1]) + 1)
        rows = self._run(_REPORTS_IN_RANGE, low=prefix, high=after_the_prefix)
        return [report for (report,) in rows]

    def has_any_for(self, entry: RecordKey) -> bool:
        """Tell whether any correction of a record, such as a trade or a cash entry, is noted.

        It scans the whole table.
        """
        return bool(self._rows(_ANY_FOR_AN_ENTRY, kind=entry.kind, id=entry.id))
