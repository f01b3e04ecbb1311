"""The `FormExtras` of each form that has any: its first values, and what is above its fields.

Those of the forms that act on a corporate action are in `action_forms`.
"""

from collections.abc import Callable, Collection, Iterable
from datetime import timedelta
from typing import Any, TypeVar

from ...domain.controls.finding import CANNOT_BE_ACKNOWLEDGED, HOW_TO_ACKNOWLEDGE, Finding, date_in
from ...domain.governance.approvals import is_own
from ...domain.governance.settings import PRESETS
from ...results import PriceLine, RateLine
from .action_forms import ACTION_EXTRAS
from .form_extras import FormExtras
from .form_fields import Submission, typed_text
from .ledger_day import ledger_day
from .page_request import MAX_ROWS, PageRequest
from .remedy_writes import SHOWN_AT, price_fields, trade_fields
from .sentences import in_console_words

_Line = TypeVar("_Line", PriceLine, RateLine)

_RECENT = timedelta(days=7)  # Earlier prices and rates are shown, to judge the new one by.


def _latest_commit(page: PageRequest) -> int:
    return page.ledger.commits(limit=1).commit


# A price, and a rate


def _recent(
    page: PageRequest, submission: Submission, query: Callable[..., Iterable[_Line]], field: str
) -> list[_Line]:
    """Return a query's rows for the week up to the form's date, filtered by one of its fields."""
    wanted = typed_text(submission, field)
    if not (wanted and typed_text(submission, "date")):
        return []
    day = page.ledger.business_date(typed_text(submission, "date"))
    return list(query(from_=day - _RECENT, to=day, **{field: wanted}))


def _recent_prices(page: PageRequest, submission: Submission) -> list[PriceLine]:
    return _recent(page, submission, page.ledger.prices, "contract")


def _recorded_price(page: PageRequest, submission: Submission) -> dict[str, str]:
    contract = typed_text(submission, "contract")
    day = typed_text(submission, "date")
    if not (contract and day):
        return {}
    commit_number = _latest_commit(page)
    fields = price_fields(page.ledger, contract, day, commit_number)
    return fields | {"amend": "on", "shown_at": str(commit_number)} if fields else {}


def _recent_rates(page: PageRequest, submission: Submission) -> list[RateLine]:
    return _recent(page, submission, page.ledger.rates, "name")


def _recorded_rate(page: PageRequest, submission: Submission) -> dict[str, str]:
    for line in _recent_rates(page, submission):
        if line.date == page.ledger.business_date(typed_text(submission, "date")):
            return {"rate": f"{line.rate:f}", "amend": "on"}
    return {}


# A trade


def _recorded_trade(page: PageRequest, submission: Submission) -> dict[str, str]:
    trade_id = typed_text(submission, "id")
    if not trade_id:
        return {}
    commit_number = _latest_commit(page)
    return trade_fields(page.ledger, trade_id, commit_number) | {"shown_at": str(commit_number)}


def _trade_context(page: PageRequest, submission: Submission) -> dict[str, Any]:
    """Return the trade's id. Until the form is filled in from a trade, the id can be typed."""
    return {"id": typed_text(submission, "id"), "shown_at": typed_text(submission, "shown_at")}


# Findings


def _chooses_by_filter(submission: Submission) -> bool:
    """Tell whether findings are to be chosen by their code or underlying, and not ticked."""
    return any(typed_text(submission, name) for name in ("by_filter", "code", "underlying"))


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
    as_of = typed_text(submission, "as_of") or max(filter(None, map(date_in, named)), default=None)
    if not (as_of or named):
        as_of = page.ledger.current_day()  # The day whose findings Today has.
    listed = page.ledger.check(as_of=as_of, all=True)
    still_open = [finding for finding in listed if finding.acknowledged_in is None]
    still_open.sort(key=lambda finding: finding.id not in named)
    acceptable = [finding for finding in still_open if finding.code not in CANNOT_BE_ACKNOWLEDGED]
    to_correct = [finding for finding in still_open if finding.code in CANNOT_BE_ACKNOWLEDGED]
    shown = acceptable[:MAX_ROWS]
    ticks_all = bool(typed_text(submission, "tick_all"))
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
    if typed_text(submission, "date"):
        return {}
    if page.ledger.calendar().closed_through:
        return {"date": ledger_day(page.ledger).isoformat()}
    checklist = page.ledger.checklist()
    return {"date": checklist.day.isoformat()} if checklist.checked_through else {}


def _choice_of_proposal(form: str) -> FormExtras:
    """Return the extras that list the proposals that the caller can decide in this way."""

    def context(page: PageRequest, submission: Submission) -> dict[str, Any]:
        if typed_text(submission, "proposal"):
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


EXTRAS_BY_FORM = {
    **ACTION_EXTRAS,
    "close-day": FormExtras(defaults=_next_day_to_close),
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
        left_out=lambda _page, _given: ("id", SHOWN_AT.name),
        not_repeated=lambda _: (SHOWN_AT.name,),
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
