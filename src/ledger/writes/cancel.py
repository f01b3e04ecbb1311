"""Cancelling one trade, transfer or exercise."""

from ...domain.corrections import CANCELLABLE, Cancel
from ...domain.errors import ExdateError, Faults, quoted
from ...results import Cancellation, Undone
from ..commit.completion import complete
from ..commit.unit import Unit
from .corrections import Batch
from .histories import histories
from .tally import Tallies


def cancel(unit: Unit, id: str, kind: str | None) -> Cancellation:
    kinds = list(CANCELLABLE)
    if kind is not None:
        if kind.removesuffix("s") not in kinds:
            raise ExdateError(
                f"kind {quoted(kind)} must be one of {', '.join(kinds)}.", "invalid_argument"
            )
        kinds = [kind.removesuffix("s")]
    found = {key.kind: its for key, its in histories(unit, [id]).items() if key.kind in kinds}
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
    standing = [posted for posted in history if posted.stands]
    standing.sort(key=lambda posted: (posted.leg.account, posted.leg.contract))
    cancellation = Batch(unit, [(("cancel", 1), Cancel(id, kind=kind))])
    cancellation.enter(Faults(), Tallies(), amend=False)
    undone = tuple(
        Undone(p.leg.date, p.leg.account, p.leg.contract, p.leg.quantity) for p in standing
    )
    return complete(unit).receipt(Cancellation, id=id, kind=kind, undone=undone)
