"""What a commit has touched so far, and from when. All that rests on it must be worked out anew."""

from collections.abc import Iterable, Mapping, Set
from datetime import date
from operator import attrgetter

from ...domain.calendar import AFTER_ACTIONS, EffectiveOrder
from ...domain.contracts import parse
from ...domain.facts.abandonments import Abandonment
from ...domain.facts.cash import Cash, Distribution
from ...domain.facts.prices import Price
from ...domain.facts.versioning import Fact
from ...domain.positions.movements import HISTORY_DEPENDENT, Leg


class ChangeSet:
    def __init__(self) -> None:
        self._positions: set[tuple[str, str]] = set()
        self._accounts: dict[str, bool] = {}
        self._disturbed: dict[str, EffectiveOrder] = {}
        self._repriced: dict[str, date] = {}
        self._resized: dict[str, date] = {}
        self._rejoined: dict[str, date] = {}
        self._revisited: set[tuple[date, str]] = set()
        self._paid: set[date] = set()
        self._last_resting = date.min
        # The same, to be read.
        self.positions: Set[tuple[str, str]] = self._positions  # Those that moved.
        self.accounts: Mapping[str, bool] = self._accounts  # Theirs. True if it had any before.
        self.disturbed: Mapping[str, EffectiveOrder] = (
            self._disturbed
        )  # The first change to each contract.
        self.repriced: Mapping[str, date] = self._repriced  # Each contract's first changed price.
        self.resized: Mapping[str, date] = self._resized  # By underlying.
        self.rejoined: Mapping[str, date] = self._rejoined  # Each account's first new membership.
        self.revisited: Set[tuple[date, str]] = self._revisited  # Days and shares to judge again.
        self.paid: Set[date] = self._paid  # The dates of the cash entries that changed.

    def meet(self, accounts: Iterable[str], existing: Mapping[str, date]) -> None:
        """`existing` has those with an earlier position, and the last balance or draw of each."""
        self._accounts |= {account: account in existing for account in accounts}
        self._last_resting = max([self._last_resting, *existing.values()])

    def move(self, legs: Iterable[Leg], positions: Iterable[tuple[str, str]], order: int) -> None:
        self._positions.update(positions)
        for cause, contract, day in set(map(attrgetter("cause", "contract", "date"), legs)):
            self.disturb([contract], EffectiveOrder(day, order))
            if cause in HISTORY_DEPENDENT:
                self._last_resting = max(self._last_resting, day)

    def disturb(self, contracts: Iterable[str], turn: EffectiveOrder) -> None:
        """Whatever was derived for these, from this turn on, must be derived again."""
        for contract in contracts:
            self._disturbed[contract] = min(turn, self._disturbed.get(contract, turn))

    def change(self, fact: Fact) -> None:
        """A price or a membership is new, changed or gone. An expiry rests on its day's price."""
        if not isinstance(fact, Price):
            _lower(self._rejoined, fact.account, fact.start or date.min)
            return
        _lower(self._repriced, fact.contract, fact.date)
        self.revisit(fact.date, parse(fact.contract).underlying)
        if fact.date == parse(fact.contract).expiry:
            self.disturb([fact.contract], EffectiveOrder(fact.date, AFTER_ACTIONS))

    def advise(self, advice: Cash | Distribution | Abandonment) -> None:
        """It is new, changed or gone."""
        if isinstance(advice, Cash):
            self._paid.add(advice.date)
        elif isinstance(advice, Distribution):
            _lower(self._repriced, advice.contract, advice.date)
            self.revisit(advice.date, parse(advice.contract).underlying)
        else:
            option = parse(advice.contract)
            self.disturb([option.code], EffectiveOrder(option.expiry, AFTER_ACTIONS))
            self.revisit(option.expiry, option.underlying)

    def revisit(self, day: date, underlying: str) -> None:
        self._revisited.add((day, underlying))

    def resize(self, underlyings: Iterable[str], since: date) -> None:
        """The size of a contract on these may have changed."""
        for underlying in underlyings:
            _lower(self._resized, underlying, since)

    def may_undermine(self) -> date | None:
        """The first date that moved, if a balance or a draw of those accounts is no earlier."""
        first = min(self._disturbed.values()).date if self._positions else None
        return first if first and first <= self._last_resting else None


def _lower(dates: dict[str, date], name: str, day: date) -> None:
    dates[name] = min(day, dates.get(name, day))
