"""The rows of the three read tables that exist for the published views.

They are `contracts`, `dues` and `computed_distributions`. The projector adds them as events come,
and the upgrade to format 4 adds those of the earlier events.
"""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal

import sqlalchemy as sa

from ..domain.closing import DayClosed
from ..domain.contracts import Contract
from ..domain.valuation.computed_distributions import ComputedDistribution
from ..sql import Row
from .table_reader import TableReader
from .tables import computed_distributions

_computed = computed_distributions.c
_COMPUTED_ON_A_DAY = (
    sa.select(_computed.contract, _computed.type, _computed.amount, _computed.removed)
    .where(_computed.date == sa.bindparam("day"), _computed.known_from <= sa.bindparam("known"))
    .order_by(_computed.known_from)
)


def contract_row(contract: Contract, commit_number: int) -> Row:
    return (
        contract.code,
        contract.underlying,
        contract.expiry.isoformat(),
        _as_text(contract.strike),
        contract.option_type or "",
        commit_number,
    )


def due_rows(close: DayClosed, commit_number: int) -> Iterator[Row]:
    day = close.date.isoformat()
    for due in close.dues_by_party():
        key = (due.account, day, close.version, due.member or "", due.clearing_member or "")
        figures = (due.variation, due.cash, due.correction, due.due, due.payable)
        yield (*key, *map(_as_text, figures), commit_number)


def computed_distribution_rows(
    changes: Iterable[ComputedDistribution], commit_number: int
) -> Iterator[Row]:
    for change in changes:
        key = (change.date.isoformat(), change.contract, change.type, commit_number)
        yield (*key, _as_text(change.amount), int(change.removed))


def _as_text(figure: Decimal | None) -> str:
    return "" if figure is None else f"{figure:f}"


class ComputedDistributionReader(TableReader):
    TABLE = computed_distributions

    def on(self, day: date) -> list[ComputedDistribution]:
        """Return what the log says was computed for a closed day, without what it has removed."""
        rows = self._rows(_COMPUTED_ON_A_DAY, day=day.isoformat())
        # The rows come oldest first, so each key is left with its latest.
        latest = {(contract, type): (amount, removed) for contract, type, amount, removed in rows}
        return [
            ComputedDistribution(day, contract, type, Decimal(amount))
            for (contract, type), (amount, removed) in latest.items()
            if not removed
        ]
