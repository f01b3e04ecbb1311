"""Breaks: the positions on which someone's statement and the ledger differ, and the likely cause.

Two causes are recognised. The statement may lack an adjustment or an expiry that the ledger has
made, or it may reflect an action that the ledger has not yet applied.

A *step* is the change that one adjustment, or the expiry, made to one position.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from ..actions import Action
from ..contracts import Contract, parse
from ..positions.book import Book, PositionKey
from ..positions.movements import ADJUSTMENTS, EXPIRIES, Leg


def between(in_ledger: Counter[PositionKey], stated: Counter[PositionKey]) -> list[PositionKey]:
    """Return the positions whose quantities differ, in order."""
    return sorted(key for key in in_ledger.keys() | stated.keys() if in_ledger[key] != stated[key])


def explanations(
    in_ledger: Counter[PositionKey],
    stated: Counter[PositionKey],
    legs: Iterable[Leg],
    overdue: Iterable[tuple[Action, Book]],
    *,
    is_of_one_contract: bool,
) -> dict[PositionKey, str | None]:
    """Map each break, in order, to its likely cause, or to None.

    Args:
        legs: The current movements of those positions, in the order in which they were recorded.
        overdue: Each action that is due and not applied, with what it would adjust.
        is_of_one_contract: The comparison is filtered to one contract.
    """
    differing = between(in_ledger, stated)
    steps = _steps_by_position(legs)
    awaiting_an_action = _awaiting_an_action(overdue)
    # The accounts and expiries in which the statement still has a series that the ledger closed.
    # A position that is flat has no key in `in_ledger`.
    still_in_old_series = {
        (account, parse(code).expiry)
        for account, code in differing
        if stated[account, code] and (account, code) not in in_ledger and steps[account, code]
    }
    causes = {}
    for key in differing:
        account, code = key
        contract = parse(code)
        # A new series may be absent from a statement for any reason. That points to a missed
        # adjustment only if the old series is still there, or the filter would hide it.
        old_series_remains = (account, contract.expiry) in still_in_old_series
        missed = None
        if stated[key] or old_series_remains or is_of_one_contract:
            missed = _missed_steps(in_ledger[key] - stated[key], steps[key])
        causes[key] = missed or awaiting_an_action.get(_unadjustable_part(account, contract))
    return causes


def _steps_by_position(legs: Iterable[Leg]) -> Mapping[PositionKey, Counter[str]]:
    """Return by how much each adjustment and expiry changed each position, oldest first."""
    steps: dict[PositionKey, Counter[str]] = defaultdict(Counter)
    for leg in sorted(legs, key=lambda leg: (leg.date, leg.cause in EXPIRIES)):
        if leg.cause in ADJUSTMENTS:
            steps[leg.account, leg.contract][f"the adjustment for {leg.reference}"] += leg.quantity
        elif leg.cause in EXPIRIES:
            steps[leg.account, leg.contract]["the expiry"] += leg.quantity
    return steps


def _missed_steps(difference: int, steps: Counter[str]) -> str | None:
    """Say which steps the statement lacks, if they add up to the ledger's quantity less its own.

    With the steps A, B and C it tries each alone, the latest first. Then it tries A + B + C and
    B + C, as for a statement that stopped being adjusted at some point.
    """
    names = list(steps)
    just_one = [[name] for name in reversed(names)]
    from_some_step_on = [names[start:] for start in range(len(names))]
    for missed in just_one + from_some_step_on:
        if sum(steps[name] for name in missed) == difference:
            return f"the statement lacks {' and '.join(missed)}"
    return None


def _awaiting_an_action(overdue: Iterable[tuple[Action, Book]]) -> dict[tuple[object, ...], str]:
    """Map the positions that each overdue action would close or open to a sentence saying so."""
    causes = {}
    for action, held_on_ldt in overdue:
        cause = f"{action.id} is due, and this ledger has not applied it"
        for old in map(parse, held_on_ldt):
            new = old.changed(action.expiry_for(old), action.new_underlying or old.underlying, None)
            for account in held_on_ldt[old.code]:
                causes[_unadjustable_part(account, old)] = cause
                causes[_unadjustable_part(account, new)] = cause
    return causes


def _unadjustable_part(account: str, contract: Contract) -> tuple[object, ...]:
    """Identify a position without what a factor changes: its strike, and a mark such as CA1."""
    expiry, underlying, *other_words = contract.future.split()
    is_call = contract.is_call if contract.strike else None
    unmarked = (word for word in other_words if not word.startswith("CA"))
    return account, expiry, underlying, is_call, *unmarked
