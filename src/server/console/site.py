"""Registers the console's pages, each with the right that it needs."""

from collections.abc import Callable
from functools import partial
from importlib.resources import files

from fastapi import Request, Response
from fastapi.responses import RedirectResponse
from starlette.datastructures import FormData

from ...ledger.ledger import Ledger
from .. import members, refusals
from ..arguments import base_name
from ..authentication import Authenticator
from ..gate import path_of
from ..refusals import Refusal
from ..routes import Routes
from ..unknown_members import warn_of_unknown_member
from .action_page import action_page
from .correction_page import correction_page
from .day_page import day_page
from .form_catalogue import FORMS
from .form_fields import Submission, SubmittedFile
from .forms import Forms
from .general_pages import (
    commit_page,
    download,
    glossary_page,
)
from .listing import listing_page
from .menus import questions_page, writes_page
from .page_request import LISTINGS, PageRequest, query_behind
from .search import search_page
from .settings_page import settings_page
from .sign_in import SignIn
from .today_page import today_page
from .unsent_forms import back_to_the_form, why_unsent
from .verify_page import verify_page

_STATIC_FILES = {"style.css": "text/css", "icon.svg": "image/svg+xml"}

_PageView = Callable[[PageRequest], Response]
_FormView = Callable[[PageRequest, Submission], Response]


class Console:
    """The console of one ledger."""

    def __init__(self, ledger: Ledger, authenticator: Authenticator) -> None:
        self._ledger = ledger
        self._sign_in = SignIn(ledger, authenticator)

    def add_to(self, routes: Routes) -> None:
        workers = routes.workers
        for name, view in _reading_pages().items():
            right = members.right_needed_for(query_behind(name))
            routes.add_page(f"/{name}", partial(self._show, view), right, workers.run_query)
        routes.add_page("/writes", partial(self._show, writes_page), "writer", workers.run_query)
        glossary = partial(self._show, glossary_page)
        routes.add_page("/glossary", glossary, "any_token", workers.run_query)
        forms = Forms()
        for name, write in FORMS.items():
            show = partial(self._show, partial(forms.show, write))
            submit = partial(self._submit, partial(forms.submit, write))
            routes.add_page(f"/{name}", show, "writer", workers.run_query)
            routes.add_form(f"/{name}", submit, "writer", workers.run_write)
        for name, media_type in _STATIC_FILES.items():
            send_file = _static_view(name, media_type)
            routes.add_page(f"/{name}", send_file, "anyone", workers.run_without_ledger)
        self._sign_in.add_to(routes)

    def refusal_page(self, request: Request, refusal: Refusal, status: int) -> Response:
        page = PageRequest(request, self._ledger)
        if redirect := back_to_the_form(page, status):
            return redirect
        if status == 401:
            return self._sign_in.form(request)
        if page.signed_in and path_of(request.scope) == "/" and not page.may_open(""):
            return RedirectResponse(page.url(page.home.page_name), 303)
        response = page.render("refused.html", status, refusal=refusal, unsent=why_unsent(page))
        response.headers.update(refusals.headers_for(status))
        return response

    def _show(self, view: _PageView, request: Request) -> Response:
        page = PageRequest(request, self._ledger)
        page.token_warnings = warn_of_unknown_member(self._ledger, page.caller)
        return view(page)

    def _submit(self, view: _FormView, request: Request, form: FormData) -> Response:
        return view(PageRequest(request, self._ledger), _submission_of(form))


def _reading_pages() -> dict[str, _PageView]:
    listings: dict[str, _PageView] = {name: partial(listing_page, name) for name in LISTINGS}
    return {
        **listings,
        "": today_page,
        "questions": questions_page,
        "action": action_page,
        "commit": commit_page,
        "correction": correction_page,
        "day": day_page,
        "search": search_page,
        "settings": settings_page,
        "verify": verify_page,
        "document": partial(download, "document"),
        "report": partial(download, "report"),
    }


def _submission_of(form: FormData) -> Submission:
    submission: dict[str, list[str | SubmittedFile]] = {}
    for name, value in form.multi_items():
        values = submission.setdefault(name, [])
        if isinstance(value, str):
            values.append(value)
        else:
            values.append(SubmittedFile(base_name(value.filename or ""), value.file.read()))
    return submission


def _static_view(name: str, media_type: str) -> Callable[[Request], Response]:
    body = files(__package__).joinpath("pages", name).read_bytes()
    return lambda _: Response(body, media_type=media_type)
