"""What a proposal's entries are worth, and how their prices compare with the usual ones.

Both depend on settlement prices, which may be in the ledger or in the proposal itself.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cache
from statistics import median_low

from ...domain.arithmetic import product
from ...domain.facts.prices import Price
from ...domain.facts.versioning import PRICE
from ...domain.positions.entries import Balance, Trade, Transfer
from ...results import ProposalLine
from ..view.ledger_view import LedgerView
from ..view.sizes import load_sizes

VALUED_KINDS = (Trade.kind, Balance.kind, Transfer.kind)
_KINDS_WITH_A_MARKET_PRICE = (*VALUED_KINDS, PRICE)
_RECENT = timedelta(days=14)  # An older settlement price says little about a new one.

_DatedFigures = list[tuple[date, Decimal]]


def with_figures(
    view: LedgerView, lines: Sequence[ProposalLine], proposed_prices: Iterable[Price]
) -> list[ProposalLine]:
    """Return the lines with their values and usual prices filled in, where those can be told."""
    priced = [line for line in lines if line.kind in _KINDS_WITH_A_MARKET_PRICE]
    prices_and_sizes = _PricesAndSizes(view, priced, proposed_prices)
    usual_price = cache(prices_and_sizes.usual_price)
    size = cache(prices_and_sizes.size)

    def completed(line: ProposalLine) -> ProposalLine:
        if line.kind not in _KINDS_WITH_A_MARKET_PRICE or not (line.contract and line.date):
            return line
        contract_size = size(line.contract, line.date)
        return replace(
            line,
            value=_value(line.quantity, line.price, contract_size),
            value_before=_value(line.quantity_before, line.price_before, contract_size),
            usual_price=usual_price(line.contract, line.date),
        )

    return list(map(completed, lines))


def _value(quantity: int | None, price: Decimal | None, size: Decimal | None) -> Decimal | None:
    if quantity is None or price is None or size is None:
        return None
    return product(abs(quantity), price, size)


class _PricesAndSizes:
    """The prices and sizes of the contracts that some lines name, on the days of those lines."""

    def __init__(
        self, view: LedgerView, lines: Sequence[ProposalLine], proposed_prices: Iterable[Price]
    ) -> None:
        contracts = {line.contract for line in lines if line.contract}
        days = {line.date for line in lines if line.date}
        self._recorded_sizes = load_sizes(view, contracts, days)
        self._recorded_prices: dict[str, _DatedFigures] = defaultdict(list)
        if days:
            for row in view.prices.between(contracts, min(days) - _RECENT, max(days)):
                self._recorded_prices[row.contract].append((row.date, row.price))

        self._proposed_sizes: dict[str, _DatedFigures] = defaultdict(list)
        for price in sorted(proposed_prices, key=lambda price: price.date):
            if price.size is not None:
                self._proposed_sizes[price.contract].append((price.date, price.size))
        self._proposed_prices: dict[str, list[Decimal]] = defaultdict(list)
        for line in lines:
            if line.contract and line.price is not None:
                self._proposed_prices[line.contract].append(line.price)

    def size(self, contract: str, day: date) -> Decimal | None:
        """Return the size proposed for that day, else the ledger's, else the last one proposed."""
        recorded = self._recorded_sizes.on(contract, day)
        proposed = _latest(self._proposed_sizes[contract], day)
        if proposed is None:
            return recorded
        given_on, size = proposed
        return size if given_on == day or recorded is None else recorded

    def usual_price(self, contract: str, day: date) -> Decimal | None:
        """Return the ledger's last settlement price if it is recent, else the median proposed."""
        if recorded := _latest(self._recorded_prices[contract], day):
            settled_on, price = recorded
            if day - settled_on <= _RECENT:
                return price
        proposed = self._proposed_prices[contract]
        return median_low(proposed) if proposed else None


def _latest(oldest_first: _DatedFigures, day: date) -> tuple[date, Decimal] | None:
    """Return the last figure that is dated on or before a day, with its date."""
    count = bisect_right(oldest_first, day, key=lambda dated: dated[0])
    return oldest_first[count - 1] if count else None
