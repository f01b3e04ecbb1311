"""Keeps two of a pool's connections from queries, so that long queries cannot stop writes.

With a pool of ten, an ordinary read starts only while fewer than eight reads are running. A read
with priority, such as a server's health check, may be the ninth. No read takes the tenth, and a
ledger's writers take turns, so a write always finds a connection.
"""

import os
import threading
from collections.abc import Callable
from contextvars import ContextVar
from typing import TypeVar
from weakref import WeakKeyDictionary

import sqlalchemy as sa

T = TypeVar("T")

_HAS_PRIORITY = ContextVar("exdate_read_has_priority", default=False)


def with_priority(work: Callable[[], T]) -> T:
    """Call `work`, and let its reads use the connection that ordinary reads leave free.

    Its reads must be brief, since all such work shares that one connection.
    """
    earlier = _HAS_PRIORITY.set(True)
    try:
        return work()
    finally:
        _HAS_PRIORITY.reset(earlier)


class ReadLimit:
    """Counts the reads that are running on one pool, and makes any further read wait.

    Args:
        connections: The most connections that the pool opens.
        timeout: The seconds for which a read waits for its turn.
    """

    def __init__(self, connections: int, timeout: float) -> None:
        self._most_ordinary_reads = max(connections - 2, 1)
        self._most_reads = max(connections - 1, 1)
        self._timeout = timeout
        self._start_in_this_process()

    def _start_in_this_process(self) -> None:
        self._process_id = os.getpid()
        self._lock = threading.RLock()
        self._read_has_ended = threading.Condition(self._lock)
        # A set and not a count, so that ending a read twice does no harm.
        self._running: set[object] = set()

    def run(self, read: Callable[[], T]) -> T:
        """Call `read` when its turn comes. If it never does, raise what a full pool raises."""
        if self._process_id != os.getpid():  # A fork copied the reads of threads that it lacks.
            self._start_in_this_process()
        ticket = object()
        try:
            try:
                self._wait_for_turn(ticket)
                return read()
            finally:
                self._end(ticket)
        finally:
            self._end(ticket)  # In case an interrupt cut the first call short.

    def _wait_for_turn(self, ticket: object) -> None:
        most = self._most_reads if _HAS_PRIORITY.get() else self._most_ordinary_reads
        with self._lock:
            if not self._read_has_ended.wait_for(lambda: len(self._running) < most, self._timeout):
                raise sa.exc.TimeoutError(f"all {most} connections for queries stayed in use")
            self._running.add(ticket)

    def _end(self, ticket: object) -> None:
        with self._lock:
            self._running.discard(ticket)
            self._read_has_ended.notify_all()


# A host may open many ledgers on one Engine, and their reads all count against its pool.
_LIMIT_BY_ENGINE: WeakKeyDictionary[sa.Engine, ReadLimit] = WeakKeyDictionary()


def read_limit_of(engine: sa.Engine) -> ReadLimit | None:
    """Return the limit for an Engine's reads, or None if it needs none or cannot have one."""
    pool = engine.pool
    # Under asyncio, a read that waited here would stop the event loop, and so the other reads.
    if not isinstance(pool, sa.QueuePool) or engine.dialect.is_async:
        return None
    overflow = pool._max_overflow  # SQLAlchemy has no public way to ask for it.
    if overflow < 0:  # The pool opens as many connections as are asked for.
        return None
    return _LIMIT_BY_ENGINE.setdefault(engine, ReadLimit(pool.size() + overflow, pool.timeout()))
