"""The checks that every request passes before a route sees it: Host, token, right and size.

The gate fails closed. A path that is not listed in `rights` is refused, so a new route stays shut
until someone decides who may use it.
"""

import ipaddress
import re
from collections.abc import Callable, Mapping
from typing import Literal

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ..domain.errors import ExdateError
from . import members
from .authentication import Authenticator, expiry_message
from .proxy_warnings import ProxyWarnings
from .tokens import Caller

MAX_BODY = 64 * 2**20  # Bytes.
MAX_ANONYMOUS_BODY = 4096  # For a route that needs no token.

Right = Literal["anyone", "any_token", "members", "reader", "writer"]
"""Who may use a route, from the most open to the most restricted.

- "anyone": no token is needed.
- "any_token": any token, whatever its `allow` lists. The route shows nothing of the ledger.
- "members": any token, even a member's, for which the route must narrow its answer.
- "reader": any token that sees the whole ledger, and so not a member's.
- "writer": only a writer's token.
"""
RefuseRequest = Callable[[Request, Exception], Response]

# A Host header such as "localhost", "127.0.0.1:8000" or "[::1]:8000".
_LOCAL_HOST = re.compile(r"(localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?", re.IGNORECASE)
# An IPv4 or IPv6 address. A client on a Unix socket has neither, and is local.
_IP_ADDRESS = re.compile(r"[\d.]+|.*:.*")
_SECURITY_HEADERS = {
    b"cache-control": b"no-store",
    b"x-content-type-options": b"nosniff",
    b"referrer-policy": b"same-origin",
    b"content-security-policy": b"default-src 'none'; style-src 'self'; img-src 'self'; "
    b"form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
}


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def path_of(scope: Scope) -> str:
    """Return a request's path without the prefix at which the application is mounted, if any."""
    path = scope["path"]
    root = scope.get("root_path", "")
    return str(path.removeprefix(root) if path.startswith(f"{root}/") else path)


class Gate:
    """ASGI middleware that refuses a request, or passes it on with `scope["caller"]` set."""

    def __init__(
        self,
        app: ASGIApp,
        authenticator: Authenticator,
        rights: Mapping[str, Right],
        refuse: RefuseRequest,
    ) -> None:
        self._app = app
        self._authenticator = authenticator
        self._rights = rights
        self._refuse = refuse
        self._proxy_warnings = ProxyWarnings()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        if scope["method"] == "HEAD":  # The web server leaves the body out.
            scope = {**scope, "method": "GET"}
        request = Request(scope)
        self._proxy_warnings.check(request)
        # /v1/announce takes a file or JSON, but a FastAPI route has only one kind of body. So JSON
        # is passed to the route /v1/announce-terms.
        if path_of(scope) == "/v1/announce" and "json" in request.headers.get("content-type", ""):
            scope["path"] += "-terms"
        bytes_left = 0  # How much more of the body may be read. `_admit` gives the limit.

        async def receive_checking_body() -> Message:
            nonlocal bytes_left
            message = await receive()
            bytes_left -= len(message.get("body", b""))
            if bytes_left < 0:
                raise HTTPException(413)
            return message

        async def send_with_security_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message["headers"], *_SECURITY_HEADERS.items()]
            await send(message)

        try:
            bytes_left = self._admit(request)
        except (ExdateError, HTTPException) as error:
            response = self._refuse(request, error)
            return await response(scope, receive, send_with_security_headers)
        return await self._app(scope, receive_checking_body, send_with_security_headers)

    def _admit(self, request: Request) -> int:
        """Raise if the request may not pass. Otherwise return how many bytes its body may have."""
        if self._authenticator.tokens_file is None:
            _refuse_unless_local(request)
        path = path_of(request.scope)
        right = self._rights.get(path)
        if right != "anyone":
            caller = self._authenticate(request, path)
            self._authorise(caller, path, right)
        _refuse_repeated_parameters(request)
        body_limit = MAX_ANONYMOUS_BODY if right == "anyone" else MAX_BODY
        _refuse_declared_length_over(body_limit, request)
        return body_limit

    def _authenticate(self, request: Request, path: str) -> Caller:
        # A browser sends its cookie unasked, and only the console's forms check which site sent a
        # request. So the API takes only a bearer token.
        is_api = path.startswith(("/v1/", "/metrics"))
        caller = self._authenticator.identify(request, accept_cookie=not is_api)
        if caller is None:
            if holder := self._authenticator.expired_holder(request, accept_cookie=not is_api):
                raise ExdateError(expiry_message(str(holder.expires)), "unauthenticated")
            raise ExdateError("give a token, as: Authorization: Bearer TOKEN", "unauthenticated")
        request.scope["caller"] = caller
        request.scope["for_access_log"]["caller"] = caller  # See `RequestMonitor`.
        return caller

    def _authorise(self, caller: Caller, path: str, right: Right | None) -> None:
        if right is None:
            raise HTTPException(404)
        if right == "any_token":
            return
        # The name as a token's `allow` has it: /v1/announce-terms and /announce are "announce".
        operation = path.removeprefix("/v1").lstrip("/").removesuffix("-terms")
        if not caller.allows(operation):
            raise members.forbidden(f"this token is only for {', '.join(caller.allow)}.")
        if right == "writer" and caller.role != "writer":
            if self._authenticator.tokens_file is None:
                raise members.forbidden("with no tokens, the server only reads.")
            raise members.forbidden("this token only reads.")
        if right == "reader" and caller.member_filter:
            raise members.forbidden()


def _refuse_repeated_parameters(request: Request) -> None:
    if b"&" not in request.scope["query_string"]:  # Saves parsing it.
        return
    parameters = request.query_params
    if len(parameters) < len(parameters.multi_items()):
        raise ExdateError("a parameter is given twice.", "invalid_argument")


def _refuse_declared_length_over(limit: int, request: Request) -> None:
    length = request.headers.get("content-length", "")
    # The digits are counted first, because `int` raises on thousands of them.
    if length.isdecimal() and (len(length) > 12 or int(length) > limit):
        raise HTTPException(413)


def _refuse_unless_local(request: Request) -> None:
    """Refuse a client on another machine, and any Host header that does not name this machine.

    Without the second check, another site could point its own name at 127.0.0.1 (DNS rebinding)
    and read the ledger through the operator's browser.
    """
    client = request.client.host if request.client else ""
    is_remote = _IP_ADDRESS.fullmatch(client) and not is_loopback(client)
    if is_remote or not _LOCAL_HOST.fullmatch(request.headers.get("host", "")):
        raise ExdateError("with no tokens, the server answers only as localhost.", "wrong_host")
