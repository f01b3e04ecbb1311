"""Signing in to the console with a token, and out again."""

import re
from collections.abc import Mapping

from fastapi import Request, Response
from fastapi.responses import RedirectResponse
from starlette.datastructures import FormData

from ...ledger.ledger import Ledger
from ..authentication import Authenticator, expiry_message, session_cookie_name
from ..gate import path_of
from ..members import forbidden
from ..routes import Routes
from ..tokens import Caller
from .navigation import GLOSSARY
from .page_request import PageRequest
from .unsent_forms import is_from_a_browser

# A page of the console, such as "/positions?account=A". It cannot match another site's address.
_LOCAL_PATH = re.compile(r"/[a-z-]*(\?[!-~]*)?")
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_UNKNOWN_TOKEN = "That token is not known."
_NOT_ACCEPTED = {
    "sign-in": "That sign-in was not accepted. Try again on this page.",
    "sign-out": "You were not signed out. Try again from a page of the console.",
}


class SignIn:
    def __init__(self, ledger: Ledger, authenticator: Authenticator) -> None:
        self._ledger = ledger
        self._authenticator = authenticator

    def add_to(self, routes: Routes) -> None:
        run = routes.workers.run_without_ledger
        routes.add_page("/sign-in", self._show, "anyone", run)
        routes.add_form("/sign-in", self._sign_in, "anyone", run)
        routes.add_form("/sign-out", self._sign_out, "anyone", run)

    def form(self, request: Request, then: str | None = None, *, problem: str = "") -> Response:
        """Show the form in place of the requested page. `then` is where signing in leads."""
        expired_holder = self._authenticator.expired_holder(request, accept_cookie=True)
        if expired_holder and not problem:
            problem = expiry_message(str(expired_holder.expires))
        query = request.url.query
        then = then or path_of(request.scope) + (f"?{query}" if query else "")
        response = PageRequest(request, self._ledger).render(
            "sign-in.html", 401, then=then, problem=problem
        )
        response.headers["WWW-Authenticate"] = "Bearer"
        return response

    def _show(self, request: Request) -> Response:
        page = PageRequest(request, self._ledger)
        if self._authenticator.tokens_file is None:
            return RedirectResponse(page.url(""), 303)
        then = page.parameters.get("then", "/")
        return page.render("sign-in.html", then=then, problem=_problem_named_by(page.parameters))

    def _sign_in(self, request: Request, form: FormData) -> Response:
        token = str(form.get("token", "")).strip()
        then = str(form.get("then") or "/")
        holder = self._authenticator.holder_of(token)
        if holder and holder.has_expired:
            return self._refuse(request, then, {"expired": str(holder.expires)})
        cookie = self._authenticator.start_session(token)
        if holder is None or cookie is None:
            return self._refuse(request, then, {"unknown": "yes"})
        response = _redirect_setting_cookie(request, _landing_path(holder, then), cookie)
        # The browser forgets its earlier cookie, but a copy of that would otherwise still work.
        self._authenticator.end_session(request)
        return response

    def _refuse(self, request: Request, then: str, why: Mapping[str, str]) -> Response:
        """Show the form again. A browser is redirected, so that Back does not resend the token."""
        if is_from_a_browser(request):
            url = PageRequest(request, self._ledger).url("sign-in", then=then, **why)
            return RedirectResponse(url, 303)
        return self.form(request, then, problem=_problem_named_by(why))

    def _sign_out(self, request: Request, _form: FormData) -> Response:
        response = _redirect_setting_cookie(request, "/sign-in", "")
        self._authenticator.end_session(request)
        return response


def _problem_named_by(parameters: Mapping[str, str]) -> str:
    """Return what went wrong. Anyone can write a link, so only a date is ever repeated from it."""
    if _DATE.fullmatch(last_day := parameters.get("expired", "")):
        return expiry_message(last_day)
    if "unknown" in parameters:
        return _UNKNOWN_TOKEN
    return _NOT_ACCEPTED.get(parameters.get("refused", ""), "")


def _landing_path(holder: Caller, wanted: str) -> str:
    """Return the page that was wanted, or else "/", which leads to the token's home page."""
    if not _LOCAL_PATH.fullmatch(wanted):
        return "/"
    page_name = wanted.removeprefix("/").partition("?")[0]
    if holder.allow and page_name not in (*holder.allow, GLOSSARY.page_name):
        return "/"
    return wanted


def _redirect_setting_cookie(request: Request, path: str, cookie: str) -> Response:
    """Redirect to a page, and set the session cookie. An empty cookie deletes it."""
    if request.headers.get("sec-fetch-site", "none") not in ("same-origin", "none"):
        raise forbidden("this form was sent from another site.")
    root = request.scope.get("root_path", "")
    response = RedirectResponse(root + path, 303)
    set_cookie(request, response, session_cookie_name(request), cookie)
    return response


def set_cookie(request: Request, response: Response, name: str, value: str) -> None:
    """Set one of the console's cookies, which no script may read. An empty value deletes it."""
    response.set_cookie(
        name,
        value,
        max_age=None if value else 0,
        path=request.scope.get("root_path") or "/",
        secure=request.url.scheme == "https",
        httponly=True,
        samesite="lax",
    )
