"""Warning a writer of the findings that its entries and prices cause, where that is cheap."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from ...domain.contracts import parse
from ...domain.controls.entry_rules import off_market
from ...domain.controls.finding import Finding, as_warning
from ...domain.errors import FAULTS_SHOWN, LedgerWarning
from ...domain.facts.prices import Price
from ...domain.facts.versioning import Fact
from ...domain.positions.movements import Leg
from ...projections.by_session import prices as projections_prices
from ..commit.unit_of_work import UnitOfWork
from ..controls.check_day import check_prices
from ..controls.open_findings import without_acknowledged
from ..view.by_log.calendar import calendar_of
from ..view.by_log.valuation import marks_of, reference_prices
from ..view.ledger_view import LedgerView

_FEW = 5_000  # Legs, or prices. A larger write leaves them all to `check`.
_FEW_DAYS = 5


class PriceWarnings:
    def __init__(self, unit: UnitOfWork) -> None:
        self._unit = unit
        self._legs: list[Leg] = []
        self._prices: list[Price] = []

    def see(self, legs: Sequence[Leg] = (), facts: Sequence[Fact] = ()) -> None:
        self._legs += legs[: _FEW + 1 - len(self._legs)]
        prices = [fact for fact in facts if isinstance(fact, Price)]
        self._prices += prices[: _FEW + 1 - len(self._prices)]

    def warnings(self) -> list[LedgerWarning]:
        unit = self._unit
        if not (found := [*self._of_entries(), *self._of_prices()]):
            return []
        findings = without_acknowledged(
            LedgerView(unit.log, unit.number), calendar_of(unit.log, unit.number), found
        )
        warnings = list(map(as_warning, findings[:FAULTS_SHOWN]))
        if (more := len(findings) - FAULTS_SHOWN) > 0:
            warnings.append(LedgerWarning(f"and {more} more findings. Run check.", "finding_open"))
        return warnings

    def _of_entries(self) -> Iterator[Finding]:
        """Most trades come before their day's prices, and then this costs one question."""
        log, known = self._unit.log, self._unit.number
        days: dict[date, dict[str, list[Leg]]] = defaultdict(lambda: defaultdict(list))
        for leg in self._legs if len(self._legs) <= _FEW else ():
            days[leg.date][leg.contract].append(leg)
        futures = {code: parse(code).future for its in days.values() for code in its}
        codes = {*futures, *futures.values()}
        priced = projections_prices.prices_on(log.session, codes, days, known) if days else {}
        for day in sorted({day for _, day in priced}):
            prices = reference_prices(log, {futures[code] for code in days[day]}, day, known)
            for code, marks in marks_of(log, days[day], day, day, known).items():
                future, tolerance = prices.get(futures[code]), self._unit.market.tolerance
                yield from off_market(parse(code), days[day][code], marks.today, future, tolerance)

    def _of_prices(self) -> Iterator[Finding]:
        log, known = self._unit.log, self._unit.number
        shares: dict[date, set[str]] = defaultdict(set)
        for price in self._prices:
            shares[price.date].add(parse(price.contract).underlying)
        if 0 < len(self._prices) <= _FEW and len(shares) <= _FEW_DAYS:
            calendar = calendar_of(log, known)
            for day in sorted(shares):
                yield from check_prices(LedgerView(log, known), calendar, day, shares[day])
