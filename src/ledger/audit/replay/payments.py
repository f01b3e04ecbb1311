"""Working a closed day's dues out again from the log alone, as the log was at that close.

Dues depend on every position, so the whole log up to the close is checked and folded into a scratch
ledger. The corrections of earlier days, and the parts of a cent that the previous close carried
forward, are taken as they were recorded.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from ....adapters.store import log_search
from ....adapters.store.database import in_scratch
from ....adapters.store.log import Log
from ....adapters.store.mapper import MAPPER
from ....domain.closing import CLOSES, MONEY, DayClosed
from ....domain.commits import STREAM as SEALS
from ....domain.valuation.dues import AccountDue, Dues, Earnings, by_party
from ....projections.position_scope import Scope
from ....projections.projector import Projector
from ....results import Difference, DueLine, Payment
from ....sql import PAGE
from ...view.dues import dues_of
from ...view.ledger_view import LedgerView
from ...view.valuation import each_position_day
from .checked_commits import CheckedCommits
from .close_history import CloseOfTheDay
from .distribution_lines import lines_of_positions

# The dues are worked out from these streams' own events, and not only from read tables.
_STREAMS_TO_COPY = ("action:", CLOSES, MONEY)  # The last are the corrections of closed days.
_FIELDS_SHOWN = ("member", "clearing_member", "variation", "cash", "correction", "payable")


class ReplayedDues(NamedTuple):
    payment: Payment  # As worked out again.
    differences: list[Difference]  # From what the close recorded.


class _RecordedClose(NamedTuple):
    event: DayClosed
    commit_number: int
    last_id: int  # Of that commit's rows.


def replay_dues(commits: CheckedCommits, own_close: CloseOfTheDay) -> ReplayedDues:
    """Work out a closed day's dues again. This checks every commit up to the one replayed."""
    log = commits.log
    commits.check(1, commits.commit_number)
    close = _RecordedClose(
        own_close.event, *log_search.commit_holding(log.session, own_close.row_id)
    )
    # `accounts` has each account's whole due. `former` has the corrections within those that go to
    # the members who had the account on the corrected day, and no longer do. `carried` has the
    # parts of a cent that are left for the next close.
    dues, distributions = in_scratch(lambda scratch: _work_out_dues(log, close, scratch))
    accounts, former, carried = dues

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


def _work_out_dues(log: Log, close: _RecordedClose, scratch: Log) -> tuple[Dues, list[DueLine]]:
    """Return the day's dues, and the lines of the distributions within them."""
    _fold_log(log, close.last_id, scratch)
    view = LedgerView(scratch, close.commit_number)
    day = close.event.date
    earnings = Earnings()
    distributions: list[DueLine] = []
    positions = each_position_day(view, Scope(), close.event.previous, day)
    while page := list(islice(positions, PAGE)):
        earnings.add(page)
        distributions += lines_of_positions((each for each in page if each.marks.pays_cash), day)
    return dues_of(view, view.calendar(), Scope(), day, earnings), distributions


def _fold_log(log: Log, last_id: int, scratch: Log) -> None:
    """Fold a log, up to a row, into the read tables of an empty ledger."""
    projector = Projector(scratch.session)
    commit_number = 1  # Of the page's first row.
    for page in log.pages(through=last_id):
        projector.take(list(map(MAPPER.to_domain_event, page)), commit_number)
        commit_number += sum(row.originator_id == SEALS for row in page)
        to_copy = [row for row in page if str(row.originator_id).startswith(_STREAMS_TO_COPY)]
        if to_copy:
            scratch.recorder.insert_events(to_copy)
    projector.finish()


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
