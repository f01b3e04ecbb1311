"""A form that was refused before it could be read, such as when its session had ended.

The browser is sent back to the form's URL, with a parameter that says why. If it has to sign in
first, that page says the same, and then leads on to the form.
"""

from fastapi import Request, Response
from fastapi.responses import RedirectResponse

from ..gate import MAX_BODY, path_of
from .form_catalogue import FORMS
from .page_request import PageRequest

UNSENT = "unsent"

_CAUSE_BY_STATUS = {
    400: "unreadable",
    401: "session",
    403: "forbidden",
    413: "size",
    429: "busy",
    503: "busy",
}
_EXPLANATIONS = {
    "session": "Your session had ended, so nothing was stored. The form must be sent again.",
    "unreadable": "The form could not be read, so nothing was stored.",
    "forbidden": "Nothing was stored. A form is accepted only from the console's own pages, and "
    "only with a token that may use it.",
    "busy": "The server could not answer the form. Look at the latest commits before you send it "
    "again.",
    "size": f"Nothing was stored. The files of one form may have up to {MAX_BODY // 2**20} MB.",
}


def is_from_a_browser(request: Request) -> bool:
    """Tell whether a request asks for a page by name, as a browser's does and a program's not."""
    return "text/html" in request.headers.get("accept", "")


def back_to_the_form(page: PageRequest, status: int) -> Response | None:
    """Return the redirect for a browser's post that got this status, or None if there is none."""
    request = page.request
    name = path_of(request.scope).removeprefix("/")
    if request.method != "POST" or not is_from_a_browser(request) or status not in _CAUSE_BY_STATUS:
        return None
    if name in ("sign-in", "sign-out"):
        return RedirectResponse(page.url("sign-in", refused=name), 303)
    if name not in FORMS:
        return None
    parameters = page.parameters | {UNSENT: _CAUSE_BY_STATUS[status]}
    return RedirectResponse(page.url(name, **parameters), 303)


def why_unsent(page: PageRequest) -> str | None:
    """Return what to tell someone who was sent back to a form, or None if they were not."""
    return _EXPLANATIONS.get(page.parameters.get(UNSENT, ""))
