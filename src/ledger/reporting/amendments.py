"""Every record that was changed or taken back, with what it said before and after.

The changes are found in the log itself: each is an event that is not the first in its stream.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...adapters.store import log_search
from ...adapters.store.mapper import MAPPER
from ...domain.aggregate import Event
from ...domain.closing import CloseUndone
from ...domain.contracts import parse
from ...domain.errors import LedgerWarning, abbreviate_list
from ...domain.positions.entries import KIND_OF
from ...domain.positions.movements import Amended, Cancelled, Retracted
from ...domain.valuation.expiry import ExpiryDeclared
from ...projections.position_scope import Scope
from ...results import Amendment, Rows
from ..view.ledger_view import LedgerView
from ..view.period import Period
from ..view.query_context import Filters, QueryContext
from .record_summaries import REVISING_EVENTS, RecordSummary, summarise_event, summarise_leg

_ENTRY_CORRECTIONS = (Amended, Cancelled, Retracted)


class _Revision(NamedTuple):
    """One commit's change to one record. A trade or a transfer has a summary for each side."""

    commit: int
    old: list[RecordSummary]
    new: list[RecordSummary]


def amendments(
    query: QueryContext, period: Period, id: str | None, filters: Filters
) -> Rows[Amendment]:
    """Return the changes to records that match, before or after the change, oldest first."""
    view = query.view
    names = {role: str(name) for role, name in filters.items() if name is not None}

    def is_wanted(record: RecordSummary) -> bool:
        if id not in (None, record.id) or not _is_in_period(record, period):
            return False
        return _is_membership_of(record, names) or _is_in_scope(record, query.scope)

    rows = [
        _amendment(view, revision)
        for revision in [*_revisions_of_entries(view), *_revisions_of_other_records(view, 0)]
        if any(map(is_wanted, revision.old + revision.new))
    ]
    rows.sort(key=lambda row: (row.commit, row.kind, row.id))
    return Rows(rows, None, view.commit_number)


def warn_of_amended_facts(view: LedgerView, after_commit: int) -> Iterator[LedgerWarning]:
    """Warn that the commits after one changed records which an answer about movements omits."""
    kinds = {revision.old[0].kind for revision in _revisions_of_other_records(view, after_commit)}
    kinds.discard("action")  # An action's effects are movements.
    if kinds:
        yield LedgerWarning(
            f"other facts were changed in these commits: {abbreviate_list(sorted(kinds))}. "
            "Run amendments.",
            "facts_amended",
        )


def _amendment(view: LedgerView, revision: _Revision) -> Amendment:
    seal = view.log.seal(revision.commit)
    record = revision.old[0]
    return Amendment(
        date=record.day,
        kind=record.kind,
        id=record.id,
        old=_joined_text(revision.old),
        new=_joined_text(revision.new) or None,
        commit=revision.commit,
        time=seal.time,
        actor=seal.actor,
        reason=seal.reason,
        approver=seal.approver,
    )


def _joined_text(summaries: list[RecordSummary]) -> str:
    return "; ".join(summary.text for summary in summaries if summary.text)


# Which records a query is about


def _is_in_period(record: RecordSummary, period: Period) -> bool:
    if record.day is not None:
        return record.day in period
    # A membership with no start holds on every day. Other undated records belong to no day.
    return record.membership is not None or period.is_all_time


def _is_membership_of(record: RecordSummary, names: dict[str, str]) -> bool:
    """Tell whether a membership has all the names that the filters give.

    So a member is shown the change that took an account away from it, though the account is no
    longer in its scope.
    """
    if record.membership is None or not names:
        return False
    return all(getattr(record.membership, role, None) == name for role, name in names.items())


def _is_in_scope(record: RecordSummary, scope: Scope) -> bool:
    underlying = parse(record.contract).underlying if record.contract else record.underlying
    return (
        (scope.accounts is None or record.account in scope.accounts)
        and (scope.contracts is None or record.contract in scope.contracts)
        and (scope.underlyings is None or underlying in scope.underlyings)
    )


# Finding the revisions


def _revisions_of_entries(view: LedgerView) -> Iterator[_Revision]:
    """Yield the changes to trades, transfers, exercises and balances.

    A commit changes an entry by ending some of its movements, and may record others instead.
    """
    corrected_ids = {
        event.reference
        for _, event in _events_after_first_version(view, _ENTRY_CORRECTIONS, 0)
        if isinstance(event, _ENTRY_CORRECTIONS)
    }
    movements = view.movements.with_references(corrected_ids)
    movements.sort(key=lambda movement: movement.leg.account)

    # Both are keyed by a commit, and the entry's kind and id. `movement.ended` is the commit that
    # corrected a movement. For a current one it is a number later than any commit.
    ended: dict[tuple[int, str, str], list[RecordSummary]] = defaultdict(list)
    recorded: dict[tuple[int, str, str], list[RecordSummary]] = defaultdict(list)
    for movement in movements:
        if movement.leg.cause not in KIND_OF:
            continue
        side = summarise_leg(movement.leg)
        ended[movement.ended, side.kind, side.id].append(side)
        if movement.ended > movement.commit:  # It outlasted the commit that recorded it.
            recorded[movement.commit, side.kind, side.id].append(side)

    for (commit, kind, id), old_sides in ended.items():
        if commit <= view.commit_number:
            yield _Revision(commit, old_sides, recorded[commit, kind, id])


def _revisions_of_other_records(view: LedgerView, after_commit: int) -> Iterator[_Revision]:
    """Yield the changes to prices, actions and other records that are not movements.

    Each event after `after_commit` is compared with the one before it in its stream. With 0, the
    whole log is covered.
    """
    for commit, event in _events_after_first_version(view, REVISING_EVENTS, after_commit):
        previous = view.log.event(Event, event.originator_id, event.version - 1)
        if _carries_expiry_forward(previous, event):
            continue
        new = summarise_event(event)
        if isinstance(event, CloseUndone):  # All closes share a stream: `previous` may be any.
            old = new._replace(text="closed")
        else:
            old = summarise_event(previous)
        # With no old text, the record had been taken back. To record it again amends nothing.
        if old.text and old.text != new.text:
            yield _Revision(commit, [old], [new])


def _carries_expiry_forward(previous: Event, event: Event) -> bool:
    """Expiring a later day is the ordinary course, and changes no record."""
    return (
        isinstance(previous, ExpiryDeclared)
        and isinstance(event, ExpiryDeclared)
        and event.through >= previous.through
    )


def _events_after_first_version(
    view: LedgerView, event_classes: Sequence[type[Event]], after_commit: int
) -> Iterator[tuple[int, Event]]:
    """Yield the events of these classes that do not begin a stream, each with its commit."""
    log = view.log
    topics = [event_class.TOPIC for event_class in event_classes]
    rows = log_search.later_versions(
        log.session, topics, log.last_id(after_commit), log.last_id(view.commit_number)
    )
    commit = 0
    last_id_of_commit = 0
    for row in rows:
        if row.id > last_id_of_commit:
            commit, last_id_of_commit = log_search.commit_holding(log.session, row.id)
        yield commit, MAPPER.to_domain_event(row)
