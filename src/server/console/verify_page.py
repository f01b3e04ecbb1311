"""The page that verifies the ledger, and checks it against a hash that was kept elsewhere."""

import re
from typing import Any

from fastapi import Response

from ...domain.errors import ExdateError
from .. import refusals
from .page_request import PageRequest

_HASH = re.compile(r"(?<![0-9a-f])[0-9a-f]{64}(?![0-9a-f])")


def verify_page(page: PageRequest) -> Response:
    """Show the form. Verifying can take minutes, so it runs only when the button is pressed."""
    is_empty = not page.ledger.commits(limit=1)
    context: dict[str, Any] = {"is_empty": is_empty, "verdict": None, "refusal": None}
    pasted = page.parameters.get("head")
    if "run" in page.parameters and not is_empty:
        try:
            context["verdict"] = page.ask("verify", head=pasted and _hash_in(pasted)).source
        except ExdateError as error:
            context["refusal"] = refusals.for_caller(error)
            return page.render("verify.html", refusals.status_of(error), **context)
    return page.render("verify.html", **context)


def _hash_in(pasted: str) -> str:
    """Return the one hash in some pasted text, such as a "Head ..." line."""
    hashes: set[str] = set(_HASH.findall(pasted.lower()))
    if len(hashes) == 1:
        return hashes.pop()
    if hashes:
        problem = f"that text has {len(hashes)} different hashes. Paste only one."
    else:
        problem = (
            "that text has no hash in it. A hash has exactly 64 characters, each from 0 to 9 or "
            'a to f. Paste the whole of one, or a whole "Head ..." line.'
        )
    raise ExdateError(f"{problem} Nothing was verified.", "invalid_argument")
