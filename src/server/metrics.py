"""Metrics for Prometheus: requests, the time that commits take, and the ledger's state."""

from datetime import UTC, date, datetime, time
from functools import lru_cache
from typing import Any

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, generate_latest
from starlette.responses import Response

from ..ledger.ledger import Ledger

_BUCKET_SECONDS = (0.001, 0.005, 0.025, 0.1, 0.5, 2, 10, 60)


class Metrics:
    """One server's metrics, in a registry of their own."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._registry = CollectorRegistry()
        options: dict[str, Any] = {"namespace": "exdate", "registry": self._registry}
        self.requests = Counter("requests", "By route and status.", ["route", "status"], **options)
        self._commit_seconds = Histogram(
            "commit_seconds", "With the lock.", buckets=_BUCKET_SECONDS, **options
        )
        self._lock_wait_seconds = Histogram(
            "lock_wait_seconds", "Before a commit.", buckets=_BUCKET_SECONDS, **options
        )
        self._open_findings = Gauge("open_findings", "As many as check lists.", **options)
        self._last_closed_day = Gauge(
            "last_closed_day_timestamp_seconds", "Its midnight, in UTC.", **options
        )
        self._cached_status = lru_cache(maxsize=1)(lambda *_cache_key: ledger.status())
        ledger.observe_commits(self._observe_commit)

    def _observe_commit(self, waited: float, worked: float) -> None:
        """Record the seconds for which a commit waited for the write lock, and then held it."""
        self._lock_wait_seconds.observe(waited)
        self._commit_seconds.observe(worked)

    def page(self) -> Response:
        """Return the page that Prometheus reads."""
        # The status is cached by these two, so it is computed again after a commit, and each hour.
        latest_hash = tuple(commit.hash for commit in self._ledger.commits(limit=1))
        this_hour = f"{datetime.now(UTC):%F %H}"
        status = self._cached_status(latest_hash, this_hour)
        closed: date = status.closed_through or date(1970, 1, 1)
        self._open_findings.set(status.findings)
        self._last_closed_day.set(datetime.combine(closed, time(), UTC).timestamp())
        return Response(generate_latest(self._registry), media_type="text/plain; version=0.0.4")
