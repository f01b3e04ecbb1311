"""Warning a writer of the findings and advisories that its records cause, where that is cheap.

A *finding* is a likely error that one of the controls reports, such as a trade far from the market.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from ...domain.contracts import parse
from ...domain.controls.cash_advisories import unusual_cash
from ...domain.controls.entry_rules import off_market
from ...domain.controls.finding import Finding
from ...domain.errors import LedgerWarning
from ...domain.facts.cash import Cash
from ...domain.facts.memberships import Membership
from ...domain.facts.prices import Price
from ...domain.facts.versioning import Fact
from ...domain.positions.movements import Leg
from ..commit.unit_of_work import UnitOfWork
from ..controls.check_day import check_prices
from ..controls.check_records import check_memberships, days_of_memberships
from ..controls.write_warnings import MOST_DAYS_CHECKED, check_exercises_and_transfers, warnings_of
from ..view.actual_expiries import check_actual_expiries
from ..view.position_source import StoredPositions
from ..view.valuation import marks_of, reference_prices

_MOST_CHECKED = 5_000  # Legs, or prices. A larger write leaves them all to `check`.


class ControlWarnings:
    """Runs the cheaper controls on a write's new legs and facts, unless there are too many.

    It keeps one more leg and price than it would check, which tells it that there are more.
    """

    def __init__(self, unit_of_work: UnitOfWork) -> None:
        self._unit_of_work = unit_of_work
        self._view = unit_of_work.view
        self._legs: list[Leg] = []
        self._prices: list[Price] = []
        self._cash_entries: list[Cash] = []
        self._memberships: list[Membership] = []
        self._with_actual_expiry: list[Price] = []  # These are few, so all are kept.

    def add_legs(self, legs: Sequence[Leg]) -> None:
        self._legs += legs[: _MOST_CHECKED + 1 - len(self._legs)]

    def add_facts(self, facts: Sequence[Fact]) -> None:
        prices = [fact for fact in facts if isinstance(fact, Price)]
        self._prices += prices[: _MOST_CHECKED + 1 - len(self._prices)]
        self._with_actual_expiry += [price for price in prices if price.actual_expiry]
        if len(prices) < len(facts):  # A large file of only prices is spared two more passes.
            self._cash_entries += [fact for fact in facts if isinstance(fact, Cash)]
            self._memberships += [fact for fact in facts if isinstance(fact, Membership)]

    def warnings(self) -> list[LedgerWarning]:
        """Return the warnings. Call it once the write is complete."""
        found = [*self._check_entries(), *self._check_prices(), *self._check_records()]
        found += self._check_actual_expiries()
        if len(self._legs) <= _MOST_CHECKED:
            found += check_exercises_and_transfers(self._view, self._legs)
        return warnings_of(self._view, found)

    def _check_records(self) -> Iterator[Finding]:
        """Yield the advisories about the write's cash entries and memberships."""
        if not (self._cash_entries or self._memberships):
            return
        calendar = self._view.calendar()
        yield from unusual_cash(self._cash_entries, calendar)
        starts = {membership.start or date.min for membership in self._memberships}
        days = days_of_memberships(starts, calendar)
        if 0 < len(days) <= MOST_DAYS_CHECKED:
            accounts = {membership.account for membership in self._memberships}
            found = check_memberships(self._view, calendar, days)
            yield from (finding for finding in found if not accounts.isdisjoint(finding.accounts))

    def _check_entries(self) -> Iterator[Finding]:
        """Yield the findings about entries whose prices are far from the market's.

        Most trades come before their day's prices, and then this costs one query.
        """
        if not 0 < len(self._legs) <= _MOST_CHECKED:
            return
        legs_by_day: dict[date, dict[str, list[Leg]]] = defaultdict(lambda: defaultdict(list))
        for leg in self._legs:
            legs_by_day[leg.date][leg.contract].append(leg)
        future_of = {leg.contract: parse(leg.contract).future for leg in self._legs}
        priced = self._view.prices.on({*future_of, *future_of.values()}, legs_by_day)
        for day in sorted({day for _, day in priced}):
            legs = legs_by_day[day]
            futures = reference_prices(self._view, {future_of[code] for code in legs}, day)
            market = self._unit_of_work.market
            for code, marks in marks_of(self._view, legs, day, day).items():
                future_price = futures.get(future_of[code])
                yield from off_market(parse(code), legs[code], marks, future_price, market)

    def _check_actual_expiries(self) -> Iterator[Finding]:
        if not self._with_actual_expiry:
            return
        contracts = {price.contract for price in self._with_actual_expiry}
        last_day = max(price.date for price in self._with_actual_expiry)
        yield from check_actual_expiries(
            self._view, StoredPositions(self._view), contracts, last_day
        )

    def _check_prices(self) -> Iterator[Finding]:
        underlyings_by_day: dict[date, set[str]] = defaultdict(set)
        for price in self._prices:
            underlyings_by_day[price.date].add(parse(price.contract).underlying)
        if 0 < len(self._prices) <= _MOST_CHECKED and len(underlyings_by_day) <= MOST_DAYS_CHECKED:
            calendar = self._view.calendar()
            for day, underlyings in sorted(underlyings_by_day.items()):
                yield from check_prices(self._view, calendar, day, underlyings)
