"""Watching a write's input for likely slips."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise
from operator import attrgetter

from ...domain import slips
from ...domain.calendar import business_date
from ...domain.contracts import parse
from ...domain.entries import KIND_OF
from ...domain.errors import Caution
from ...domain.positions import Leg, Traded, TransferredIn, TransferredOut
from ...domain.registers import Fact, Membership, Price
from ...projections import actions, holdings, registers
from ..commit.unit import Unit
from ..queries.doubts import in_closed_series

_TRANSFERS = (TransferredIn, TransferredOut)


class Watch:
    """It keeps one example of each case, so its memory does not grow with the input."""

    def __init__(self, unit: Unit) -> None:
        self._unit = unit
        self._trades: dict[tuple[str, date], Leg] = {}  # By contract and date.
        self._dated: dict[date, str] = {}
        self._at_zero: list[Leg] = []
        self._with_itself: list[str] = []
        self._ported: list[str] = []
        self._prices: list[Price] = []
        self._members: set[str] = set()

    def see_legs(self, legs: Sequence[Leg]) -> None:
        for leg in dict(
            zip(map(attrgetter("cause", "contract", "date"), legs), legs, strict=True)
        ).values():
            self._dated[leg.date] = f"{KIND_OF[leg.cause]} {leg.reference}"
            if leg.cause is Traded:
                self._trades[leg.contract, leg.date] = leg
        self._ported += [
            leg.reference for leg in legs if leg.cause in _TRANSFERS and not leg.counterpart
        ]
        self._at_zero += [leg for leg in legs if not leg.price and leg.cause is Traded]
        self._with_itself += [
            one.reference
            for one, other in pairwise(legs)
            if one.account == other.account
            and one.reference == other.reference
            and one.cause is other.cause
        ]

    def see_other_side(self, legs: Sequence[Leg]) -> None:
        """A trade that was known by one side, and now has both."""
        one, *others = legs
        if one.cause is Traded and any(other.account == one.account for other in others):
            self._with_itself.append(one.reference)

    def see_facts(self, facts: Sequence[Fact]) -> None:
        for fact in facts:
            if isinstance(fact, Membership):
                self._members.add(fact.account)
            else:
                self._dated[fact.date] = f"the price of {fact.contract}"
                self._prices += [fact] * (not fact.price)

    def new_accounts(self) -> Iterator[Caution]:
        """To be asked before the commit is completed, while its positions are not yet listed."""
        unit, session = self._unit, self._unit.session
        unmoved = self._members - unit.accounts.keys()
        new = {account for account, had_any in unit.accounts.items() if not had_any}
        if new := new | (unmoved - holdings.seasoned(session, unmoved).keys()):
            members = registers.members_on(session, None, unit.number - 1).keys()
            yield from slips.similar_accounts(new - members, holdings.accounts(session) | members)

    def warnings(self) -> Iterator[Caution]:
        unit, trades = self._unit, [leg for _, leg in sorted(self._trades.items())]
        yield from slips.on_closed_days(trades)
        yield from slips.long_before_expiry(trades)
        yield from slips.with_itself(self._with_itself)
        yield from slips.ported(self._ported)
        yield from slips.futures_at_zero(self._prices)
        if self._dated:
            yield from slips.in_the_future(self._dated, business_date(unit.now))
        for action in actions.listed(unit.session, unit.number) if self._at_zero else ():
            its = [
                leg
                for leg in self._at_zero
                if leg.date == action.ex_date
                and parse(leg.contract).underlying in (action.underlying, action.new_underlying)
            ]
            yield from slips.own_adjustments(action.id, its)
        latest = {trade.contract: trade for trade in trades}
        if latest:
            applied = unit.applied_on(parse(code).underlying for code in latest)
            yield from in_closed_series(unit.session, unit.number, applied, latest.values())
