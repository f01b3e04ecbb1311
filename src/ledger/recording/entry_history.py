"""What the ledger has under an entry's id."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from ...domain.corrections.resubmission import EntryHistory
from ...domain.facts.versioning import RecordKey
from ...domain.positions.attributes import ON_NEITHER_SIDE, SideAttributes
from ...domain.positions.entries import KIND_OF
from ...projections.movements import RecordedMovement
from ...projections.trade_attributes import RecordedAttributes
from ..commit.unit_of_work import UnitOfWork


def entry_histories(
    unit_of_work: UnitOfWork, ids: Collection[str], *, with_undone: bool = False
) -> dict[RecordKey, list[RecordedMovement]]:
    """Return every movement, current or corrected, of each entry of any kind with these ids.

    Unless `with_undone` is true, two sorts of movement are left out: those that an undone commit
    recorded, and those that it took back, since the undo has recorded the same legs again.
    """
    histories: dict[RecordKey, list[RecordedMovement]] = defaultdict(list)
    for movement in unit_of_work.view.movements.with_references(ids):
        kind = KIND_OF.get(movement.leg.cause)
        if kind is None:  # A correction, or a derived movement.
            continue
        if with_undone or not unit_of_work.undone_commits.forgets(movement.commit, movement.ended):
            histories[RecordKey(kind, movement.leg.reference)].append(movement)
    return histories


def as_versions(movements: list[RecordedMovement]) -> EntryHistory:
    """Group an entry's movements into the version that each commit left."""
    commits = sorted({movement.commit for movement in movements})
    return EntryHistory(
        current=[movement.leg for movement in movements if movement.is_current],
        versions=[[m.leg for m in movements if m.was_part_of(commit)] for commit in commits],
    )


def sides_of(movements: Iterable[RecordedMovement], recorded: RecordedAttributes) -> SideAttributes:
    """Return the attributes of one version of a trade, given that version's movements."""
    sides = ON_NEITHER_SIDE
    for movement in movements:
        if attributes := recorded.of(movement):
            sides = sides.with_side(movement.leg.quantity, attributes)
    return sides
