"""Choosing which distant actions a replay needs, once it has read its movements and prices.

`action_index` says which actions are distant from a day. An earlier one is needed only if some
contract in scope was already held or priced by its Ex-date, for it may have changed that contract's
size or closed its series.
"""

from collections.abc import Iterator
from datetime import date

from ....domain.aggregate import Event
from ....domain.contracts import parse
from ....domain.facts.prices import PriceEvent
from ....domain.positions.movements import Movement
from .action_index import IndexedAction
from .checked_commits import CheckedCommits, CommittedEvent
from .reading_plan import ReadingPlan


class DistantActions:
    """Give it each event that is read with `note`, and then ask for `events_now_needed`."""

    def __init__(self, commits: CheckedCommits, plan: ReadingPlan) -> None:
        self._commits = commits
        self._scope = plan.scope
        self._unread = set(plan.distant_actions)
        self._first_days: dict[str, date] = {}  # By contract, since `events_now_needed` was called.

    def note(self, event: Event) -> None:
        """Keep the earliest day on which each contract moved or was priced."""
        if isinstance(event, Movement):
            self._note_day(event.leg.contract, event.leg.date)
        elif isinstance(event, PriceEvent):
            self._note_day(event.settlement.contract, event.settlement.date)

    def events_now_needed(self) -> Iterator[CommittedEvent]:
        """Yield, in log order, the events of the actions that the noted events call for.

        Each is checked against its commit's hash, and none is yielded twice.
        """
        first_days: dict[str, date] = {}  # By underlying.
        for code, day in self._first_days.items():
            contract = parse(code)
            if self._scope.includes(contract):
                earliest_so_far = first_days.get(contract.underlying, day)
                first_days[contract.underlying] = min(day, earliest_so_far)
        self._first_days.clear()

        needed = {action for action in self._unread if self._is_needed(action, first_days)}
        self._unread -= needed
        rows = sorted((row for action in needed for row in action.rows), key=lambda row: row.id)
        return map(self._commits.committed, rows)

    def _is_needed(self, action: IndexedAction, first_days: dict[str, date]) -> bool:
        first_day = first_days.get(action.underlying, date.max)
        return first_day <= action.ex_date <= self._scope.day

    def _note_day(self, code: str, day: date) -> None:
        if day < self._first_days.get(code, date.max):
            self._first_days[code] = day
