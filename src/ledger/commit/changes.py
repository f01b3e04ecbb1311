"""`ChangeSet`: what a commit has touched so far, and from when.

Derivation, the limits and the closed days each look here, so that they work out again only what the
commit may have changed.

To *invalidate* a contract is to say that its adjustments and its expiry may now be wrong, from some
point on, so that `Derivation` must work them out again.
"""

from collections.abc import Iterable, Mapping
from datetime import date
from operator import attrgetter

from ...domain.actions.kinds import EarlyExpiry
from ...domain.actions.lifecycle import ActionEvent, ActionReversed, Applied
from ...domain.aggregate import Event
from ...domain.calendar import AFTER_ACTIONS, DayDeclared, EffectiveOrder
from ...domain.closing import DayClosed
from ...domain.contracts import parse
from ...domain.controls.position_statements import StatementRecorded
from ...domain.facts.abandonments import Abandonment
from ...domain.facts.cash import Cash, Distribution
from ...domain.facts.memberships import Membership
from ...domain.facts.prices import Price
from ...domain.facts.rates import Rate
from ...domain.positions.book import PositionKey
from ...domain.positions.movements import HISTORY_DEPENDENT, Leg
from ...domain.valuation.dividends import dividend_to_distribute
from ...domain.valuation.expiry import ExpiryDeclared

_CAUSE_CONTRACT_AND_DATE = attrgetter("cause", "contract", "date")


class ChangeSet:
    def __init__(self) -> None:
        # The positions that moved. It is None once they are too many to keep, and
        # `UnitOfWork.moved_positions` then asks the database.
        self.positions: set[PositionKey] | None = set()
        # The account of each position that moved, and whether it had any position before.
        self.accounts: dict[str, bool] = {}
        self.invalidated: dict[str, EffectiveOrder] = {}  # Each contract's earliest change.
        self.repriced: dict[str, date] = {}  # Each contract's earliest price or distribution.
        self.resized: dict[str, date] = {}  # By underlying: from when its sizes may differ.
        self.new_memberships: dict[str, date] = {}  # By account: the earliest start.
        self.cash_dates: set[date] = set()
        self.rates: dict[str, date] = {}  # By name: the earliest rate.
        # The underlying and Ex-date of each cash dividend whose action was applied or reversed.
        self.dividends: set[tuple[str, date]] = set()
        self.to_recheck: set[tuple[date, str]] = set()  # Days and underlyings, for the controls.
        # The last days to trade and underlyings of the early expiries that are applied or reversed.
        self.early_expiries_applied: set[tuple[date, str]] = set()
        self.early_expiries_reversed: set[tuple[date, str]] = set()
        self._other_dates: set[date] = set()  # Those of movements, actions, closes and the like.
        # Among `accounts`, the date of the last entry that an earlier history must allow: a
        # balance, a give-up, or a reduction (a transfer out, an exercise or an assignment).
        self._last_history_dependent = date.min

    def note_accounts(self, accounts: Iterable[str], last_dependent: Mapping[str, date]) -> None:
        """Note accounts whose positions the commit is about to move for the first time.

        `last_dependent` has those that had a position before, each with the date of its last
        balance, give-up or reduction.
        """
        self.accounts |= {account: account in last_dependent for account in accounts}
        self._last_history_dependent = max([self._last_history_dependent, *last_dependent.values()])

    def note_legs(self, legs: Iterable[Leg], positions: Iterable[PositionKey], order: int) -> None:
        """Note legs that are posted or taken back.

        `order` is their place within their day, as in `EffectiveOrder`: for an adjustment, the
        number of the commit that applied its action, and for all else `AFTER_ACTIONS`.
        """
        if self.positions is not None:
            self.positions.update(positions)
        for cause, contract, day in set(map(_CAUSE_CONTRACT_AND_DATE, legs)):
            self.invalidate([contract], EffectiveOrder(day, order))
            self._other_dates.add(day)
            if cause in HISTORY_DEPENDENT:
                self._last_history_dependent = max(self._last_history_dependent, day)

    def note_fact(
        self, fact: Price | Membership | Cash | Distribution | Rate | Abandonment
    ) -> None:
        """Note a fact that is new, changed or gone."""
        match fact:
            case Price() | Distribution():
                contract = parse(fact.contract)
                _keep_earliest(self.repriced, fact.contract, fact.date)
                self.recheck(fact.date, contract.underlying)
                if isinstance(fact, Price) and fact.date == contract.expiry:  # It expires at this.
                    self.invalidate([fact.contract], EffectiveOrder(fact.date, AFTER_ACTIONS))
            case Membership():
                _keep_earliest(self.new_memberships, fact.account, fact.start or date.min)
            case Cash():
                self.cash_dates.add(fact.date)
            case Rate():
                _keep_earliest(self.rates, fact.name, fact.date)
                self._other_dates.add(fact.date)
            case Abandonment():
                option = parse(fact.contract)
                self.invalidate([option.code], EffectiveOrder(option.expiry, AFTER_ACTIONS))
                self.recheck(option.expiry, option.underlying)

    def note_event(self, event: Event) -> None:
        """Note the business dates of an event that is neither a movement nor about a fact."""
        match event:
            case ActionEvent(action=action):
                self._other_dates |= {action.ldt, action.ex_date}
                if isinstance(event, Applied | ActionReversed) and dividend_to_distribute(action):
                    self.dividends.add((action.underlying, action.ex_date))
            case DayClosed(date=day) | DayDeclared(date=day) | StatementRecorded(date=day):
                self._other_dates.add(day)
            case ExpiryDeclared(through=day):
                self._other_dates.add(day)
        match event:
            case Applied(action=EarlyExpiry(ldt=day, underlying=underlying)):
                self.early_expiries_applied.add((day, underlying))
            case ActionReversed(action=EarlyExpiry(ldt=day, underlying=underlying)):
                self.early_expiries_reversed.add((day, underlying))

    def business_dates(self) -> set[date]:
        """Return the dates of all that the commit records or takes back."""
        dates_of_facts = {day for day, _ in self.to_recheck} | self.cash_dates
        return dates_of_facts | self._other_dates

    def invalidate(self, contracts: Iterable[str], since: EffectiveOrder) -> None:
        """Have these contracts' adjustments and expiries derived again, from a point on."""
        for contract in contracts:
            self.invalidated[contract] = min(since, self.invalidated.get(contract, since))

    def note_repriced(self, contracts: Iterable[str], since: date) -> None:
        """Have these contracts' figures compared on each closed day, from a date on."""
        for contract in contracts:
            _keep_earliest(self.repriced, contract, since)

    def recheck(self, day: date, underlying: str) -> None:
        """Have the controls look at an underlying on a day again, even if that day is closed."""
        self.to_recheck.add((day, underlying))

    def note_new_sizes(self, underlyings: Iterable[str], since: date) -> None:
        """Note that the contract sizes on some underlyings may have changed, from a date on."""
        for underlying in underlyings:
            _keep_earliest(self.resized, underlying, since)

    def first_day_to_check_limits(self) -> date | None:
        """Return the date from which the limits on balances and reductions must be checked again.

        It is None if the accounts that moved have no such entry on or after the earliest change.
        """
        if not self.accounts:
            return None
        earliest = min(self.invalidated.values()).date
        return earliest if earliest <= self._last_history_dependent else None


def _keep_earliest(dates: dict[str, date], name: str, day: date) -> None:
    dates[name] = min(day, dates.get(name, day))
