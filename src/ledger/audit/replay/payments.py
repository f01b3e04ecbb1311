"""Working a closed day's dues out again from the log alone, as the log was at that close.

1. `closed_book` reads what was held at the previous close, and the day's movements.
2. `closing_marks` works out each contract's prices, sizes and distributions.
3. The day's cash entries and the memberships are looked up here.
4. The corrections of earlier days, and the parts of a cent that the previous close carried forward,
   are taken as they were recorded.

Each event comes from a commit that is checked against its hash. A row that an edit has hidden from
the log's indexes is not read. If it counted, the result then differs from what the close recorded.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from ....adapters.store.database import in_scratch
from ....domain.closing import CLOSES, ClosedDaysCorrected, DayClosed, corrections_after
from ....domain.facts.advice_events import AdviceRecorded
from ....domain.facts.cash import Cash
from ....domain.valuation.dues import AccountDue, Dues, Earnings, MoneyMoved, by_party, dues
from ....results import Difference, DueLine, Payment
from ....sql import PAGE
from .action_index import indexed_actions
from .checked_commits import CheckedCommits
from .close_history import CloseOfTheDay, LoggedClose
from .closed_book import read_closed_book
from .closing_marks import marks_at_the_close
from .distribution_lines import lines_of_positions
from .logged_cash import latest_rows_of_cash
from .membership_history import read_memberships

_FIELDS_SHOWN = ("member", "clearing_member", "variation", "cash", "correction", "payable")


class ReplayedDues(NamedTuple):
    payment: Payment  # As worked out again.
    differences: list[Difference]  # From what the close recorded.


class _RecordedClose(NamedTuple):
    event: DayClosed
    commit_number: int
    last_id: int  # Of that commit's rows.


def replay_dues(
    commits: CheckedCommits, own_close: CloseOfTheDay, previous_close: LoggedClose | None
) -> ReplayedDues:
    """Work out a closed day's dues again, or raise `DamageError`."""
    commit_number = commits.commit_holding(own_close.row_id)
    close = _RecordedClose(own_close.event, commit_number, commits.log.last_id(commit_number))
    earnings, distributions = _earnings(commits, close, previous_close)
    # `accounts` has each account's whole due. `former` has the corrections within those that go to
    # the members who had the account on the corrected day, and no longer do. `carried` has the
    # parts of a cent that are left for the next close.
    accounts, former, carried = _dues(commits, close, previous_close, earnings)

    recorded = close.event
    if recorded.left_open is None:
        # Only a close in storage format 2 lacks that field. That format rounded nothing to cents,
        # and billed only the account's present members.
        accounts = tuple(replace(due, payable=None) for due in accounts)
        former = ()
        carried = ()
    recomputed_dues = tuple(by_party(accounts, former))
    differences = list(_differences(by_party(recorded.dues, recorded.former), recomputed_dues))
    if carried != recorded.carried:
        differences.append(Difference("the carry", str(recorded.carried), str(carried)))
    payment = Payment(close.commit_number, recomputed_dues, tuple(distributions))
    return ReplayedDues(payment, differences)


def _earnings(
    commits: CheckedCommits, close: _RecordedClose, previous_close: LoggedClose | None
) -> tuple[Earnings, list[DueLine]]:
    """Return what the positions earned on the day, and the lines of the distributions in that."""
    event, commit_number, last_id = close
    actions = indexed_actions(commits.log, last_id)
    previous_close_id = previous_close.row_id if previous_close else None
    book = read_closed_book(commits, event, commit_number, previous_close_id, actions)
    marks = in_scratch(
        lambda scratch: marks_at_the_close(commits, event, commit_number, book, actions, scratch)
    )
    earnings = Earnings()
    distributions: list[DueLine] = []
    positions = book.position_days(marks)
    while page := list(islice(positions, PAGE)):
        earnings.add(page)
        paid_cash = (position for position in page if position.marks.pays_cash)
        distributions += lines_of_positions(paid_cash, event.date)
    return earnings, distributions


def _dues(
    commits: CheckedCommits,
    close: _RecordedClose,
    previous_close: LoggedClose | None,
    earnings: Earnings,
) -> Dues:
    corrections: list[MoneyMoved] = []
    carried: dict[str, Decimal] = {}  # By account, the part of a cent that the last close left.
    if previous_close and previous_close.date == close.event.previous:
        for row in commits.rows(corrections_after(previous_close.date)):
            _, correction = commits.committed(row)
            if isinstance(correction, ClosedDaysCorrected) and row.id < close.last_id:
                corrections += correction.moved
        previous = commits.event_at(CLOSES, previous_close.version)
        if isinstance(previous, DayClosed):
            carried = dict(previous.carried)
    memberships = read_memberships(commits, close.last_id).on(close.event.date)
    return dues(earnings, _cash_entries(commits, close), corrections, memberships, carried)


def _cash_entries(commits: CheckedCommits, close: _RecordedClose) -> Iterator[Cash]:
    previous = close.event.previous
    day = close.event.date
    for row in latest_rows_of_cash(commits, previous, day, close.last_id):
        _, event = commits.committed(row)
        fact = event.advice if isinstance(event, AdviceRecorded) else None
        if isinstance(fact, Cash) and previous < fact.date <= day:
            yield fact


def _differences(
    recorded_dues: Iterable[AccountDue], recomputed_dues: Iterable[AccountDue]
) -> Iterator[Difference]:
    recorded = _by_account_and_party(recorded_dues)
    recomputed = _by_account_and_party(recomputed_dues)
    for key in sorted(recorded.keys() | recomputed.keys()):
        if recorded.get(key) != recomputed.get(key):
            account, _, _ = key
            yield Difference(
                f"the due of {account}", _as_text(recorded.get(key)), _as_text(recomputed.get(key))
            )


def _by_account_and_party(dues: Iterable[AccountDue]) -> dict[tuple[str, str, str], AccountDue]:
    """Index the dues. One in which every amount is zero counts as none."""
    return {
        (due.account, due.member or "", due.clearing_member or ""): due
        for due in dues
        if due.variation or due.cash or due.correction or due.payable
    }


def _as_text(due: AccountDue | None) -> str | None:
    if due is None:
        return None
    return ", ".join(f"{field} {getattr(due, field)}" for field in _FIELDS_SHOWN)
