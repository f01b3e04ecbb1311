"""Working a day's adjustments and expiry out again from the events, and comparing with the record.

The events give two things: the inputs (holdings, terms, prices, memberships) and the movements that
the ledger recorded as the outcome. The inputs go through the domain's own rules again. Every
movement that results must have been recorded, and every recorded one must result. They are
compared as *legs*: a movement's content, without its place in the log.

An action may close a position out and *reopen* it under another code, such as a 700 call as a 350
call. The new contract inherits the old one's size, unless one of its own prices gives a size.

The movements of an early expiry are dated on its last day to trade. They are compared in the replay
of that day, and also in the replay of its Ex-date.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache

from ....domain.actions.adjustment import ImpossibleError, Series, adjust, movements
from ....domain.actions.factors import work_out
from ....domain.actions.kinds import EarlyExpiry
from ....domain.actions.lifecycle import ActionEvent, Applied
from ....domain.actions.sizes import Reopening, Sizes, changes_every_lot
from ....domain.aggregate import Event
from ....domain.calendar import EffectiveOrder
from ....domain.contracts import parse
from ....domain.errors import ExdateError
from ....domain.facts.abandonments import Abandonment
from ....domain.facts.advice_events import Advice, AdviceCancelled, AdviceRecorded, AdviceRemoved
from ....domain.facts.allocations import GivenAllocation
from ....domain.facts.memberships import MembershipEvent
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
from ....domain.valuation.expiry import (
    NO_EXPIRY,
    AppliedEarlyExpiry,
    Expiries,
    ExpiryDeclared,
    expire,
)
from ....results import Adjustment, Difference, ExpiredContract, TermsChange
from ...view.adjustments import describe_adjustment, describe_expiry
from .membership_history import MembershipHistory
from .scope import ReplayScope
from .terms_changes import terms_changes_on

# Corrections are not among these. One removes the movement that it takes back from the comparison.
_CAUSES_TO_COMPARE = {*ADJUSTMENTS, *EXPIRIES}
_MovementKey = tuple[str, str, int]  # An account, a contract, and a version of that position.


class ActionHistory:
    """One action's events, oldest first, each after the number of its commit."""

    def __init__(self) -> None:
        self.steps: list[tuple[int, ActionEvent]] = []

    @property
    def latest(self) -> ActionEvent:
        _, event = self.steps[-1]
        return event

    @property
    def applied(self) -> Applied | None:
        """The event that applied the action, if it is still applied."""
        return self.latest if isinstance(self.latest, Applied) else None

    @property
    def before_latest(self) -> ActionEvent | None:
        if len(self.steps) < 2:
            return None
        _, event = self.steps[-2]
        return event

    @property
    def effective_order(self) -> EffectiveOrder:
        commit_number, event = self.steps[-1]
        return EffectiveOrder(event.action.ex_date, commit_number)


class Recomputation:
    """Give it the events with `add`, then call `adjust`, and then `expire_and_compare`.

    For each further batch of an expiry, give it the movements and call `expire_and_compare` again.
    """

    def __init__(self, scope: ReplayScope) -> None:
        self.compared = 0  # How many recorded movements have been compared.
        self.differences: list[Difference] = []
        # By action, what it would have done to each contract had no allocation been given.
        self.as_computed: dict[str, list[Series]] = {}
        self._day = scope.day
        self._may_be_adjusted = cache(lambda code: scope.has_whole(parse(code).underlying))
        self._expiry_days_of = cache(lambda code: scope.expiry_days(parse(code)))
        self._days_priced = {scope.day, *(action.ldt for action in scope.early_expiries)}

        # The inputs, as the events so far leave them.
        self._histories: dict[str, ActionHistory] = defaultdict(ActionHistory)  # By action id.
        self._memberships = MembershipHistory()
        self._prices: dict[tuple[str, date], Decimal] = {}  # Of `_days_priced`.
        self._given_sizes: dict[str, dict[date, Decimal]] = defaultdict(dict)  # With prices.
        self._facts: dict[str, Advice] = {}  # By stream. Allocations and abandonments are used.
        self._expiry_declared = NO_EXPIRY
        self._market = DEFAULT_MARKET
        self._applied_with_automatic_exercise: set[tuple[str, int]] = set()  # Ids and versions.
        self._reopenings: dict[_MovementKey, Leg] = {}  # Of any day. Sizes are passed along them.
        # Quantities by contract and account. `_held` starts as what was held before the day, and
        # each recomputed action is added to it. `_expiring` is the sum of all recorded movements in
        # what may expire, by the day of that expiry. So an expiry starts from the adjustments as
        # they were recorded.
        self._held: dict[str, Counter[str]] = defaultdict(Counter)
        self._expiring: dict[date, dict[str, dict[str, int]]] = defaultdict(
            lambda: defaultdict(dict)
        )

        # The day's adjustments and expiries, which must come out equal.
        self._recorded: dict[_MovementKey, Leg] = {}
        self._recomputed: list[Leg] = []

    def actions_of_the_day(self) -> list[ActionHistory]:
        """Return the actions that are due or go ex on the day, applied or not, in their order."""
        histories = [
            history
            for history in self._histories.values()
            if self._day in (history.latest.action.due_date, history.latest.action.ex_date)
        ]
        return sorted(histories, key=lambda history: history.effective_order)

    def terms_changes(self) -> tuple[TermsChange, ...]:
        """Return the revisions of the actions that have, or once had, this Ex-date."""
        return terms_changes_on(self._day, (history.steps for history in self._histories.values()))

    # Taking in the events

    def add(self, commit_number: int, event: Event) -> None:
        match event:
            case Movement():
                self.add_movement(event)
            case ActionEvent():
                self._histories[event.action.id].steps.append((commit_number, event))
                if isinstance(event, Applied) and self._market.exercise == "automatic":
                    self._applied_with_automatic_exercise.add((event.action.id, event.version))
            case MembershipEvent():
                self._memberships.add(event)
            case PriceRecorded(settlement=price):
                self._forget_price(price)
                self._remember_price(price)
            case PriceRemoved(settlement=price):
                self._forget_price(price)
            case ExpiryDeclared():
                self._expiry_declared = event
            case MarketConfigured():
                self._market = event.market
            case AdviceRecorded():
                self._facts[event.originator_id] = event.advice
            case AdviceCancelled() | AdviceRemoved():
                self._facts.pop(event.originator_id, None)

    def add_movement(self, movement: Movement) -> None:
        leg = movement.leg
        cause, account, code, day, quantity, *_ = leg
        if day < self._day and self._may_be_adjusted(code):
            self._held[code][account] += quantity
        expiry_days = self._expiry_days_of(code)
        for expiry_day in expiry_days:
            if day <= expiry_day:
                quantities = self._expiring[expiry_day][code]
                quantities[account] = quantities.get(account, 0) + quantity
        if cause is Reopened:
            self._reopenings[account, code, movement.version] = leg
        if (day == self._day and cause in _CAUSES_TO_COMPARE) or (
            day in expiry_days and cause in EXPIRIES
        ):
            self._recorded[account, code, movement.version] = leg
        if isinstance(movement, Correction):
            self._take_back((account, code, movement.undoes), leg)

    def _take_back(self, key: _MovementKey, correction: Leg) -> None:
        """Drop a corrected movement. The correction must be its exact opposite."""
        self._reopenings.pop(key, None)
        if corrected := self._recorded.pop(key, None):
            opposite = corrected._replace(cause=correction.cause, quantity=-corrected.quantity)
            self._compare(correction.reference, correction, opposite)

    def _forget_price(self, price: Price) -> None:
        self._prices.pop((price.contract, price.date), None)
        self._given_sizes[price.contract].pop(price.date, None)

    def _remember_price(self, price: Price) -> None:
        if price.date in self._days_priced and price.price is not None:
            self._prices[price.contract, price.date] = price.price
        if price.size:
            self._given_sizes[price.contract][price.date] = price.size

    # The day's actions

    def adjust(self) -> list[Adjustment]:
        """Work out each applied action in turn, on the holdings that the one before it left."""
        adjustments = []
        for history in self.actions_of_the_day():
            if history.applied and (adjustment := self._adjust_for(history, history.applied)):
                adjustments.append(adjustment)
        return adjustments

    def _adjust_for(self, history: ActionHistory, recorded: Applied) -> Adjustment | None:
        """Return what one action does, or None if the rules now refuse it."""
        action = recorded.action
        # The terms that were applied must be those that were in force just before.
        announced = history.before_latest
        announced_terms = announced.action.to_terms() if announced else None
        self._compare(action.id, action.to_terms(), announced_terms)

        members = self._memberships.members_on(action.ldt)
        given = self._given_allocations(action.id)
        is_early_expiry = isinstance(action, EarlyExpiry)
        held = self._left_to_expire(action.ldt) if is_early_expiry else self._held
        try:
            applied = replace(recorded, working=work_out(action, recorded.inputs))
            sizes = self._sizes_before(history.effective_order) if action.moves_sizes else {}
            adjusted = adjust(applied, held, members, sizes, given)
        except ExdateError as error:
            self._compare(action.id, "applied", error)
            return None
        self._compare(action.id, recorded.working, applied.working)
        if is_early_expiry:  # Its movements come from `expire_and_compare`.
            self.as_computed[action.id] = adjusted
            return describe_adjustment(applied, adjusted, members)
        self.as_computed[action.id] = (
            self._without_given_allocations(applied, members, sizes) if given else adjusted
        )

        legs = [leg for series in adjusted for leg in movements(applied, series)]
        for leg in legs:
            self._held[leg.contract][leg.account] += leg.quantity
        self._recomputed += legs
        return describe_adjustment(applied, adjusted, members)

    def _without_given_allocations(
        self, applied: Applied, members: dict[str, str], sizes: Mapping[str, Decimal | None]
    ) -> list[Series]:
        try:
            return adjust(applied, self._held, members, sizes)
        except ImpossibleError:
            # Allocation by member needs every holder's member, unless some allocation is given.
            each_alone = replace(applied, inputs=replace(applied.inputs, allocation="nearest"))
            return adjust(each_alone, self._held, members, sizes)

    def _given_allocations(self, action_id: str) -> list[GivenAllocation]:
        return [
            fact
            for fact in self._facts.values()
            if isinstance(fact, GivenAllocation) and fact.action == action_id
        ]

    def _sizes_before(self, order: EffectiveOrder) -> dict[str, Decimal | None]:
        """Return the size of each held contract, just before an action takes effect."""
        reopenings = self._recorded_reopenings()
        self._add_resizings_in_place(reopenings)
        sizes = Sizes(
            self._given_sizes, reopenings, [early.action for early in self._early_expiries()]
        )
        return {code: sizes.before(code, order) for code in self._held}

    def _recorded_reopenings(self) -> dict[str, list[Reopening]]:
        """Map each contract to the ways in which applied actions reopened others as it."""
        links = {
            (leg.reference, leg.contract, leg.counterpart) for leg in self._reopenings.values()
        }
        reopenings = defaultdict(list)
        for action_id, code, predecessor in links:
            history = self._histories.get(action_id)
            if history and history.applied and predecessor:
                resizing = history.applied if history.applied.action.moves_sizes else None
                reopenings[code].append(Reopening(history.effective_order, predecessor, resizing))
        return reopenings

    def _add_resizings_in_place(self, reopenings: dict[str, list[Reopening]]) -> None:
        """Add the changes of size that left no movement behind.

        Some actions resize every contract that they cover, even one that nobody held then. `Sizes`
        learns of a change only from a reopening, so such a contract is listed as reopened from
        itself.
        """
        for history in self._histories.values():
            applied = history.applied
            if not (applied and changes_every_lot(applied)):
                continue
            order = history.effective_order
            for code in self._held:
                if not applied.action.covers(parse(code)):
                    continue
                if all(reopening.effective_order != order for reopening in reopenings[code]):
                    reopenings[code].append(Reopening(order, code, applied))

    # The expiry, and the comparison

    def expire_and_compare(self) -> tuple[ExpiredContract, ...]:
        """Expire the contracts seen so far, compare all the movements so far, and forget them."""
        expiries = Expiries(self._expiry_declared, self._early_expiries())
        abandonments = [fact for fact in self._facts.values() if isinstance(fact, Abandonment)]
        expiry_legs = []
        for day in sorted(self._expiring):
            left = self._left_to_expire(day)
            expiry_legs += expire(expiries, left, self._prices, abandonments, self._market, day)
        self._recomputed += expiry_legs

        self.differences += self._unmatched_movements()
        self.compared += len(self._recorded)
        self._expiring.clear()
        self._recorded.clear()
        self._recomputed.clear()
        return describe_expiry(expiry_legs)

    def _left_to_expire(self, day: date) -> dict[str, dict[str, int]]:
        """Return what was held at a day's close, with that day's recorded expiry taken out."""
        left = defaultdict(dict, {code: dict(held) for code, held in self._expiring[day].items()})
        for leg in self._recorded.values():
            if leg.cause in EXPIRIES and leg.date == day:
                quantities = left[leg.contract]
                quantities[leg.account] = quantities.get(leg.account, 0) - leg.quantity
        return left

    def _early_expiries(self) -> list[AppliedEarlyExpiry]:
        """Return the early expiries that are applied, of any day."""
        early = []
        for history in self._histories.values():
            applied = history.applied
            if applied and isinstance(applied.action, EarlyExpiry):
                key = (applied.action.id, applied.version)
                is_automatic = key in self._applied_with_automatic_exercise
                early.append(AppliedEarlyExpiry(applied.action, is_automatic))
        return early

    def _unmatched_movements(self) -> Iterator[Difference]:
        """Set each movement that is only recorded beside the one that should be in its place."""
        recorded = Counter(self._recorded.values())
        recomputed = Counter(self._recomputed)
        if dict(recorded) == dict(recomputed):  # A Counter's own comparison is slow.
            return
        only_recorded = _texts_by_place(recorded - recomputed)
        only_recomputed = _texts_by_place(recomputed - recorded)
        for place in sorted(only_recorded.keys() | only_recomputed.keys()):
            reference, *_ = place
            yield Difference(reference, only_recorded.get(place), only_recomputed.get(place))

    def _compare(self, reference: str, recorded: object, recomputed: object) -> None:
        if recorded != recomputed:
            self.differences.append(Difference(reference, str(recorded), str(recomputed)))


def _texts_by_place(legs: Counter[Leg]) -> dict[tuple[str, str, str, str], str]:
    """Describe movements, grouped by their place: reference, account, contract and cause."""
    texts = defaultdict(list)
    for leg in legs.elements():
        texts[leg.reference, leg.account, leg.contract, leg.cause.verb].append(str(leg))
    return {place: "; ".join(group) for place, group in texts.items()}
