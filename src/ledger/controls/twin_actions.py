"""Finding the actions that may be one notice, issued twice with different Ex-dates."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta

from ...domain.actions import Action
from ...domain.actions.lifecycle import CorporateAction
from ...domain.actions.twins import REISSUE_DAYS, are_twins
from ...domain.calendar import Calendar
from ...domain.controls.action_rules import applied_twice
from ...domain.controls.finding import Finding
from ...projections.actions import ActionRow
from ..view.ledger_view import LedgerView

_FURTHEST_APART = timedelta(days=REISSUE_DAYS)


def check_applied_twins(
    view: LedgerView, calendar: Calendar, last_closed: date | None
) -> Iterator[Finding]:
    """Report each pair of applied twins whose later Ex-date is after the last closed day."""
    earliest = last_closed - _FURTHEST_APART if last_closed else date.min
    earlier_rows: dict[str, list[ActionRow]] = defaultdict(list)  # By underlying.
    for later in view.actions.applied_between(earliest, date.max):
        is_after_last_close = last_closed is None or later.ex_date > last_closed
        for earlier in earlier_rows[later.underlying]:
            # Two with one Ex-date are reported by `check_duplicate_actions`.
            if (
                is_after_last_close
                and timedelta(0) < later.ex_date - earlier.ex_date <= _FURTHEST_APART
            ):
                first = view.applied(earlier).action
                second = view.applied(later).action
                if are_twins(first, second, calendar):
                    yield applied_twice(first, second)
        earlier_rows[later.underlying].append(later)


def twins_of(view: LedgerView, action: Action) -> list[CorporateAction]:
    """Return an action's twins that are not withdrawn, whether or not they are applied."""
    nearby = [
        view.action(row)
        for row in view.actions.listed([action.underlying])
        if row.id != action.id and abs(row.ex_date - action.ex_date) <= _FURTHEST_APART
    ]
    if not nearby:
        return []
    calendar = view.calendar()
    return [other for other in nearby if are_twins(action, other.action, calendar)]
