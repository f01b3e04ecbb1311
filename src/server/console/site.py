"""Registers the console's pages, each with the right that it needs."""

from collections.abc import Awaitable, Callable
from functools import partial
from importlib.resources import files

from anyio import CapacityLimiter, to_thread
from fastapi import Request, Response

from ...ledger.ledger import Ledger
from .. import members, refusals
from ..arguments import base_name
from ..authentication import Authenticator
from ..refusals import Refusal
from ..routes import Routes
from .action_page import action_page
from .form_catalogue import FORMS
from .form_fields import Submission, SubmittedFile
from .forms import Forms
from .general_pages import commit_page, download, questions_page, verify_page, writes_page
from .listing import listing_page
from .page_request import LISTINGS, PageRequest, query_behind
from .search import search_page
from .sign_in import SignIn
from .today_page import today_page

_STATIC_FILES = {"style.css": "text/css", "icon.svg": "image/svg+xml"}

_PageView = Callable[[PageRequest], Response]


class Console:
    """The console of one ledger."""

    def __init__(self, ledger: Ledger, authenticator: Authenticator) -> None:
        self._ledger = ledger
        self._sign_in = SignIn(ledger, authenticator)

    def add_to(self, routes: Routes) -> None:
        for name, view in _reading_pages().items():
            right = members.right_needed_for(query_behind(name))
            routes.add_page(f"/{name}", self._get_endpoint(view), right)
        routes.add_page("/writes", self._get_endpoint(writes_page), "writer")
        forms = Forms()
        for name, write in FORMS.items():
            show = self._get_endpoint(partial(forms.show, write))
            submit = self._post_endpoint(partial(forms.submit, write), routes.writer_threads)
            routes.add_page(f"/{name}", show, "writer")
            routes.add_page(f"/{name}", submit, "writer", "POST")
        for name, media_type in _STATIC_FILES.items():
            routes.add_page(f"/{name}", _static_endpoint(name, media_type), "anyone")
        self._sign_in.add_to(routes)

    def refusal_page(self, request: Request, refusal: Refusal, status: int) -> Response:
        if status == 401:
            return self._sign_in.form(request)
        page = PageRequest(request, self._ledger)
        response = page.render("refused.html", status, refusal=refusal, status=status)
        response.headers.update(refusals.headers_for(status))
        return response

    def _get_endpoint(self, view: _PageView) -> Callable[[Request], Response]:
        def endpoint(request: Request) -> Response:
            return view(PageRequest(request, self._ledger))

        return endpoint

    def _post_endpoint(
        self, view: Callable[[PageRequest, Submission], Response], threads: CapacityLimiter
    ) -> Callable[[Request], Awaitable[Response]]:
        async def endpoint(request: Request) -> Response:
            submission = await _read_submission(request)
            page = PageRequest(request, self._ledger)
            return await to_thread.run_sync(view, page, submission, limiter=threads)

        return endpoint


def _reading_pages() -> dict[str, _PageView]:
    listings: dict[str, _PageView] = {name: partial(listing_page, name) for name in LISTINGS}
    return {
        **listings,
        "": today_page,
        "questions": questions_page,
        "action": action_page,
        "commit": commit_page,
        "search": search_page,
        "verify": verify_page,
        "document": partial(download, "document"),
        "report": partial(download, "report"),
    }


async def _read_submission(request: Request) -> Submission:
    submission: dict[str, list[str | SubmittedFile]] = {}
    async with request.form() as form:
        for name, value in form.multi_items():
            values = submission.setdefault(name, [])
            if isinstance(value, str):
                values.append(value)
            else:
                values.append(SubmittedFile(base_name(value.filename or ""), await value.read()))
    return submission


def _static_endpoint(name: str, media_type: str) -> Callable[[], Response]:
    body = files(__package__).joinpath("pages", name).read_bytes()
    return lambda: Response(body, media_type=media_type)
