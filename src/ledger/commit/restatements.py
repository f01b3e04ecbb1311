"""Telling the writer which adjustments and expiries a commit has restated."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from ...domain.positions.movements import ADJUSTMENTS, EXPIRIES, Leg
from ...projections.by_session import movements
from ...projections.by_session import positions as projections_positions
from ...projections.scope import Scope
from ...results import Restatement
from ...sql.session import Session

_PositionKey = tuple[str, str]  # Account and contract.


class _Step(NamedTuple):
    """One action, or one day's expiry."""

    date: date
    reference: str
    is_expiry: bool


class _Effect(NamedTuple):
    """What a step did to each position, as known at one commit."""

    moved: Counter[_PositionKey]
    price: dict[_PositionKey, Decimal | None]
    held: Counter[_PositionKey]


class Restatements:
    def __init__(self) -> None:
        self._positions: dict[_Step, set[_PositionKey]] = defaultdict(set)

    def note(self, legs: Iterable[Leg]) -> None:
        for leg in legs:
            step = _Step(leg.date, leg.reference, is_expiry=leg.cause in EXPIRIES)
            self._positions[step].add((leg.account, leg.contract))

    def rows(self, session: Session, commit: int) -> Iterator[Restatement]:
        """Each restated position, as it was known before this commit and as it is now."""
        for step, positions in sorted(self._positions.items()):
            before = _effect(session, step, positions, commit - 1)
            after = _effect(session, step, positions, commit)
            for position in sorted(positions):
                account, contract = position
                yield Restatement(
                    date=step.date,
                    reference="expiry" if step.is_expiry else step.reference,
                    account=account,
                    contract=contract,
                    movement_before=before.moved[position],
                    movement_after=after.moved[position],
                    price_before=before.price.get(position),
                    price_after=after.price.get(position),
                    quantity_before=before.held[position],
                    quantity_after=after.held[position],
                )


def _effect(session: Session, step: _Step, positions: set[_PositionKey], known: int) -> _Effect:
    codes = {code for _, code in positions}
    scope = Scope(accounts={account for account, _ in positions}, contracts=codes)
    effect = _Effect(
        Counter(), {}, projections_positions.quantities(session, scope, step.date, known)
    )
    for posted in movements.standing(session, [step.reference], codes, known):
        leg = posted.leg
        if leg.cause in (EXPIRIES if step.is_expiry else ADJUSTMENTS):
            effect.moved[leg.account, leg.contract] += leg.quantity
            effect.price[leg.account, leg.contract] = leg.price
    return effect
