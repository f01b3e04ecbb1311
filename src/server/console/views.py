"""The console's routes."""

from collections import defaultdict
from collections.abc import Awaitable, Callable
from functools import partial
from importlib.resources import files
from typing import Any, cast

from anyio import to_thread
from fastapi import Request, Response, UploadFile

from ...ledger.ledger import Ledger
from .. import members, refusals
from ..authentication import Authenticator
from ..refusals import Refusal
from ..routes import Routes
from .forms import Forms, Sent
from .listing import listing
from .page_request import LISTINGS, NEEDS, PageRequest
from .page_views import action, commit, download, questions, today, verify, writes
from .search import search
from .sign_in import SignIn
from .writes import FORMS

_FILES = {"style.css": "text/css", "icon.svg": "image/svg+xml"}


class Console:
    def __init__(self, ledger: Ledger, authenticator: Authenticator) -> None:
        self._ledger, self._sign_in = ledger, SignIn(ledger, authenticator)

    def add_to(self, routes: Routes) -> None:
        pages: dict[str, Callable[[PageRequest], Response]] = {
            name: partial(listing, name) for name in LISTINGS
        }
        pages |= {"": today, "questions": questions, "action": action, "commit": commit}
        pages |= {"search": search, "verify": verify}
        pages |= {name: partial(download, name) for name in ("document", "report")}
        for name, page in pages.items():
            routes.add_page(
                f"/{name}", self._endpoint(page), members.right_needed_for(NEEDS.get(name, name))
            )
        routes.add_page("/writes", self._endpoint(writes), "writer")
        forms = Forms()
        for name, write in FORMS.items():
            routes.add_page(f"/{name}", self._endpoint(partial(forms.blank, write)), "writer")
            routes.add_page(
                f"/{name}", self._posted(routes, partial(forms.sent, write)), "writer", "POST"
            )
        for name, kind in _FILES.items():
            routes.add_page(f"/{name}", _serving(name, kind), "anyone")
        self._sign_in.add_to(routes)

    def _endpoint(self, page: Callable[[PageRequest], Response]) -> Callable[[Request], Response]:
        def endpoint(request: Request) -> Response:
            return page(PageRequest(request, self._ledger))

        return endpoint

    def _posted(
        self, routes: Routes, page: Callable[[PageRequest, Sent], Response]
    ) -> Callable[[Request], Awaitable[Response]]:
        async def endpoint(request: Request) -> Response:
            sent = defaultdict[str, list[Any]](list)
            async with request.form() as form:
                for name, its in form.multi_items():
                    is_text = isinstance(its, str)
                    sent[name].append(its if is_text else await _file(cast(UploadFile, its)))
            here = PageRequest(request, self._ledger)
            return await to_thread.run_sync(page, here, dict(sent), limiter=routes.writer_threads)

        return endpoint

    def refusal_page(self, request: Request, refusal: Refusal, status: int) -> Response:
        if status == 401:
            return self._sign_in.form(request)
        response = PageRequest(request, self._ledger).render(
            "refused.html", status, refusal=refusal, status=status
        )
        response.headers.update(refusals.headers_for(status))
        return response


async def _file(upload: UploadFile) -> tuple[str, bytes]:
    return (upload.filename or "").replace("\\", "/").rpartition("/")[2][-200:], await upload.read()


def _serving(name: str, kind: str) -> Callable[[], Response]:
    body = files(__package__).joinpath("pages", name).read_bytes()
    return lambda: Response(body, media_type=kind)
