"""The console's front page: the steps to close the next day, its findings, and coming actions."""

from typing import Any

from fastapi import Response

from ...operations import QUERIES
from ..arguments import query_string_model
from .page_request import PageRequest
from .row_downloads import download_response

_APPLIED_ACTIONS_SHOWN = 5
_COMMITS_SHOWN = 8


def today_page(page: PageRequest) -> Response:
    """Show the front page. Its download is the findings or, for a member, the corporate actions."""
    download_format = page.take_download_format()
    arguments = page.arguments(query_string_model(QUERIES["status"]))
    if download_format:
        name = "check" if page.may_open("check") else "actions"
        return download_response(download_format, name, page.ask(name, **arguments))

    actions = page.ask("actions", **arguments)
    commit_number = actions.commit  # The rest of the page is read at this commit too.
    # A reversed action waits too, because it can be applied again.
    waiting = [record for record in actions.rows if record.status in ("announced", "reversed")]
    applied = [record for record in actions.rows if record.status == "applied"]
    context: dict[str, Any] = {
        "commit": commit_number,
        "waiting": waiting,
        "applied": list(reversed(applied[-_APPLIED_ACTIONS_SHOWN:])),
    }
    if not page.may_open("status"):  # A member sees its positions, and no checklist.
        positions = page.ask("positions", known_at=commit_number)
        return page.render("today.html", **context, status=None, held=positions)

    checklist = page.ledger.checklist(known_at=commit_number)
    commits = list(page.ask("commits", limit=_COMMITS_SHOWN, known_at=commit_number).rows)
    commits.reverse()
    return page.render(
        "today.html", **context, status=checklist.status, checklist=checklist, commits=commits
    )
