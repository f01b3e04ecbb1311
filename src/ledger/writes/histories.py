"""What the ledger has under an entry's id."""

from collections import defaultdict
from collections.abc import Collection

from ...domain.entries import KIND_OF
from ...domain.repeats import Key, Known
from ...projections import corrections, movements
from ...projections.movements import Posted
from ..commit.unit import Unit


def histories(
    unit: Unit, ids: Collection[str], *, undone_too: bool = False
) -> dict[Key, list[Posted]]:
    found: dict[Key, list[Posted]] = defaultdict(list)
    for posted in movements.referring_to(unit.session, ids):
        kind = KIND_OF.get(posted.leg.cause)
        if kind and (undone_too or not unit.undone.forgets(posted.commit, posted.ended)):
            found[Key(kind, posted.leg.reference)].append(posted)
    return found


def known_from(history: list[Posted]) -> Known:
    return Known(
        standing=[posted.leg for posted in history if posted.stands],
        versions=[
            [p.leg for p in history if p.stood_after(commit)]
            for commit in sorted({posted.commit for posted in history})
        ],
    )


def noted(unit: Unit, start: str) -> dict[str, str]:
    """The entry of each correction with an id of its own that is this, or with "=" starts so."""
    reports = corrections.starting(unit.session, start) if start.endswith("=") else [start]
    notes = corrections.noted(unit.session, reports) if reports else ()
    return {note.report: note.id for note, commit in notes if commit not in unit.undone.commits}
