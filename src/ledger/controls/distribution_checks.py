"""Running the rules about a day's dividends and funding, and loading the other days that they need.

A day with no distribution, no action and no CFD needs nothing from any other day.
"""

from collections.abc import Iterator, Set
from datetime import date
from functools import cached_property

from ...domain.actions import Action
from ...domain.actions.lifecycle import Applied, predecessor_named_by
from ...domain.calendar import ONE_DAY, Calendar
from ...domain.contracts import EVERY_UNDERLYING, parse
from ...domain.controls import distribution_advisories, dividend_rules
from ...domain.controls.business_day import BusinessDay, ContractDay
from ...domain.controls.finding import Finding
from ...domain.facts.cash import DIVIDEND
from ...domain.valuation.dividends import computes_its_dividend, dividend_to_distribute
from ...projections.actions import ActionRow
from ..view.distributions import RecordedByContract, recorded_distributions
from ..view.ledger_view import LedgerView
from .day_batches import load_day

# The findings that the receipt of `apply` warns of. The others are left to `check`.
_CODES_FOR_APPLY = ("dividend_differs", "implausible_price", "unusual_distribution")


def check_computed_dividend(view: LedgerView, calendar: Calendar, action: Action) -> list[Finding]:
    """Return what is wrong with the dividend that an action pays, just after it is applied."""
    if not (dividend_to_distribute(action) and computes_its_dividend(action, calendar.market)):
        return []
    day = calendar.on_or_after(action.ex_date)
    checks = DistributionChecks(view, calendar, day, {action.underlying})
    found = checks.check_dividends(load_day(view, calendar, day, [action.underlying]))
    return [finding for finding in found if finding.code in _CODES_FOR_APPLY]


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
        self._recorded = list(view.facts.distributions(self._previous, day))
        if only is not None and EVERY_UNDERLYING not in only:
            self._recorded = [
                distribution
                for distribution in self._recorded
                if parse(distribution.contract).underlying in only
            ]
        self._held_with_distributions: set[str] = set()

    def check_dividends(self, batch: BusinessDay) -> Iterator[Finding]:
        """Run only the rules that compare a batch's distributions with its actions and prices."""
        yield from dividend_rules.check_dividends(batch)
        for applied in batch.applied:
            yield from self._check_former_ex_dates(batch, applied)

    def check_batch(self, batch: BusinessDay) -> list[Finding]:
        found = list(self.check_dividends(batch))
        for code, contract_day in batch.contracts.items():
            if contract_day.marks.distributions and any(contract_day.opening):
                self._held_with_distributions.add(code)
                found += distribution_advisories.on_unlikely_contract(batch, contract_day)
                found += self._check_nearby_ex_dates(batch, contract_day)
            # Most contracts are passed over by the quick search for the word.
            if " CFD " in code and self._is_held_and_funded(contract_day):
                found += self._check_funding(batch, contract_day)
        return found

    def finish(self) -> Iterator[Finding]:
        held = self._held_with_distributions
        unheld = (paid for paid in self._recorded if paid.contract not in held)
        yield from distribution_advisories.paid_to_nobody(self._day, unheld)
        yield from self._check_actions_that_moved_away()

    def _is_held_and_funded(self, contract_day: ContractDay) -> bool:
        """Tell whether a held CFD has any distribution, or had a recorded one the day before."""
        contract = contract_day.contract
        has_one_today = contract_day.marks.funding or contract_day.marks.distributions
        if not (has_one_today or contract.code in self._recorded_on_previous_day):
            return False
        return contract.rate_name is not None and any(contract_day.opening)

    def _check_funding(self, batch: BusinessDay, cfd: ContractDay) -> Iterator[Finding]:
        if not self._calendar.is_business_day(self._day):
            return
        recorded_before = self._recorded_on_previous_day.get(cfd.contract.code, ())
        yield from distribution_advisories.funding_changed(batch, cfd, recorded_before)
        yield from distribution_advisories.large_funding(batch, cfd)
        yield from distribution_advisories.funded_twice(batch, cfd)
        yield from distribution_advisories.unusual_rate(batch, cfd)

    def _check_nearby_ex_dates(
        self, batch: BusinessDay, contract_day: ContractDay
    ) -> Iterator[Finding]:
        """Look for a dividend that is recorded a few days before or after its Ex-date."""
        if any(paid.type == DIVIDEND for paid in contract_day.marks.distributions):
            yield from distribution_advisories.beside_an_ex_date(
                batch, contract_day, self._actions_nearby
            )

    @cached_property
    def _actions_nearby(self) -> list[Applied]:
        """The applied actions whose Ex-dates are near this day, but are not and never were on it.

        An action whose Ex-date has moved away is left to `_check_actions_that_moved_away`.
        """
        view = self._view
        margin = distribution_advisories.NEARBY
        first_day = self._day - margin
        nearby = view.actions.applied_between(after=first_day - ONE_DAY, last=self._day + margin)
        underlyings = {row.underlying for row in nearby}
        once_on_this_day = view.actions.ever_between(underlyings, self._previous, self._day)
        left_out = {_latest_successor(view, action_id).id for action_id in once_on_this_day}
        return [view.applied(row) for row in nearby if row.id not in left_out]

    @cached_property
    def _recorded_on_previous_day(self) -> RecordedByContract:
        day_before_that = self._calendar.before(self._previous)
        return recorded_distributions(self._view, day_before_that, self._previous)

    # A dividend that was left behind when an Ex-date moved

    def _check_former_ex_dates(self, batch: BusinessDay, applied: Applied) -> Iterator[Finding]:
        """Look for a recorded dividend on each other day that was once an action's Ex-date.

        `batch` is of the action's present Ex-date.
        """
        if not any(contract_day.marks.distributions for contract_day in batch):
            return
        calendar = self._calendar
        versions = _versions_of(self._view, applied.action.id)
        former_days = {calendar.on_or_after(action.ex_date) for action in versions}
        for former_day in sorted(former_days - {calendar.on_or_after(applied.action.ex_date)}):
            recorded_then = self._view.facts.distributions(calendar.before(former_day), former_day)
            yield from dividend_rules.left_on_earlier_ex_date(batch, applied, recorded_then)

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
            row = _latest_successor(view, action_id)
            if row.is_applied and not self._previous < row.ex_date <= self._day:
                present_day = self._calendar.on_or_after(row.ex_date)
                batch = load_day(view, self._calendar, present_day, [row.underlying])
                yield from self._check_former_ex_dates(batch, view.applied(row))


def _versions_of(view: LedgerView, action_id: str) -> Iterator[Action]:
    """Yield all the terms that an action has had, and those of the actions that it replaced."""
    waiting = [action_id]
    seen = {action_id}
    while waiting:
        row = view.actions.find(waiting.pop())
        if row is None:  # A replay reads only the actions on the underlyings that it needs.
            continue
        for event in view.action(row).history:
            yield event.action
            predecessor = predecessor_named_by(event)
            if predecessor and predecessor not in seen:
                seen.add(predecessor)
                waiting.append(predecessor)


def _latest_successor(view: LedgerView, action_id: str) -> ActionRow:
    """Return an action's row, or that of the action which revisions have put in its place."""
    row = view.find_action(action_id)
    while not row.is_applied:
        successor_id = view.action(row).replaced_by
        successor = view.actions.find(successor_id) if successor_id else None
        if successor is None:
            break
        row = successor
    return row
