"""What the forms that put things right start from, and what they show above their fields."""

from collections.abc import Callable, Collection, Iterable
from datetime import timedelta
from typing import Any, TypeVar

from ...domain.controls.finding import CANNOT_BE_ACKNOWLEDGED, HOW_TO_ACKNOWLEDGE, Finding, date_in
from ...domain.errors import ExdateError
from ...domain.governance.approvals import is_own
from ...domain.governance.settings import PRESETS
from ...operations.parameters import ACTION_INPUTS
from ...presentation.cells import cell_text
from ...results import ActionRecord, PriceLine, RateLine
from .form_extras import FormExtras
from .form_fields import Submission, SubmittedFile, first_text
from .ledger_day import ledger_day
from .page_request import MAX_ROWS, PageRequest
from .remedy_writes import SHOWN_AT, TERM_PARAMETERS, price_fields, term_fields, trade_fields
from .sentences import in_console_words

_Line = TypeVar("_Line", PriceLine, RateLine)

_INPUTS = frozenset(parameter.name for parameter in ACTION_INPUTS)
_MOST_CHOICES = 15  # The latest actions. An earlier one has its own page, or its id is typed.
_RECENT = timedelta(days=7)  # Earlier prices and rates are shown, to judge the new one by.


def _text(submission: Submission, name: str) -> str:
    """Return what a text field holds, which is empty if it was not sent."""
    return first_text(submission.get(name, ())) or ""


def _latest_commit(page: PageRequest) -> int:
    return page.ledger.commits(limit=1).commit


# A price, and a rate


def _recent(
    page: PageRequest, submission: Submission, query: Callable[..., Iterable[_Line]], field: str
) -> list[_Line]:
    """Return a query's rows for the week up to the form's date, filtered by one of its fields."""
    wanted = _text(submission, field)
    if not (wanted and _text(submission, "date")):
        return []
    day = page.ledger.business_date(_text(submission, "date"))
    return list(query(from_=day - _RECENT, to=day, **{field: wanted}))


def _recent_prices(page: PageRequest, submission: Submission) -> list[PriceLine]:
    return _recent(page, submission, page.ledger.prices, "contract")


def _recorded_price(page: PageRequest, submission: Submission) -> dict[str, str]:
    contract, day = _text(submission, "contract"), _text(submission, "date")
    if not (contract and day):
        return {}
    commit_number = _latest_commit(page)
    fields = price_fields(page.ledger, contract, day, commit_number)
    return fields | {"amend": "on", "shown_at": str(commit_number)} if fields else {}


def _recent_rates(page: PageRequest, submission: Submission) -> list[RateLine]:
    return _recent(page, submission, page.ledger.rates, "name")


def _recorded_rate(page: PageRequest, submission: Submission) -> dict[str, str]:
    for line in _recent_rates(page, submission):
        if line.date == page.ledger.business_date(_text(submission, "date")):
            return {"rate": f"{line.rate:f}", "amend": "on"}
    return {}


# A trade


def _recorded_trade(page: PageRequest, submission: Submission) -> dict[str, str]:
    trade_id = _text(submission, "id")
    if not trade_id:
        return {}
    commit_number = _latest_commit(page)
    return trade_fields(page.ledger, trade_id, commit_number) | {"shown_at": str(commit_number)}


def _trade_context(page: PageRequest, submission: Submission) -> dict[str, Any]:
    """Return the trade's id. Until the form is filled in from a trade, the id can be typed."""
    return {"id": _text(submission, "id"), "shown_at": _text(submission, "shown_at")}


# An action's terms


def _action_to_revise(page: PageRequest, submission: Submission) -> ActionRecord | None:
    action_id = _text(submission, "id")
    try:
        return page.ledger.actions(action_id)[0] if action_id else None
    except ExdateError:  # The form shows the refusal, and asks for the id again.
        return None


def _recorded_terms(page: PageRequest, submission: Submission) -> dict[str, str]:
    action_id = _text(submission, "id")
    if not action_id:
        return {}
    records = page.ledger.actions(action_id)
    return term_fields(records[0].action) | {"shown_at": str(records.commit)}


def _revise_context(page: PageRequest, submission: Submission) -> dict[str, Any]:
    record = _action_to_revise(page, submission)
    return {
        "record": record,
        "id": _text(submission, "id"),
        "shown_at": _text(submission, "shown_at"),
    }


def _fields_not_for_this_action(page: PageRequest, submission: Submission) -> Collection[str]:
    """Leave out other kinds' terms and, if the action will not be applied again, its inputs."""
    left_out = {"id", SHOWN_AT.name, *(term.name for term in TERM_PARAMETERS)}
    record = _action_to_revise(page, submission)
    if record is None:
        return left_out
    left_out -= term_fields(record.action).keys()
    if record.status != "applied":
        left_out |= _INPUTS
    return left_out


def _fields_not_given(submission: Submission) -> Collection[str]:
    """Return the hidden field and, if a file takes their place, the terms that were filled in."""
    files = [value for value in submission.get("file", ()) if isinstance(value, SubmittedFile)]
    unused_terms = TERM_PARAMETERS if any(file.name for file in files) else ()
    return [parameter.name for parameter in (SHOWN_AT, *unused_terms)]


# Findings


def _chooses_by_filter(submission: Submission) -> bool:
    """Tell whether findings are to be chosen by their code or underlying, and not ticked."""
    return any(_text(submission, name) for name in ("by_filter", "code", "underlying"))


def _problem_in(finding: Finding) -> str:
    """Return a finding's message, without the last sentence, which says how to acknowledge it."""
    return finding.message.partition(HOW_TO_ACKNOWLEDGE)[0].strip()


def _findings_context(page: PageRequest, submission: Submission) -> dict[str, Any]:
    """Return the open findings and advisories, with the ticked ones first."""
    if _chooses_by_filter(submission):
        return {"by_filter": True}
    texts = [value for value in submission.get("ids", ()) if isinstance(value, str)]
    # The ledger takes an id in any letter case. Each is mapped to how it was typed.
    named = {id.capitalize(): id for text in texts for id in text.split()}
    # Most ids name their day. A link to one finding then needs no date of its own.
    as_of = _text(submission, "as_of") or max(filter(None, map(date_in, named)), default=None)
    if not (as_of or named):
        as_of = page.ledger.current_day()  # The day whose findings Today has.
    listed = page.ledger.check(as_of=as_of, all=True)
    still_open = [finding for finding in listed if finding.acknowledged_in is None]
    still_open.sort(key=lambda finding: finding.id not in named)
    acceptable = [finding for finding in still_open if finding.code not in CANNOT_BE_ACKNOWLEDGED]
    to_correct = [finding for finding in still_open if finding.code in CANNOT_BE_ACKNOWLEDGED]
    shown = acceptable[:MAX_ROWS]
    ticks_all = bool(_text(submission, "tick_all"))
    return {
        "by_filter": False,
        "as_of": as_of,
        "day": listed.as_of,
        "findings": [(finding, _problem_in(finding)) for finding in shown],
        "count": len(acceptable),
        "has_nothing_to_submit": not acceptable,
        "ticked": {finding.id for finding in shown} if ticks_all else named,
        "not_open": sorted(named[id] for id in named.keys() - {each.id for each in still_open}),
        "to_correct": to_correct[:MAX_ROWS],
    }


def _fields_that_ticks_replace(page: PageRequest, submission: Submission) -> Collection[str]:
    if _chooses_by_filter(submission):
        return ("ids", "only_ticked")
    return ("ids", "only_ticked", "code", "underlying", "as_of")


# A form that is opened from the menu, with nothing chosen


def _next_day_to_close(page: PageRequest, submission: Submission) -> dict[str, str]:
    """Start with the day that Today offers, so that a first close is not left to a guess."""
    if _text(submission, "date"):
        return {}
    if page.ledger.calendar().closed_through:
        return {"date": ledger_day(page.ledger).isoformat()}
    checklist = page.ledger.checklist()
    return {"date": checklist.day.isoformat()} if checklist.checked_through else {}


def _choice_of_action(form: str, *statuses: str) -> FormExtras:
    """Return the extras that list the actions with some statuses, until the form names one."""

    def context(page: PageRequest, submission: Submission) -> dict[str, Any]:
        if _text(submission, "id"):
            return {"choices": None}
        records = [record for record in page.ledger.actions() if record.status in statuses]
        choices = [
            (
                f"{record.id} · {record.underlying} {cell_text(record.kind, 'words')}"
                f" · Ex-date {record.ex_date}",
                page.url(form, id=record.id),
            )
            for record in reversed(records[-_MOST_CHOICES:])
        ]
        return {"choices": choices, "nothing": f"No action is {statuses[0]}."}

    return FormExtras(template="form-choices.html", context=context)


def _choice_of_proposal(form: str) -> FormExtras:
    """Return the extras that list the proposals that the caller can decide in this way."""

    def context(page: PageRequest, submission: Submission) -> dict[str, Any]:
        if _text(submission, "proposal"):
            return {"choices": None}
        choices = [
            (
                f"{proposal.proposal} · {in_console_words(proposal.command)} · by {proposal.actor}",
                page.url(form, proposal=proposal.proposal),
            )
            for proposal in page.ledger.proposals()
            if form == "reject" or not is_own(proposal.actor, page.caller.name)
        ]
        return {"choices": choices, "nothing": f"No proposal waits for you to {form} it."}

    return FormExtras(template="form-choices.html", context=context)


REMEDY_EXTRAS = {
    "close-day": FormExtras(defaults=_next_day_to_close),
    "reverse": _choice_of_action("reverse", "applied"),
    "freeze": _choice_of_action("freeze", "applied"),
    "withdraw": _choice_of_action("withdraw", "announced", "reversed"),
    "approve": _choice_of_proposal("approve"),
    "reject": _choice_of_proposal("reject"),
    "record-price": FormExtras(
        defaults=_recorded_price,
        template="form-recent-figures.html",
        context=lambda page, given: {"query": "prices", "rows": _recent_prices(page, given)},
        left_out=lambda _page, _given: (SHOWN_AT.name,),
        not_repeated=lambda _: (SHOWN_AT.name,),
    ),
    "record-rate": FormExtras(
        defaults=_recorded_rate,
        template="form-recent-figures.html",
        context=lambda page, given: {"query": "rates", "rows": _recent_rates(page, given)},
    ),
    "amend-trade": FormExtras(
        defaults=_recorded_trade,
        template="form-amend-trade.html",
        context=_trade_context,
        left_out=lambda _, given: ("id", SHOWN_AT.name),
        not_repeated=lambda _: (SHOWN_AT.name,),
    ),
    "revise": FormExtras(
        defaults=_recorded_terms,
        template="form-revise.html",
        context=_revise_context,
        left_out=_fields_not_for_this_action,
        folded=lambda _page, _given: _INPUTS,  # The earlier ones are usually used again.
        not_repeated=_fields_not_given,
    ),
    "acknowledge": FormExtras(
        template="form-acknowledge.html",
        context=_findings_context,
        left_out=_fields_that_ticks_replace,
        not_repeated=lambda _: ("only_ticked",),
    ),
    "configure": FormExtras(
        template="form-configure.html",
        context=lambda page, _: {"presets": PRESETS, "is_configured": page.ledger.is_configured()},
    ),
}
