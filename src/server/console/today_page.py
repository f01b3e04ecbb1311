"""The console's front page: what the last close pays, the next day's steps, and coming actions."""

from typing import Any

from fastapi import Response

from ...domain.controls.finding import CANNOT_BE_ACKNOWLEDGED
from ...domain.governance.approvals import is_own
from ...operations import QUERIES
from ...results import ChecklistStep
from ..arguments import query_string_model
from ..querying import Answer
from . import page_columns
from .page_request import PageRequest
from .remedies import WAITING_STATUSES
from .row_downloads import download_response

_APPLIED_ACTIONS_SHOWN = 5
_COMMITS_SHOWN = 8
_ROWS_SHOWN = 20  # Of the findings, and of the payments.

# The words of a step's link, where they are not simply its command's name.
_LINK_TEXTS = {"check": "See findings", "configure": "Choose settings", "approve": "Review"}


def today_page(page: PageRequest) -> Response:
    """Show the front page. Its download is the findings or, for a member, the corporate actions."""
    download_format = page.take_download_format()
    arguments = page.arguments(query_string_model(QUERIES["status"]))
    actions = page.ask("actions", **arguments)
    commit_number = actions.commit  # The rest of the page is read at this commit too.
    if download_format:
        return _download(page, download_format, actions)

    waiting = [record for record in actions.rows if record.status in WAITING_STATUSES]
    applied = [record for record in actions.rows if record.status == "applied"]
    closed_day = page.ledger.calendar(known_at=commit_number).closed_through
    payments_by = "account" if page.caller.member_filter else "clearing_member"
    payments = None
    if closed_day and page.may_open("statement"):
        payments = page.ask("statement", date=closed_day, by=payments_by, known_at=commit_number)
    context: dict[str, Any] = {
        "commit": commit_number,
        "waiting": waiting,
        "applied": list(reversed(applied[-_APPLIED_ACTIONS_SHOWN:])),
        "closed_day": closed_day,
        "payments": payments,
        "payments_by": payments_by,
        "payment_columns": page_columns.PAYMENTS[payments_by],
        "max_rows": _ROWS_SHOWN,
    }
    if _may_see_the_checklist(page):
        context |= _checklist_context(page, commit_number, payments)
    else:  # A member sees its own positions and payments.
        positions = _positions_on_the_current_day(page, commit_number)
        context |= {"checklist": None, "held": positions, "starts_with_the_close": True}
    return page.render("today.html", **context)


def _positions_on_the_current_day(page: PageRequest, commit_number: int) -> Answer | None:
    """Return the caller's positions. With no date, a member's would go by the wall clock."""
    if not page.may_open("positions"):
        return None
    ledger = page.ledger
    day = ledger.current_day(known_at=commit_number) or ledger.default_date(known_at=commit_number)
    return page.ask("positions", as_of=day, known_at=commit_number)


def _checklist_context(
    page: PageRequest, commit_number: int, payments: Answer | None
) -> dict[str, Any]:
    checklist = page.ledger.checklist(known_at=commit_number)
    commits = []
    if page.may_open("commits"):
        commits = list(page.ask("commits", limit=_COMMITS_SHOWN, known_at=commit_number).rows)

    closes = payments.extra_fields["closes"] if payments else ()
    was_just_closed = any(close.commit == commit_number for close in closes)
    next_day_has_begun = checklist.checked_through == checklist.day
    any_can_be_acknowledged = any(
        finding.code not in CANNOT_BE_ACKNOWLEDGED for finding in checklist.findings
    )
    return {
        "checklist": checklist,
        "steps": [(step, *_link_of(page, step)) for step in checklist.steps],
        "commits": list(reversed(commits)),
        "starts_with_the_close": was_just_closed or not next_day_has_begun,
        "may_acknowledge": any_can_be_acknowledged and _may_do_now(page, "acknowledge"),
    }


def _may_see_the_checklist(page: PageRequest) -> bool:
    return page.may_open("status")


def _download(page: PageRequest, download_format: str, actions: Answer) -> Response:
    if not (_may_see_the_checklist(page) and page.may_open("check")):
        return download_response(download_format, "actions", actions)
    checked_through = page.ledger.checklist(known_at=actions.commit).checked_through
    findings = page.ask("check", as_of=checked_through, known_at=actions.commit)
    return download_response(download_format, "check", findings)


def _link_of(page: PageRequest, step: ChecklistStep) -> tuple[str | None, str]:
    """Return the URL that takes a step further, if the caller can do that now, and its words."""
    command = step.command
    is_held_up = step.state == "waiting" and command != "approve"
    if command is None or is_held_up or not _may_do_now(page, command):
        return None, ""
    if command == "approve" and _is_the_callers_proposal(page, step.arguments["proposal"]):
        return page.link("proposal", number=step.arguments["proposal"]), "See the proposal"
    text = _LINK_TEXTS.get(command, command.replace("-", " ").capitalize())
    return page.url(command, **step.arguments), text


def _is_the_callers_proposal(page: PageRequest, number: object) -> bool:
    return any(
        proposal.proposal == number and is_own(proposal.actor, page.caller.name)
        for proposal in page.ledger.proposals()
    )


def _may_do_now(page: PageRequest, page_name: str) -> bool:
    """The checklist of a named commit is history, and its steps may since have been done."""
    return "known_at" not in page.parameters and page.may_open(page_name)
