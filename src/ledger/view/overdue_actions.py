"""The corporate actions that are due and not applied.

An action is due on its Ex-date. An early expiry is due sooner, on its last day to trade.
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


def overdue_actions(view: LedgerView, day: date, scope: Scope) -> Iterator[tuple[Action, Book]]:
    """Yield each action that is overdue on a day, with the holdings that it would adjust.

    Those are the ones in scope at its `holdings_date`. An action with none is left out.
    """
    for action in _due_and_not_applied(view, day):
        on_the_underlying = replace(scope, underlyings=[action.underlying])
        held = view.positions.held(on_the_underlying, action.holdings_date)
        covered = book_of(
            (account, code, quantity)
            for account, code, quantity in held
            if action.covers(parse(code))
        )
        if covered:
            yield action, covered


def warn_of_overdue_actions(
    view: LedgerView, day: date, contracts: Collection[str]
) -> Iterator[LedgerWarning]:
    """Warn of each action that should have adjusted one of these contracts by a day.

    It looks for just one holder, so that a question about one account stays cheap.
    """
    underlyings = {parse(code).underlying for code in contracts}
    for action in _due_and_not_applied(view, day, underlyings):
        covered = Scope(contracts=[code for code in contracts if action.covers(parse(code))])
        if view.positions.any_held(covered, action.holdings_date):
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
