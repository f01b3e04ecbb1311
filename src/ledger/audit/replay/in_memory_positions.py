"""The positions of a few shares, from the movements that a replay has just read.

An expiry has so many that writing them to the scratch ledger, only to read them back, would take a
third of its replay.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from datetime import date

from ....domain.contracts import parse
from ....domain.positions.book import Flow, Moved, Sides, sides
from ....domain.positions.movements import Correction, Leg, Movement
from ....projections.scope import Scope
from ...view.position_source import PositionSource


class InMemoryPositions(PositionSource):
    def __init__(self, in_log_order: Iterable[Movement]) -> None:
        self._standing: dict[str, dict[tuple[str, int], Leg]] = defaultdict(dict)  # By contract.
        self._accounts: set[str] = set()
        self._totals: dict[tuple[str, date], dict[str, int]] = {}
        for event in in_log_order:
            leg = event.leg
            self._accounts.add(leg.account)
            if isinstance(event, Correction):
                self._standing[leg.contract].pop((leg.account, event.undoes), None)
            else:
                self._standing[leg.contract][leg.account, event.version] = leg

    def accounts(self) -> set[str]:
        return self._accounts

    def held(self, scope: Scope, day: date) -> list[tuple[str, str, int]]:
        return sorted(
            (account, code, quantity)
            for code in self._contracts(scope)
            for account, quantity in self._holders(code, day).items()
            if quantity and _among(account, scope.accounts)
        )

    def sides(self, scope: Scope, previous: date, day: date) -> dict[str, Sides]:
        return {code: sides(self._holders(code, day)) for code in self._contracts(scope)}

    def moved(
        self, scope: Scope, previous: date, day: date
    ) -> AbstractContextManager[Iterator[Moved]]:
        return nullcontext(
            Moved(code, legs, self._holders(code, day))
            for code in self._contracts(scope)
            if (legs := [x for x in self._standing[code].values() if previous < x.date <= day])
        )

    def legs(self, scope: Scope) -> list[Leg]:
        legs = (leg for code in self._contracts(scope) for leg in self._standing[code].values())
        return [leg for leg in legs if _among(leg.account, scope.accounts)]

    def flows(self, underlyings: Collection[str], expiring_from: date, day: date) -> list[Flow]:
        nets = Counter[tuple[str, date, type[Movement], str]]()
        for leg in self.legs(Scope(underlyings=underlyings)):
            if leg.date <= day and parse(leg.contract).expiry >= expiring_from:
                nets[leg.contract, leg.date, leg.cause, leg.counterpart or ""] += leg.quantity
        return [Flow(*key, net) for key, net in nets.items()]

    def _contracts(self, scope: Scope) -> list[str]:
        """One share's after another's."""
        codes = self._standing.keys()
        named = codes if scope.contracts is None else codes & scope.contracts
        in_order = sorted((parse(code).underlying, code) for code in named)
        return [code for share, code in in_order if _among(share, scope.underlyings)]

    def _holders(self, code: str, day: date) -> dict[str, int]:
        if (code, day) not in self._totals:
            holders = self._totals[code, day] = {}
            for leg in self._standing[code].values():
                if leg.date <= day:
                    holders[leg.account] = holders.get(leg.account, 0) + leg.quantity
        return self._totals[code, day]


def _among(name: str, wanted: Collection[str] | None) -> bool:
    return wanted is None or name in wanted
