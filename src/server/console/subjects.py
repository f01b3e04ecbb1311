"""The pages about one subject: today, an action, a commit."""

from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any

from fastapi import Response

from ...adapters.reports import content
from ...domain.errors import ExdateError
from ...operations import QUERIES
from ...operations.questions import OPERATIONS as QUESTIONS
from .. import answers, downloads, refusals
from ..arguments import Model, in_address
from .happenings import other_events
from .visit import LISTINGS, ROWS, Visit, as_csv

_LONGEST_NOTICE = 50_000  # Bytes that are shown on the page.


def questions(visit: Visit) -> Response:
    names = (*(query.name for query in QUESTIONS), "end-of-day", "actions")
    asked = {name: LISTINGS[name] for name in names if name in LISTINGS and visit.may(name)}
    return visit.render("questions.html", listings=asked)


def today(visit: Visit) -> Response:
    is_csv, known = visit.wants_csv(), visit.arguments(in_address(QUERIES["status"]))
    if is_csv:
        name = "check" if visit.may("check") else "actions"
        return as_csv(name, visit.ask(name, **known))
    actions = visit.ask("actions", **known)
    at = partial(visit.ask, known_at=actions.commit)
    waiting = [record for record in actions.rows if record.status in ("announced", "reversed")]
    applied = [record for record in actions.rows if record.status == "applied"][:-6:-1]
    shown: dict[str, Any] = {
        "commit": actions.commit,
        "waiting": waiting,
        "applied": applied,
    }
    if not visit.may("status"):
        return visit.render("today.html", **shown, status=None, held=at("positions"))
    return visit.render(
        "today.html",
        **shown,
        status=at("status").source,
        findings=at("check"),
        commits=list(at("commits", limit=8).rows)[::-1],
    )


def action(visit: Visit) -> Response:
    is_csv, asked = visit.wants_csv(), visit.arguments(in_address(QUERIES["document"]))
    found = visit.ask("actions", **asked)
    (record,), at = found.rows, partial(visit.ask, known_at=found.commit)
    shares = at("allocation", id=record.id) if record.status == "applied" else None
    if is_csv:
        return as_csv("allocation", shares) if shares else as_csv("actions", found)
    replay = at("replay", ex_date=record.ex_date).source if visit.may("replay") else None
    try:
        notice, no_notice = next(iter(at("document", id=record.id).rows)), None
    except ExdateError as error:
        notice, no_notice = None, refusals.told(error).message
    text = None
    if notice and notice.size <= _LONGEST_NOTICE and b"%PDF-" not in notice.content[:1024]:
        with suppress(UnicodeError):
            text = notice.content.decode("utf-8-sig")
    adjustment = (
        next((a for a in replay.adjustments if a.id == record.id), None) if replay else None
    )
    return visit.render(
        "action.html",
        record=record,
        commit=found.commit,
        terms=[
            (term, value)
            for _, term, value in content.terms_of(record)
            if "source" not in term or term == "source"
        ],
        working=[row for _, *row in content.working_of(adjustment)] if adjustment else [],
        adjustment=adjustment,
        shares=list(shares.rows) if shares else [],
        replay=replay,
        verdict=replay and content.verdict(replay),
        checked=replay and content.checked(replay),
        notice=notice,
        no_notice=no_notice,
        text=text,
        most=ROWS,
    )


class _Commit(Model):
    number: int


def commit(visit: Visit) -> Response:
    is_csv, number = visit.wants_csv(), visit.arguments(_Commit)["number"]
    journal = answers.whole(visit.ledger, visit.who, "journal", {"commit": number})
    if is_csv:
        return as_csv("journal", journal)
    (seal,) = visit.ask("commits", limit=1, known_at=number).rows
    return visit.render(
        "commit.html",
        seal=seal,
        latest=journal.commit,
        changes=list(visit.ask("changes", since=number - 1, known_at=number).rows),
        lines=list(islice(journal.rows, ROWS + 1)),
        others=other_events(visit.ledger, number),
        most=ROWS,
    )


def download(name: str, visit: Visit) -> Response:
    arguments = visit.arguments(in_address(QUERIES[name]))
    return downloads.download(visit.ledger, visit.who, name, arguments)
