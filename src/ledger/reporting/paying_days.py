"""Finding the days and the contracts that may pay a distribution, without valuing any.

Three things pay one: a recorded distribution, an applied action's cash dividend, and the funding of
a CFD whose rate has been recorded. This module may name a day or a contract that turns out to pay
nothing, but it never leaves out one that pays. Valuation decides what is paid.
"""

from collections.abc import Iterator
from datetime import date

from ...domain.calendar import ONE_DAY
from ...domain.contracts import EVERY_UNDERLYING, Contract, parse
from ...domain.facts.cash import Distribution
from ...domain.valuation.dividends import dividend_to_distribute
from ...projections.position_scope import Scope
from ..controls.check import latest_day
from ..view.ledger_view import LedgerView
from .cash_scope import CashScope


class PayingDays:
    """The business days of a query's period that may pay a distribution.

    Attributes:
        days: Those days, in order.
        has_one_due_later: Whether a distribution is dated in the period and is due after it.
    """

    def __init__(self, view: LedgerView, scope: CashScope) -> None:
        self._scope = scope
        self._on_any_account = Scope(None, scope.positions.underlyings, scope.positions.contracts)
        self._expired_through = view.expired_through()
        self._first_rate_dates = view.facts.first_rate_dates()
        self._cfds = self._cfds_with_a_rate(view)

        period = scope.period
        codes = scope.positions.contracts
        recorded_on = view.facts.counts_by_day(Distribution, scope.after, period.last, codes)
        ex_dates = {
            row.ex_date
            for row in view.actions.applied_between(scope.after, period.last)
            if dividend_to_distribute(view.applied(row).action)
        }
        self._dividend_days = set(map(scope.calendar.on_or_after, ex_dates))
        due_days = {*map(scope.calendar.on_or_after, recorded_on), *self._dividend_days}
        self.has_one_due_later = any(day > period.last for day in due_days)
        self.days = sorted(day for day in {*due_days, *self._funding_days(view)} if day in period)

    def recorded_on(self, view: LedgerView, previous: date, day: date) -> list[Distribution]:
        """Return the recorded distributions that are due on a day, on the contracts asked about."""
        recorded = view.facts.distributions(previous, day)
        return [each for each in recorded if self._is_asked_about(each.contract)]

    def computed_on(self, view: LedgerView, previous: date, day: date) -> set[str]:
        """Return the contracts asked about that may pay funding or a computed dividend on a day."""
        codes = {cfd.code for cfd in self._cfds if self._may_be_funded(cfd, previous, day)}
        if day in self._dividend_days:
            # All of the day's actions count. A dividend may be announced under a name that another
            # action gives to the underlying on the same day.
            underlyings = {row.underlying for row in view.actions.applied_between(previous, day)}
            for underlying in underlyings - {EVERY_UNDERLYING}:
                contracts = self._contracts_on(view, underlying, previous)
                codes.update(contract.code for contract in contracts if contract.is_owed_dividends)
        return codes

    def _cfds_with_a_rate(self, view: LedgerView) -> list[Contract]:
        if not self._first_rate_dates:
            return []
        named = self._scope.positions
        if named.contracts is not None:
            contracts = [parse(code) for code in named.contracts if self._is_asked_about(code)]
        else:
            contracts = [
                contract
                for underlying in named.underlyings or [EVERY_UNDERLYING]
                for contract in self._contracts_on(view, underlying, self._scope.after)
            ]
        return [contract for contract in contracts if contract.rate_name in self._first_rate_dates]

    def _contracts_on(self, view: LedgerView, underlying: str, day: date) -> Iterator[Contract]:
        """Yield the contracts asked about that may be held at a day's close, or at a later one."""
        first_expiry = min(self._expired_through, day) + ONE_DAY
        codes = view.positions.contracts_on(underlying, first_expiry)
        return map(parse, filter(self._is_asked_about, codes))

    def _is_asked_about(self, code: str) -> bool:
        any_account = ""
        return self._on_any_account.includes(any_account, code)

    def _may_be_funded(self, cfd: Contract, previous: date, day: date) -> bool:
        has_expired = cfd.expiry <= min(self._expired_through, previous)
        first_rate_date = self._first_rate_dates[cfd.rate_name or ""]
        return first_rate_date < day and not has_expired

    def _funding_days(self, view: LedgerView) -> list[date]:
        """Return the business days on which one of the CFDs may be funded."""
        if not self._cfds:
            return []
        period = self._scope.period
        first = max(period.first, min(self._first_rate_dates.values()) + ONE_DAY)
        last = self._last_funding_day(view)
        if first < last:  # The rates may go back for years before anything was held.
            in_cfds = Scope(self._scope.positions.accounts, None, [cfd.code for cfd in self._cfds])
            first = max(first, view.movements.first_day(in_cfds) or date.max)
        return self._scope.calendar.between(first, last)

    def _last_funding_day(self, view: LedgerView) -> date:
        """Return the last day on which to look for funding.

        A CFD that nobody expires would be funded without end. So:

        - if the query gave an end that is no later than the CFDs' last expiry, it is that end;
        - if it gave no end, it is the ledger's latest day with data or a close;
        - if it gave a later end, it is the business day after both that day and the last expiry.

        It is never after the period's end.
        """
        calendar = self._scope.calendar
        period = self._scope.period
        last_expiry = max(cfd.expiry for cfd in self._cfds)
        if period.end and period.end <= last_expiry:
            return period.end
        last_close = max(calendar.closed, default=date.min)
        latest = max(latest_day(view, calendar) or date.min, last_close)
        if period.end:
            # After this day no CFD has a price to be funded on, and all should have expired.
            latest = calendar.after(max(latest, last_expiry))
        if period.first != date.min:  # A period that starts later still gets its first day.
            latest = max(latest, calendar.on_or_after(period.first))
        return min(period.last, latest)
