"""Looking through a write's input for what is allowed, and likely a mistake."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise
from operator import attrgetter

from ...domain.contracts import parse
from ...domain.controls import input_warnings
from ...domain.errors import LedgerWarning
from ...domain.facts.memberships import Membership
from ...domain.facts.prices import Price
from ...domain.facts.versioning import Fact
from ...domain.positions.entries import KIND_OF
from ...domain.positions.movements import Leg, Traded, TransferredIn, TransferredOut
from ...projections.by_session import actions, memberships, positions
from ..commit.unit_of_work import UnitOfWork
from ..view.by_log.calendar import declared_calendar
from ..view.by_log.closed_series import in_closed_series

_TRANSFERS = (TransferredIn, TransferredOut)


class InputWarnings:
    """It keeps one example of each case, so its memory does not grow with the input."""

    def __init__(self, unit: UnitOfWork) -> None:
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

    def see_changed(self, entries: Sequence[Sequence[Leg]]) -> None:
        """Of these, only one side may be new."""
        for one, *others in entries:
            if one.cause is Traded and any(other.account == one.account for other in others):
                self._with_itself.append(one.reference)

    def see_facts(self, facts: Sequence[Fact]) -> None:
        for fact in facts:
            if isinstance(fact, Membership):
                self._members.add(fact.account)
            else:
                self._dated[fact.date] = f"the price of {fact.contract}"
                if fact.price == 0:
                    self._prices.append(fact)

    def new_accounts(self) -> Iterator[LedgerWarning]:
        """To be asked before the commit is completed, while its positions are not yet listed."""
        unit, session = self._unit, self._unit.session
        unmoved = self._members - unit.footprint.accounts.keys()
        new = {account for account, had_any in unit.footprint.accounts.items() if not had_any}
        if new := new | (unmoved - positions.last_dependent_dates(session, unmoved).keys()):
            members = memberships.members_on(session, None, unit.number - 1).keys()
            yield from input_warnings.similar_names(
                "account", new - members, positions.accounts(session) | members
            )
        if self._members:
            both = (unit.number - 1, unit.number)
            was, now = (memberships.memberships_up_to(session, date.max, known) for known in both)
            for role in ("member", "clearing_member"):
                old, every = ({getattr(its, role) for its in rows} for rows in (was, now))
                yield from input_warnings.similar_names(role.replace("_", " "), every - old, old)

    def warnings(self) -> Iterator[LedgerWarning]:
        unit, trades = self._unit, [leg for _, leg in sorted(self._trades.items())]
        if trades:
            calendar = declared_calendar(unit.log, unit.number, unit.market)
            yield from input_warnings.while_market_closed(trades, calendar)
        yield from input_warnings.long_before_expiry(trades)
        yield from input_warnings.with_itself(dict.fromkeys(self._with_itself))
        yield from input_warnings.ported(self._ported)
        yield from input_warnings.futures_at_zero(self._prices)
        if self._dated:
            yield from input_warnings.in_the_future(self._dated, unit.today)
        for action in actions.listed(unit.session, unit.number) if self._at_zero else ():
            its = [
                leg
                for leg in self._at_zero
                if leg.date == action.ex_date
                and parse(leg.contract).underlying in (action.underlying, action.new_underlying)
            ]
            yield from input_warnings.own_adjustments(action.id, its)
        latest = {trade.contract: trade for trade in trades}
        if latest:
            applied = unit.applied_on(parse(code).underlying for code in latest)
            yield from in_closed_series(unit.session, unit.number, applied, latest.values())
