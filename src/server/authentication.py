"""Finding out who made a request, from a bearer token or from the console's session cookie.

The tokens file is checked for every request, so a token that is removed or that expires stops
working at once, and so do its sessions. If the file cannot be read, nobody is let in.
"""

import re
import secrets
from pathlib import Path
from time import monotonic
from typing import NamedTuple

from starlette.requests import Request

from ..domain.errors import ExdateError, StorageError
from . import tokens
from .tokens import Caller, TokensFile

MAX_IDLE_SECONDS = 30 * 60
_DEFAULT_PORTS = (None, 80, 443)
_PORT_OF_HOST = re.compile(r":([0-9]{1,5})$")  # In a Host header, such as "example.com:8443".

# The caller when there is no tokens file. The gate then admits only requests from this machine.
_LOCAL_READER = Caller(name="local")


class _Session(NamedTuple):
    token_hash: str
    last_used: float  # By the monotonic clock.

    @property
    def has_timed_out(self) -> bool:
        return monotonic() - self.last_used > MAX_IDLE_SECONDS


class Authenticator:
    """Checks tokens, and keeps the console's sessions in memory.

    The cookie is not the token. It is a random name for a session, which opens only the console.
    """

    def __init__(self, tokens_file: Path | None) -> None:
        self.tokens_file = None if tokens_file is None else TokensFile(tokens_file)
        self._sessions: dict[str, _Session] = {}  # By the hash of the cookie.

    def start_session(self, token: str) -> str | None:
        """Return the cookie of a new session, or None if the token is not valid."""
        token_hash = tokens.digest(token)
        if self._valid_caller(token_hash) is None:
            return None
        # The loop is over a copy, because other threads start and end sessions meanwhile.
        for cookie_hash, session in list(self._sessions.items()):
            if session.has_timed_out:
                self._sessions.pop(cookie_hash, None)
        cookie = secrets.token_urlsafe(32)
        self._sessions[tokens.digest(cookie)] = _Session(token_hash, monotonic())
        return cookie

    def end_session(self, request: Request) -> None:
        self._sessions.pop(_cookie_hash(request), None)

    def identify(self, request: Request, *, accept_cookie: bool) -> Caller | None:
        """Return who made the request, or None if it has no valid token or session."""
        if self.tokens_file is None:
            return _LOCAL_READER
        if (token := _bearer_token(request)) is not None:
            return self._valid_caller(tokens.digest(token))
        if not accept_cookie:
            return None
        cookie_hash = _cookie_hash(request)
        session = self._sessions.get(cookie_hash)
        if session is None or session.has_timed_out:
            return None
        self._sessions[cookie_hash] = _Session(session.token_hash, monotonic())
        return self._valid_caller(session.token_hash)

    def holder_of(self, token: str) -> Caller | None:
        """Return the holder of a token, even if it has expired, or None if it is unknown."""
        return self._holder(tokens.digest(token))

    def expired_holder(self, request: Request, *, accept_cookie: bool) -> Caller | None:
        """Return the holder of a request's token, or of its session's, if that has expired."""
        holder = None
        if (token := _bearer_token(request)) is not None:
            holder = self.holder_of(token)
        elif accept_cookie and (session := self._sessions.get(_cookie_hash(request))):
            holder = self._holder(session.token_hash)
        return holder if holder and holder.has_expired else None

    def _valid_caller(self, token_hash: str) -> Caller | None:
        """Return the holder of a token, or None if it is unknown or has expired."""
        caller = self._holder(token_hash)
        return None if caller is None or caller.has_expired else caller

    def _holder(self, token_hash: str) -> Caller | None:
        try:
            callers = self.tokens_file.callers() if self.tokens_file else {}
        except ExdateError as error:  # As a storage error, its details go only to the log.
            raise StorageError(str(error), "unreadable_file") from None
        return callers.get(token_hash)


def expiry_message(last_day: str) -> str:
    """Return what the holder of an expired token is told."""
    return (
        f"this token has expired: its last day was {last_day}. "
        "Ask the ledger's operator for a new one."
    )


def _bearer_token(request: Request) -> str | None:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else None


def session_cookie_name(request: Request) -> str:
    """Return the name of the console's cookie, which depends on the server's port and path.

    A browser sends a host's cookies to all its ports, and a path's cookies to all the paths below.
    If two ledgers on one host used one name, signing in to one would sign out of the other.
    """
    port_in_host = _PORT_OF_HOST.search(request.headers.get("host", ""))
    browsers_port = int(port_in_host[1]) if port_in_host else None
    # A proxy may leave the browser's port out of Host, so the server's own port counts too.
    _, own_port = request.scope.get("server") or (None, None)
    root = request.scope.get("root_path", "")
    if browsers_port in _DEFAULT_PORTS and own_port in _DEFAULT_PORTS and not root:
        return "exdate"
    address_hash = tokens.digest(f"{browsers_port} {own_port} {root}")
    return f"exdate-{address_hash[:12]}"


def _cookie_hash(request: Request) -> str:
    return tokens.digest(request.cookies.get(session_cookie_name(request), ""))
