"""Where a connection comes from: a pool of ours or the host's, or the host's own connection."""

import os
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any, NamedTuple, Protocol
from weakref import WeakSet

import sqlalchemy as sa


class Lease(NamedTuple):
    connection: Any  # The driver's.
    is_shared: bool  # The host holds it too, so a transaction that is open on it is the host's.
    joins: bool = False  # A write that begins a transaction on it leaves that for the host to end.


class Connections(Protocol):
    def lease(self, *, for_good: bool) -> AbstractContextManager[Lease]:
        """`for_good` is for a write that is to be kept."""

    def close(self) -> None: ...


class Pooled:
    def __init__(self, engine: sa.Engine, *, ours: bool) -> None:
        self._engine, self._ours, self._process = engine, ours, os.getpid()
        self._is_single = isinstance(engine.pool, sa.StaticPool | sa.SingletonThreadPool)
        self._turn = threading.RLock()
        if ours and not self._is_single and engine.dialect.name == "sqlite":
            _CLOSED_AT_FORK.add(engine)

    def lease(self, *, for_good: bool) -> AbstractContextManager[Lease]:
        self._leave_the_parents()
        pool = self._engine.pool
        return self._the_only(pool) if isinstance(pool, sa.StaticPool) else self._checked_out()

    @contextmanager
    def _checked_out(self) -> Iterator[Lease]:
        pooled = self._engine.raw_connection()
        try:
            # A pool with one connection for each thread counts how many hold it.
            yield Lease(pooled.driver_connection, is_shared=getattr(pooled, "_counter", 1) > 1)
        finally:
            if getattr(pooled.driver_connection, "broken", False):
                pooled.invalidate()
            pooled.close()

    @contextmanager
    def _the_only(self, pool: sa.StaticPool) -> Iterator[Lease]:
        """Not checked out, since checking it in again would roll the host's transaction back."""
        with self._turn:
            entry = pool.connection
            entry.get_connection()
            yield Lease(entry.driver_connection, is_shared=entry.in_use)

    def _leave_the_parents(self) -> None:
        """After a fork, the pool's sockets are the parent's too. They are dropped, not closed."""
        if self._process != os.getpid():
            self._process, self._turn = os.getpid(), threading.RLock()
            if not self._is_single:
                self._engine.dispose(close=False)

    def close(self) -> None:
        if self._ours:
            self._leave_the_parents()
            self._engine.dispose()


class Hosts:
    """The host's SQLAlchemy Connection, or its psycopg one."""

    def __init__(self, connection: Any) -> None:
        self._host, self._turn = connection, threading.RLock()

    @contextmanager
    def lease(self, *, for_good: bool) -> Iterator[Lease]:
        with self._turn:
            host = self._host
            if isinstance(host, sa.Connection):
                if for_good and not host.in_transaction():
                    host.begin()  # As any statement on it would. The host ends it.
                host = host.connection.driver_connection
            yield Lease(host, is_shared=True, joins=True)

    def close(self) -> None:
        """It stays open."""


# SQLite keeps a file's locks in the process's memory, so a child would believe that it holds them.
_CLOSED_AT_FORK: WeakSet[sa.Engine] = WeakSet()


def _close_idle_files() -> None:
    for engine in list(_CLOSED_AT_FORK):
        engine.dispose()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_close_idle_files)
