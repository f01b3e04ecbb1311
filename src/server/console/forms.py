"""A write from the browser, in three steps: its form, its dry run, and its confirmation.

A confirmed write does only what its dry run showed. If the ledger has changed so that the result
would differ, nothing is written, and the new dry run is shown. Confirming twice writes once,
because the confirmation's id is also the write's request id.

Each post makes or settles a `Draft`, and a browser is then sent to that draft's URL.
"""

from typing import Any
from urllib.parse import urlsplit

from fastapi import Request, Response
from fastapi.responses import RedirectResponse

from ...domain.errors import ExdateError, StorageError
from ...operations.operation import Write
from ...results import PreviewedEffect, Receipt
from .. import members
from ..authentication import session_cookie_name
from .dry_run_blocks import effect_blocks, result_blocks
from .extras_by_form import EXTRAS_BY_FORM
from .form_drafts import Draft, Drafts
from .form_extras import FormExtras
from .form_fields import Submission, SubmittedFile, typed_text, write_arguments
from .form_pages import dry_run_page, fields_page, written_page
from .page_request import PageRequest
from .sign_in import set_cookie
from .unsent_forms import is_from_a_browser

_KEEP = "keep_"  # The field "keep_files" has the id of a draft whose "files" are to be used again.
_STAND_IN_REASON = "to be given"  # Only ever for a dry run.
_TOO_OLD = (
    "This form is too old. Check under Commits whether it was carried out, and start again if it "
    "was not."
)


class Forms:
    """Serves the forms, and remembers what was submitted to them."""

    def __init__(self) -> None:
        self._drafts = Drafts()

    def show(self, write: Write, page: PageRequest) -> Response:
        """Show the draft that the query string names, or else the form, filled in from that."""
        if "draft" in page.parameters:
            return self._show_draft(write, page, page.parameters["draft"])
        submission = {key: [text] for key, text in page.parameters.items()}
        try:
            defaults = _extras_of(write).defaults(page, submission)
        except ExdateError as error:
            return _draft_page(page, Draft(page.caller.name, write, submission, refusal=error))
        submission = {key: [text] for key, text in defaults.items()} | submission
        return _draft_page(page, Draft(page.caller.name, write, submission))

    def submit(self, write: Write, page: PageRequest, submission: Submission) -> Response:
        _refuse_another_site(page.request)
        if "confirm" in submission:
            draft = self._confirm(page, write, submission)
        else:
            draft = self._new_dry_run(page, write, submission)
        self._drafts.add(draft)
        if draft.written:
            # With the commit's number, the URL still leads somewhere once the draft is dropped.
            url = page.url(write.name, draft=draft.id, number=draft.written.commit)
            return _forgetting_earlier_pages(page, RedirectResponse(url, 303), draft)
        if is_from_a_browser(page.request):
            return RedirectResponse(page.url(write.name, draft=draft.id), 303)
        # A program gets the page itself, so that it can tell a refusal from a write by the status.
        return _draft_page(page, draft)

    def _show_draft(self, write: Write, page: PageRequest, draft_id: str) -> Response:
        draft = self._drafts.find(draft_id, page.caller.name, write)
        if draft is None:
            number = page.parameters.get("number")
            if number and (commit_url := page.link("commit", number=number)):
                return RedirectResponse(commit_url, 303)
            return _draft_page(page, _too_old(page, write))
        if "edit" in page.parameters and not draft.written:
            return fields_page(page, draft, _extras_of(write))
        return _draft_page(page, draft)

    def _new_dry_run(self, page: PageRequest, write: Write, submission: Submission) -> Draft:
        draft = Draft(page.caller.name, write, submission)
        try:
            draft.submission = self._with_kept_files(draft)
            _make_dry_run(page, draft)
        except ExdateError as error:
            draft.refusal = _without_its_history(error)
        return draft

    def _with_kept_files(self, draft: Draft) -> Submission:
        """Return a submission with the earlier files that it asks to keep, and does not replace."""
        submission = {}
        kept = {}
        for name, values in draft.submission.items():
            field = name.removeprefix(_KEEP)
            if not name.startswith(_KEEP):
                submission[name] = values
            elif not _has_a_choice(draft.submission, field):
                earlier = self._drafts.find(str(values[0]), draft.caller_name, draft.write)
                if earlier is None or earlier.written:
                    message = "The file is no longer held. Choose it again."
                    raise ExdateError(message, "missing_input")
                kept[field] = earlier.submission.get(field, ())
        return submission | kept

    def _confirm(self, page: PageRequest, write: Write, answers: Submission) -> Draft:
        """Make the write that a dry run showed. Return its draft, or one that says why not."""
        draft = self._drafts.find(str(answers["confirm"][0]), page.caller.name, write)
        if draft is None or draft.dry_run is None:
            return _too_old(page, write)
        submission = draft.submission
        if draft.written:  # The button was pressed again.
            return draft
        if draft.missing_reason and (reason := typed_text(answers, "reason")):
            submission = {**submission, "reason": [reason]}
        if draft.skips_days and not typed_text(answers, "skip_days"):
            message = "Nothing was stored. To skip those days, tick the box."
            draft.refusal = ExdateError(message, "missing_input")
            return draft

        try:
            receipt = _call_write(
                page,
                write,
                submission,
                draft.effect,
                request_id=draft.id,
                propose="propose" in answers,
            )
        except ExdateError as error:
            return self._after_a_refusal(page, draft, submission, _without_its_history(error))
        given = write_arguments(write, submission)
        draft.blocks = result_blocks(write, given, receipt, draft.effect_blocks)
        draft.refusal = None
        draft.written = receipt
        draft.submission = {}  # This frees its files.
        return draft

    def _after_a_refusal(
        self, page: PageRequest, draft: Draft, submission: Submission, error: ExdateError
    ) -> Draft:
        if isinstance(error, StorageError):
            # It keeps its id, so that pressing the button again cannot write twice.
            draft.refusal = error
            return draft
        again = self._new_dry_run(page, draft.write, submission)
        if error.code == "proposal_outdated":  # The result is no longer what was shown.
            again.has_changed = True
        else:
            again.refusal = again.refusal or error
        return again


def _extras_of(write: Write) -> FormExtras:
    return EXTRAS_BY_FORM.get(write.name, FormExtras())


def _draft_page(page: PageRequest, draft: Draft) -> Response:
    """Show the step that a draft has reached."""
    if draft.written:
        return written_page(page, draft, draft.written)
    if draft.dry_run:
        return dry_run_page(page, draft, _extras_of(draft.write))
    return fields_page(page, draft, _extras_of(draft.write))


def _forgetting_earlier_pages(page: PageRequest, response: Response, draft: Draft) -> Response:
    """Make Back ask for the dry run's page again, and not show "Nothing is stored yet".

    A browser keeps even a page that is marked `no-store` for Back, until one of the site's cookies
    changes. Nothing reads this cookie.
    """
    if page.has_session_cookie:
        set_cookie(page.request, response, f"{session_cookie_name(page.request)}-written", draft.id)
    return response


def _too_old(page: PageRequest, write: Write) -> Draft:
    return Draft(page.caller.name, write, {}, refusal=ExdateError(_TOO_OLD, "no_match"))


def _has_a_choice(submission: Submission, field: str) -> bool:
    """Tell whether a file was uploaded in a field, or one that comes with exdate was chosen."""
    values = submission.get(field, ())
    return any(value.name if isinstance(value, SubmittedFile) else value for value in values)


def _without_its_history(error: ExdateError) -> ExdateError:
    """Return a refusal that is cheap to keep. A traceback would hold all of its frames' data."""
    error.__cause__ = error.__context__ = None
    return error.with_traceback(None)


def _refuse_another_site(request: Request) -> None:
    """Refuse a cross-site request. Older browsers send Origin, but not Sec-Fetch-Site."""
    fetch_site = request.headers.get("sec-fetch-site")
    origin = request.headers.get("origin")
    origin_matches = origin is None or urlsplit(origin).netloc == request.headers.get("host")
    is_same_origin = fetch_site == "same-origin" if fetch_site else origin_matches
    if not is_same_origin:
        raise members.forbidden("this form came from another site.")


def _make_dry_run(page: PageRequest, draft: Draft) -> None:
    """Fill a draft in with what its write would do, and with whether it still needs a reason."""
    write = draft.write
    submission = draft.submission
    draft.effect.insists_on_reason = True
    try:
        receipt = _call_write(page, write, submission, draft.effect, dry_run=True)
    except ExdateError as error:
        if error.code != "reason_required":
            raise
        # The reason is asked for beside the result, which is what it has to explain.
        draft.missing_reason = str(error)
        receipt = _call_write(
            page, write, submission, draft.effect, dry_run=True, reason=_STAND_IN_REASON
        )
    given = write_arguments(write, submission)
    draft.effect_blocks = effect_blocks(draft.effect, receipt, page.market)
    draft.blocks = result_blocks(write, given, receipt, draft.effect_blocks)
    draft.dry_run = receipt


def _call_write(
    page: PageRequest, write: Write, submission: Submission, effect: PreviewedEffect, **options: Any
) -> Receipt:
    """Make the dry run, which notes its effect, or the real write, which must have that effect."""
    arguments = write_arguments(write, submission) | options | {"actor": page.caller.name}
    receipt: Receipt = write.call(page.ledger.expecting_preview(effect), arguments)
    return receipt
