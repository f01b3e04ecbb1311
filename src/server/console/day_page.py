"""The page of one business day: its state, its replay, and all that was done on it or about it.

Every part is asked at one commit, so that a write cannot come between two parts. A member's page
has the parts of its own report, with its own statement and deliveries.
"""

from datetime import date
from typing import Any, Literal

from fastapi import Response
from fastapi.responses import RedirectResponse

from ...domain.errors import ExdateError
from ...operations.parameters import DATE, KNOWN_AT
from ...presentation import columns as col
from ...presentation import decision_wording, replay_summary, replay_wording, trail_columns
from ...presentation.columns import Column
from ...results import Finding, JournalLine, Replay
from .. import refusals
from ..arguments import parameters_model
from ..querying import Answer
from .day_replay import replay_for_caller
from .page_request import LISTINGS, PageRequest

_ARGUMENTS = parameters_model("day", (DATE, KNOWN_AT))
_ROWS_SHOWN = 25  # In each table. A link or the report has the rest.

_DECISIONS = (
    Column("decision", kind="prose", read=decision_wording.name_without_flags),
    *trail_columns.DECISION,
)
_LOOSENED = (
    Column("setting"),
    Column("old"),
    Column("new"),
    col.COMMIT,
    *trail_columns.WHO_AND_WHY,
)

_DayState = Literal["open", "closed", "before the first close"]


def day_page(page: PageRequest) -> Response:
    if "date" not in page.parameters:
        # Redirect, so that the address can be shared and still show the same day.
        known_at = page.parameters.get("known_at")
        day = page.ledger.default_date(known_at=known_at) or page.ledger.today()
        return RedirectResponse(page.url("day", date=day, known_at=known_at), 303)
    try:
        return page.render("day.html", **_day_context(page))
    except ExdateError as error:
        status = refusals.status_of(error)
        return page.render("day-chooser.html", status, refusal=refusals.for_caller(error))


def _day_context(page: PageRequest) -> dict[str, Any]:
    arguments = page.arguments(_ARGUMENTS)
    day = page.ledger.business_date(arguments["date"])
    calendar = page.ledger.calendar(known_at=arguments.get("known_at"))  # It is public.
    commit_number = calendar.commit or None  # An empty ledger is asked with no commit.
    context: dict[str, Any] = {
        "refusal": None,
        "why_no_replay": None,
        "is_in_the_future": day > page.ledger.today(),
        "day": day,
        "commit": calendar.commit,
        "previous_day": calendar.previous_business_day(day),
        "next_day": calendar.next_business_day(day),
        "is_business_day": calendar.is_business_day(day),
    }
    if not calendar.is_business_day(day):
        return context

    try:
        replay = replay_for_caller(page, day, commit_number)
    except ExdateError as error:
        # A member may be refused the report of an earlier commit, and still have its statement.
        if error.code != "forbidden":
            raise
        replay = None
        context["why_no_replay"] = refusals.for_caller(error).message
    context |= _replay_context(replay)
    try:
        context |= _figures_context(page, day, commit_number, replay)
    except ExdateError:
        # A damaged log may give no figures. The replay's verdict on it must still be shown.
        if not (replay and replay.damage):
            raise
        context["statement"] = None
    return context


def _replay_context(replay: Replay | None) -> dict[str, Any]:
    """Return the template's variables for the replay's verdict and its audit trail."""
    return {
        "replay": replay,
        "verdict": replay and replay_wording.verdict(replay),
        "evidence": replay and replay_wording.evidence(replay),
        "replay_summary": replay_summary,
        "decision_wording": decision_wording,
        "trail_columns": trail_columns,
        "decision_columns": _DECISIONS,
        "loosened_columns": _LOOSENED,
        "expiry_columns": col.OF_AN_EXPIRED_CONTRACT,
        "rows_shown": _ROWS_SHOWN,
    }


def _figures_context(
    page: PageRequest, day: date, commit_number: int | None, replay: Replay | None
) -> dict[str, Any]:
    """Return the template's variables for the parts that are asked of the read tables."""
    statement = page.ask("statement", date=day, known_at=commit_number)
    state = _state_of(statement)
    all_actions = page.ask("actions", known_at=commit_number).rows
    return {
        "state": state,
        "statement": statement,
        "actions": [record for record in all_actions if record.ex_date == day],
        "own_expiries": _own_expiries(page, day, commit_number),
        "deliveries": page.ask("deliveries", date=day, known_at=commit_number),
        **_findings_context(page, day, commit_number, replay if state == "closed" else None),
    }


def _own_expiries(page: PageRequest, day: date, commit_number: int | None) -> list[JournalLine]:
    """Return a member's movements at the day's expiry. Its replay has no totals by contract."""
    if not page.caller.member_filter:
        return []
    # The movements of an expiry have its date as their id, and so do its exercises.
    return list(page.ask("journal", id=str(day), from_=day, to=day, known_at=commit_number).rows)


def _state_of(statement: Answer) -> _DayState:
    if not statement.extra_fields["provisional"]:
        return "closed"
    # This is all that a statement means by that code, and it tells a member nothing of another.
    if any(warning.code == "doubtful_date" for warning in statement.source.warnings):
        return "before the first close"
    return "open"


def _findings_context(
    page: PageRequest, day: date, commit_number: int | None, closed_replay: Replay | None
) -> dict[str, Any]:
    """Return a closed day's findings as its report has them, and an open day's as `check` does."""
    if not page.may_open("check"):
        return {"findings": None}
    if closed_replay:
        states = _finding_states(closed_replay)
        state = Column("state", kind="prose", read=states.get)
        columns = (col.FINDING, col.MESSAGE, state, trail_columns.AT_STAKE)
        return {"findings": list(states), "finding_columns": columns}
    findings = page.ask("check", as_of=day, known_at=commit_number, all=True).rows
    return {"findings": findings, "finding_columns": LISTINGS["check"].columns}


def _finding_states(replay: Replay) -> dict[Finding, str]:
    """Return the report's findings, and then those that it has only among its decisions."""
    states = trail_columns.finding_states(replay)
    listed = {finding.id: finding for finding in states}
    for decision in replay.decisions:
        if decision.kind != "acknowledgement" or not decision.finding or decision.undone_by:
            continue
        finding = listed.setdefault(decision.finding.id, decision.finding)
        state = f"acknowledged in commit {decision.commit}"
        states[finding] = f"{states[finding]}, and {state}" if finding in states else state
    return states
