"""The pages about one subject: today, an action, a commit."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

from fastapi import Response

from ...domain.errors import ExdateError, abbreviate_list
from ...operations import QUERIES
from ...operations.regulator import OPERATIONS as QUESTIONS
from ...presentation import action_wording, replay_wording
from ...presentation.description import LabelledValue
from ...presentation.event_wording import describe_events
from ...results import ActionRecord, Adjustment, Checklist, ChecklistStep
from ...results.replay_verdict import narrowed_to_action
from .. import downloads, refusals
from ..arguments import RequestModel, query_string_model
from ..querying import run_query
from .page_request import LISTINGS, ROWS, PageRequest, as_csv
from .writes import FORMS

_LONGEST_NOTICE = 50_000  # Bytes that are shown on the page.


def questions(here: PageRequest) -> Response:
    names = (*(query.name for query in QUESTIONS), "end-of-day", "actions")
    asked = {name: LISTINGS[name] for name in names if name in LISTINGS and here.may(name)}
    return here.render("questions.html", listings=asked)


def today(here: PageRequest) -> Response:
    is_csv, known = here.wants_csv(), here.arguments(query_string_model(QUERIES["status"]))
    if is_csv:
        name = "check" if here.may("check") else "actions"
        return as_csv(name, here.ask(name, **known))
    actions = here.ask("actions", **known)
    at = partial(here.ask, known_at=actions.commit)
    waiting = [record for record in actions.rows if record.status in ("announced", "reversed")]
    applied = [record for record in actions.rows if record.status == "applied"][:-6:-1]
    shown: dict[str, Any] = {
        "commit": actions.commit,
        "waiting": waiting,
        "applied": applied,
    }
    if not here.may("status"):
        return here.render("today.html", **shown, status=None, held=at("positions"))
    steps = _checklist(here, actions.commit)
    return here.render(
        "today.html",
        **shown,
        status=steps.status,
        checklist=steps,
        commits=list(at("commits", limit=8).rows)[::-1],
    )


def _checklist(here: PageRequest, commit: int) -> Checklist:
    ledger = here.ledger
    found = ledger.checklist(known_at=commit or None)
    if waiting := [its for its in ledger.proposals() if its.proposal <= commit]:
        commands = abbreviate_list(its.command for its in waiting)
        step = ChecklistStep("Proposals", "to do", f"To approve: {commands}.", "proposals")
        return replace(found, steps=(step, *found.steps))
    return found


def writes(here: PageRequest) -> Response:
    return here.render("writes.html", writes=FORMS)


def verify(here: PageRequest) -> Response:
    is_empty = not here.ledger.commits(limit=1)
    is_asked = "run" in here.given and not is_empty
    verdict = here.ask("verify", head=here.given.get("head")).source if is_asked else None
    return here.render("verify.html", verdict=verdict, is_empty=is_empty)


def _working(record: ActionRecord, adjustment: Adjustment | None) -> list[LabelledValue]:
    """Return the replay's working. Someone who may not replay sees what was recorded."""
    if adjustment:
        return action_wording.working(adjustment)
    return action_wording.step_inputs(record.history[-1]) if record.factor else []


def action(here: PageRequest) -> Response:
    is_csv, asked = here.wants_csv(), here.arguments(query_string_model(QUERIES["document"]))
    found = here.ask("actions", **asked)
    (record,), at = found.rows, partial(here.ask, known_at=found.commit)
    shares = at("allocation", id=record.id) if record.status == "applied" else None
    if is_csv:
        return as_csv("allocation", shares) if shares else as_csv("actions", found)
    is_to_come = not shares and record.ex_date > here.ledger.today()
    replay = None
    if here.may("replay") and not is_to_come:
        whole_day = at("replay", ex_date=record.ex_date, no_dues=True).source
        replay = narrowed_to_action(whole_day, record)
    try:
        notice, no_notice = next(iter(at("document", id=record.id).rows)), None
    except ExdateError as error:
        notice, no_notice = None, refusals.for_caller(error).message
    text = None
    if notice and notice.size <= _LONGEST_NOTICE and b"%PDF-" not in notice.content[:1024]:
        with suppress(UnicodeError):
            text = notice.content.decode("utf-8-sig")
    adjustment = replay.adjustments[0] if replay and replay.adjustments else None
    status = LabelledValue("Status", record.status)
    return here.render(
        "action.html",
        record=record,
        commit=found.commit,
        terms=[status, *action_wording.terms(record.action, complete=True)],
        working=_working(record, adjustment),
        adjustment=adjustment,
        totals_columns=adjustment and action_wording.totals_columns(adjustment.totals),
        no_positions=action_wording.NO_POSITIONS,
        shares=list(shares.rows) if shares else [],
        replay=replay,
        is_to_come=is_to_come,
        verdict=replay and replay_wording.verdict(replay),
        evidence=replay and replay_wording.evidence(replay),
        notice=notice,
        no_notice=no_notice,
        text=text,
        most=ROWS,
    )


class _Commit(RequestModel):
    number: int


def commit(here: PageRequest) -> Response:
    is_csv, number = here.wants_csv(), here.arguments(_Commit)["number"]
    journal = run_query(here.ledger, here.who, "journal", {"commit": number})
    if is_csv:
        return as_csv("journal", here.ask("journal", commit=number, known_at=number))
    (seal,) = here.ask("commits", limit=1, known_at=number).rows
    (with_events,) = here.ledger.feed(after=number - 1, limit=1)
    return here.render(
        "commit.html",
        seal=seal,
        latest=journal.commit,
        changes=list(here.ask("changes", since=number - 1, known_at=number).rows),
        lines=list(islice(journal.rows, ROWS + 1)),
        others=describe_events(with_events.events),
        most=ROWS,
    )


def download(name: str, here: PageRequest) -> Response:
    arguments = here.arguments(query_string_model(QUERIES[name]))
    return downloads.download(here.ledger, here.who, name, arguments)
