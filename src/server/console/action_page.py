"""The page of one corporate action: its terms, its notice, its replay and its allocation.

The replay computes the ex-date again from the log, to check what was recorded. The page gives the
verdict on that whole day, and then what was found of this action. The working is the arithmetic
that gives the action's factor. The allocation is what each account's position became.
"""

from typing import Any

from fastapi import Response

from ...domain.actions.notice_checks import notice_warnings
from ...domain.errors import ExdateError
from ...operations import QUERIES
from ...presentation import action_wording, replay_wording
from ...presentation.description import LabelledValue
from ...results import ActionRecord, Adjustment, Replay
from ...results.replay_verdict import narrowed_to_action
from .. import refusals
from ..arguments import query_string_model
from .ledger_day import ledger_day
from .page_request import MAX_ROWS, PageRequest
from .row_downloads import download_response

_MAX_NOTICE_BYTES = 50_000  # A longer notice is only linked to.


def action_page(page: PageRequest) -> Response:
    download_format = page.take_download_format()
    # Like `document`, this page needs an action's id and takes a commit.
    arguments = page.arguments(query_string_model(QUERIES["document"]))
    answer = page.ask("actions", **arguments)
    (record,) = answer.rows
    allocation = None
    if record.status == "applied":
        allocation = page.ask("allocation", id=record.id, known_at=answer.commit)
    if download_format:
        if allocation:
            return download_response(download_format, "allocation", allocation)
        return download_response(download_format, "actions", answer)

    named_commit = answer.commit if "known_at" in page.parameters else None
    day = ledger_day(page.ledger, named_commit)
    is_upcoming = not allocation and record.action.due_date > day
    whole_day = replay = None
    # An early expiry is due before its Ex-date, which then has nothing to replay yet.
    if page.may_open("replay") and (allocation or record.ex_date <= day):
        whole_day = page.ask("replay", ex_date=record.ex_date, known_at=answer.commit).source
        replay = _replay_of_action(page, whole_day, record)
    adjustment = replay.adjustments[0] if replay and replay.adjustments else None
    return page.render(
        "action.html",
        record=record,
        notice_warnings=list(notice_warnings(record.action)),
        commit=answer.commit,
        terms=[
            *action_wording.status_of(record),
            *action_wording.terms(record.action, complete=True),
        ],
        working=_working(record, adjustment),
        adjustment=adjustment,
        totals_columns=adjustment and action_wording.totals_columns(adjustment.totals),
        no_positions=action_wording.NO_POSITIONS,
        allocation=list(allocation.rows) if allocation else [],
        replay=replay,
        is_upcoming=is_upcoming,
        whole_day=whole_day,
        verdict=whole_day and replay_wording.verdict(whole_day),
        evidence=whole_day and replay_wording.evidence(whole_day),
        verdict_on_action=replay and replay_wording.verdict_on_action(replay),
        max_rows=MAX_ROWS,
        **_notice_context(page, record.id, answer.commit),
    )


def _replay_of_action(page: PageRequest, whole_day: Replay, record: ActionRecord) -> Replay:
    """Return the part of a day's replay that is about one action's movements."""
    without_dues = whole_day
    if whole_day.payment and whole_day.differences:  # One in the dues is not the action's.
        answer = page.ask("replay", ex_date=record.ex_date, no_dues=True, known_at=whole_day.commit)
        without_dues = answer.source
    return narrowed_to_action(without_dues, record)


def _working(record: ActionRecord, adjustment: Adjustment | None) -> list[LabelledValue]:
    """Return the replay's working. Someone who may not replay sees what was recorded."""
    if adjustment:
        return action_wording.working(adjustment)
    return action_wording.step_inputs(record.history[-1]) if record.factor else []


def _notice_context(page: PageRequest, action_id: str, commit_number: int) -> dict[str, Any]:
    """Return the template's variables for the action's notice, or for why there is none."""
    try:
        (notice,) = page.ask("document", id=action_id, known_at=commit_number).rows
    except ExdateError as error:
        return {"notice": None, "why_no_notice": refusals.for_caller(error).message}
    return {"notice": notice, "notice_text": _displayable_text(notice.content)}


def _displayable_text(content: bytes) -> str | None:
    is_pdf = b"%PDF-" in content[:1024]
    if is_pdf or len(content) > _MAX_NOTICE_BYTES:
        return None
    try:
        return content.decode("utf-8-sig")
    except UnicodeError:
        return None
