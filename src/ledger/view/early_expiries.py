"""Finding the actions that expire contracts early.

The index of actions does not have their kinds. An early expiry ends its positions, and few other
actions do, so only those are read from the log.
"""

from collections.abc import Iterable
from datetime import date

from ...domain.actions.kinds import EarlyExpiry
from ...domain.valuation.expiry import AppliedEarlyExpiry, Expiries
from ...projections.actions import ActionRow
from .ledger_view import LedgerView


def as_early_expiry(view: LedgerView, row: ActionRow) -> EarlyExpiry | None:
    """Return an action's terms if it is an early expiry, whether or not it is applied."""
    if row.new_underlying:  # It is empty only for an action that ends its positions.
        return None
    action = view.action(row).action
    return action if isinstance(action, EarlyExpiry) else None


def early_expiries_among(view: LedgerView, rows: Iterable[ActionRow]) -> list[EarlyExpiry]:
    """Return the terms of those of these actions that are early expiries."""
    return [action for row in rows if (action := as_early_expiry(view, row))]


def early_expiries_from(view: LedgerView, first_ldt: date) -> list[EarlyExpiry]:
    """Return the applied early expiries whose last day to trade is on or after a day."""
    with_later_ex_date = view.actions.applied_between(first_ldt, date.max)
    actions = early_expiries_among(view, with_later_ex_date)
    return [action for action in actions if action.ldt >= first_ldt]


def load_expiries(view: LedgerView, applied: Iterable[ActionRow]) -> Expiries:
    """Return what has expired, by `expire` and by the early expiries among some applied actions."""
    early = []
    for row in applied:
        if action := as_early_expiry(view, row):
            market_then = view.at(row.commit).market()
            early.append(AppliedEarlyExpiry(action, market_then.exercise == "automatic"))
    return Expiries(view.expiry_declared(), early)


def due_date_of(view: LedgerView, row: ActionRow) -> date:
    """Return the first day that cannot be closed until an action is applied."""
    early_expiry = as_early_expiry(view, row)
    return early_expiry.due_date if early_expiry else row.ex_date
