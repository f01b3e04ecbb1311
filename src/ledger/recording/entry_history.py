"""What the ledger has under an entry's id."""

from collections import defaultdict
from collections.abc import Collection

from ...domain.corrections.resubmission import EntryHistory
from ...domain.facts.versioning import RecordKey
from ...domain.positions.entries import KIND_OF
from ...projections.by_session import corrections, movements
from ...projections.by_session.movements import RecordedMovement
from ..commit.unit_of_work import UnitOfWork


def histories(
    unit: UnitOfWork, ids: Collection[str], *, undone_too: bool = False
) -> dict[RecordKey, list[RecordedMovement]]:
    found: dict[RecordKey, list[RecordedMovement]] = defaultdict(list)
    for posted in movements.referring_to(unit.session, ids):
        kind = KIND_OF.get(posted.leg.cause)
        if kind and (undone_too or not unit.undone.forgets(posted.commit, posted.ended)):
            found[RecordKey(kind, posted.leg.reference)].append(posted)
    return found


def known_from(history: list[RecordedMovement]) -> EntryHistory:
    return EntryHistory(
        standing=[posted.leg for posted in history if posted.is_current],
        versions=[
            [p.leg for p in history if p.was_part_of(commit)]
            for commit in sorted({posted.commit for posted in history})
        ],
    )


def noted(unit: UnitOfWork, start: str) -> dict[str, str]:
    """The entry of each correction with an id of its own that is this, or with "=" starts so."""
    reports = corrections.starting(unit.session, start) if start.endswith("=") else [start]
    notes = corrections.noted(unit.session, reports) if reports else ()
    return {note.report: note.id for note, commit in notes if commit not in unit.undone.commits}
