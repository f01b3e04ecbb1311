"""The console's small pages: the glossary, a commit, and downloads."""

from datetime import date
from itertools import islice

from fastapi import Response

from ... import events
from ...operations import QUERIES
from ...presentation.event_wording import describe_events
from ...presentation.glossary import TERMS_BY_TOPIC
from .. import downloads
from ..arguments import RequestModel, query_string_model
from ..querying import run_query
from .page_request import MAX_ROWS, PageRequest
from .row_downloads import download_response


def glossary_page(page: PageRequest) -> Response:
    return page.render("glossary.html", terms_by_topic=TERMS_BY_TOPIC)


class _CommitArguments(RequestModel):
    number: int


def commit_page(page: PageRequest) -> Response:
    download_format = page.take_download_format()
    number = page.arguments(_CommitArguments)["number"]
    # Not `page.ask`, which would read every row of a large commit. With no `known_at`, the lines
    # show whether a later commit undid them, and `journal.commit` is the latest commit.
    journal = run_query(page.ledger, page.caller, "journal", {"commit": number})
    if download_format:
        at_that_commit = {"commit": number, "known_at": number}
        lines = run_query(page.ledger, page.caller, "journal", at_that_commit)
        return download_response(download_format, "journal", lines)
    (commit,) = page.ask("commits", limit=1, known_at=number).rows
    (commit_with_events,) = page.ledger.feed(after=number - 1, limit=1)
    days = sorted({day for event in commit_with_events.events for day in _days_of(event)})
    return page.render(
        "commit.html",
        days=days,
        commit=commit,
        latest_commit_number=journal.commit,
        changes=list(page.ask("changes", since=number - 1, known_at=number).rows),
        lines=list(islice(journal.rows, MAX_ROWS + 1)),  # One extra shows that there are more.
        event_sentences=describe_events(commit_with_events.events, page.market.currency),
        max_rows=MAX_ROWS,
    )


def _days_of(event: events.Event) -> list[date]:
    """Return the days whose pages show what an event did."""
    match event:
        case events.Movement():
            return [event.date]
        case events.DayClosed() | events.CloseUndone() | events.StatementRecorded():
            return [event.date]
        case events.ClosedDaysCorrected():
            return [change.date for change in event.moved]
        case events.ActionEvent():
            return [event.action.ex_date]
        case events.ExpiryDeclared():
            return [event.through]
        case events.PriceRecorded() | events.PriceRemoved():
            return [event.settlement.date]
        case events.AdviceRecorded() | events.AdviceCancelled() | events.AdviceRemoved():
            return [event.advice.date] if hasattr(event.advice, "date") else []
    return []


def download(name: str, page: PageRequest) -> Response:
    arguments = page.arguments(query_string_model(QUERIES[name]))
    return downloads.download(page.ledger, page.caller, name, arguments)
