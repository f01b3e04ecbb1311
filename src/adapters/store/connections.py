"""Where a connection comes from: a pool of ours or the host's, or the host's own connection."""

import os
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from typing import Any, NamedTuple, TypeVar
from weakref import WeakSet

import sqlalchemy as sa

T = TypeVar("T")


class Lease(NamedTuple):
    connection: Any  # The driver's.
    is_shared: bool  # The host holds it too, so a transaction that is open on it is the host's.
    joins: bool = False  # A write that begins a transaction on it leaves that for the host to end.


class Connections:
    def lend(self, work: Callable[[Lease], T], *, write: bool, keep: bool) -> T:
        raise NotImplementedError

    def lend_without_events(self, work: Callable[[Any], T]) -> T | None:
        """A new connection that no Engine event has set up. None if all are like that."""
        return None

    def find_the_primary(self) -> bool:
        """After a write was refused as read-only. True if the database used to take writes."""
        return False

    @property
    def is_demoted(self) -> bool:
        """The database used to take writes, and no server that does has been found since."""
        return False

    def close(self) -> None:
        """A host's stay open."""


class Pooled(Connections):
    def __init__(self, engine: sa.Engine, *, ours: bool) -> None:
        self._engine, self._ours, self._process = engine, ours, os.getpid()
        self._is_single = isinstance(engine.pool, sa.StaticPool | sa.SingletonThreadPool)
        self._turn = threading.RLock()
        self._connector = engine.get_execution_options().get("exdate_connector")
        if ours and not self._is_single and engine.dialect.name == "sqlite":
            _CLOSED_AT_FORK.add(engine)

    def lend(self, work: Callable[[Lease], T], *, write: bool, keep: bool) -> T:
        self._leave_the_parents()
        if isinstance(pool := self._engine.pool, sa.StaticPool):
            with self._turn:  # Not checked out: checking it in would roll the host's work back.
                entry = pool.connection
                entry.get_connection()
                return work(Lease(entry.driver_connection, is_shared=entry.in_use))
        with closing(self._engine.raw_connection()) as pooled:
            try:
                # A pool with one connection for each thread counts how many hold it.
                return work(Lease(pooled.driver_connection, getattr(pooled, "_counter", 1) > 1))
            finally:
                if getattr(pooled.driver_connection, "closed", False):
                    pooled.invalidate()

    def find_the_primary(self) -> bool:
        if self._connector:
            self._engine.dispose()
        return bool(self._connector and self._connector.has_seen_a_primary)

    @property
    def is_demoted(self) -> bool:
        return bool(self._connector and self._connector.is_demoted)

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


class HostsEngine(Pooled):
    """On PostgreSQL, SQLAlchemy begins each transaction, so that its options and events hold."""

    def lend(self, work: Callable[[Lease], T], *, write: bool, keep: bool) -> T:
        if self._is_single:
            return super().lend(work, write=write, keep=keep)
        self._leave_the_parents()
        with self._engine.connect() as host:
            if not host.in_transaction() and _is_idle(host):
                level = "READ COMMITTED" if write else "REPEATABLE READ"
                host.execution_options(isolation_level=level)
            host.exec_driver_sql("SHOW search_path")  # Any statement, for the events on statements.
            return _through(host, work, Lease(host.connection.driver_connection, is_shared=False))

    def lend_without_events(self, work: Callable[[Any], T]) -> T | None:
        pool = self._engine.pool.recreate()
        try:
            with closing(pool.connect()) as pooled:
                return work(pooled.driver_connection)
        finally:
            pool.dispose()


class HostsConnection(Connections):
    """The host's SQLAlchemy Connection, or its psycopg one."""

    def __init__(self, connection: Any) -> None:
        self._host, self._turn = connection, threading.RLock()

    def lend(self, work: Callable[[Lease], T], *, write: bool, keep: bool) -> T:
        with self._turn:
            if not isinstance(host := self._host, sa.Connection):
                return work(Lease(host, is_shared=True, joins=True))
            lease = Lease(host.connection.driver_connection, is_shared=True, joins=True)
            # As any statement on it would, which runs the host's events. A write leaves it begun.
            is_needed = keep or (_is_idle(host) and (write or host.dialect.name == "postgresql"))
            begun = None
            try:
                begun = host.begin() if is_needed and not host.in_transaction() else None
                return _through(host, work, lease)
            finally:
                if begun and begun.is_active and not keep:
                    begun.rollback()


def _is_idle(host: sa.Connection) -> bool:
    driver: Any = host.connection.driver_connection
    if host.dialect.name == "sqlite":
        return not driver.in_transaction
    return bool(driver.info.transaction_status.name == "IDLE")


def _through(host: sa.Connection, work: Callable[[Lease], T], lease: Lease) -> T:
    """We go round SQLAlchemy, so it must be told if the connection is lost."""
    try:
        return work(lease)
    finally:
        if getattr(lease.connection, "closed", False) and not host.invalidated:
            with suppress(sa.exc.SQLAlchemyError):  # Failing, it renews its whole pool.
                host.exec_driver_sql("SELECT 1")
            host.invalidate()


# SQLite keeps a file's locks in the process's memory, so a child would believe that it holds them.
_CLOSED_AT_FORK: WeakSet[sa.Engine] = WeakSet()


def _close_idle_files() -> None:
    for engine in list(_CLOSED_AT_FORK):
        engine.dispose()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_close_idle_files)
