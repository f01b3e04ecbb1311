"""The positions in one batch of an expiry, kept in memory for the controls.

The controls usually find positions in the read tables. A replay could write each batch's movements
to its scratch ledger, only for the controls to read them back, but that would take a third of the
time of an expiry's replay. So this class answers the same questions from the decoded movements. A
test holds its answers equal to those of `StoredPositions`.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from datetime import date

from ....domain.contracts import parse
from ....domain.positions.book import Flow, Moved, Sides, sides
from ....domain.positions.movements import Correction, Leg, Movement
from ....projections.position_scope import Scope
from ...view.position_source import PositionSource


class InMemoryPositions(PositionSource):
    """The positions that some movements add up to. `PositionSource` documents each method."""

    def __init__(self, movements: Iterable[Movement]) -> None:
        """`movements` are in log order, so that a correction follows what it takes back."""
        # A leg is a movement's content: its account, contract, date, quantity and so on. These are
        # the legs that are not corrected: by contract, and then by account and version.
        self._current: dict[str, dict[tuple[str, int], Leg]] = defaultdict(dict)
        self._accounts: set[str] = set()
        self._cached_quantities: dict[tuple[str, date], dict[str, int]] = {}
        for movement in movements:
            leg = movement.leg
            self._accounts.add(leg.account)
            if isinstance(movement, Correction):
                self._current[leg.contract].pop((leg.account, movement.undoes), None)
            else:
                self._current[leg.contract][leg.account, movement.version] = leg

    def accounts(self) -> set[str]:
        return self._accounts

    def held(self, scope: Scope, day: date) -> list[tuple[str, str, int]]:
        return sorted(
            (account, code, quantity)
            for code in self._contracts_in(scope)
            for account, quantity in self._quantities(code, day).items()
            if quantity and _is_wanted(account, scope.accounts)
        )

    def sides(self, scope: Scope, previous: date, day: date) -> dict[str, Sides]:
        return {code: sides(self._quantities(code, day)) for code in self._contracts_in(scope)}

    def moved(
        self, scope: Scope, previous: date, day: date
    ) -> AbstractContextManager[Iterator[Moved]]:
        return nullcontext(self._each_moved(scope, previous, day))

    def legs(self, scope: Scope) -> list[Leg]:
        return [
            leg
            for code in self._contracts_in(scope)
            for leg in self._current[code].values()
            if _is_wanted(leg.account, scope.accounts)
        ]

    def flows(self, underlyings: Collection[str], expiring_from: date, day: date) -> list[Flow]:
        nets = Counter[tuple[str, date, type[Movement], str]]()
        for leg in self.legs(Scope(underlyings=underlyings)):
            if leg.date <= day and parse(leg.contract).expiry >= expiring_from:
                nets[leg.contract, leg.date, leg.cause, leg.counterpart or ""] += leg.quantity
        return [Flow(*key, net) for key, net in nets.items()]

    def _each_moved(self, scope: Scope, previous: date, day: date) -> Iterator[Moved]:
        for code in self._contracts_in(scope):
            legs = [leg for leg in self._current[code].values() if previous < leg.date <= day]
            if legs:
                yield Moved(code, legs, self._quantities(code, day))

    def _contracts_in(self, scope: Scope) -> list[str]:
        """Return the contracts in a scope, by underlying and then by code."""
        codes = self._current.keys()
        named = codes if scope.contracts is None else codes & scope.contracts
        in_order = sorted((parse(code).underlying, code) for code in named)
        return [code for underlying, code in in_order if _is_wanted(underlying, scope.underlyings)]

    def _quantities(self, code: str, day: date) -> dict[str, int]:
        """Return each account's quantity in a contract at a day's close."""
        if (code, day) not in self._cached_quantities:
            quantities: dict[str, int] = {}
            for leg in self._current[code].values():
                if leg.date <= day:
                    quantities[leg.account] = quantities.get(leg.account, 0) + leg.quantity
            self._cached_quantities[code, day] = quantities
        return self._cached_quantities[code, day]


def _is_wanted(name: str, wanted: Collection[str] | None) -> bool:
    return wanted is None or name in wanted
