"""The middleware that reports each finished request to the metrics and to the access log."""

from collections.abc import Container
from time import perf_counter
from typing import Any

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from .access_log import AccessLog
from .gate import path_of
from .metrics import Metrics


class RequestMonitor:
    """Counts and logs every HTTP request, including one that is refused or that fails.

    It reports a path only if that is a known route, and never a query string, because a caller
    may have put a token in either by mistake.
    """

    def __init__(
        self, app: ASGIApp, routes: Container[str], metrics: Metrics, access_log: AccessLog | None
    ) -> None:
        self._app = app
        self._routes = routes
        self._metrics = metrics
        self._access_log = access_log

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return

        path = path_of(scope)
        route = path if path in self._routes else None
        started = perf_counter()
        status = 500  # Unless a response is sent.
        # The gate puts the caller in this, once it has checked the token. A plain key of the scope
        # would not be seen from here, because the scope is copied on its way in.
        for_access_log: dict[str, Any] = {}

        async def send_noting_status(message: Message) -> None:
            nonlocal status
            status = message.get("status", status)
            await send(message)

        try:
            await self._app(
                {**scope, "for_access_log": for_access_log}, receive, send_noting_status
            )
        finally:
            self._metrics.requests.labels(route or "other", status).inc()
            if self._access_log:
                caller = for_access_log.get("caller")
                self._access_log.write(
                    scope,
                    route=route,
                    caller_name=caller.name if caller else None,
                    status=status,
                    seconds=perf_counter() - started,
                )
