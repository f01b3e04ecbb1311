"""A transfer or exercise draws on a position, and may not take it past zero.

That is judged at the day's close, before any expiry, so the order within a day does not matter.
An older draw that a correction uncovers gets only a warning: it did happen, and refusing would
block the first half of a two-step repair, such as `reverse` and `apply`.
"""

from typing import NamedTuple

from .entries import KIND_OF
from .errors import Caution, ExdateError
from .positions import Leg


class Overdraw(NamedTuple):
    draw: Leg
    held: int  # Without the draw.

    def __str__(self) -> str:
        draw = self.draw
        return (
            f"{KIND_OF[draw.cause]} {draw.reference} takes {-draw.quantity} of {draw.contract} "
            f"from {draw.account}, which holds {self.held} on {draw.date}."
        )

    def as_warning(self) -> Caution:
        return Caution(f"after this change, {self}", "exceeds_position")

    def as_refusal(self) -> ExdateError:
        wrong_side = self.held * self.draw.quantity > 0
        hint = " A positive quantity is a long, a negative one a short." if wrong_side else ""
        return ExdateError(f"{self}{hint}", "exceeds_position")


def overdraw(draw: Leg, left: int) -> Overdraw | None:
    """`left` is the position at the close, with the draw taken."""
    return Overdraw(draw, held=left - draw.quantity) if left * draw.quantity > 0 else None
