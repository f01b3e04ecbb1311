"""The log as a day's audit trail reads it, with who made each commit, when and why."""

import json
from collections.abc import Iterator
from datetime import date
from functools import cached_property
from typing import Any

from .....adapters.store import log_search
from .....adapters.store.mapper import MAPPER
from .....domain.aggregate import Event
from .....domain.errors import DamageError
from .....domain.governance.approvals import PROPOSALS, ProposalEnded, approvers_own_reason
from .. import stored_lines
from ..checked_commits import CheckedCommits
from ..close_history import CloseHistory
from ..expiry_history import ExpiryHistory
from .early_records import commits_that_may_be_dated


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
            self.commits.check_commit_holding(previous.row_id)
        first = previous.row_id + 1 if previous else 1
        return range(first, own.row_id if own else self.commits.last_id + 1)

    @cached_property
    def proposals_by_approval(self) -> dict[int, int]:
        """Map the number of each commit that approved a proposal to that proposal's number."""
        rows = log_search.rows_with_topic(
            self.commits.log.session, PROPOSALS, ProposalEnded.TOPIC, self.commits.last_id
        )
        # An old ledger has many of these rows, and they are too simple to need decoding.
        endings = (json.loads(row.state) for row in rows)
        try:
            return {
                ending["commit"]: ending["proposal"] for ending in endings if ending["approved"]
            }
        except (ValueError, LookupError, TypeError):
            raise DamageError("the decision on a proposal cannot be read.") from None

    def may_have_a_record_of_the_day(self, commit_number: int) -> bool:
        """Tell whether a commit is worth reading for the day's records. This does not check it."""
        is_old = commit_number < self._first_recent_commit
        if is_old and commit_number not in self._old_commits_that_may_be_dated:
            return False
        return self.commits.mentions_the_day(commit_number)

    @cached_property
    def _first_recent_commit(self) -> int:
        """The commit from which every one is searched for the day's date. Those before are "old".

        It is the first after the last expiry before the day. If the day was closed before that, it
        is the commit of that close.
        """
        log = self.commits.log
        after_the_expiry = ExpiryHistory(log, self.commits.last_id).first_recent_id(self.day)
        close_ids = (close.row_id for close in self.closes.all_of_the_day)
        first_id = min(after_the_expiry, self.commits.last_id, *close_ids)
        commit_number, _ = log_search.commit_holding(log.session, first_id)
        return commit_number

    @cached_property
    def _old_commits_that_may_be_dated(self) -> set[int]:
        log = self.commits.log
        first_recent_id = log.last_id(self._first_recent_commit - 1) + 1
        return commits_that_may_be_dated(log, self.dates, first_recent_id)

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
