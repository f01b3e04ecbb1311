"""Telling the writer which adjustments and expiries a commit has restated."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from ...domain.positions.book import PositionKey
from ...domain.positions.movements import ADJUSTMENTS, EXPIRIES, Leg
from ...projections.position_scope import Scope
from ...results import Restatement
from ..view.ledger_view import LedgerView


class _ActionOrExpiry(NamedTuple):
    date: date
    reference: str  # The action's id, or the expiry's date.
    is_expiry: bool


class _PositionFigures(NamedTuple):
    """What an action or an expiry did to each position, as known at one commit."""

    moved: Counter[PositionKey]
    price: dict[PositionKey, Decimal | None]
    held_at_the_close: Counter[PositionKey]


class Restatements:
    def __init__(self) -> None:
        self._positions: dict[_ActionOrExpiry, set[PositionKey]] = defaultdict(set)

    def note(self, derived_legs: Iterable[Leg]) -> None:
        """Note legs that the commit takes back, or posts in place of others."""
        for leg in derived_legs:
            cause = _ActionOrExpiry(leg.date, leg.reference, is_expiry=leg.cause in EXPIRIES)
            self._positions[cause].add((leg.account, leg.contract))

    def rows(self, view: LedgerView) -> Iterator[Restatement]:
        """Yield each restated position, as it was known before a view's commit and as it is now."""
        for cause, positions in sorted(self._positions.items()):
            before = _figures(view.at(view.commit_number - 1), cause, positions)
            after = _figures(view, cause, positions)
            for position in sorted(positions):
                account, contract = position
                yield Restatement(
                    date=cause.date,
                    reference="expiry" if cause.is_expiry else cause.reference,
                    account=account,
                    contract=contract,
                    movement_before=before.moved[position],
                    movement_after=after.moved[position],
                    price_before=before.price.get(position),
                    price_after=after.price.get(position),
                    quantity_before=before.held_at_the_close[position],
                    quantity_after=after.held_at_the_close[position],
                )


def _figures(
    view: LedgerView, cause: _ActionOrExpiry, positions: set[PositionKey]
) -> _PositionFigures:
    contracts = {contract for _, contract in positions}
    scope = Scope(accounts={account for account, _ in positions}, contracts=contracts)
    figures = _PositionFigures(Counter(), {}, view.positions.quantities(scope, cause.date))
    for movement in view.movements.current([cause.reference], contracts):
        leg = movement.leg
        # A revision may have moved the action to another Ex-date.
        if leg.date == cause.date and leg.cause in (EXPIRIES if cause.is_expiry else ADJUSTMENTS):
            figures.moved[leg.account, leg.contract] += leg.quantity
            figures.price[leg.account, leg.contract] = leg.price
    return figures
