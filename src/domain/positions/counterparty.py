"""Who was on the other side of a movement.

A movement does not store this. The other side is the movement with the same reference, contract,
date and price, and with the opposite quantity.

A counterparty is always an account. It is not a movement's stored `counterpart`, which may be an
account, a contract or a trade's id, and is None for a trade.
"""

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
# `Restated` and `Reversed` are left out. They undo adjustments and expiries, which have one side.
_CORRECTIONS_OF_ENTRIES = (Amended, Cancelled, Retracted)
HAS_COUNTERPARTY = (*_OTHER_SIDE, *_CORRECTIONS_OF_ENTRIES)
"""The causes that can have a counterparty."""


class Recorded(Protocol):
    """A movement, with its place in the log."""

    @property
    def leg(self) -> Leg: ...

    @property
    def version(self) -> int:
        """The movement's place in its position's stream."""

    @property
    def commit(self) -> int:
        """The commit that recorded the movement."""

    @property
    def ended(self) -> int:
        """The commit that undid the movement. For a live one, it is beyond every commit."""


def counterparty(movement: Recorded, same_reference: Sequence[Recorded]) -> str | None:
    """Return the account on the other side of a movement, or None if the ledger has none.

    If amendments gave it several, the latest is returned. A correction has the counterparty of the
    movement that it undoes.

    Args:
        same_reference: Every movement with this one's reference, whether live or undone.
    """
    leg = movement.leg
    if leg.cause in _CORRECTIONS_OF_ENTRIES:
        undone = [other for other in same_reference if _undoes(movement, other)]
        if not undone:
            return None
        return counterparty(max(undone, key=_recency), same_reference)
    other_sides = [
        other
        for other in same_reference
        if _is_other_side(leg, other.leg) and _were_live_together(movement, other)
    ]
    if not other_sides:
        return None
    return max(other_sides, key=_recency).leg.account


def _undoes(correction: Recorded, other: Recorded) -> bool:
    leg = correction.leg
    return (
        other.ended == correction.commit
        and other.version < correction.version
        and other.leg.cause in _OTHER_SIDE
        and other.leg == leg._replace(cause=other.leg.cause, quantity=-leg.quantity)
    )


def _is_other_side(leg: Leg, other: Leg) -> bool:
    return (
        other.quantity == -leg.quantity
        and other.cause is _OTHER_SIDE.get(leg.cause)
        and other.contract == leg.contract
        and other.date == leg.date
        and other.price == leg.price
    )


def _were_live_together(one: Recorded, other: Recorded) -> bool:
    if one.commit == other.commit:  # Even if that same commit went on to amend or cancel them.
        return True
    return other.commit < one.ended and one.commit < other.ended


def _recency(movement: Recorded) -> tuple[int, bool]:
    """Order by commit. Within one commit, a movement that outlived the commit is the later."""
    return movement.commit, movement.ended > movement.commit
