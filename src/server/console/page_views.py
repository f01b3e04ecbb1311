"""The pages about one subject: today, an action, a commit."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

from fastapi import Response

from ...adapters.reports import content
from ...domain.contracts import parse
from ...domain.errors import ExdateError, abbreviate_list
from ...operations import QUERIES
from ...operations.regulator import OPERATIONS as QUESTIONS
from ...results import ActionRecord, Adjustment, Checklist, ChecklistStep, Replay
from .. import answers, downloads, refusals
from ..arguments import Model, in_address
from .event_text import other_events
from .page_request import LISTINGS, ROWS, PageRequest, as_csv
from .writes import FORMS

_LONGEST_NOTICE = 50_000  # Bytes that are shown on the page.


def questions(here: PageRequest) -> Response:
    names = (*(query.name for query in QUESTIONS), "end-of-day", "actions")
    asked = {name: LISTINGS[name] for name in names if name in LISTINGS and here.may(name)}
    return here.render("questions.html", listings=asked)


def today(here: PageRequest) -> Response:
    is_csv, known = here.wants_csv(), here.arguments(in_address(QUERIES["status"]))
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


def _its_own(replay: Replay, record: ActionRecord) -> Replay:
    """Other actions and expiries may share its day."""
    id, action = record.id, record.action
    others = {its.id for its in replay.actions} - {id} | {str(record.ex_date)}
    differences = tuple(its for its in replay.differences if its.reference not in others)
    findings = tuple(
        its
        for its in replay.findings
        if (its.action == id if its.action else its.underlying == action.underlying)
    )
    adjustments = tuple(its for its in replay.adjustments if its.id == id)
    ok = not (differences or replay.damage)
    return replace(
        replay,
        ok=ok,
        passed=ok and all(its.code != "action_not_applied" for its in findings),
        compared=replay.compared if len(replay.actions) == 1 and not replay.expiries else 0,
        differences=differences,
        findings=findings,
        adjustments=adjustments,
        restatements=tuple(
            its
            for its in replay.restatements
            if its.reference == id
            or (its.reference not in others and action.covers(parse(its.contract)))
        ),
    )


def _working(adjustment: Adjustment) -> list[tuple[str, object]]:
    spot, adjusted = adjustment.spot, adjustment.adjusted
    formulas = {"Position factor": f"{spot} / {adjusted}", "Strike factor": f"{adjusted} / {spot}"}
    is_computed = spot and adjustment.factor == adjustment.computed_factor
    return [
        (label, f"{formulas[label]} = {value}" if is_computed and label in formulas else value)
        for _, label, value in content.working_of(adjustment)
    ]


def action(here: PageRequest) -> Response:
    is_csv, asked = here.wants_csv(), here.arguments(in_address(QUERIES["document"]))
    found = here.ask("actions", **asked)
    (record,), at = found.rows, partial(here.ask, known_at=found.commit)
    shares = at("allocation", id=record.id) if record.status == "applied" else None
    if is_csv:
        return as_csv("allocation", shares) if shares else as_csv("actions", found)
    is_to_come = not shares and record.ex_date > here.market.date_of(here.ledger._now())
    replay = None
    if here.may("replay") and not is_to_come:
        replay = _its_own(at("replay", ex_date=record.ex_date, no_dues=True).source, record)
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
    return here.render(
        "action.html",
        record=record,
        commit=found.commit,
        terms=[
            (term, value)
            for _, term, value in content.terms_of(record)
            if "source" not in term or term == "source"
        ],
        working=_working(adjustment) if adjustment else [],
        adjustment=adjustment,
        shares=list(shares.rows) if shares else [],
        replay=replay,
        is_to_come=is_to_come,
        verdict=replay and content.verdict(replay),
        checked=replay and content.checked(replay),
        notice=notice,
        no_notice=no_notice,
        text=text,
        most=ROWS,
    )


class _Commit(Model):
    number: int


def commit(here: PageRequest) -> Response:
    is_csv, number = here.wants_csv(), here.arguments(_Commit)["number"]
    journal = answers.whole(here.ledger, here.who, "journal", {"commit": number})
    if is_csv:
        return as_csv("journal", here.ask("journal", commit=number, known_at=number))
    (seal,) = here.ask("commits", limit=1, known_at=number).rows
    return here.render(
        "commit.html",
        seal=seal,
        latest=journal.commit,
        changes=list(here.ask("changes", since=number - 1, known_at=number).rows),
        lines=list(islice(journal.rows, ROWS + 1)),
        others=other_events(here.ledger, number),
        most=ROWS,
    )


def download(name: str, here: PageRequest) -> Response:
    arguments = here.arguments(in_address(QUERIES[name]))
    return downloads.download(here.ledger, here.who, name, arguments)
