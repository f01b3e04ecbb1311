"""Cancelling one entry by its id."""

from ...domain.corrections.commands import CANCELLABLE, Cancel
from ...domain.errors import ExdateError, Faults, quoted
from ...domain.facts.advice_events import WITH_AN_ID
from ...domain.facts.versioning import RecordKey
from ...results import Cancellation, Undone
from ..commit.completion import complete
from ..commit.unit_of_work import UnitOfWork
from . import facts
from .entries import EntryBatch
from .entry_history import histories
from .tallies import Tallies


def cancel(unit: UnitOfWork, id: str, kind: str | None) -> Cancellation:
    kinds = list(CANCELLABLE)
    if kind is not None:
        if kind.removesuffix("s") not in kinds:
            raise ExdateError(
                f"kind {quoted(kind)} must be one of {', '.join(kinds)}.", "invalid_argument"
            )
        kinds = [kind.removesuffix("s")]
    found = {key.kind: its for key, its in histories(unit, [id]).items() if key.kind in kinds}
    keys = [RecordKey(kind, id) for kind in kinds if kind in WITH_AN_ID]
    found |= {key.kind: [] for key, its in facts.versions_of(unit, keys).items() if its[-1].stands}
    if not found:
        raise ExdateError(
            f"there is no {' or '.join(kinds)} with the id {quoted(id)}.", "unknown_id"
        )
    if len(found) > 1:
        raise ExdateError(
            f"{id} is the id of {' and of '.join(sorted(found))}. Choose with --kind.",
            "ambiguous_id",
        )
    ((kind, history),) = found.items()
    standing = [posted for posted in history if posted.is_current]
    standing.sort(key=lambda posted: (posted.leg.account, posted.leg.contract))
    cancellation = ("cancel", 1), Cancel(id, kind=kind)
    if kind in WITH_AN_ID:
        facts.record_facts(unit, [cancellation], Faults(), Tallies(), amend=False)
    else:
        EntryBatch(unit, [cancellation]).enter(Faults(), Tallies(), amend=False)
    undone = tuple(
        Undone(p.leg.date, p.leg.account, p.leg.contract, p.leg.quantity) for p in standing
    )
    return complete(unit).receipt(Cancellation, id=id, kind=kind, undone=undone)
