"""Warns the operator of a proxy whose forwarded headers are not believed.

The ASGI server decides which proxies to trust, and puts what they say into a request's `client` and
`scheme`. So headers that disagree with those two came from a sender that it does not trust. Nothing
then fails: the access log only names the proxy, and the console's cookie only lacks `Secure`.
"""

import logging

from starlette.requests import Request

_MAX_WARNINGS = 20  # Any caller can send these headers, and must not be able to fill the log.


class ProxyWarnings:
    """Logs each problem once for each address that shows it."""

    def __init__(self) -> None:
        self._logged: set[str] = set()

    def check(self, request: Request) -> None:
        problem = _problem_with(request)
        if problem and problem not in self._logged and len(self._logged) < _MAX_WARNINGS:
            self._logged.add(problem)
            logging.getLogger("exdate.server").warning("%s", problem)


def _problem_with(request: Request) -> str | None:
    headers = dict(request.scope["headers"])  # This runs for every request, and is the quickest.
    client = request.client.host if request.client else "a Unix socket"
    is_plain_http = request.scope.get("scheme") != "https"
    lost_scheme = is_plain_http and headers.get(b"x-forwarded-proto") == b"https"
    forwarded_for = headers.get(b"x-forwarded-for", b"").decode("latin-1")
    # A proxy may add a port or brackets to an address, so the header is only searched for it.
    lost_client = forwarded_for and client not in forwarded_for
    if lost_scheme or lost_client:
        return (
            f"the X-Forwarded headers from {client} are ignored, so the access log does not show "
            "the real client, and the console's cookie is not marked Secure. If that is your "
            "proxy, give it to `exdate serve` as --trusted-proxy, or have your own ASGI server "
            "trust it."
        )
    # A browser names the page from which it sent a form.
    if is_plain_http and headers.get(b"origin", b"").startswith(b"https:"):
        return (
            "a browser uses HTTPS, but no trusted proxy said so, and the console's cookie is not "
            "marked Secure. Have the proxy set X-Forwarded-Proto, and name it with --trusted-proxy."
        )
    return None
