"""The log as a day's audit trail reads it, with who made each commit, when and why."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property
from typing import Any

from .....adapters.store import log_search
from .....adapters.store.mapper import MAPPER
from .....domain.aggregate import Event
from .....domain.governance.approvals import PROPOSALS, ProposalEnded, approvers_own_reason
from .. import stored_lines
from ..checked_commits import CheckedCommits
from ..close_history import CloseHistory


class DayLog:
    """One day's view of the log.

    Attributes:
        dates: The dates that count as the day, such as a Monday and its weekend.
        close_commit: The number of the commit that closed the day, or None if it is open.
    """

    def __init__(self, commits: CheckedCommits, closes: CloseHistory) -> None:
        self.commits = commits
        self.closes = closes
        self.day = closes.day
        self.dates: set[date] = set(closes.dates_covered)
        self.close_commit = commits.commit_holding(closes.own.row_id) if closes.own else None
        self._authorships: dict[int, dict[str, Any]] = {}

    @cached_property
    def ids_since_previous_close(self) -> range:
        """The ids of the rows after the previous close, up to the day's own if it has one."""
        previous = self.closes.previous
        own = self.closes.own
        if previous:
            self.commits.commit_holding(previous.row_id)  # The answer depends on it, so check it.
        first = previous.row_id + 1 if previous else 1
        return range(first, own.row_id if own else self.commits.last_id + 1)

    @cached_property
    def proposals_by_approval(self) -> dict[int, int]:
        """Map the number of each commit that approved a proposal to that proposal's number."""
        rows = log_search.rows_with_topic(
            self.commits.log.session, PROPOSALS, ProposalEnded.TOPIC, self.commits.last_id
        )
        return {
            event.commit: event.proposal
            for event in map(MAPPER.to_domain_event, rows)
            if isinstance(event, ProposalEnded) and event.approved
        }

    def authorship(self, commit_number: int) -> dict[str, Any]:
        """Return the fields of `Authorship` for a commit, to build a row of the trail with."""
        if commit_number not in self._authorships:
            self._authorships[commit_number] = self._read_authorship(commit_number)
        return self._authorships[commit_number]

    def _read_authorship(self, commit_number: int) -> dict[str, Any]:
        seal = self.commits.seal(commit_number)
        reason = seal.reason
        approver_reason = None
        if seal.approver and (proposal := self.proposals_by_approval.get(commit_number)):
            reason = self.commits.seal(proposal).reason
            approver_reason = approvers_own_reason(seal.reason, reason)
        return {
            "commit": commit_number,
            "time": seal.time,
            "command": seal.command,
            "actor": seal.actor,
            "reason": reason,
            "approver": seal.approver,
            "approver_reason": approver_reason,
        }

    def events_mentioning_the_day(self, commit_number: int) -> Iterator[Event]:
        """Yield the events of a commit that have one of the day's dates in any field."""
        for text in self.commits.text_of(commit_number):
            for line in stored_lines.lines_with_any(self.commits.date_markers, text):
                yield MAPPER.to_domain_event(stored_lines.stored_event(line))
