"""The events that a replay read, folded into a ledger of their own to find the day's findings."""

from collections.abc import Sequence, Set
from datetime import date

from ....adapters.store.log import Log
from ....adapters.store.mapper import MAPPER
from ....domain.actions.lifecycle import ActionEvent
from ....domain.aggregate import Event
from ....domain.controls.finding import Finding
from ....domain.positions.movements import ADJUSTMENTS, Correction, Movement
from ....domain.valuation.expiry import ExpiryDeclared
from ....projections.projector import Projector
from ....sql import PAGE
from ...controls.check_day import check_day
from ...view.by_log.calendar import calendar_of
from ...view.ledger_view import LedgerView
from ...view.position_source import PositionSource
from .in_memory_positions import InMemoryPositions

_OF_ACTIONS = (*ADJUSTMENTS, Correction)  # Any correction may undo an adjustment.


class ScratchLedger:
    def __init__(self, empty: Log) -> None:
        self._log, self._projector = empty, Projector(empty.session)
        self._commit, self._waiting = 0, list[Event]()
        self._declared: list[tuple[int, Event]] = []

    def take(self, commit: int, event: Event) -> None:
        if isinstance(event, ExpiryDeclared):  # Not every earlier one is read. The latest holds.
            self._declared = [(commit, event)]
        else:
            self._add(commit, event)

    def _add(self, commit: int, event: Event) -> None:
        if commit != self._commit or len(self._waiting) == PAGE:
            self._fold()
        self._commit = commit
        self._waiting.append(event)
        if isinstance(event, (ActionEvent, ExpiryDeclared)):  # Their read tables only point here.
            self._log.recorder.insert_events([MAPPER.to_stored_event(event)])

    def findings(self, day: date, known: int, shares: Set[str]) -> list[Finding]:
        while self._declared:
            self._add(*self._declared.pop())
        self._fold()
        self._projector.finish()
        return self._judged(day, known, shares, None)

    def findings_apart(
        self, day: date, known: int, shares: Set[str], movements: Sequence[tuple[int, Movement]]
    ) -> list[Finding]:
        """Afterwards, for other shares. Sizes and closed series follow from their adjustments."""
        self._log.session.script(["SAVEPOINT part"])
        self._projector = Projector(self._log.session)  # Its totals are never written.
        for commit, event in movements:
            if isinstance(event, _OF_ACTIONS):
                self._add(commit, event)
        self._fold()
        found = self._judged(day, known, shares, InMemoryPositions(event for _, event in movements))
        self._log.session.script(["ROLLBACK TO part", "RELEASE part"])
        return found

    def _judged(
        self, day: date, known: int, shares: Set[str], positions: PositionSource | None
    ) -> list[Finding]:
        log, calendar = self._log, calendar_of(self._log, known)
        return check_day(
            LedgerView(log, known),
            calendar,
            day,
            only=shares,
            positions=positions,
            and_the_book=True,
        )

    def _fold(self) -> None:
        self._projector.take(self._waiting, self._commit)
        self._waiting.clear()
