"""The scope of a replay: the contracts that one day's adjustments and expiry depend on.

A replay reads the whole history of the contracts in scope, and passes over all others. In scope are

1. the contracts that expire on the day, on any underlying;
2. the contracts on the underlying of an action that has its Ex-date on the day, or that is overdue;
3. the contracts that earlier actions turned into those of rule 2, because a contract's size and
   the findings about it can depend on where it came from.

An action is overdue if it was due before the day, and it is neither applied nor withdrawn.
An early expiry comes under rule 2 on its last day to trade too. On either day, a replay works out
what it expired.
Rules 2 and 3 leave out the contracts that had expired, unless that was in the last ten days.

For example, the day is 16 March 2022. AGL has a special dividend with that Ex-date. OLD was merged
into AGL in February. Contracts have been expired up to 16 December 2021.

    15JUN22 AGL PHY   in scope, by rule 2
    15JUN22 OLD PHY   in scope, by rule 3
    16MAR22 BHG PHY   in scope, by rule 1
    15JUN22 BHG PHY   out of scope: no action on BHG, and it does not expire on the day
    16DEC21 AGL PHY   out of scope: it had expired

So a change to the last two cannot change the replay's figures.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from ....domain.actions import Action
from ....domain.actions.kinds import EarlyExpiry, ExpiryChange
from ....domain.actions.lifecycle import ActionEvent, Applied, is_overdue
from ....domain.calendar import ONE_DAY
from ....domain.contracts import EVERY_UNDERLYING, Contract

# A day's findings look back to the business day before, which is taken to be at most this long ago.
LONGEST_CLOSURE = 10 * ONE_DAY


@dataclass(frozen=True, slots=True)
class ReplayScope:
    day: date
    # The underlyings of rules 2 and 3, each with the first expiry that is in scope. The key
    # EVERY_UNDERLYING comes from an action that moves an expiry date for the whole market.
    first_expiries: dict[str, date]
    # Those, and every underlying that an action has ever moved positions out of or into. They are
    # worked out together. Any other can be worked out by itself.
    linked_underlyings: set[str]
    # All the terms, present or past, of an early expiry with the day as its LDT or its Ex-date.
    early_expiries: Sequence[EarlyExpiry] = ()

    def expiry_days(self, contract: Contract) -> set[date]:
        """Return the days on which the replay works out whether a contract has expired."""
        days = {action.ldt for action in self.early_expiries if action.covers(contract)}
        return days | {self.day} if contract.expiry == self.day else days

    def includes(self, contract: Contract) -> bool:
        first_expiry = min(
            self.first_expiries.get(contract.underlying, date.max),
            self.first_expiries.get(EVERY_UNDERLYING, date.max),
        )
        return contract.expiry == self.day or contract.expiry >= first_expiry

    def only_expires(self, contract: Contract) -> bool:
        """Tell whether a contract expires on the day, on an underlying that is linked to none."""
        is_linked = not self.linked_underlyings.isdisjoint((contract.underlying, EVERY_UNDERLYING))
        return contract.expiry == self.day and not is_linked

    def has_whole(self, underlying: str | None) -> bool:
        """Tell whether all the live contracts on an underlying are in scope."""
        return underlying in self.first_expiries or EVERY_UNDERLYING in self.first_expiries

    def is_affected_by(self, action: Action) -> bool:
        """Tell whether an action is on, or into, an underlying of rules 2 and 3."""
        return any(
            underlying == EVERY_UNDERLYING or self.has_whole(underlying)
            for underlying in (action.underlying, action.new_underlying)
        )


def replay_scope(
    day: date, histories: Collection[Sequence[ActionEvent]], expired_through: date
) -> ReplayScope:
    """Work out a day's scope. `histories` has the events of each action that the ledger knows."""
    first_live_expiry = min(expired_through + ONE_DAY, day - LONGEST_CLOSURE)
    first_expiries = _underlyings_of_the_day(day, histories, first_live_expiry)
    applied = [
        history[-1].action
        for history in histories
        if isinstance(history[-1], Applied) and history[-1].action.ex_date <= day
    ]
    # A predecessor may have predecessors of its own, so repeat until nothing is added.
    while True:
        before = dict(first_expiries)
        _add_predecessors(first_expiries, day, applied, first_live_expiry)
        if first_expiries == before:
            break
    all_terms = [event.action for history in histories for event in history]
    early_expiries = [
        action
        for action in all_terms
        if isinstance(action, EarlyExpiry) and day in (action.ldt, action.ex_date)
    ]
    linked_underlyings = {*first_expiries, *_renamed_underlyings(all_terms)}
    return ReplayScope(day, first_expiries, linked_underlyings, early_expiries)


def _underlyings_of_the_day(
    day: date, histories: Collection[Sequence[ActionEvent]], first_live_expiry: date
) -> dict[str, date]:
    """Apply rule 2. Terms that once had this Ex-date count, even if they were amended since."""
    first_expiries: dict[str, date] = {}
    for history in histories:
        for event in history:
            action = event.action
            if day in (action.due_date, action.ex_date):
                _widen(first_expiries, action.underlying, min(first_live_expiry, action.due_date))
                _widen(first_expiries, action.new_underlying, first_live_expiry)
        latest = history[-1]
        due_date = latest.action.due_date
        if is_overdue(latest.verb, due_date, day - ONE_DAY):
            _widen(first_expiries, latest.action.underlying, min(first_live_expiry, due_date))
    return first_expiries


def _add_predecessors(
    first_expiries: dict[str, date], day: date, applied: list[Action], first_live_expiry: date
) -> None:
    """Apply rule 3 once: add the underlying of each action that reopened contracts in scope.

    If OLD was merged into AGL, and AGL is in scope from its March expiry on, then so is OLD.
    """
    for action in applied:
        # The first expiry in scope on the underlying that the action moved positions to, if any.
        in_scope_from = first_expiries.get(EVERY_UNDERLYING)
        if action.new_underlying:
            in_scope_from = first_expiries.get(action.new_underlying, in_scope_from)
        # A change of expiry counts if the new date is in scope. On an underlying with nothing in
        # scope, it counts if the new date is the day or later, which covers rule 1. For example,
        # if 17MAR22 was moved to the day, 16MAR22, then the 17MAR22 contracts are needed too.
        if isinstance(action, ExpiryChange) and action.new_expiry >= (in_scope_from or day):
            # The contracts came from another expiry, which may be an earlier one.
            _widen(first_expiries, action.underlying, min(first_live_expiry, action.expiry))
        elif in_scope_from:
            _widen(first_expiries, action.underlying, in_scope_from)


def _widen(first_expiries: dict[str, date], underlying: str | None, first_expiry: date) -> None:
    """Bring an underlying's contracts into scope, from an expiry on."""
    if underlying:
        first_expiries[underlying] = min(first_expiry, first_expiries.get(underlying, date.max))


def _renamed_underlyings(actions: Iterable[Action]) -> set[str]:
    """Return both underlyings of each action that moves positions from one to another."""
    underlyings: set[str] = set()
    for action in actions:
        if action.new_underlying and action.new_underlying != action.underlying:
            underlyings |= {action.underlying, action.new_underlying}
    return underlyings
