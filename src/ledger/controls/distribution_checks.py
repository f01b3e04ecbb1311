"""Running the rules about a day's dividends and funding, and loading the other days that they need.

A day with no distribution, no action and no CFD needs nothing from any other day.
"""

from collections.abc import Iterator, Set
from datetime import date
from functools import cached_property

from ...domain.actions.lifecycle import Applied
from ...domain.calendar import Calendar
from ...domain.contracts import EVERY_UNDERLYING, parse
from ...domain.controls import distribution_advisories, dividend_rules
from ...domain.controls.business_day import BusinessDay, ContractDay
from ...domain.controls.finding import Finding
from ...domain.facts.cash import DIVIDEND
from ..view.distributions import RecordedByContract, recorded_distributions
from ..view.ledger_view import LedgerView
from .day_batches import load_day


class DistributionChecks:
    """Give it each batch of a day with `check_batch`, and then call `finish`."""

    def __init__(
        self, view: LedgerView, calendar: Calendar, day: date, only: Set[str] | None
    ) -> None:
        """`only` has the underlyings to check. None means all."""
        self._view = view
        self._calendar = calendar
        self._day = day
        self._previous = calendar.before(day)
        self._recorded = [
            distribution
            for distribution in view.facts.distributions(self._previous, day)
            if only is None or {EVERY_UNDERLYING, parse(distribution.contract).underlying} & only
        ]
        self._held_with_distributions: set[str] = set()

    def check_batch(self, batch: BusinessDay) -> list[Finding]:
        found = list(dividend_rules.check_dividends(batch))
        for applied in batch.applied:
            found += self._check_former_ex_dates(batch, applied)
        for code, contract_day in batch.contracts.items():
            if contract_day.marks.distributions and any(contract_day.opening):
                self._held_with_distributions.add(code)
                found += distribution_advisories.on_unlikely_contract(batch, contract_day)
            if " CFD " in code and contract_day.contract.rate_name and any(contract_day.opening):
                found += self._check_funding(batch, contract_day)
        return found

    def finish(self) -> Iterator[Finding]:
        held = self._held_with_distributions
        unheld = (paid for paid in self._recorded if paid.contract not in held)
        yield from distribution_advisories.paid_to_nobody(self._day, unheld)
        yield from self._check_actions_that_moved_away()

    def _check_funding(self, batch: BusinessDay, cfd: ContractDay) -> Iterator[Finding]:
        recorded_before = self._recorded_on_previous_day.get(cfd.contract.code, ())
        yield from distribution_advisories.funding_changed(batch, cfd, recorded_before)
        yield from distribution_advisories.funded_twice(batch, cfd)
        yield from distribution_advisories.unusual_rate(batch, cfd)

    @cached_property
    def _recorded_on_previous_day(self) -> RecordedByContract:
        day_before_that = self._calendar.before(self._previous)
        return recorded_distributions(self._view, day_before_that, self._previous)

    # A dividend that was left behind when an Ex-date moved

    def _check_former_ex_dates(self, ex_date: BusinessDay, applied: Applied) -> Iterator[Finding]:
        """Look for a recorded dividend on each other day that was once an action's Ex-date."""
        if not any(contract_day.marks.distributions for contract_day in ex_date):
            return
        calendar = self._calendar
        history = self._view.log.action(applied.action.id, applied.version).history
        former_days = {calendar.on_or_after(event.action.ex_date) for event in history}
        for former_day in sorted(former_days - {calendar.on_or_after(applied.action.ex_date)}):
            recorded_then = self._view.facts.distributions(calendar.before(former_day), former_day)
            yield from dividend_rules.left_on_earlier_ex_date(ex_date, applied, recorded_then)

    def _check_actions_that_moved_away(self) -> Iterator[Finding]:
        """If this day has a recorded dividend, check each action that once had this Ex-date.

        The finding is that of the action's present Ex-date. It is given here too, because this day
        may be the next to be closed, or may have got its dividend after the other was closed.
        """
        view = self._view
        dividends = (paid for paid in self._recorded if paid.type == DIVIDEND)
        underlyings = {parse(dividend.contract).underlying for dividend in dividends}
        if not underlyings:
            return
        for action_id in sorted(view.actions.ever_between(underlyings, self._previous, self._day)):
            row = view.find_action(action_id)
            if row.is_applied and not self._previous < row.ex_date <= self._day:
                present_day = self._calendar.on_or_after(row.ex_date)
                ex_date = load_day(view, self._calendar, present_day, [row.underlying])
                yield from self._check_former_ex_dates(ex_date, view.applied(row))
