"""Loading what contract sizes follow from: the sizes that were given, and actions' reopenings.

A size is *given* when it is imported with a settlement price. An action *reopens* positions when it
closes them in one contract, the *predecessor*, and opens them in another.

A contract with no given size inherits its predecessor's, as the action adjusted it. So the loader
follows each such contract back through its predecessors, until it finds given sizes.
"""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from decimal import Decimal

from ...domain.actions.lifecycle import Applied
from ...domain.actions.sizes import Reopening, Sizes, changes_every_lot
from ...domain.calendar import ONE_DAY
from ...domain.contracts import EVERY_UNDERLYING, Contract, parse
from ...projections.actions import ActionRow
from .early_expiries import early_expiries_among
from .ledger_view import LedgerView


def load_sizes(view: LedgerView, contracts: Collection[str], days: Collection[date]) -> Sizes:
    """Load enough to tell the size of each of these contracts on each of these days."""
    return _SizeLoader(view, contracts, days).load()


class _SizeLoader:
    def __init__(
        self, view: LedgerView, contracts: Collection[str], days: Collection[date]
    ) -> None:
        self._view = view
        self._last_day = max(days, default=date.min)
        self._wanted = {day: set(contracts) for day in days}  # Grows as predecessors are found.
        self._given: dict[str, dict[date, Decimal]] = defaultdict(dict)
        self._reopenings: dict[str, list[Reopening]] = {}
        self._applied: list[ActionRow] | None = None
        self._actions_by_underlying: dict[str, list[ActionRow]] = {}
        self._resizing_events: dict[str, Applied | None] = {}

    def load(self) -> Sizes:
        while self._wanted:
            day, codes = self._wanted.popitem()
            last_given_on = {}
            for code, given_on, size in self._view.prices.last_sizes(codes, day):
                self._given[code][given_on] = size
                last_given_on[code] = given_on
            for contract in map(parse, codes - self._reopenings.keys()):
                if not self._given_size_holds(contract, last_given_on.get(contract.code), day):
                    self._follow_back(contract)
        # `_applied` was loaded if any contract was asked for.
        underlyings = self._actions_by_underlying.keys()
        on_those = (action for action in self._applied or () if action.underlying in underlyings)
        return Sizes(self._given, self._reopenings, early_expiries_among(self._view, on_those))

    def _given_size_holds(self, contract: Contract, given_on: date | None, day: date) -> bool:
        """Tell whether a size given on `given_on` is sure to be the contract's size on `day`.

        It holds until an action changes sizes on the underlying. `contract.mark` is the number in
        a code's suffix such as CA1, which counts such actions. A code that has one is always
        followed back, since it may have belonged to another series when the size was given.
        """
        if given_on is None or contract.mark:
            return False
        for action in self._actions_into(contract.underlying):
            # An early expiry ends a given size too, after which a reopening may supply one.
            if given_on < action.ex_date <= day and (
                self._resizing(action) or self._has_ended_positions(contract.underlying)
            ):
                return False
        return True

    def _follow_back(self, contract: Contract) -> None:
        """Note each action that reopened a contract, and ask for its predecessors' sizes too."""
        reopenings = self._reopenings[contract.code] = []
        for action in self._actions_into(contract.underlying):
            predecessors = self._view.movements.predecessors(action.id, contract.code)
            resizing = self._resizing(action)
            if not predecessors and resizing and changes_every_lot(resizing):
                # Nobody held it, so nothing was reopened. Its size changed all the same.
                predecessors = [contract.code]
            for predecessor in predecessors:
                reopenings.append(Reopening(action.effective_order, predecessor, resizing))
                # A resizing starts from the eve's size. Other actions may pass on the Ex-date's.
                for day in (action.ex_date, action.ex_date - ONE_DAY):
                    self._wanted.setdefault(day, set()).add(predecessor)

    def _actions_into(self, underlying: str) -> list[ActionRow]:
        """Return the applied actions that reopen positions on an underlying."""
        if self._applied is None:
            self._applied = self._view.actions.applied()
        if underlying not in self._actions_by_underlying:
            self._actions_by_underlying[underlying] = [
                action
                for action in self._applied
                if action.new_underlying in (underlying, EVERY_UNDERLYING)
                and action.ex_date <= self._last_day
            ]
        return self._actions_by_underlying[underlying]

    def _has_ended_positions(self, underlying: str) -> bool:
        """Tell whether an action, such as an early expiry, ended an underlying's positions."""
        return any(
            action.underlying == underlying and not action.new_underlying
            for action in self._applied or ()
        )

    def _resizing(self, action: ActionRow) -> Applied | None:
        """Return the event that applied an action, if that action changes sizes."""
        if action.id not in self._resizing_events:
            applied = self._view.applied(action)
            self._resizing_events[action.id] = applied if applied.action.moves_sizes else None
        return self._resizing_events[action.id]
