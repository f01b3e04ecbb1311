"""Running a day's controls on the events that a replay has read.

The controls ask their questions of read tables, and a replay must not trust the ledger's own. So
the events are folded into the read tables of an empty ledger in memory, and the controls run there.
"""

from collections.abc import Collection, Mapping, Sequence, Set
from dataclasses import replace
from datetime import date
from decimal import Decimal

from ....adapters.store.log import Log
from ....adapters.store.mapper import MAPPER
from ....domain.actions.lifecycle import ActionEvent
from ....domain.aggregate import Event
from ....domain.controls.acknowledgements import finding_stream
from ....domain.controls.business_day import BusinessDay
from ....domain.controls.completeness_rules import trades_without_settlement_price
from ....domain.controls.finding import Finding
from ....domain.positions.movements import ADJUSTMENTS, Correction, Movement
from ....domain.valuation.expiry import ExpiryDeclared
from ....projections.projector import Projector
from ....results import DueLine
from ....sql import PAGE
from ...controls.check_day import check_day
from ...controls.open_findings import without_acknowledged
from ...controls.twin_actions import check_applied_twins
from ...view.ledger_view import LedgerView
from ...view.position_source import PositionSource
from ...view.valuation import marks_of
from .checked_commits import CheckedCommits
from .distribution_lines import lines_of_underlyings
from .in_memory_positions import InMemoryPositions
from .record_advisories import record_advisories

_MAY_BE_OF_AN_ACTION = (*ADJUSTMENTS, Correction)  # Any correction may take back an adjustment.


class ScratchLedger:
    """Give it every event with `add`, then call `check_linked`, and then `check_batch` for each.

    Attributes:
        unjudged_expiring_trades: The findings so far that an expiring option's trades cannot be
            judged, since its future has no price. A price of any later future on the underlying
            would have served, so they are true only if all of those prices were read.
    """

    def __init__(self, empty_log: Log, day: date, commit_number: int) -> None:
        self._log = empty_log
        self._view = LedgerView(empty_log, commit_number)
        self._day = day
        self._projector = Projector(empty_log.session)
        self._unfolded: list[Event] = []
        self._commit_of_unfolded = 0
        self._latest_declaration: tuple[int, ExpiryDeclared] | None = None
        self.unjudged_expiring_trades: set[Finding] = set()

    def add(self, commit_number: int, event: Event) -> None:
        if isinstance(event, ExpiryDeclared):
            # Only the latest is folded. Folding one marks the row of the one before it as ended,
            # and a replay does not read them all, so an old one could be left looking current.
            self._latest_declaration = commit_number, event
        else:
            self._queue(commit_number, event)

    def check_linked(self, underlyings: Set[str]) -> list[Finding]:
        """Return the findings about the linked underlyings, whose movements all came to `add`."""
        if self._latest_declaration:
            self._queue(*self._latest_declaration)
        self._fold()
        self._projector.finish()
        return self._check(underlyings, positions=None)

    def check_records(self, commits: CheckedCommits) -> list[Finding]:
        """Return the advisories about cash, memberships and actions, after `check_linked`."""
        return record_advisories(commits, self._view, self._day)

    def check_twins(self, last_closed: date | None) -> list[Finding]:
        """Return the findings about actions that seem to be applied twice, after `check_linked`.

        The scratch ledger has no closes, so it is told how far days are closed.
        """
        return list(check_applied_twins(self._view, self._view.calendar(), last_closed))

    def values_on(self, day: date, contracts: Collection[str]) -> dict[str, Decimal]:
        """Return what one of each contract was worth, where that is known, after `check_linked`."""
        marks = marks_of(self._view, contracts, previous=day, day=day)
        values = {code: marks[code].value(1) for code in contracts}
        return {code: value for code, value in values.items() if value is not None}

    def distributions(self, first_expiries: Mapping[str, date]) -> list[DueLine]:
        """Return what the day's distributions pay on some underlyings, after `check_linked`."""
        return lines_of_underlyings(self._view, first_expiries, self._day)

    def check_batch(
        self, underlyings: Set[str], movements: Sequence[tuple[int, Movement]]
    ) -> list[Finding]:
        """Return the findings about a batch of other underlyings, and then forget the batch.

        Its positions stay in memory. Only its adjustments are folded, because the controls follow
        those in the read tables to find contract sizes and closed series.
        """
        self._fold()  # What was added since the last check must outlast this batch.
        session = self._log.session
        session.script(["SAVEPOINT batch"])
        self._projector = Projector(session)  # It is never finished, so it writes no positions.
        for commit_number, movement in movements:
            if isinstance(movement, _MAY_BE_OF_AN_ACTION):
                self._queue(commit_number, movement)
        self._fold()
        positions = InMemoryPositions(movement for _, movement in movements)
        findings = self._check(underlyings, positions)
        session.script(["ROLLBACK TO batch", "RELEASE batch"])
        return findings

    def unacknowledged(self, findings: list[Finding], commits: CheckedCommits) -> list[Finding]:
        """Return each open finding or advisory once. Every batch repeats some."""
        for row in commits.rows_of({finding_stream(finding.id) for finding in findings}):
            self._queue(*commits.committed(row))
        self._fold()
        return without_acknowledged(
            self._view, self._view.calendar(), findings, advisories_too=True
        )

    def _check(self, underlyings: Set[str], positions: PositionSource | None) -> list[Finding]:
        """Check the day's events in some underlyings, and also what is held at its close."""
        return check_day(
            self._view,
            self._view.calendar(),
            self._day,
            only=underlyings,
            positions=positions,
            and_the_book=True,
            on_batch=self._note_unjudged_expiring_trades,
        )

    def _note_unjudged_expiring_trades(self, batch: BusinessDay) -> None:
        expiring_options = {
            code: contract_day
            for code, contract_day in batch.contracts.items()
            if contract_day.contract.strike and contract_day.is_expiring
        }
        findings = trades_without_settlement_price(replace(batch, contracts=expiring_options))
        self.unjudged_expiring_trades.update(findings)

    def _queue(self, commit_number: int, event: Event) -> None:
        """Collect events to fold in bulk. Each fold takes those of one commit."""
        if commit_number != self._commit_of_unfolded or len(self._unfolded) == PAGE:
            self._fold()
        self._commit_of_unfolded = commit_number
        self._unfolded.append(event)
        if isinstance(event, (ActionEvent, ExpiryDeclared)):  # Their read tables point to the log.
            self._log.recorder.insert_events([MAPPER.to_stored_event(event)])

    def _fold(self) -> None:
        self._projector.take(self._unfolded, self._commit_of_unfolded)
        self._unfolded.clear()
