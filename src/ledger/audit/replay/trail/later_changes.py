"""What later commits changed about a closed day, the money that moved, and the close that paid it.

Every commit after the day's close is checked against its hash, and searched for the day's date. A
commit that changed the day's positions or money always has that date, because it records which
closed days it reached. Only a membership can change the day without naming it, so memberships are
looked at separately.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import date
from itertools import groupby

from .....adapters.store.mapper import MAPPER
from .....domain.closing import ClosedDaysCorrected, DayClosed, corrections_after
from .....domain.facts.memberships import Membership, MembershipEvent, MembershipRemoved
from .....domain.valuation.dues import MoneyMoved, party_of
from .....results import ChangedRecord, LaterChange
from ..membership_history import MembershipHistory
from .changed_records import read_commit
from .day_log import DayLog


def later_changes(day_log: DayLog) -> tuple[LaterChange, ...]:
    """Return what each commit since the day's close changed about it. An open day has none."""
    own_close = day_log.closes.own
    if own_close is None or day_log.close_commit is None:
        return ()
    records: dict[int, list[ChangedRecord]] = defaultdict(list)
    corrections: dict[int, ClosedDaysCorrected] = {}
    for commit_number in day_log.commits.mentioning_the_day(day_log.close_commit + 1):
        records[commit_number], correction = read_commit(day_log, own_close.event, commit_number)
        if correction:
            corrections[commit_number] = correction

    accounts = _accounts_with_money(own_close.event, corrections.values())
    for commit_number, record in _changed_memberships(day_log, own_close.row_id, accounts):
        records[commit_number].append(record)

    changes = (
        _later_change(day_log, number, records[number], corrections.get(number), day_log.dates)
        for number in sorted(records)
    )
    return tuple(change for change in changes if change.records or change.money_moved)


def corrections_paid(day_log: DayLog) -> tuple[LaterChange, ...]:
    """Return the changes to earlier days that the day's close paid, without their records."""
    previous = day_log.closes.previous
    if day_log.close_commit is None or previous is None:
        return ()
    paid = []
    stream_of_corrections = corrections_after(previous.date)
    for row in day_log.commits.rows(stream_of_corrections):
        commit_number, event = day_log.commits.committed(row)
        if isinstance(event, ClosedDaysCorrected) and event.moved:
            days = {move.date for move in event.moved}
            paid.append(_later_change(day_log, commit_number, [], event, days))
    return tuple(paid)


def _later_change(
    day_log: DayLog,
    commit_number: int,
    records: list[ChangedRecord],
    correction: ClosedDaysCorrected | None,
    days: Collection[date],
) -> LaterChange:
    """Describe a commit, with the money that it moved on some days."""
    money_moved: tuple[MoneyMoved, ...] = ()
    paying_close = None
    if correction:
        money_moved = tuple(move for move in correction.moved if move.date in days)
        if any(move.amount for move in money_moved):
            paying_close = day_log.closes.first_after(correction.closed_through)
    return LaterChange(
        **day_log.authorship(commit_number),
        records=tuple(records),
        money_moved=money_moved,
        paid_on=paying_close.date if paying_close else None,
        paid_in=day_log.commits.commit_holding(paying_close.row_id) if paying_close else None,
    )


def _accounts_with_money(close: DayClosed, corrections: Iterable[ClosedDaysCorrected]) -> set[str]:
    """Return the accounts that had a part in the day, at its close or since."""
    accounts = {due.account for due in close.dues}
    for correction in corrections:
        accounts |= {move.account for move in correction.moved if move.date == close.date}
    return accounts


def _changed_memberships(
    day_log: DayLog, close_row_id: int, accounts: Collection[str]
) -> Iterator[tuple[int, ChangedRecord]]:
    """Yield each later change in who had one of these accounts on the day, with its commit.

    The old value is the membership that was in force on the day. After a back-dated move, that is
    another record than the one which the commit wrote.
    """
    commits = day_log.commits
    rows = commits.rows("membership:")
    if not rows or rows[-1].id < close_row_id:
        return
    history = MembershipHistory()
    row_ids: dict[Membership | None, int] = {}  # Where each earlier membership was recorded.
    later: list[tuple[int, MembershipEvent]] = []
    for row in rows:
        event = MAPPER.to_domain_event(row)
        if not isinstance(event, MembershipEvent) or event.membership.account not in accounts:
            continue
        if row.id > close_row_id:
            later.append((commits.commit_holding(row.id), event))
        else:
            history.add(event)
            if not isinstance(event, MembershipRemoved):
                row_ids[event.membership] = row.id

    for commit_number, group in groupby(later, key=lambda pair: pair[0]):
        events = [event for _, event in group]
        changed_accounts = sorted({event.membership.account for event in events})
        before = {account: history.of(account, day_log.day) for account in changed_accounts}
        for event in events:
            history.add(event)
        for account, old in before.items():
            new = history.of(account, day_log.day)
            if party_of(old) != party_of(new):
                if old in row_ids:
                    commits.check_commit_holding(row_ids[old])  # It is about to be shown.
                yield commit_number, _changed_membership(account, old, new)


def _changed_membership(
    account: str, old: Membership | None, new: Membership | None
) -> ChangedRecord:
    return ChangedRecord(
        kind="membership",
        id=account,
        date=new.start if new else None,
        account=account,
        contract=None,
        old=str(old) if old else None,
        new=str(new) if new else None,
    )
