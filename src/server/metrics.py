"""What the server tells its host: a line for each request, and metrics for Prometheus."""

import json
import logging
from collections.abc import Container
from datetime import UTC, date, datetime, time
from functools import lru_cache
from pathlib import Path
from time import perf_counter
from typing import Any

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, generate_latest
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ..adapters.files.source import refuse_a_ledger
from ..domain.errors import ExdateError
from ..ledger.ledger import Ledger
from .gate import path_of

_SECONDS = (0.001, 0.005, 0.025, 0.1, 0.5, 2, 10, 60)


class Metrics:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._registry = ledger, CollectorRegistry()
        ours: dict[str, Any] = {"namespace": "exdate", "registry": self._registry}
        self.requests = Counter("requests", "By route and status.", ["route", "status"], **ours)
        self._commits = Histogram("commit_seconds", "With the lock.", buckets=_SECONDS, **ours)
        self._waits = Histogram("lock_wait_seconds", "Before a commit.", buckets=_SECONDS, **ours)
        self._findings = Gauge("open_findings", "As many as check lists.", **ours)
        self._closed = Gauge("last_closed_day_timestamp_seconds", "Its midnight, in UTC.", **ours)
        self._status = lru_cache(maxsize=1)(lambda *_: ledger.status())
        ledger._observe = self._observe

    def _observe(self, waited: float, worked: float) -> None:
        self._waits.observe(waited)
        self._commits.observe(worked)

    def page(self) -> Response:
        """The findings are worked out again after each commit, and each hour."""
        heads = tuple(its.hash for its in self._ledger.commits(limit=1))
        status = self._status(heads, f"{datetime.now(UTC):%F %H}")
        closed: date = status.closed_through or date(1970, 1, 1)
        self._findings.set(status.findings)
        self._closed.set(datetime.combine(closed, time(), UTC).timestamp())
        return Response(generate_latest(self._registry), media_type="text/plain; version=0.0.4")


def checked_log(path: Path) -> Path:
    refuse_a_ledger(path)
    try:
        path.open("a").close()
    except OSError as error:
        raise ExdateError(f"{path}: {error.strerror}.", "unwritable_file") from None
    return path.absolute()


class Watch:
    """It keeps only known routes and no query, where a caller may have put a token by mistake."""

    def __init__(
        self, app: ASGIApp, routes: Container[str], metrics: Metrics, log: Path | None
    ) -> None:
        self._app, self._routes, self._metrics, self._log = app, routes, metrics, log

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        seen: dict[str, Any] = {"status": 500}
        route, start = path_of(scope) if path_of(scope) in self._routes else None, perf_counter()

        async def noting(message: Message) -> None:
            seen["status"] = message.get("status", seen["status"])
            await send(message)

        try:
            await self._app({**scope, "seen": seen}, receive, noting)
        finally:
            self._metrics.requests.labels(route or "other", seen["status"]).inc()
            if self._log:
                self._write(self._log, scope, route, seen, perf_counter() - start)

    def _write(
        self, log: Path, scope: Scope, route: str | None, seen: dict[str, Any], seconds: float
    ) -> None:
        line = {
            "time": datetime.now(UTC).isoformat(timespec="milliseconds"),
            "client": (scope.get("client") or [None])[0],
            "name": getattr(seen.get("caller"), "name", None),
            "method": scope["method"],
            "path": route,
            "status": seen["status"],
            "seconds": round(seconds, 4),
        }
        try:
            with log.open("a") as file:  # Opened each time, so that it can be rotated.
                file.write(json.dumps(line) + "\n")
        except OSError as error:
            logging.getLogger("exdate.server").warning("the access log: %s", error)
