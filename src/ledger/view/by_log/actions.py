"""Finding an action by its id, and the actions that are overdue."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import date

from ....adapters.store.log import Log
from ....domain import values
from ....domain.actions import Action
from ....domain.actions.lifecycle import is_overdue
from ....domain.calendar import ONE_DAY
from ....domain.contracts import parse
from ....domain.errors import ExdateError, LedgerWarning, abbreviate_list, quoted
from ....domain.positions.book import Book, book_of
from ....projections.by_session import actions, positions
from ....projections.by_session.actions import ActionRow
from ....projections.scope import Scope


def find(log: Log, action_id: str, known: int) -> ActionRow:
    if listed := actions.find(log.session, values.name(action_id, "the action's id"), known):
        return listed
    latest = [listed.id for listed in reversed(actions.listed(log.session, known))]
    hint = f"Announced: {abbreviate_list(latest)}." if latest else "Announce it first."
    raise ExdateError(f"there is no action {quoted(action_id)}. {hint}", "unknown_action")


def overdue(log: Log, known: int, day: date, scope: Scope) -> Iterator[tuple[Action, Book]]:
    """Each action that is due and not applied, with what it would adjust in a scope."""
    for action in _due(log, known, day):
        its = replace(scope, underlyings=[action.underlying])
        held = positions.held(log.session, its, action.ex_date - ONE_DAY, known)
        if on_ldt := book_of(row for row in held if action.covers(parse(row[1]))):
            yield action, on_ldt


def not_adjusted(
    log: Log, known: int, day: date, codes: Collection[str]
) -> Iterator[LedgerWarning]:
    """It looks for one holder, so that a question about one account stays small."""
    for action in _due(log, known, day, {parse(code).underlying for code in codes}):
        covered = Scope(contracts=[code for code in codes if action.covers(parse(code))])
        if positions.any_held(log.session, covered, action.ex_date - ONE_DAY, known):
            yield LedgerWarning(
                f"{action.id} had its Ex-date on {action.ex_date} and is not applied, so "
                f"positions in {action.underlying} are not adjusted for it.",
                "action_not_applied",
            )


def _due(log: Log, known: int, day: date, shares: set[str] | None = None) -> Iterator[Action]:
    for listed in actions.listed(log.session, known, shares):
        if is_overdue(listed.step, listed.ex_date, day):
            yield log.action(listed.id, listed.version).action
