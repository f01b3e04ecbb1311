"""What a commit does to the days that are closed: their figures before it, against after it.

A closed day's statement never changes. The difference is recorded as money moved, and the next
close pays it as a correction.

For example, Monday is closed, and A was paid 1,000 on 10 futures of 100 shares that rose by 1. On
Tuesday, Monday's price is amended so that they rose by 1.50. This compares A's variation for Monday
as known before the commit (1,000) and after it (1,500), and records 500 as moved. Tuesday's close
pays that. If Tuesday was closed too, its variation falls by 500, and that is recorded as well.
"""

from collections import defaultdict
from datetime import date
from functools import cache, cached_property, partial

from ...domain.closing import changed_after_closing
from ...domain.contracts import EVERY_UNDERLYING, parse
from ...domain.facts.cash import Cash
from ...domain.facts.memberships import Memberships
from ...domain.governance.approvals import CLOSED_DAYS
from ...domain.valuation.closed_day_changes import ClosedDayCorrection, FigureKey, figures_of
from ...domain.valuation.computed_distributions import (
    ComputedDistribution,
    changes_to_record,
    computed_in,
)
from ...domain.valuation.dues import MoneyMoved, Party, party_of
from ...domain.valuation.variation import PositionDay
from ...projections.closes import CloseRow
from ...projections.position_scope import Scope
from ..view.dues import money_moved_on
from ..view.valuation import position_days
from .unit_of_work import UnitOfWork


def correct_closed_days(unit_of_work: UnitOfWork) -> list[MoneyMoved]:
    """Record, and return, the money that a commit moves on closed days."""
    changes = unit_of_work.changes
    # The first day on which a quantity or a price changed, and so variation may have.
    first_revalued = min(
        [*(since.date for since in changes.invalidated.values()), *changes.repriced.values()],
        default=date.max,
    )
    earliest = min(
        [
            first_revalued,
            *changes.new_memberships.values(),
            *changes.cash_dates,
            *(day for day, _ in changes.to_recheck),
        ]
    )
    if earliest == date.max or earliest > unit_of_work.context.last_closed:
        return []
    closes = unit_of_work.view.closes.since(earliest)
    # There may be none: a membership with no start counts from `date.min`, and so passes the test
    # above even before the first close. So may a change to a day whose close was undone.
    if not closes:
        return []
    comparison = _ClosedDayComparison(unit_of_work, closes, first_revalued)
    comparison.compare_all()
    comparison.record()
    return comparison.money_moved


class _ClosedDayComparison:
    def __init__(
        self, unit_of_work: UnitOfWork, closes: list[CloseRow], first_revalued: date
    ) -> None:
        self._unit_of_work = unit_of_work
        self._changes = unit_of_work.changes
        self._before = unit_of_work.view_before
        self._after = unit_of_work.view
        self._closes = closes
        self._last_closed = closes[-1].date
        self._first_revalued = first_revalued
        self._changed_days: set[date] = set()
        self._to_recheck = {
            (day, underlying)
            for day, underlying in self._changes.to_recheck
            if closes[0].date <= day <= self._last_closed
        }
        self._computed: list[ComputedDistribution] = []
        self.money_moved: list[MoneyMoved] = []

    def compare_all(self) -> None:
        self._changed_days.update(self._first_days_with_another_member())
        contracts = self._revalued_contracts()
        for close in self._closes:
            correction = ClosedDayCorrection(
                day=close.date,
                commit=self._after.commit_number,
                last_close_commit=self._closes[-1].commit,
                earlier_changes=cache(partial(self._earlier_corrections, close.date)),
            )
            self._compare_parties(close, correction)
            revalued = contracts if close.date >= self._first_revalued else set()
            self._compare_figures(close, correction, revalued)

    def record(self) -> None:
        unit_of_work = self._unit_of_work
        if self._changed_days:
            unit_of_work.amounts_to.add(CLOSED_DAYS)
        warnings = changed_after_closing(
            self._changed_days,
            self.money_moved,
            self._after.market().currency,
            has_reason=unit_of_work.has_reason,
        )
        unit_of_work.warn(*warnings)
        if self._to_recheck or self.money_moved:
            corrections = unit_of_work.closes.corrections_since(self._last_closed)
            corrections.record(self.money_moved, self._to_recheck, self._computed)
            unit_of_work.save(corrections)
            unit_of_work.flush()

    def _compare_parties(self, close: CloseRow, correction: ClosedDayCorrection) -> None:
        """Move an account's whole due for a closed day, if it now has another party on that day.

        A *party* is an account's member and its clearing member.
        """
        old_and_new: dict[str, tuple[Party, Party]] = {}
        for account, start in self._changes.new_memberships.items():
            if start <= close.date:
                old = party_of(self._memberships_before.on(account, close.date))
                new = self._party_now(close.date, account)
                if old != new:
                    old_and_new[account] = old, new
        if not old_and_new:
            return
        positions = position_days(self._before, Scope(old_and_new), close.previous, close.date)
        cash = self._before.facts.cash(close.previous, close.date, old_and_new)
        moved = list(correction.to_other_parties(figures_of(positions, cash), old_and_new))
        if moved:
            self._changed_days.add(close.date)
            self.money_moved += moved

    def _compare_figures(
        self, close: CloseRow, correction: ClosedDayCorrection, contracts: set[str]
    ) -> None:
        """Compare the variation and distributions in some contracts, and the day's cash."""
        day = close.date
        old_positions: list[PositionDay] = []
        new_positions: list[PositionDay] = []
        if contracts:
            scope = Scope(contracts=contracts)
            old_positions = position_days(self._before, scope, close.previous, day)
            new_positions = position_days(self._after, scope, close.previous, day)
        old_cash: list[Cash] = []
        new_cash: list[Cash] = []
        if any(close.previous < cash_date <= day for cash_date in self._changes.cash_dates):
            old_cash = self._before.facts.cash(close.previous, day)
            new_cash = self._after.facts.cash(close.previous, day)
        if old_positions == new_positions and old_cash == new_cash:
            return

        self._changed_days.add(day)
        for underlying in _underlyings_that_differ(old_positions, new_positions):
            self._to_recheck.add((day, underlying))
        self.money_moved += correction.changes(
            figures_of(old_positions, old_cash),
            figures_of(new_positions, new_cash),
            partial(self._party_now, day),
        )
        self._compare_computed(day, contracts, new_positions)

    def _compare_computed(
        self, day: date, contracts: set[str], positions: list[PositionDay]
    ) -> None:
        """Keep the record of a day's computed dividends and funding true for some contracts."""
        marks_of_held = {
            position.contract: position.marks for position in positions if position.opening
        }
        on_record = self._before.computed_distributions.on(day)
        of_contracts = [item for item in on_record if item.contract in contracts]
        self._computed += changes_to_record(of_contracts, computed_in(marks_of_held))

    def _revalued_contracts(self) -> set[str]:
        """Return the contracts whose figures on a closed day may have changed.

        Those are the ones that moved or were repriced, and any that may have inherited a size that
        has changed.
        """
        last = self._last_closed
        codes = {code for code, since in self._changes.invalidated.items() if since.date <= last}
        codes |= {code for code, since in self._changes.repriced.items() if since <= last}
        resized = self._changes.resized.keys() & {parse(code).underlying for code in codes}
        for underlying in self._underlyings_inheriting_sizes(resized):
            codes.update(self._after.positions.contracts_on(underlying, self._first_revalued))
        return codes

    def _underlyings_inheriting_sizes(self, resized: set[str]) -> set[str]:
        """Return the underlyings whose contracts may have inherited a size from resized ones.

        A contract in which an action reopens positions may take its size from the old contract. So
        if one action moves A to B, and a later one B to C, a new size on A may reach B and C. It
        reaches no other contract on A, unless some action reopens positions on A too.
        """
        if not resized:
            return set()
        reached = set(resized)
        applied = self._after.actions.applied()
        for action in applied:
            if action.underlying in reached:
                reached.add(action.new_underlying)
        reopened_on = {action.new_underlying for action in applied}
        return reached if EVERY_UNDERLYING in reopened_on else reached & reopened_on

    def _first_days_with_another_member(self) -> list[date]:
        """Return, for each account with a new membership, its first closed day that this covers.

        That day has changed even if no money moves, provided that the account had a history.
        """
        first_days = []
        for account, start in self._changes.new_memberships.items():
            if start > self._last_closed:
                continue
            history = self._before.movements.between(Scope([account]), last=self._last_closed)
            first_moved = min((movement.leg.date for movement in history), default=date.max)
            since = max(start, first_moved)
            covered_days = [close.date for close in self._closes if close.date >= since]
            if covered_days:
                first_days.append(covered_days[0])
        return first_days

    def _earlier_corrections(self, day: date) -> dict[FigureKey, list[MoneyMoved]]:
        corrections = defaultdict(list)
        for move in money_moved_on(self._after, day):
            corrections[move.account, move.contract, move.cause].append(move)
        return corrections

    def _party_now(self, day: date, account: str) -> Party:
        return party_of(self._memberships_now.on(account, day))

    @cached_property
    def _memberships_before(self) -> Memberships:
        return self._before.memberships.over_time()

    @cached_property
    def _memberships_now(self) -> Memberships:
        return self._after.memberships.over_time()


def _underlyings_that_differ(before: list[PositionDay], after: list[PositionDay]) -> set[str]:
    old = {(position.account, position.contract): position for position in before}
    new = {(position.account, position.contract): position for position in after}
    differing = [key for key in old | new if old.get(key) != new.get(key)]
    return {parse(contract).underlying for _, contract in differing}
