"""Working a day's adjustments and expiries out again from the events, and comparing."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache

from ....domain.actions.adjustment import adjust, movements
from ....domain.actions.factors import work_out
from ....domain.actions.lifecycle import ActionEvent, Applied
from ....domain.actions.sizes import Reopening, Sizes, changes_every_lot
from ....domain.aggregate import Event
from ....domain.calendar import EffectiveOrder
from ....domain.contracts import EVERY_SHARE, parse
from ....domain.errors import ExdateError
from ....domain.facts.abandonments import Abandonment
from ....domain.facts.advice_events import Advice, AdviceCancelled, AdviceRecorded, AdviceRemoved
from ....domain.facts.allocations import GivenAllocation
from ....domain.facts.memberships import MembershipRecorded, MembershipRemoved
from ....domain.facts.prices import Price, PriceRecorded, PriceRemoved
from ....domain.governance.settings import MarketConfigured
from ....domain.market import DEFAULT_MARKET
from ....domain.positions.movements import (
    ADJUSTMENTS,
    EXPIRIES,
    Correction,
    Leg,
    Movement,
    Reopened,
)
from ....domain.valuation.expiry import NO_EXPIRY, ExpiryDeclared, expire
from ....results import Adjustment, Difference, ExpiredContract
from ...view.by_log.adjustments import described, expired_contracts

_DERIVED = {*ADJUSTMENTS, *EXPIRIES}
_Place = tuple[str, str, int]  # An account, a contract and a version.


class ActionHistory:
    """One action's steps, oldest first, each with its commit."""

    def __init__(self) -> None:
        self.steps: list[tuple[int, ActionEvent]] = []

    @property
    def latest(self) -> ActionEvent:
        _, event = self.steps[-1]
        return event

    @property
    def turn(self) -> EffectiveOrder:
        commit, event = self.steps[-1]
        return EffectiveOrder(event.action.ex_date, commit)

    @property
    def previous(self) -> ActionEvent | None:
        return next((event for _, event in self.steps[-2:-1]), None)


class Recomputation:
    def __init__(self, day: date, shares: Collection[str]) -> None:
        """`shares` are those that the day's actions may rest on."""
        self._day = day
        self._is_adjusted = cache(lambda code: {parse(code).underlying, EVERY_SHARE} & {*shares})
        self._all_lives: dict[str, ActionHistory] = defaultdict(ActionHistory)
        self._memberships: dict[tuple[date, str], str] = {}
        self._prices: dict[tuple[str, date], Decimal] = {}
        self._declared, self._market = NO_EXPIRY, DEFAULT_MARKET
        self._advices: dict[str, Advice] = {}  # Standing, by stream.
        self._held: dict[str, Counter[str]] = defaultdict(Counter)  # Before the day.
        self._left: dict[str, dict[str, int]] = defaultdict(dict)  # In what expires on it.
        self._given_sizes: dict[str, dict[date, Decimal]] = defaultdict(dict)
        self._reopened: dict[_Place, Leg] = {}  # Standing, on any day. Sizes follow them.
        self._recomputed: list[Leg] = []
        self._recorded: dict[_Place, Leg] = {}  # The day's standing derived movements.
        self.compared = 0
        self.differences: list[Difference] = []

    @property
    def lives(self) -> list[ActionHistory]:
        """Of the actions with this Ex-date, in their turn."""
        today = (life for life in self._all_lives.values() if life.turn.date == self._day)
        return sorted(today, key=lambda life: life.turn)

    def take(self, commit: int, event: Event) -> None:
        match event:
            case Movement():
                self.take_movement(event)
            case ActionEvent():
                self._all_lives[event.action.id].steps.append((commit, event))
            case MembershipRecorded(membership=m):
                self._memberships[m.start or date.min, m.account] = m.member
            case MembershipRemoved(membership=m):
                self._memberships.pop((m.start or date.min, m.account), None)
            case PriceRecorded(settlement=price) | PriceRemoved(settlement=price):
                self._take_price(price, stands=isinstance(event, PriceRecorded))
            case ExpiryDeclared():
                self._declared = event
            case MarketConfigured():
                self._market = event.market
            case AdviceRecorded():
                self._advices[event.originator_id] = event.advice
            case AdviceCancelled() | AdviceRemoved():
                self._advices.pop(event.originator_id, None)

    def take_movement(self, event: Movement) -> None:
        cause, account, code, day, quantity, *_ = leg = event.leg
        if day < self._day and self._is_adjusted(code):
            self._held[code][account] += quantity
        if parse(code).expiry == self._day:
            left = self._left[code]
            left[account] = left.get(account, 0) + quantity
        if cause is Reopened:
            self._reopened[account, code, event.version] = leg
        if day == self._day and cause in _DERIVED:
            self._recorded[account, code, event.version] = leg
        if isinstance(event, Correction):
            self._reopened.pop((account, code, event.undoes), None)
            if undone := self._recorded.pop((account, code, event.undoes), None):
                opposite = undone._replace(cause=leg.cause, quantity=-undone.quantity)
                self._compare(leg.reference, leg, opposite)

    def _take_price(self, price: Price, *, stands: bool) -> None:
        self._prices.pop((price.contract, price.date), None)
        self._given_sizes[price.contract].pop(price.date, None)
        if stands and price.date == self._day and price.price is not None:
            self._prices[price.contract, price.date] = price.price
        if stands and price.size:
            self._given_sizes[price.contract][price.date] = price.size

    def _sizes_before(self, life: ActionHistory) -> dict[str, Decimal | None]:
        if not life.latest.action.moves_sizes:
            return {}
        reopenings = defaultdict(list)
        for id, new, old in {
            (leg.reference, leg.contract, leg.counterpart) for leg in self._reopened.values()
        }:
            earlier = self._all_lives.get(id)
            if earlier and isinstance(applied := earlier.latest, Applied) and old:
                resizing = applied if applied.action.moves_sizes else None
                reopenings[new].append(Reopening(earlier.turn, old, resizing))
        for earlier in self._all_lives.values():
            if isinstance(applied := earlier.latest, Applied) and changes_every_lot(applied):
                for code in (code for code in self._held if applied.action.covers(parse(code))):
                    if all(its.turn != earlier.turn for its in reopenings[code]):
                        reopenings[code].append(Reopening(earlier.turn, code, applied))
        sizes = Sizes(self._given_sizes, reopenings)
        return {code: sizes.before(code, life.turn) for code in self._held}

    def adjust(self) -> Iterator[Adjustment]:
        for life in self.lives:
            recorded, action = life.latest, life.latest.action
            if not isinstance(recorded, Applied):
                continue
            announced = life.previous.action.to_terms() if life.previous else None
            self._compare(action.id, action.to_terms(), announced)
            members = {
                account: member
                for (start, account), member in sorted(self._memberships.items())
                if start <= action.ldt
            }
            rows = (its for its in self._advices.values() if isinstance(its, GivenAllocation))
            given = [row for row in rows if row.action == action.id]
            try:
                applied = replace(recorded, working=work_out(action, recorded.inputs))
                adjusted = adjust(applied, self._held, members, self._sizes_before(life), given)
            except ExdateError as error:
                self._compare(action.id, "applied", error)
                continue
            self._compare(action.id, recorded.working, applied.working)
            for leg in [leg for series in adjusted for leg in movements(applied, series)]:
                self._held[leg.contract][leg.account] += leg.quantity
                self._recomputed.append(leg)
            yield described(applied, adjusted, members)

    def expire(self) -> tuple[ExpiredContract, ...]:
        """This ends the work on the movements so far. Other shares' may follow."""
        for leg in self._recorded.values():
            if leg.cause in EXPIRIES:
                left = self._left[leg.contract]
                left[leg.account] = left.get(leg.account, 0) - leg.quantity
        abandoned = (its for its in self._advices.values() if isinstance(its, Abandonment))
        expired = expire(self._declared, self._left, self._prices, abandoned, self._market)
        self._recomputed += expired
        self.differences += self._unmatched()
        self.compared += len(self._recorded)
        for done in (self._left, self._recorded, self._recomputed):
            done.clear()
        return expired_contracts(expired)

    def _unmatched(self) -> Iterator[Difference]:
        """Pair up each recorded movement that was not recomputed with what should be there."""
        recorded, recomputed = Counter(self._recorded.values()), Counter(self._recomputed)
        if dict(recorded) == dict(recomputed):  # A Counter's own comparison is slow.
            return
        pairs: dict[tuple[str, ...], tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
        for side, legs in enumerate((recorded - recomputed, recomputed - recorded)):
            for leg in legs.elements():
                pairs[leg.reference, leg.account, leg.contract, leg.cause.verb][side].append(
                    str(leg)
                )
        for (reference, *_), (found, due) in sorted(pairs.items()):
            yield Difference(reference, "; ".join(found) or None, "; ".join(due) or None)

    def _compare(self, reference: str, recorded: object, recomputed: object) -> None:
        if recorded != recomputed:
            self.differences.append(Difference(reference, str(recorded), str(recomputed)))
