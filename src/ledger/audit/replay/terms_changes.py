"""The revisions that touched a day: those that moved an action to it, away from it, or within it.

An amendment counts only if the old terms had been applied, because until then they moved nothing.
A change of id always counts.
"""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from ....domain.actions.lifecycle import (
    ActionEvent,
    ActionReversed,
    TermsAmended,
    describe_changes,
    predecessor_named_by,
    successor_named_by,
)
from ....results import TermsChange

_Steps = Sequence[tuple[int, ActionEvent]]  # One action's events, each after its commit's number.


def terms_changes_on(day: date, histories: Iterable[_Steps]) -> tuple[TermsChange, ...]:
    """Return the changes of terms whose old or new Ex-date is a day, oldest first."""
    # A change of id is in the histories of both actions, and is listed once.
    changes = {change for steps in histories for change in _changes_in(steps, day)}
    return tuple(sorted(changes, key=lambda change: (change.commit, change.id)))


def _changes_in(steps: _Steps, day: date) -> Iterator[TermsChange]:
    previous = None
    for commit_number, event in steps:
        action = event.action
        predecessor = predecessor_named_by(event)
        successor = successor_named_by(event)
        if predecessor or successor:
            if action.ex_date == day:
                old_id = predecessor or action.id
                new_id = successor or action.id
                yield TermsChange(commit_number, old_id, new_id, changes=None)
        elif isinstance(event, TermsAmended) and isinstance(previous, ActionReversed):
            changes = describe_changes(previous.action, action)
            if day in (previous.action.ex_date, action.ex_date):
                yield TermsChange(commit_number, action.id, action.id, changes)
        previous = event
