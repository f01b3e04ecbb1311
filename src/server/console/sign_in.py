"""Signing in to the console with a token, and out again."""

import re
from typing import Annotated

from fastapi import Form, Request, Response
from fastapi.responses import RedirectResponse

from ...ledger.ledger import Ledger
from ..authentication import SESSION_COOKIE, Authenticator
from ..gate import path_of
from ..members import forbidden
from ..routes import Routes
from .page_request import PageRequest

_OF_OURS = re.compile(r"/[a-z-]*(\?[!-~]*)?")  # Never another site's address.


class SignIn:
    def __init__(self, ledger: Ledger, authenticator: Authenticator) -> None:
        self._ledger, self._authenticator = ledger, keys

    def add_to(self, routes: Routes) -> None:
        routes.add_page("/sign-in", self._show, "anyone")
        routes.add_page("/sign-in", self._enter, "anyone", "POST")
        routes.add_page("/sign-out", self._leave, "anyone", "POST")

    def form(self, request: Request, then: str | None = None, *, failed: bool = False) -> Response:
        """In place of the page that was asked for, which follows once it is filled in."""
        query = request.url.query
        then = then or path_of(request.scope) + (f"?{query}" if query else "")
        response = PageRequest(request, self._ledger).render(
            "sign-in.html", 401, then=then, failed=failed
        )
        response.headers["WWW-Authenticate"] = "Bearer"
        return response

    def _show(self, request: Request) -> Response:
        here = PageRequest(request, self._ledger)
        if self._authenticator.tokens_file is None:
            return RedirectResponse(here.url(""), 303)
        return here.render("sign-in.html", then="/", failed=False)

    def _enter(
        self,
        request: Request,
        token: Annotated[str, Form()] = "",
        then: Annotated[str, Form()] = "/",
    ) -> Response:
        if (cookie := self._authenticator.start_session(token.strip())) is None:
            return self.form(request, then, failed=True)
        return _to(request, then if _OF_OURS.fullmatch(then) else "/", cookie)

    def _leave(self, request: Request) -> Response:
        response = _to(request, "/sign-in", "")
        self._authenticator.end_session(request)
        return response


def _to(request: Request, path: str, cookie: str) -> Response:
    if request.headers.get("sec-fetch-site", "none") not in ("same-origin", "none"):
        raise forbidden("this form was sent from another site.")
    root = request.scope.get("root_path", "")
    response = RedirectResponse(root + path, 303)
    response.set_cookie(
        SESSION_COOKIE,
        cookie,
        max_age=None if cookie else 0,
        path=root or "/",
        secure=request.url.scheme == "https",
        httponly=True,
        samesite="lax",
    )
    return response
