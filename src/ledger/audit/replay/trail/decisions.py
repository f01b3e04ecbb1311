"""The decisions by which a person overrode a control or replaced a computed figure.

A decision that was later taken back is still listed, with the commit that took it back.
"""

from collections.abc import Collection, Iterable, Iterator
from datetime import date
from decimal import Decimal

from eventsourcing.persistence import Notification

from .....adapters.store.mapper import MAPPER
from .....domain.actions.lifecycle import Applied
from .....domain.arithmetic import larger_side
from .....domain.closing import DayClosed
from .....domain.controls.acknowledgements import FindingAcknowledged
from .....domain.controls.finding import Finding, date_in
from .....domain.facts.advice_events import AdviceRecorded
from .....domain.facts.allocations import GivenAllocation, allocation_id_prefix
from .....presentation import decision_wording
from .....results import Decision
from ..stakes import Stakes
from ..stored_lines import text_field
from .day_log import DayLog


def insisted_closes(day_log: DayLog) -> Iterator[Decision]:
    """Yield a decision for each finding that `close-day --insist` overrode.

    A close that insisted though no finding stood in its way gives one decision, with no finding.
    """
    commits = day_log.commits
    for close in day_log.closes.all_of_the_day:
        authorship = day_log.authorship(commits.commit_holding(close.row_id))
        undone_by = close.undone_in_row and commits.commit_holding(close.undone_in_row)
        for finding in close.event.overridden:
            yield Decision(
                **authorship,
                kind="close_insisted",
                subject=finding.id or str(day_log.day),  # Storage format 2 gave findings no id.
                description=decision_wording.finding_as_history(finding),
                amount=finding.amount,
                finding=finding,
                undone_by=undone_by,
            )
        if not close.event.overridden and authorship["command"].endswith(" --insist"):
            yield Decision(
                **authorship,
                kind="close_insisted",
                subject=str(day_log.day),
                description=decision_wording.insisted_with_no_finding(
                    is_first_close=day_log.closes.previous is None
                ),
                amount=money_in(close.event),
                undone_by=undone_by,
            )


def money_in(close: DayClosed) -> Decimal:
    """Return the larger of what a close makes due to accounts, and what it makes due from them."""
    return larger_side(due.due for due in close.dues)


def insisted_applies(day_log: DayLog, stakes: Stakes) -> Iterator[Decision]:
    """Yield each `apply --insist` of an action whose Ex-date, at the time, was the day."""
    for row, next_row in _with_next_in_stream(day_log.commits.rows("action:")):
        if row.topic != Applied.TOPIC or not day_log.commits.has_the_days_date(row.state):
            continue
        event = MAPPER.to_domain_event(row)
        if isinstance(event, Applied) and event.insisted and event.action.ex_date in day_log.dates:
            stake = stakes.of_action(event.action.id)
            yield Decision(
                **day_log.authorship(day_log.commits.commit_holding(row.id)),
                kind="apply_insisted",
                subject=event.action.id,
                description=decision_wording.insisted_apply(event.action, event.inputs),
                amount=stake.amount,
                contracts=stake.contracts,
                undone_by=_commit_of(day_log, next_row),
            )


def acknowledgements(
    day_log: DayLog, action_ids: Collection[str], finding_ids: Collection[str]
) -> Iterator[Decision]:
    """Yield each acknowledgement of one of the day's findings, and any that its close relied on."""
    for row, next_row in _with_next_in_stream(day_log.commits.rows("finding:")):
        if not _may_be_listed(day_log, row, action_ids, finding_ids):
            continue
        event = MAPPER.to_domain_event(row)
        if not isinstance(event, FindingAcknowledged) or event.withdrawn:
            continue
        finding = event.finding
        is_about_the_day = (
            finding.id in finding_ids
            or finding.date in day_log.dates
            or finding.action in action_ids
        )
        if is_about_the_day or _cleared_the_way_for_the_close(day_log, finding, row.id):
            yield Decision(
                **day_log.authorship(day_log.commits.commit_holding(row.id)),
                kind="acknowledgement",
                subject=finding.id,
                description=decision_wording.finding_as_history(finding),
                amount=finding.amount,
                finding=finding,
                undone_by=_commit_of(day_log, next_row),
            )


def _may_be_listed(
    day_log: DayLog, row: Notification, action_ids: Collection[str], finding_ids: Collection[str]
) -> bool:
    """Tell, without decoding it, whether an acknowledgement can concern the day. Most cannot."""
    _, _, finding_id = str(row.originator_id).partition(":")
    if finding_id in finding_ids or text_field(row.state, "action") in action_ids:
        return True
    if day_log.commits.has_the_days_date(row.state):
        return True
    own_close = day_log.closes.own
    if own_close is None or row.id > own_close.row_id:
        return False
    is_of_a_later_day = (text_field(row.state, "date") or "") > day_log.day.isoformat()
    return is_of_a_later_day or row.id in day_log.ids_since_previous_close


def _cleared_the_way_for_the_close(day_log: DayLog, finding: Finding, row_id: int) -> bool:
    """Tell whether an acknowledgement may have let the day's close go ahead.

    A finding of an earlier day stays open until it is acknowledged, and can stop any later close.
    So its acknowledgement belongs to the close that comes next.

    A finding that lasts for days, such as `unbalanced`, has no date in its id. Its `date` is only
    the day that was checked when it was acknowledged. If the closes lag behind the imports, that
    is several days ahead, and any close up to it may have been the first to need it.
    """
    own_close = day_log.closes.own
    if own_close is None or row_id > own_close.row_id:
        return False
    is_the_next_close = row_id in day_log.ids_since_previous_close
    found_on = date_in(finding.id)
    if found_on is None:
        return is_the_next_close or day_log.day <= (finding.date or date.min)
    return is_the_next_close and found_on <= day_log.day


def given_allocations(
    day_log: DayLog, action_ids: Iterable[str], stakes: Stakes
) -> Iterator[Decision]:
    """Yield each version of each allocation that was given for the day's actions.

    Those that the command `freeze` recorded are among them.
    """
    for action_id in action_ids:
        rows = day_log.commits.rows(f"allocation:{allocation_id_prefix(action_id)}")
        for row, next_row in _with_next_in_stream(rows):
            commit_number, event = day_log.commits.committed(row)
            if not (
                isinstance(event, AdviceRecorded) and isinstance(event.advice, GivenAllocation)
            ):
                continue
            allocation = event.advice
            computed = stakes.computed_in_place_of(allocation)
            stake = stakes.of_allocation(allocation)
            yield Decision(
                **day_log.authorship(commit_number),
                kind="given_allocation",
                subject=action_id,
                description=decision_wording.given_allocation(allocation, computed),
                amount=stake.amount,
                contracts=stake.contracts,
                account=allocation.account,
                undone_by=_commit_of(day_log, next_row),
            )


def _with_next_in_stream(
    rows: list[Notification],
) -> Iterator[tuple[Notification, Notification | None]]:
    """Yield rows that are in log order, each with the next of its stream, which ends its effect."""
    by_stream_and_version = {(row.originator_id, row.originator_version): row for row in rows}
    for row in rows:
        yield row, by_stream_and_version.get((row.originator_id, row.originator_version + 1))


def _commit_of(day_log: DayLog, row: Notification | None) -> int | None:
    return day_log.commits.commit_holding(row.id) if row else None
