"""Who was on the other side of a movement."""

from collections.abc import Sequence
from typing import Protocol

from .movements import (
    Amended,
    Cancelled,
    GivenUp,
    Leg,
    Retracted,
    TakenUp,
    Traded,
    TransferredIn,
    TransferredOut,
)

_OTHER_SIDE = {
    Traded: Traded,
    GivenUp: TakenUp,
    TakenUp: GivenUp,
    TransferredIn: TransferredOut,
    TransferredOut: TransferredIn,
}
_UNDOING = (Amended, Cancelled, Retracted)
WITH_ANOTHER = (*_OTHER_SIDE, *_UNDOING)
"""The causes that can have a counterparty."""


class Recorded(Protocol):
    @property
    def leg(self) -> Leg: ...
    @property
    def version(self) -> int: ...
    @property
    def commit(self) -> int: ...
    @property
    def ended(self) -> int: ...


def counterparty(movement: Recorded, same_reference: Sequence[Recorded]) -> str | None:
    """The latest other side that stood beside it. A correction has that of what it undoes."""
    leg = movement.leg
    if leg.cause in _UNDOING:
        undone = [
            other
            for other in same_reference
            if other.ended == movement.commit
            and other.version < movement.version
            and other.leg.cause in _OTHER_SIDE
            and other.leg == leg._replace(cause=other.leg.cause, quantity=-leg.quantity)
        ]
        return counterparty(max(undone, key=_age), same_reference) if undone else None
    terms = (_OTHER_SIDE.get(leg.cause), leg.contract, leg.date, -leg.quantity, leg.price)
    others = [
        other
        for other in same_reference
        if (
            other.leg.cause,
            other.leg.contract,
            other.leg.date,
            other.leg.quantity,
            other.leg.price,
        )
        == terms
        and (
            other.commit == movement.commit
            or (other.commit < movement.ended and movement.commit < other.ended)
        )
    ]
    return max(others, key=_age).leg.account if others else None


def _age(movement: Recorded) -> tuple[int, int]:
    """Of two that one commit made, the one that it did not also end is the later."""
    return movement.commit, movement.ended > movement.commit
