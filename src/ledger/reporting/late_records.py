"""The records, other than movements, that were first made for a day that was already closed.

Such a record amends nothing, so it has no old version. It still changes a closed day: a fee that is
entered on Wednesday for a Monday that is closed is one. A record that was taken back and is then
made again counts as first made. Movements are not here, because the journal lists them.

A date counts as closed if it is on or before the last day that was closed when the commit began.
"""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from ...adapters.store import log_search
from ...adapters.store.mapper import MAPPER
from ...domain.actions.lifecycle import Announced, Applied
from ...domain.aggregate import Event
from ...domain.calendar import ONE_DAY
from ...domain.controls.acknowledgements import FindingAcknowledged
from ...domain.controls.position_statements import StatementRecorded
from ...domain.facts.advice_events import AdviceRecorded
from ...domain.facts.allocations import GivenAllocation
from ...domain.facts.memberships import Membership, MembershipRecorded
from ...domain.facts.prices import PriceRecorded
from ...domain.valuation.expiry import ExpiryDeclared
from ...projections.position_scope import Scope
from ..view.ledger_view import LedgerView
from .record_summaries import RecordSummary, summarise_event

# A closure or an opening is not among these, because one is refused for a closed day.
_RECORDING_EVENTS = (
    PriceRecorded,
    MembershipRecorded,
    AdviceRecorded,
    Announced,
    Applied,
    ExpiryDeclared,
    FindingAcknowledged,
    StatementRecorded,
)


class LateRecord(NamedTuple):
    commit: int
    record: RecordSummary


def late_records(view: LedgerView, after_commit: int = 0) -> Iterator[LateRecord]:
    """Yield the late records of the commits after one, up to the view's, oldest first."""
    for commits, last_closed in view.closes.over_time().spans(view.commit_number):
        first_commit = max(commits[0], after_commit + 1)
        if first_commit not in commits:  # They all come before the commits that were asked for.
            continue
        for commit, event in _recording_events(view, first_commit, commits[-1], last_closed):
            record = _record_for_closed_day(view.at(commit), event, last_closed)
            if record and _is_first_recording(view, event):
                yield LateRecord(commit, record)


def _recording_events(
    view: LedgerView, first_commit: int, last_commit: int, last_closed: date
) -> Iterator[tuple[int, Event]]:
    """Yield the events of these commits that may be late, each with its commit."""
    log = view.log
    topics = [event_class.TOPIC for event_class in _RECORDING_EVENTS]
    after = log.last_id(first_commit - 1)
    through = log.last_id(last_commit)
    rows = log_search.with_topics(log.session, topics, after, through, prices_up_to=last_closed)
    for commit, row in log_search.with_commits(log.session, rows):
        yield commit, MAPPER.to_domain_event(row)


def _record_for_closed_day(
    view: LedgerView, event: Event, last_closed: date
) -> RecordSummary | None:
    """Return what an event records, or None if that is not for a closed day.

    `view` is at the event's own commit.
    """
    record = summarise_event(event)
    match event:
        case MembershipRecorded(membership=Membership(account=account, start=None)):
            # It holds since always. For an account that is new, that changes no closed day.
            return record if _had_business(view, account, last_closed) else None
        case AdviceRecorded(advice=GivenAllocation(action=action_id)):
            action = view.actions.find(action_id)
            record = record._replace(day=action.ex_date if action else None)
        case ExpiryDeclared() if event.through > last_closed:
            return record if _expires_a_closed_day(view, event, last_closed) else None
    return record if record.day and record.day <= last_closed else None


def _had_business(view: LedgerView, account: str, last_closed: date) -> bool:
    """Tell whether an account has a movement or a cash entry that is dated up to a day."""
    return bool(
        view.movements.between(Scope([account]), last=last_closed)
        or view.facts.cash(date.min, last_closed, [account])
    )


def _expires_a_closed_day(view: LedgerView, event: ExpiryDeclared, last_closed: date) -> bool:
    """Tell whether an expiry up to an open day also takes in contracts of a closed day."""
    expired_before = view.at(view.commit_number - 1).expired_through()
    if expired_before >= last_closed:
        return False
    overdue = view.positions.contracts_expiring(expired_before + ONE_DAY, last_closed)
    return bool(overdue) and view.positions.any_ever(Scope(contracts=overdue))


def _is_first_recording(view: LedgerView, event: Event) -> bool:
    """Tell whether an event makes a record, and does not amend or withdraw a current one."""
    if _takes_back(event):
        return False
    if event.version == 1 or isinstance(event, Applied):
        return True
    previous = view.log.event(Event, event.originator_id, event.version - 1)
    return carries_expiry_forward(previous, event) or _takes_back(previous)


def _takes_back(event: Event) -> bool:
    """Tell whether an event leaves its record with no current version."""
    return summarise_event(event).text is None


def carries_expiry_forward(previous: Event, event: Event) -> bool:
    """Tell whether an event expires a later day, which adds to the record and amends nothing."""
    return (
        isinstance(previous, ExpiryDeclared)
        and isinstance(event, ExpiryDeclared)
        and event.through >= previous.through
    )
