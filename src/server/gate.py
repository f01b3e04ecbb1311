"""What every request passes before any route sees it: its host, its token, its right and its size.

A route has no right unless it is named in `rights`, so a new one is refused until someone decides.
"""

import ipaddress
import re
import secrets
from collections.abc import Callable, Mapping
from pathlib import Path
from time import monotonic
from typing import Literal

from python_multipart.multipart import parse_options_header
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ..domain.errors import ExdateError, StorageError
from . import members, tokens
from .tokens import Caller

MAX_BODY = 64 * 2**20
MAX_OPEN_BODY = 4096  # Before anyone has signed in.
IDLE = 30 * 60  # Seconds, after which a session ends.
COOKIE = "exdate"

Right = Literal["anyone", "members", "reader", "writer"]
"""The least that a route needs. "members" lets in any token, and the route must then narrow."""
RefuseRequest = Callable[[Request, Exception], Response]

_LOCAL = Caller(name="local")
_LOCAL_HOST = re.compile(r"(localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?", re.IGNORECASE)
_HEADERS = {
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
    """Within this application, wherever it is mounted."""
    path, root = scope["path"], scope.get("root_path", "")
    return str(path.removeprefix(root) if path.startswith(f"{root}/") else path)


class Keys:
    """The console's cookie is not the token. It names a session, which opens only the console."""

    def __init__(self, file: Path | None) -> None:
        self.file = file
        self._sessions: dict[str, tuple[str, float]] = {}  # Its token's hash, and its last use.

    def cookie_for(self, token: str) -> str | None:
        if (hashed := tokens.digest(token)) not in self._callers():
            return None
        for idle in [id for id, (_, used) in list(self._sessions.items()) if _is_idle(used)]:
            self._sessions.pop(idle, None)
        self._sessions[tokens.digest(cookie := secrets.token_urlsafe(32))] = hashed, monotonic()
        return cookie

    def end_session(self, request: Request) -> None:
        self._sessions.pop(tokens.digest(request.cookies.get(COOKIE, "")), None)

    def caller(self, request: Request, *, by_cookie: bool) -> Caller | None:
        if self.file is None:
            return _LOCAL
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() == "bearer":
            return self._callers().get(tokens.digest(token.strip()))
        id = tokens.digest(request.cookies.get(COOKIE, ""))
        if not (by_cookie and (session := self._sessions.get(id))) or _is_idle(session[1]):
            return None
        self._sessions[id] = session[0], monotonic()
        return self._callers().get(session[0])

    def _callers(self) -> dict[str, Caller]:
        try:
            known = tokens.callers(self.file) if self.file else {}
        except ExdateError as error:  # Nobody is let in, and only the log has the details.
            raise StorageError(str(error), "unreadable_file") from None
        return {hashed: caller for hashed, caller in known.items() if not caller.has_expired}


def _is_idle(last_used: float) -> bool:
    return monotonic() - last_used > IDLE


class _Upload:
    """Starlette drops an unfinished last part in silence, and that may be `dry_run`."""

    def __init__(self, content_type: str) -> None:
        kind, options = parse_options_header(content_type)
        is_multipart = kind.lower() == b"multipart/form-data"
        self._end = b"\n--%b--" % options.get(b"boundary", b"") if is_multipart else b""
        self._tail = b"\n"

    def take(self, message: Message) -> None:
        if self._end and message["type"] == "http.request":
            seen = self._tail + message.get("body", b"")
            if self._end in seen:
                self._end = b""
            elif not message.get("more_body"):
                raise HTTPException(400)
            self._tail = seen[-len(self._end) :] if self._end else b""


class Gate:
    def __init__(
        self,
        app: ASGIApp,
        keys: Keys,
        rights: Mapping[str, Right],
        refuse: RefuseRequest,
    ) -> None:
        self._app, self._keys, self._rights, self._refuse = app, keys, rights, refuse

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        if scope["method"] == "HEAD":  # The web server leaves the body out.
            scope = {**scope, "method": "GET"}
        request, left = Request(scope), 0
        if path_of(scope) == "/v1/announce" and "json" in request.headers.get("content-type", ""):
            scope["path"] += "-terms"
        upload = _Upload(request.headers.get("content-type", ""))

        async def counting() -> Message:
            nonlocal left
            message = await receive()
            if (left := left - len(message.get("body", b""))) < 0:
                raise HTTPException(413)
            upload.take(message)
            return message

        async def guarding(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message["headers"], *_HEADERS.items()]
            await send(message)

        try:
            left = self._admit(request)
        except (ExdateError, HTTPException) as error:
            return await self._refuse(request, error)(scope, receive, guarding)
        return await self._app(scope, counting, guarding)

    def _admit(self, request: Request) -> int:
        """Returns how large its body may be."""
        if self._keys.file is None:
            _refuse_unless_local(request)
        path = path_of(request.scope)
        right, is_api = self._rights.get(path), path.startswith(("/v1/", "/metrics"))
        if right != "anyone":
            if (caller := self._keys.caller(request, by_cookie=not is_api)) is None:
                raise ExdateError(
                    "give a token, as: Authorization: Bearer TOKEN", "unauthenticated"
                )
            request.scope["caller"] = request.scope["seen"]["caller"] = caller
            if right is None:
                raise HTTPException(404)
            operation = path.removeprefix("/v1").lstrip("/").removesuffix("-terms")
            if caller.allow and operation not in caller.allow:
                raise members.forbidden(f"this token is only for {', '.join(caller.allow)}.")
            if right == "writer" and caller.role != "writer":
                raise members.forbidden(
                    "this token only reads."
                    if self._keys.file
                    else "with no tokens, the server only reads."
                )
            if right == "reader" and caller.limits:
                raise members.forbidden()
        query = request.query_params if b"&" in request.scope["query_string"] else None
        if query and len(query) < len(query.multi_items()):
            raise ExdateError("a parameter is given twice.", "invalid_argument")
        limit, length = (
            MAX_OPEN_BODY if right == "anyone" else MAX_BODY,
            request.headers.get("content-length", ""),
        )
        if length.isdecimal() and (len(length) > 12 or int(length) > limit):
            raise HTTPException(413)
        return limit


def _refuse_unless_local(request: Request) -> None:
    """Another Host name would let a web page elsewhere read the ledger through its browser."""
    client = request.client.host if request.client else ""
    is_remote = re.fullmatch(r"[\d.]+|.*:.*", client) and not is_loopback(client)
    if is_remote or not _LOCAL_HOST.fullmatch(request.headers.get("host", "")):
        raise ExdateError("with no tokens, the server answers only as localhost.", "wrong_host")
