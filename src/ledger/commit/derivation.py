"""Adjustments and expiries are derived, and this keeps them true after every write.

A write marks the contracts that it invalidated, and from when. For each applied action in order,
and then for expiry, we work out the movements that those contracts should have, and record the
difference from those that they have. That is a *restatement*. It invalidates further contracts,
across strikes and underlyings, for the actions still to come. A first `apply` or `expire` is the
same step, with nothing recorded yet. An early expiry takes its turn among the actions, at the close
of its last day to trade, and is worked out as any other expiry is.

For example, A held 100 calls at 700, and an action closed them out and reopened 101 at 693.11. A
late trade of 100 more, dated before the Ex-date, invalidates the 700 call. `adjust` now gives a
close-out of 200 and a reopening of 202, so the two old movements are taken back and the two new
ones posted. That invalidates the 693.11 call, and any later action or expiry on it follows suit.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from datetime import date
from itertools import chain, groupby, islice
from operator import attrgetter

from ...domain.actions import adjustment
from ...domain.actions.adjustment import ImpossibleError, Series
from ...domain.actions.lifecycle import Applied
from ...domain.calendar import AFTER_ACTIONS, EffectiveOrder
from ...domain.contracts import EVERY_UNDERLYING, Contract, parse
from ...domain.errors import ExdateError, LedgerWarning, abbreviate_list
from ...domain.positions.entries import KIND_OF
from ...domain.positions.movements import (
    ADJUSTMENTS,
    EXPIRIES,
    Correction,
    Expired,
    Leg,
    Reopened,
    Restated,
    Reversed,
)
from ...domain.valuation.expiry import expire
from ...projections.actions import ActionRow
from ...projections.movements import RecordedMovement
from ...projections.position_scope import Scope
from ..view.adjustments import adjust_contracts
from ..view.early_expiries import as_early_expiry, early_expiries_among, load_expiries
from .leg_sorter import LegSorter
from .restatements import Restatements
from .unit_of_work import UnitOfWork

_ADJUSTED_IN_A_BATCH = 100_000  # Legs.
# Each batch asks about each contract, and an expiry has thousands. The batches decide the order of
# the events, which the digest of a stored proposal covers, so neither size may change.
_EXPIRING_IN_A_BATCH = 500_000
_UNDERLYINGS_EXPIRING_TOGETHER = 10

LegsObserver = Callable[[list[Leg]], None]
"""Is given an expiry's new legs, a few underlyings at a time and in the order of their codes."""


class Derivation:
    def __init__(
        self,
        unit_of_work: UnitOfWork,
        expired_before: date | None = None,
        on_newly_expired: LegsObserver = lambda legs: None,
    ) -> None:
        """Prepare to derive what follows from a write.

        Only the command `expire` gives `expired_before`: the date through which contracts had
        expired before it ran. An expiry up to that date is restated, and a later one is new.
        The legs of a new one are too many to keep, so they are shown to `on_newly_expired`.
        """
        self._unit_of_work = unit_of_work
        self._view = unit_of_work.view
        self._changes = unit_of_work.changes
        self._expired_before = expired_before
        self._on_newly_expired = on_newly_expired
        self.adjusted: list[Series] = []  # By the action that this commit applies, if any.
        self.expired_early: list[Leg] = []  # By the early expiry that this commit applies, if any.
        self.restatements = Restatements()

    def run(self) -> None:
        """Derive each affected action in the order in which they take effect, and then expiry."""
        self._unit_of_work.flush_with_snapshots()
        self._invalidate_for_early_expiries()
        done = EffectiveOrder(date.min, 0)
        while self._changes.invalidated:
            next_action = self._next_action(done)
            next_early_day = self._next_early_expiry_day(done)
            # An action takes effect as its Ex-date opens, and so before an expiry on that day.
            if next_action and next_action[0].ex_date <= (next_early_day or date.max):
                action, contracts = next_action
                self._readjust(action, contracts)
                done = action.effective_order
            elif next_early_day:
                self._expire_early(next_early_day)
                done = EffectiveOrder(next_early_day, AFTER_ACTIONS)
            else:
                break
        self._expire_on_own_dates()

    def take_back(
        self, movements: Sequence[RecordedMovement], correction: type[Correction], order: int
    ) -> None:
        """Correct derived movements, and note their positions for the receipt."""
        self._unit_of_work.correct(movements, correction, order)
        self.restatements.note(movement.leg for movement in movements)

    # Corporate actions

    def _next_action(self, after: EffectiveOrder) -> tuple[ActionRow, set[str]] | None:
        """Return the next applied action that covers invalidated contracts, with those."""
        invalidated: dict[str, list[tuple[Contract, EffectiveOrder]]] = defaultdict(list)
        for code, since in self._changes.invalidated.items():
            contract = parse(code)
            invalidated[contract.underlying].append((contract, since))
        for action in self._unit_of_work.actions.applied_on(invalidated):
            order = action.effective_order
            if order <= after:
                continue
            candidates: Iterable[tuple[Contract, EffectiveOrder]]
            if action.underlying == EVERY_UNDERLYING:
                candidates = chain(*invalidated.values())
            else:
                candidates = invalidated[action.underlying]
            covered = {
                contract.code
                for contract, since in candidates
                if since <= order and contract.expiry >= action.ex_date
            }
            if covered and not as_early_expiry(self._view, action):
                return action, covered
        return None

    def _readjust(self, action: ActionRow, contracts: set[str]) -> None:
        """Derive an action's movements for some contracts, and post what is not yet recorded."""
        is_being_applied = action.commit == self._unit_of_work.commit_number
        applied = self._view.applied(action)
        order = action.commit  # A day's actions take effect in the order of their commits.
        try:
            adjusted = adjust_contracts(self._view, action, applied, contracts)
        except ImpossibleError as error:
            if is_being_applied:
                raise
            raise ExdateError(
                f"{self._entries_that_moved(error.contract)} would make the applied action "
                f"{action.id} impossible: {error}",
                "action_impossible",
            ) from None

        to_post: Iterable[Leg] = _legs_with_reopenings_last(applied, adjusted)
        if is_being_applied:
            self.adjusted = adjusted
        else:
            recorded = self._recorded_adjustments(action, contracts)
            to_post = self._restate(recorded, list(to_post), order)
            self.restatements.note(to_post)
        for series in adjusted:
            self._unit_of_work.warn(*adjustment.series_warnings(applied, series))
        self._post_in_batches(to_post, order, _ADJUSTED_IN_A_BATCH)
        # Any date would do. `correct_closed_days`, which reads this next, uses only the names.
        self._changes.note_new_sizes((action.underlying, action.new_underlying), date.min)

    def _recorded_adjustments(self, action: ActionRow, old: set[str]) -> list[RecordedMovement]:
        """Return the current movements that an action made of some old series, in any contract."""
        in_old = self._view.movements.current([action.id], old)
        successors = {m.leg.counterpart or "" for m in in_old if m.leg.cause in ADJUSTMENTS}
        in_successors = self._view.movements.current([action.id], successors - old)
        return [
            movement
            for movement in in_old + in_successors
            if movement.leg.cause in ADJUSTMENTS and adjustment.origin(movement.leg) in old
        ]

    def _entries_that_moved(self, contract: str) -> str:
        """Name this commit's entries in a contract, for a refusal."""
        movements = self._view.movements.between(Scope(contracts=[contract]), with_corrections=True)
        names = {
            f"{KIND_OF.get(movement.leg.cause, 'the change to')} {movement.leg.reference}"
            for movement in movements
            if movement.commit == self._unit_of_work.commit_number
        }
        return abbreviate_list(sorted(names), 3) or "this change"

    # Early expiry

    def _invalidate_for_early_expiries(self) -> None:
        """Invalidate the contracts of each early expiry that this commit applies or reverses."""
        changes = self._changes
        for day, underlying in changes.early_expiries_applied | changes.early_expiries_reversed:
            covered = self._view.positions.contracts_on(underlying, day)
            changes.invalidate(covered, EffectiveOrder(day, AFTER_ACTIONS))
            changes.note_new_sizes([underlying], day)  # A code that is listed again has no size.
            changes.recheck(day, underlying)

    def _invalidated_early_expiries(self) -> set[tuple[date, str]]:
        """Return the day and underlying of each early expiry that may have to be derived again.

        One that this commit reverses is among them, since its movements must be taken back.
        """
        invalidated = self._changes.invalidated
        underlyings = {parse(code).underlying for code in invalidated}
        first_change = min(invalidated.values()).date
        applied = self._unit_of_work.actions.applied_on(underlyings)
        later_actions = (row for row in applied if row.ex_date > first_change)
        return self._changes.early_expiries_reversed | {
            (action.ldt, action.underlying)
            for action in early_expiries_among(self._view, later_actions)
        }

    def _next_early_expiry_day(self, after: EffectiveOrder) -> date | None:
        days = (day for day, _ in self._invalidated_early_expiries())
        return min(
            (day for day in days if EffectiveOrder(day, AFTER_ACTIONS) > after), default=None
        )

    def _expire_early(self, day: date) -> None:
        """Derive the early expiries of one day, for the contracts that are invalidated by then."""
        for early_expiry in sorted(self._invalidated_early_expiries()):
            ldt, underlying = early_expiry
            if ldt != day:
                continue
            changed_by_then = (
                parse(code)
                for code, since in self._changes.invalidated.items()
                if since.date <= day
            )
            due = [
                contract
                for contract in changed_by_then
                if contract.underlying == underlying and contract.expiry >= day
            ]
            if not due:
                continue
            is_reversed = early_expiry in self._changes.early_expiries_reversed
            correction = Reversed if is_reversed else Restated
            observe: LegsObserver = self.restatements.note
            if early_expiry in self._changes.early_expiries_applied and not is_reversed:
                observe = self.expired_early.extend
            self._expire(self._futures_with_their_options(due), day, correction, observe)

    # Expiry

    def _expire_on_own_dates(self) -> None:
        """Derive the expiry of the invalidated contracts whose own expiry dates are declared."""
        expired_now = self._unit_of_work.context.expired_through
        expired_before = self._expired_before or expired_now
        last_day = max(expired_now, expired_before)  # `expire --amend` may move the date back.
        invalidated = map(parse, sorted(self._changes.invalidated))
        due = {contract.code: contract for contract in invalidated if contract.expiry <= last_day}
        if not due:
            return
        is_expire_command = self._expired_before is not None
        if is_expire_command or self._view.expiry_declared().exercised:
            due |= self._futures_with_their_options(due.values())

        def observe(legs: list[Leg]) -> None:
            self.restatements.note(leg for leg in legs if leg.date <= expired_before)
            self._on_newly_expired([leg for leg in legs if leg.date > expired_before])

        self._expire(due, None, Restated, observe)

    def _expire(
        self,
        due: dict[str, Contract],
        on: date | None,
        correction: type[Correction],
        observe: LegsObserver,
    ) -> None:
        """Derive an expiry of some contracts, and post the difference from what is recorded.

        It is worked out a few underlyings at a time, because an assignment depends on all the
        holders of an option. It is posted by account, so that no batch sweeps a whole index.

        Args:
            on: The day of the expiry. None means the one in each contract's code.
            correction: How to take back a movement that is no longer wanted.
            observe: Is given the legs that will be posted.
        """
        unpriced: set[str] = set()
        with closing(LegSorter(_by_account_with_exercises_first)) as to_post:
            for contracts in _a_few_underlyings_at_a_time(due.values()):
                legs = self._restate_expiry(contracts, on, correction)
                unpriced |= {leg.contract for leg in legs if leg.price is None}
                observe(legs)
                to_post.add(legs)
            self._warn_of_missing_prices(unpriced)
            self._post_in_batches(to_post.take_sorted(), AFTER_ACTIONS, _EXPIRING_IN_A_BATCH)

    def _restate_expiry(
        self, due: dict[str, Contract], on: date | None, correction: type[Correction]
    ) -> list[Leg]:
        """Take back the movements that an expiry should not have, and return those it lacks."""
        day_of = {code: on or contract.expiry for code, contract in due.items()}
        days = set(day_of.values())
        # An expiry's movements have its date as their reference. An entry's id might be the same.
        candidates = self._view.movements.current([day.isoformat() for day in days], due)
        recorded = [
            movement
            for movement in candidates
            if movement.leg.cause in EXPIRIES and movement.leg.date == day_of[movement.leg.contract]
        ]
        underlyings = {contract.underlying for contract in due.values()}
        wanted = expire(
            load_expiries(self._view, self._unit_of_work.actions.applied_on(underlyings)),
            self._left_to_expire(list(due), on, recorded),
            self._view.prices.on(due, days),
            self._view.facts.abandonments_of(due),
            self._unit_of_work.market,
            on,
        )
        return self._restate(recorded, wanted, AFTER_ACTIONS, correction)

    def _futures_with_their_options(self, contracts: Iterable[Contract]) -> dict[str, Contract]:
        """Return, by code, these contracts' futures and all the options on those futures.

        They must expire together: an exercise opens the future, whose price decides the exercise.
        """
        futures = {parse(contract.future) for contract in contracts}
        first_expiry = min(future.expiry for future in futures)
        together = set(futures)
        for underlying in {future.underlying for future in futures}:
            held = map(parse, self._view.positions.contracts_on(underlying, first_expiry))
            together |= {contract for contract in held if parse(contract.future) in futures}
        return {contract.code: contract for contract in together}

    def _left_to_expire(
        self, contracts: list[str], on: date | None, recorded_expiry: list[RecordedMovement]
    ) -> dict[str, Counter[str]]:
        """Return what each account would hold in each contract if it had not expired."""
        left: dict[str, Counter[str]] = defaultdict(Counter)
        for account, code, quantity in self._view.positions.held(Scope(contracts=contracts), on):
            left[code][account] = quantity
        for movement in recorded_expiry:
            left[movement.leg.contract][movement.leg.account] -= movement.leg.quantity
        return left

    def _warn_of_missing_prices(self, contracts: set[str]) -> None:
        if unpriced := sorted(contracts):
            self._unit_of_work.warn(
                LedgerWarning(
                    "these expired with no price, as they have no settlement price on that day: "
                    f"{abbreviate_list(unpriced)}. Importing those prices restates the expiry.",
                    "missing_price",
                )
            )

    # Shared by actions and expiry

    def _restate(
        self,
        recorded: list[RecordedMovement],
        wanted: list[Leg],
        order: int,
        correction: type[Correction] = Restated,
    ) -> list[Leg]:
        """Take back what is recorded and no longer wanted. Return what is wanted and missing."""
        if not recorded:
            return wanted
        recorded_legs = {movement.leg for movement in recorded}
        wanted_legs = set(wanted)
        self.take_back([m for m in recorded if m.leg not in wanted_legs], correction, order)
        return [leg for leg in wanted if leg not in recorded_legs]

    def _post_in_batches(self, legs: Iterable[Leg], order: int, batch_size: int) -> None:
        remaining = iter(legs)
        while batch := list(islice(remaining, batch_size)):
            self._unit_of_work.post(batch, order)
            del batch  # The events have legs of their own.
            self._unit_of_work.flush_with_snapshots()
        self._unit_of_work.flush_with_snapshots()  # Movements may only have been taken back.


def _a_few_underlyings_at_a_time(contracts: Iterable[Contract]) -> Iterator[dict[str, Contract]]:
    """Yield contracts in groups, in the order of their codes. A future is with all its options."""
    in_order = sorted(contracts, key=attrgetter("code"))  # A code starts with these two fields.
    alike = [list(group) for _, group in groupby(in_order, attrgetter("expiry", "underlying"))]
    for start in range(0, len(alike), _UNDERLYINGS_EXPIRING_TOGETHER):
        together = alike[start : start + _UNDERLYINGS_EXPIRING_TOGETHER]
        yield {contract.code: contract for contract in chain(*together)}


def _by_account_with_exercises_first(leg: Leg) -> tuple[str, bool]:
    """Return a key that orders an expiry's legs alike, however its underlyings were grouped."""
    return leg.account, leg.cause is Expired


def _legs_with_reopenings_last(applied: Applied, adjusted: list[Series]) -> Iterator[Leg]:
    """Yield an action's legs, with all its reopenings after the rest.

    One series may be reopened in a contract that another is closed out of.
    """
    for is_reopening in (False, True):
        for series in adjusted:
            legs = adjustment.movements(applied, series)
            yield from [leg for leg in legs if (leg.cause is Reopened) == is_reopening]
