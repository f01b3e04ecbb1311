"""Every record that was changed or taken back, with what it said before and after.

The changes are found in the log itself: each is an event that is not the first in its stream. On
request, the list also has the records that were first made for a closed day. See `late_records`.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ...adapters.store import log_search
from ...adapters.store.mapper import MAPPER
from ...domain.aggregate import Event
from ...domain.closing import CloseUndone
from ...domain.errors import LedgerWarning, abbreviate_list
from ...domain.positions.entries import KIND_OF
from ...domain.positions.movements import Amended, Cancelled, Retracted
from ...results import Amendment, PreviewedChange, Rows
from ..commit.unit_of_work import UnitOfWork
from ..view.ledger_view import LedgerView
from ..view.no_match import unknown_name, warn_of_no_match
from ..view.period import Period
from ..view.query_context import QueryContext
from .known_ids import kinds_with_id
from .late_records import carries_expiry_forward, late_records
from .record_filter import RecordFilter
from .record_summaries import REVISING_EVENTS, RecordSummary, summarise_event, summarise_leg

_ENTRY_CORRECTIONS = (Amended, Cancelled, Retracted)


class _Revision(NamedTuple):
    """One commit's change to one record. A trade or a transfer has a summary for each side."""

    commit: int
    old: list[RecordSummary]  # Empty for a record that was first made late.
    new: list[RecordSummary]

    @property
    def record(self) -> RecordSummary:
        """The summary that gives the row its kind, id and date."""
        return (self.old or self.new)[0]


def amendments(
    query: QueryContext, period: Period, id: str | None, *, late: bool
) -> Rows[Amendment]:
    """Return the changes to records that match, before or after the change, oldest first.

    `late` adds the records that were first made for a day that was already closed.
    """
    view = query.view
    revisions = [*_revisions_of_entries(view), *_revisions_of_other_records(view, 0)]
    if late:
        revisions += [_Revision(commit, [], [record]) for commit, record in late_records(view)]

    wanted = RecordFilter(query, period, id)
    rows = [
        _amendment(view, revision)
        for revision in revisions
        if any(wanted.admits(record, revision.commit) for record in revision.old + revision.new)
    ]
    rows.sort(key=lambda row: (row.commit, row.kind, row.id))

    warnings = []
    if not rows:
        warnings = warn_of_no_match(view, query.names, "record")
        if id is not None and not _is_known_id(view, id, revisions):
            warnings.append(unknown_name("record", "id", id))
    return Rows(rows, None, view.commit_number, warnings)


def changes_in_the_making(unit_of_work: UnitOfWork) -> tuple[PreviewedChange, ...]:
    """Return the changes to records that a commit makes, before it is sealed."""
    view = unit_of_work.view

    def its_events(event_classes: Sequence[type[Event]]) -> list[tuple[int, Event]]:
        topics = [event_class.TOPIC for event_class in event_classes]
        rows = log_search.later_versions(view.log.session, topics, *unit_of_work.flushed_ids)
        return [(view.commit_number, MAPPER.to_domain_event(row)) for row in rows]

    revisions = [
        *_revisions_by_corrections(view, its_events(_ENTRY_CORRECTIONS)),
        *_revisions_by_events(view, its_events(REVISING_EVENTS)),
    ]
    return tuple(
        PreviewedChange(
            date=revision.record.day,
            kind=revision.record.kind,
            id=revision.record.id,
            old=_joined_text(revision.old),
            new=_joined_text(revision.new) or None,
        )
        for revision in revisions
        if revision.commit == view.commit_number
    )


def _is_known_id(view: LedgerView, id: str, revisions: list[_Revision]) -> bool:
    is_listed = any(revision.record.id == id for revision in revisions)
    return is_listed or bool(kinds_with_id(view, id))


def warn_of_amended_facts(view: LedgerView, after_commit: int) -> Iterator[LedgerWarning]:
    """Warn that the commits after one changed records which an answer about movements omits."""
    kinds = {revision.record.kind for revision in _revisions_of_other_records(view, after_commit)}
    kinds.discard("action")  # An action's effects are movements.
    if kinds:
        yield LedgerWarning(
            f"other facts were changed in these commits: {abbreviate_list(sorted(kinds))}. "
            "Run amendments.",
            "facts_amended",
        )


def warn_of_late_facts(view: LedgerView, after_commit: int) -> Iterator[LedgerWarning]:
    """Warn that the commits after one made records for closed days which are not movements."""
    kinds = {late.record.kind for late in late_records(view, after_commit)}
    if kinds:
        yield LedgerWarning(
            f"other facts were recorded for days that were already closed: "
            f"{abbreviate_list(sorted(kinds))}. Run amendments --late.",
            "facts_amended",
        )


def _amendment(view: LedgerView, revision: _Revision) -> Amendment:
    seal = view.log.seal(revision.commit)
    record = revision.record
    return Amendment(
        date=record.day,
        kind=record.kind,
        id=record.id,
        old=_joined_text(revision.old) or None,
        new=_joined_text(revision.new) or None,
        commit=revision.commit,
        time=seal.time,
        actor=seal.actor,
        reason=seal.reason,
        approver=seal.approver,
    )


def _joined_text(summaries: list[RecordSummary]) -> str:
    return "; ".join(summary.text for summary in summaries if summary.text)


# Finding the revisions


def _revisions_of_entries(view: LedgerView) -> Iterator[_Revision]:
    """Yield the changes to trades, transfers, exercises and balances.

    A commit changes an entry by ending some of its movements, and may record others instead.
    """
    return _revisions_by_corrections(view, _events_after_first_version(view, _ENTRY_CORRECTIONS, 0))


def _revisions_by_corrections(
    view: LedgerView, corrections: Iterable[tuple[int, Event]]
) -> Iterator[_Revision]:
    """Yield every change to the entries that some corrections are about, whichever commit's."""
    corrected_ids = {
        event.reference for _, event in corrections if isinstance(event, _ENTRY_CORRECTIONS)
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
    events = _events_after_first_version(view, REVISING_EVENTS, after_commit)
    return _revisions_by_events(view, events)


def _revisions_by_events(
    view: LedgerView, events: Iterable[tuple[int, Event]]
) -> Iterator[_Revision]:
    for commit, event in events:
        previous = view.log.event(Event, event.originator_id, event.version - 1)
        if carries_expiry_forward(previous, event):
            continue
        new = summarise_event(event)
        if isinstance(event, CloseUndone):  # All closes share a stream: `previous` may be any.
            old = new._replace(text="closed")
        else:
            old = summarise_event(previous)
        # With no old text, the record had been taken back. To record it again amends nothing.
        if old.text and old.text != new.text:
            yield _Revision(commit, [old], [new])


def _events_after_first_version(
    view: LedgerView, event_classes: Sequence[type[Event]], after_commit: int
) -> Iterator[tuple[int, Event]]:
    """Yield the events of these classes that do not begin a stream, each with its commit."""
    log = view.log
    topics = [event_class.TOPIC for event_class in event_classes]
    rows = log_search.later_versions(
        log.session, topics, log.last_id(after_commit), log.last_id(view.commit_number)
    )
    for commit, row in log_search.with_commits(log.session, rows):
        yield commit, MAPPER.to_domain_event(row)
