"""Checking balances, reductions and give-ups against the ledger as a commit would leave it.

A *balance* is a starting position, brought in from another system. A *reduction* is a transfer out,
an exercise or an assignment. A *give-up* passes all or some of one trade to another account. These
three are *history-dependent*: whether they are allowed depends on the position's other movements.

The rules are in `domain.positions.limits`. An entry of this commit that breaks one is refused. An
older one that this commit's change leaves over its limit gets a warning.
"""

from collections import Counter, defaultdict
from collections.abc import Callable
from datetime import date

from ...domain.contracts import parse
from ...domain.errors import ExdateError, Faults, LedgerWarning, Place
from ...domain.facts.versioning import RecordKey
from ...domain.positions import limits
from ...domain.positions.book import PositionKey
from ...domain.positions.entries import KIND_OF
from ...domain.positions.movements import EXPIRIES, REDUCTIONS, BroughtIn, GivenUp, Leg
from ...projections.movements import RecordedMovement
from ...projections.position_scope import Scope
from .unit_of_work import UnitOfWork

_ACCOUNTS_IN_A_BATCH = 500  # A book that starts from balances has one for every position.

PlaceOfEntry = Callable[[RecordKey], Place | None]
"""Tells where in its input a write had an entry, such as a file's line."""


def check_limits(unit_of_work: UnitOfWork, place_of: PlaceOfEntry) -> None:
    first = unit_of_work.changes.first_day_to_check_limits()
    if first is None:
        return
    check = _LimitCheck(unit_of_work, place_of)
    reductions: list[RecordedMovement] = []
    give_ups: list[RecordedMovement] = []
    accounts = sorted(unit_of_work.changes.accounts)
    for start in range(0, len(accounts), _ACCOUNTS_IN_A_BATCH):
        some_accounts = accounts[start : start + _ACCOUNTS_IN_A_BATCH]
        dependent = unit_of_work.view.movements.history_dependent(some_accounts, first)
        if not dependent:
            continue
        moved = _moved_in_the_same_underlyings(unit_of_work, dependent)
        check.balances([m.leg for m in dependent if m.leg.cause is BroughtIn], moved)
        in_moved_positions = [m for m in dependent if (m.leg.account, m.leg.contract) in moved]
        reductions += [m for m in in_moved_positions if m.leg.cause in REDUCTIONS]
        give_ups += [m for m in in_moved_positions if m.leg.cause is GivenUp]
    check.reductions(reductions)
    check.give_ups(give_ups)
    check.faults.refuse_if_any()


def _moved_in_the_same_underlyings(
    unit_of_work: UnitOfWork, movements: list[RecordedMovement]
) -> set[PositionKey]:
    """Return the positions that the commit moved with the account and underlying of a movement."""
    underlyings_by_account: dict[str, set[str]] = defaultdict(set)
    for movement in movements:
        underlyings_by_account[movement.leg.account].add(parse(movement.leg.contract).underlying)
    return {
        (account, code)
        for account, code in unit_of_work.moved_positions(underlyings_by_account.keys())
        if parse(code).underlying in underlyings_by_account[account]
    }


class _LimitCheck:
    def __init__(self, unit_of_work: UnitOfWork, place_of: PlaceOfEntry) -> None:
        self._unit_of_work = unit_of_work
        self._view = unit_of_work.view
        self._changes = unit_of_work.changes
        self._place_of = place_of
        self.faults = Faults()

    def balances(self, balances: list[Leg], moved_positions: set[PositionKey]) -> None:
        """Refuse the movements up to a starting balance's date, which it already includes."""
        moved = {(account, parse(code).underlying) for account, code in moved_positions}
        starts = {key: leg for key, leg in limits.starts_of(balances).items() if key in moved}
        if not starts:
            return
        scope = Scope({account for account, _ in starts}, {underlying for _, underlying in starts})
        last_start = max(balance.date for balance in starts.values())
        earlier = self._view.movements.between(scope, last=last_start)
        for twice in limits.double_counts(starts, (movement.leg for movement in earlier)):
            self._refuse(twice.refusal, twice.leg, twice.balance)

    def reductions(self, reductions: list[RecordedMovement]) -> None:
        """No transfer or exercise may take a position past zero, by its day's close."""
        by_day: dict[date, list[RecordedMovement]] = defaultdict(list)
        for movement in reductions:
            first_change = self._changes.invalidated[movement.leg.contract].date
            if first_change <= movement.leg.date:  # A later change cannot affect this reduction.
                by_day[movement.leg.date].append(movement)
        for day, movements in sorted(by_day.items()):
            left = self._held_before_expiry([movement.leg for movement in movements], day)
            for movement in sorted(movements, key=_reference):
                leg = movement.leg
                excess = limits.excess_reduction(leg, left[leg.account, leg.contract])
                if excess and self._is_new(movement):
                    self._refuse(excess.as_refusal(), leg)
                elif excess:
                    self._unit_of_work.warn(excess.as_warning())

    def give_ups(self, give_ups: list[RecordedMovement]) -> None:
        """No more may be given up than was traded."""
        if not give_ups:
            return
        legs_by_position = defaultdict(list)
        for movement in self._view.movements.between(_scope_of([m.leg for m in give_ups])):
            legs_by_position[movement.leg.account, movement.leg.contract].append(movement.leg)
        for movement in sorted(give_ups, key=_reference):
            leg = movement.leg
            position = legs_by_position[leg.account, leg.contract]
            objection = limits.give_up_objection(leg, position)
            if objection and self._is_new(movement):
                self._refuse(ExdateError(str(objection), "exceeds_trade"), leg)
            elif objection:
                warning = LedgerWarning(f"after this change, {objection}", "exceeds_trade")
                self._unit_of_work.warn(warning)
            elif self._is_new(movement):
                self._unit_of_work.warn(*limits.give_up_price_warnings(leg, position))

    def _held_before_expiry(self, legs: list[Leg], day: date) -> Counter[PositionKey]:
        """Return what these legs' positions held at a day's close, but for that day's expiry."""
        held = self._view.positions.quantities(_scope_of(legs), day)
        contracts = {leg.contract for leg in legs}
        for movement in self._view.movements.current([day.isoformat()], contracts):
            if movement.leg.cause in EXPIRIES:
                held[movement.leg.account, movement.leg.contract] -= movement.leg.quantity
        return held

    def _is_new(self, movement: RecordedMovement) -> bool:
        return movement.commit == self._unit_of_work.commit_number

    def _refuse(self, error: ExdateError, *legs: Leg) -> None:
        """Add a fault, at the place of the first of these legs that is in this write's input."""
        keys = (RecordKey(KIND_OF.get(leg.cause, ""), leg.reference) for leg in legs)
        places = [place for place in map(self._place_of, keys) if place]
        self.faults.add(places[0] if places else None, error)


def _scope_of(legs: list[Leg]) -> Scope:
    return Scope(accounts={leg.account for leg in legs}, contracts={leg.contract for leg in legs})


def _reference(movement: RecordedMovement) -> str:
    return movement.leg.reference
