"""Breaks: the positions on which someone's statement and the ledger differ, and why."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ..actions import Action
from ..aggregate import Event
from ..contracts import Contract, parse
from ..positions.book import Book, PositionKey
from ..positions.movements import ADJUSTMENTS, EXPIRIES, Leg


@dataclass(frozen=True, slots=True)
class StatementRecorded(Event):
    """Someone else's word on what was held. Within its filters, it replaces any earlier one."""

    TOPIC = "exdate.statement.recorded"

    date: datetime.date
    accounts: tuple[str, ...] | None  # These three are what it covers. None means any.
    underlyings: tuple[str, ...] | None
    contracts: tuple[str, ...] | None
    held: tuple[tuple[str, str, int], ...]  # Account, contract and quantity.

    @property
    def originator_id(self) -> str:
        return statements_of(self.date)


def statements_of(day: datetime.date) -> str:
    return f"statement:{day}"


def between(ours: Counter[PositionKey], theirs: Counter[PositionKey]) -> list[PositionKey]:
    return sorted(key for key in ours.keys() | theirs.keys() if ours[key] != theirs[key])


def explanations(
    ours: Counter[PositionKey],
    theirs: Counter[PositionKey],
    legs: Iterable[Leg],
    overdue: Iterable[tuple[Action, Book]],
    *,
    is_of_one_contract: bool,
) -> dict[PositionKey, str | None]:
    """For each break. `legs` are the standing movements of those positions, as recorded."""
    broken, derived, pending = between(ours, theirs), _derived(legs), _pending(overdue)
    # A new series that is simply absent is a missed adjustment only if an old one is still there.
    stale = {
        (account, parse(code).expiry)
        for account, code in broken
        if theirs[account, code] and (account, code) not in ours and derived[account, code]
    }
    found = {}
    for key in broken:
        account, contract = key[0], parse(key[1])
        is_plausible = theirs[key] or is_of_one_contract or (account, contract.expiry) in stale
        missed = _missed(ours[key] - theirs[key], derived[key]) if is_plausible else None
        found[key] = missed or pending.get(_family(account, contract))
    return found


def _derived(legs: Iterable[Leg]) -> Mapping[PositionKey, Counter[str]]:
    """What each adjustment and expiry moved in each position, oldest first."""
    moved: dict[PositionKey, Counter[str]] = defaultdict(Counter)
    for leg in sorted(legs, key=lambda leg: (leg.date, leg.cause in EXPIRIES)):
        if leg.cause in ADJUSTMENTS:
            moved[leg.account, leg.contract][f"the adjustment for {leg.reference}"] += leg.quantity
        elif leg.cause in EXPIRIES:
            moved[leg.account, leg.contract]["the expiry"] += leg.quantity
    return moved


def _missed(difference: int, moved: Counter[str]) -> str | None:
    """One missed step, or all from some step on, may account for a break."""
    names = list(moved)
    for missed in [[name] for name in reversed(names)] + [names[i:] for i in range(len(names))]:
        if sum(moved[name] for name in missed) == difference:
            return f"the statement lacks {' and '.join(missed)}"
    return None


def _pending(overdue: Iterable[tuple[Action, Book]]) -> dict[tuple[object, ...], str]:
    """The positions that each overdue action would have changed."""
    pending = {}
    for action, on_ldt in overdue:
        why = f"{action.id} is due, and this ledger has not applied it"
        for old in map(parse, on_ldt):
            new = old.changed(action.expiry_for(old), action.new_underlying or old.underlying, None)
            for account in on_ldt[old.code]:
                pending[_family(account, old)] = pending[_family(account, new)] = why
    return pending


def _family(account: str, contract: Contract) -> tuple[object, ...]:
    """What an adjustment leaves of a position's code: all but its strike and its mark."""
    expiry, underlying, *words = contract.future.split()
    right = contract.strike and contract.is_call
    return account, expiry, underlying, right, *(w for w in words if not w.startswith("CA"))
