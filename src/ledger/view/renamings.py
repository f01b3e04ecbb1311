"""Following a share back to its earlier names, above all for an action on the day of a renaming.

Up to the last day to trade, its positions and prices are under the old name. An action on that
Ex-date under the old name must be applied before the renaming, and one under the new name after it.
"""

from collections.abc import Iterable, Iterator

from ...domain.actions import Action
from ...domain.actions.kinds import NameChange
from ...domain.errors import LedgerWarning
from .ledger_view import LedgerView


def with_earlier_underlyings(view: LedgerView, underlyings: Iterable[str]) -> set[str]:
    """Return some underlyings, and all those whose positions applied actions have moved to them.

    Any kind of action counts, on any date. If A became B and then B became C, C gives all three.
    """
    found = set(underlyings)
    for row in reversed(view.actions.applied()):  # Latest first, so that B is found before A.
        if row.new_underlying in found:
            found.add(row.underlying)
    return found


def names_of_the_underlying(view: LedgerView, action: Action) -> list[str]:
    """Return an action's underlying, and each name that is changed to it on its Ex-date."""
    names = [action.underlying]
    # Latest first, so that if A became B and then B became C, an action on C finds B and then A.
    for row in reversed(view.actions.applied_between(action.holdings_date, action.due_date)):
        leads_to_it = row.new_underlying in names and row.underlying not in names
        if leads_to_it and isinstance(view.applied(row).action, NameChange):
            names.append(row.underlying)
    return names


def warn_of_order_with_a_renaming(view: LedgerView, action: Action) -> Iterator[LedgerWarning]:
    """Warn if an action that was just applied and a renaming on its Ex-date miss each other."""
    for row in view.actions.applied_between(action.holdings_date, action.due_date):
        if row.id == action.id or row.underlying not in (action.underlying, action.new_underlying):
            continue
        earlier = view.applied(row).action
        if earlier.due_date != action.due_date:  # An early expiry comes first in either order.
            continue
        # The `bypassed` action is the one that the renamed positions do not go through.
        if isinstance(earlier, NameChange) and earlier.underlying == action.underlying:
            bypassed = action
        elif isinstance(action, NameChange) and action.into == earlier.underlying:
            bypassed = earlier
        else:
            continue
        if bypassed.is_an_adjustment:
            yield LedgerWarning(
                f"{action.id} takes effect after {earlier.id}, so {bypassed.id} does not adjust "
                f"the positions that are renamed that day. If it should, reverse {earlier.id} and "
                "apply it again.",
                "action_reordered",
            )
