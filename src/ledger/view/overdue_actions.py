"""The corporate actions that are due and not applied.

An action is due on its Ex-date. An early expiry is due sooner, on its last day to trade.

A share may be renamed on an action's Ex-date, and the action may give the new name. The holdings
that it starts from are then still under the old name, and they make it overdue too.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import date

from ...domain.actions import Action
from ...domain.actions.lifecycle import is_overdue, when_due
from ...domain.contracts import parse
from ...domain.errors import LedgerWarning
from ...domain.positions.book import Book, book_of
from ...projections.position_scope import Scope
from .early_expiries import due_date_of
from .ledger_view import LedgerView
from .renamings import names_of_the_underlying


def overdue_actions(view: LedgerView, day: date, scope: Scope) -> Iterator[tuple[Action, Book]]:
    """Yield each action that is overdue on a day, with the holdings that it would adjust.

    Those are the ones in scope at its `holdings_date`. An action with none is left out.
    """
    for action in _due_and_not_applied(view, day):
        if covered := covered_holdings(view, action, scope):
            yield action, covered


def covered_holdings(view: LedgerView, action: Action, scope: Scope) -> Book:
    """Return the holdings in scope that an action covers, under its own name for the underlying."""
    under_any_name = replace(scope, underlyings=names_of_the_underlying(view, action))
    held = view.positions.held(under_any_name, action.holdings_date)
    under_its_name = (
        (account, _renamed(code, action.underlying), quantity) for account, code, quantity in held
    )
    return book_of(
        (account, code, quantity)
        for account, code, quantity in under_its_name
        if action.covers(parse(code))
    )


def warn_of_overdue_actions(
    view: LedgerView, day: date, contracts: Collection[str]
) -> Iterator[LedgerWarning]:
    """Warn of each action that should have adjusted one of these contracts by a day.

    It looks for just one holder, so that a question about one account stays cheap.
    """
    underlyings = {parse(code).underlying for code in contracts}
    for action in _due_and_not_applied(view, day, underlyings):
        covered = [code for code in contracts if action.covers(parse(code))]
        names = names_of_the_underlying(view, action)
        under_any_name = Scope(
            contracts=[_renamed(code, name) for code in covered for name in names]
        )
        if view.positions.any_held(under_any_name, action.holdings_date):
            yield LedgerWarning(
                f"{action.id} {when_due(action)} and is not applied, so "
                f"positions in {action.underlying} are not adjusted for it.",
                "action_not_applied",
            )


def _due_and_not_applied(
    view: LedgerView, day: date, underlyings: set[str] | None = None
) -> Iterator[Action]:
    for row in view.actions.listed(underlyings):
        if not row.is_applied and is_overdue(row.step, due_date_of(view, row), day):
            yield view.action(row).action


def _renamed(code: str, underlying: str) -> str:
    """Return a contract's code with another underlying. An underlying of "*" changes nothing."""
    contract = parse(code)
    if contract.underlying == underlying:
        return code
    return contract.changed(contract.expiry, underlying, strike=None).code
