"""The page for each step of a write: its fields, its dry run, and its result."""

from datetime import date
from typing import Any

from fastapi import Response

from ...domain.errors import ExdateError
from ...domain.values import MAX_SENTENCE
from ...results import Adjustment, Announcement, DayClose, Receipt
from .. import refusals
from .form_drafts import Draft
from .form_extras import FormExtras
from .form_fields import form_controls
from .form_wording import introduction
from .page_request import MAX_ROWS, PageRequest
from .unsent_forms import UNSENT, why_unsent

# To propose a write is to leave it waiting for a second person to approve. The ledger refuses that
# for these, so their forms do not offer it.
_CANNOT_BE_PROPOSED = ("approve", "reject")
_DAYS_SUGGESTED = 5  # On each side of the last closed day.
_OUTCOME_UNKNOWN = (
    "The database did not answer, so this may or may not be stored. Press the button again in a "
    "moment. It is stored only once."
)
_BUSY = "The ledger is busy, or its database failed. Nothing was stored. Try again in a moment."


def fields_page(page: PageRequest, draft: Draft, extras: FormExtras) -> Response:
    """Show the form's fields, filled in with all that a draft has."""
    submission = draft.submission
    refusal = draft.refusal
    template = extras.template
    try:
        extra = extras.context(page, submission)
        left_out = extras.left_out(page, submission)
        folded = extras.folded(page, submission)
    except ExdateError as error:
        template = None
        extra = {}
        left_out = ()
        folded = ()
        refusal = refusal or error
    controls = list(form_controls(draft.write, submission))
    has_a_date = any(control["kind"] == "date" for control in controls)
    return _render(
        page,
        "form.html",
        draft,
        refusal,
        controls=controls,
        submission=submission,
        extra_template=template,
        extra=extra,
        left_out_fields=left_out,
        folded_fields=folded,
        nearby_days=_days_around_the_last_close(page) if has_a_date else [],
    )


def dry_run_page(page: PageRequest, draft: Draft, extras: FormExtras) -> Response:
    """Show what a write would do, ask for what it still lacks, and offer what can succeed."""
    page.shows_a_dry_run = True
    not_repeated = extras.not_repeated(draft.submission)
    controls = form_controls(draft.write, draft.submission)
    return _render(
        page,
        "dry-run.html",
        draft,
        draft.refusal,
        own_url=page.url(draft.write.name, draft=draft.id),
        controls=[control for control in controls if control["name"] not in not_repeated],
        may_propose=draft.write.name not in _CANNOT_BE_PROPOSED and bool(page.market.approval),
        longest_reason=MAX_SENTENCE,
    )


def written_page(page: PageRequest, draft: Draft, receipt: Receipt) -> Response:
    """Show what a write did, with its warnings and the pages that it leads to."""
    page.shows_a_dry_run = receipt.proposal is not None
    commit = page.ledger.commits(limit=1, known_at=receipt.commit)[0] if receipt.commit else None
    next_steps = _next_steps(page, receipt)
    return _render(page, "written.html", draft, None, commit=commit, next_steps=next_steps)


def _next_steps(page: PageRequest, receipt: Receipt) -> list[tuple[str, str | None]]:
    """Return the text and URL of each link. The URL is None if the caller may not follow it."""
    steps = []
    if receipt.proposal:
        steps.append(("Proposals", page.link("proposals")))
    elif isinstance(receipt, DayClose):
        statement = page.link("statement", date=receipt.date, by="clearing-member")
        steps.append((f"Statement for {receipt.date}", statement))
        steps.append(("The day's page", page.link("day", date=receipt.date)))
    elif isinstance(receipt, Announcement) and receipt.actions:
        steps.append(("Actions", page.link("actions")))
    elif isinstance(receipt, Announcement | Adjustment):
        steps.append((f"Action {receipt.id}", page.link("action", id=receipt.id)))
    steps.append(("Back to Today", page.link("")))
    if receipt.commit:
        steps.append((f"Commit {receipt.commit}", page.link("commit", number=receipt.commit)))
    return steps


def _days_around_the_last_close(page: PageRequest) -> list[date]:
    """Return the business days that a date field suggests: none before the first close."""
    calendar = page.ledger.calendar()
    if calendar.closed_through is None:
        return []
    days = [calendar.closed_through]
    for _ in range(_DAYS_SUGGESTED):
        days.insert(0, calendar.previous_business_day(days[0]))
        days.append(calendar.next_business_day(days[-1]))
    return days


def _render(
    page: PageRequest, template: str, draft: Draft, refusal: ExdateError | None, **context: Any
) -> Response:
    write = draft.write
    proposals = []
    if numbers := draft.submission.get("proposal"):  # Those that approve or reject one describe it.
        proposals = [row for row in page.ledger.proposals() if str(row.proposal) in numbers]
    # A form is posted to its own URL, so that signing in again can lead back to it as it was.
    own_query = {name: text for name, text in page.parameters.items() if name != UNSENT}
    common = {
        "write": write,
        "draft": draft,
        "title": write.name.replace("-", " ").capitalize(),
        "introduction": introduction(write),
        "own_url": page.url(write.name, **own_query),
        "unsent": why_unsent(page),
        "refusal": refusal and _refusal_text(refusal),
        "proposals": proposals,
        "max_rows": MAX_ROWS,
    }
    status = refusals.status_of(refusal) if refusal else 200
    return page.render(template, status, **common | context)


def _refusal_text(error: ExdateError) -> str:
    message = refusals.for_caller(error).message  # This also logs a failure of the database.
    if error.code == "outcome_unknown":
        return _OUTCOME_UNKNOWN
    return _BUSY if message == refusals.STATUS_MEANINGS[503] else message
