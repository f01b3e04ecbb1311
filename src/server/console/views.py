"""The console's routes."""

from collections.abc import Callable
from functools import partial
from importlib.resources import files

from fastapi import Request, Response

from ...ledger.ledger import Ledger
from .. import members, refusals
from ..gate import Keys
from ..refusals import Refusal
from ..routes import Routes
from .listing import listing
from .page_request import LISTINGS, NEEDS, PageRequest
from .sign_in import SignIn
from .subjects import action, commit, download, questions, today

_FILES = {"style.css": "text/css", "icon.svg": "image/svg+xml"}


class Console:
    def __init__(self, ledger: Ledger, keys: Keys) -> None:
        self._ledger, self._sign_in = ledger, SignIn(ledger, keys)

    def add_to(self, routes: Routes) -> None:
        pages: dict[str, Callable[[PageRequest], Response]] = {
            name: partial(listing, name) for name in LISTINGS
        }
        pages |= {"": today, "questions": questions, "action": action, "commit": commit}
        pages |= {name: partial(download, name) for name in ("document", "report")}
        for name, page in pages.items():
            routes.page(f"/{name}", self._endpoint(page), members.right_to(NEEDS.get(name, name)))
        for name, kind in _FILES.items():
            routes.page(f"/{name}", _serving(name, kind), "anyone")
        self._sign_in.add_to(routes)

    def _endpoint(self, page: Callable[[PageRequest], Response]) -> Callable[[Request], Response]:
        def endpoint(request: Request) -> Response:
            return page(PageRequest(request, self._ledger))

        return endpoint

    def refused(self, request: Request, refusal: Refusal, status: int) -> Response:
        if status == 401:
            return self._sign_in.form(request)
        response = PageRequest(request, self._ledger).render(
            "refused.html", status, refusal=refusal, status=status
        )
        response.headers.update(refusals.headers_for(status))
        return response


def _serving(name: str, kind: str) -> Callable[[], Response]:
    body = files(__package__).joinpath("pages", name).read_bytes()
    return lambda: Response(body, media_type=kind)
