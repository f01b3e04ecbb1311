"""A write from the browser, in three steps: its form, its dry run, and its confirmation.

A confirmed write does only what its dry run showed. If the ledger has changed so that the result
would differ, nothing is written, and the new dry run is shown. Confirming twice writes once,
because the confirmation's id is also the write's request id.
"""

import secrets
from dataclasses import dataclass, field
from threading import Lock
from typing import Any
from urllib.parse import urlsplit

from fastapi import Request, Response
from fastapi.responses import RedirectResponse

from ...domain.errors import ExdateError
from ...operations.operation import Write
from ...results import PreviewedEffect, Receipt
from .. import members, refusals
from .form_extras import FormExtras
from .form_fields import Submission, form_controls, write_arguments
from .page_request import MAX_ROWS, PageRequest
from .preview import preview_blocks, proposal_blocks

_MAX_PENDING = 32  # Each is held in memory with its files. The oldest is dropped first.
# To propose a write is to leave it waiting for a second person to approve. The ledger refuses that
# for these, so their forms do not offer it.
_CANNOT_BE_PROPOSED = ("approve", "reject")

EXTRAS: dict[str, FormExtras] = {}  # By the form's name.


@dataclass
class _PendingWrite:
    """A write whose dry run was shown, and which awaits confirmation."""

    caller_name: str
    write: Write
    submission: Submission
    effect: PreviewedEffect = field(default_factory=PreviewedEffect)  # The dry run fills it in.


class Forms:
    """Serves the forms, and remembers the dry runs that await confirmation."""

    def __init__(self) -> None:
        self._pending: dict[str, _PendingWrite] = {}  # By confirmation id.
        self._lock = Lock()

    def show(self, write: Write, page: PageRequest) -> Response:
        """Show the form, filled in from the query string."""
        submission = {key: [text] for key, text in page.parameters.items()}
        try:
            defaults = EXTRAS.get(write.name, FormExtras()).defaults(page, submission)
        except ExdateError as error:
            return _render_form(page, write, submission, refusal=error)
        submission = {key: [text] for key, text in defaults.items()} | submission
        return _render_form(page, write, submission)

    def submit(self, write: Write, page: PageRequest, submission: Submission) -> Response:
        _refuse_another_site(page.request)
        if "confirm" in submission:
            confirmation_id = str(submission["confirm"][0])
            return self._confirm(page, write, confirmation_id, propose="propose" in submission)
        return self._preview(page, write, submission)

    def _preview(
        self, page: PageRequest, write: Write, submission: Submission, *, has_changed: bool = False
    ) -> Response:
        pending = _PendingWrite(page.caller.name, write, submission)
        try:
            receipt = _call_write(page, pending, dry_run=True)
        except ExdateError as error:
            return _render_form(page, write, submission, refusal=error)
        confirmation_id = f"console-{secrets.token_urlsafe(16)}"
        with self._lock:
            self._pending[confirmation_id] = pending
            if len(self._pending) > _MAX_PENDING:
                oldest_id = next(iter(self._pending))
                del self._pending[oldest_id]
        return _render_form(
            page,
            write,
            submission,
            receipt=receipt,
            confirmation_id=confirmation_id,
            has_changed=has_changed,
        )

    def _confirm(
        self, page: PageRequest, write: Write, confirmation_id: str, *, propose: bool
    ) -> Response:
        # It is not removed, so that a second press of the button leads to the same commit.
        pending = self._pending.get(confirmation_id)
        if pending is None or pending.caller_name != page.caller.name or pending.write != write:
            expired = ExdateError(
                "this form is too old. Check under Commits whether it was carried out, and start "
                "again if it was not.",
                "no_match",
            )
            return _render_form(page, write, {}, refusal=expired)
        try:
            receipt = _call_write(page, pending, request_id=confirmation_id, propose=propose)
        except ExdateError as error:
            if error.code == "proposal_outdated":  # The result is no longer what was shown.
                return self._preview(page, write, pending.submission, has_changed=True)
            return _render_form(page, write, pending.submission, refusal=error)
        if receipt.proposal:
            return RedirectResponse(page.url("proposals"), 303)
        if receipt.commit:
            return RedirectResponse(page.url("commit", number=receipt.commit), 303)
        return RedirectResponse(page.url(""), 303)


def _refuse_another_site(request: Request) -> None:
    """Refuse a cross-site request. Older browsers send Origin, but not Sec-Fetch-Site."""
    fetch_site = request.headers.get("sec-fetch-site")
    origin = request.headers.get("origin")
    origin_matches = origin is None or urlsplit(origin).netloc == request.headers.get("host")
    is_same_origin = fetch_site == "same-origin" if fetch_site else origin_matches
    if not is_same_origin:
        raise members.forbidden("this form came from another site.")


def _call_write(page: PageRequest, pending: _PendingWrite, **options: Any) -> Receipt:
    """Make the dry run, which notes its effect, or the real write, which must have that effect."""
    arguments = write_arguments(pending.write, pending.submission)
    arguments |= options | {"actor": page.caller.name}
    ledger = page.ledger.expecting_preview(pending.effect)
    receipt: Receipt = pending.write.call(ledger, arguments)
    return receipt


def _render_form(
    page: PageRequest,
    write: Write,
    submission: Submission,
    *,
    refusal: ExdateError | None = None,
    receipt: Receipt | None = None,
    confirmation_id: str = "",
    has_changed: bool = False,
) -> Response:
    """Render the form or, given the receipt of a dry run, its preview."""
    proposals = []
    if numbers := submission.get("proposal"):  # The forms that approve or reject one describe it.
        waiting = page.ledger.proposals()
        proposals = [proposal for proposal in waiting if str(proposal.proposal) in numbers]
    preview = preview_blocks(write, write_arguments(write, submission), receipt) if receipt else []
    may_propose = write.name not in _CANNOT_BE_PROPOSED and bool(page.ledger.market().approval)
    extras = EXTRAS.get(write.name, FormExtras())
    extra_template = extras.template
    try:
        extra, left_out = extras.context(page, submission), extras.left_out(page, submission)
    except ExdateError as error:
        extra_template, extra, left_out = None, {}, ()
        refusal = refusal or error
    return page.render(
        "form.html",
        refusals.status_of(refusal) if refusal else 200,
        write=write,
        controls=list(form_controls(write, submission)),
        refusal=refusal and refusals.for_caller(refusal),
        submission=submission,
        extra_template=extra_template,
        extra=extra,
        left_out_fields=left_out,
        receipt=receipt,
        preview=preview,
        max_rows=MAX_ROWS,
        proposals=[(proposal, proposal_blocks(proposal)) for proposal in proposals],
        confirmation_id=confirmation_id,
        has_changed=has_changed,
        may_propose=may_propose,
    )
