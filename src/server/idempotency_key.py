"""The header Idempotency-Key, which gives a write its request id."""

import re

from starlette.requests import Request

# A string of HTTP's structured fields (RFC 8941), which is how the draft standard gives the key.
# Inside its quotes, a backslash escapes a quote or a backslash.
_QUOTED = re.compile(r'"((?:[^"\\]|\\["\\])*)"')
_ESCAPE = re.compile(r"\\(.)")


def request_id_of(request: Request) -> str | None:
    """Return a request's key, or None if it has none. The key `"1"` is the same as `1`."""
    key = request.headers.get("idempotency-key")
    quoted = _QUOTED.fullmatch(key or "")
    if quoted is None:
        return key
    unquoted = _ESCAPE.sub(r"\1", quoted[1])
    # The ledger refuses an empty id, and drops the spaces around one. Such a key keeps its quotes.
    return unquoted if unquoted and unquoted == unquoted.strip() else key
