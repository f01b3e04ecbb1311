"""The page of one correction: what a commit changed about one account's closed day.

It is the commit's entry among the later changes in that day's replay. So a member sees the cause
exactly as its own report gives it.
"""

from collections.abc import Sequence

from fastapi import Response

from ...domain.errors import DamageError, ExdateError
from ...domain.valuation.dues import MoneyMoved
from ...presentation import replay_wording, trail_columns
from ...results import ChangedRecord
from ..arguments import RequestModel
from .day_replay import replay_for_caller
from .page_request import MAX_ROWS, PageRequest


class _CorrectionArguments(RequestModel):
    date: str  # The closed day that was changed.
    account: str
    commit: int


def correction_page(page: PageRequest) -> Response:
    arguments = page.arguments(_CorrectionArguments)
    day = page.ledger.business_date(arguments["date"])
    account = arguments["account"]
    commit_number = arguments["commit"]

    replay = replay_for_caller(page, day, commit_number=None)
    if replay and replay.damage:
        raise DamageError(f"the log is damaged: {replay.damage}")
    changes = {change.commit: change for change in replay.later_changes} if replay else {}
    change = changes.get(commit_number)
    money = [move for move in change.money_moved if move.account == account] if change else []
    if not (replay and change and money):
        # A member is told the same of another's correction as of one that does not exist.
        whose = " of yours" if page.caller.member_filter else ""
        raise ExdateError(
            f"commit {commit_number} made no correction{whose} for {account} on {day}.",
            "no_match",
        )

    causes = []
    other_records = []
    for record in change.records:
        if _bears_on(record, account, money):
            causes.append(record)
        else:
            other_records.append(record)
    return page.render(
        "correction.html",
        day=day,
        account=account,
        change=change,
        money=money,
        causes=causes,
        other_records=other_records,
        failed_verdict=None if replay.ok else replay_wording.verdict(replay),
        trail_columns=trail_columns,
        max_rows=MAX_ROWS,
    )


def _bears_on(record: ChangedRecord, account: str, money: Sequence[MoneyMoved]) -> bool:
    """Tell whether a record names the account, a contract of its money, or the whole market."""
    if record.account:
        return record.account == account
    return record.contract is None or any(move.contract == record.contract for move in money)
