"""The position aggregate: what one account holds in one contract."""

from ..aggregate import Aggregate
from ..errors import ExdateError
from ..values import MAX_QUANTITY
from .movements import Correction, Leg, Movement, stream_of


class Position(Aggregate[Movement]):
    def __init__(self, account: str, contract: str, version: int = 0, quantity: int = 0) -> None:
        super().__init__(stream_of(account, contract), version)
        self.quantity = quantity

    def move(self, leg: Leg) -> None:
        if abs(leg.quantity) > MAX_QUANTITY or abs(self.quantity + leg.quantity) > MAX_QUANTITY:
            raise ExdateError(
                f"{leg}: a position cannot exceed {MAX_QUANTITY:,} contracts.", "limit_exceeded"
            )
        self._trigger(leg.cause(self.version + 1, leg))

    def undo(self, leg: Leg, version: int, correction: type[Correction]) -> None:
        opposite = leg._replace(cause=correction, quantity=-leg.quantity)
        self._trigger(correction(self.version + 1, opposite, version))

    def _take(self, event: Movement) -> None:
        self.quantity += event.leg.quantity
