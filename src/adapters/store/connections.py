"""Lends a connection to a piece of work: from exdate's pool, the host's pool, or the host itself.

The ledger runs its SQL on the driver's connection, not through SQLAlchemy, for speed. The classes
here keep SQLAlchemy's view of that connection true: whether it is in a transaction, and whether
it is still alive.
"""

import os
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from typing import Any, NamedTuple, TypeVar
from weakref import WeakSet

import sqlalchemy as sa

from .read_limit import read_limit_of

T = TypeVar("T")


class Lease(NamedTuple):
    """A connection on loan for one transaction.

    Attributes:
        connection: The driver's own connection, from `sqlite3` or `psycopg`.
        is_shared: The host holds it too, so a transaction that is open on it is the host's.
        host_commits: A write that begins a transaction on it leaves that for the host to end.
    """

    connection: Any
    is_shared: bool
    host_commits: bool = False


class Connections:
    """A source of connections to one database."""

    def lend(self, work: Callable[[Lease], T], *, write: bool, keep: bool) -> T:
        """Call `work` with a connection, and return its result.

        `write` says that the work takes the write lock, and `keep` that its changes are to be
        stored. A dry run writes and does not keep.
        """
        raise NotImplementedError

    def lend_without_listeners(self, work: Callable[[Any], T]) -> T | None:
        """Call `work` with a new connection that the host's Engine listeners have not set up.

        Return None, without calling it, if such a connection would be no different from the rest.
        """
        return None

    def reset_after_read_only(self) -> bool:
        """Drop the pooled connections, after a write was refused as read-only.

        The next transaction then connects again, and so looks for the current primary.
        Return True if the database used to take writes, which suggests a failover.
        """
        return False

    @property
    def is_demoted(self) -> bool:
        """Whether the database used to take writes, and no server that does has been found."""
        return False

    @property
    def are_exclusive(self) -> bool:
        """Whether a connection on loan is never one that the host is holding too."""
        return False

    def close(self) -> None:
        """Close the connections that exdate opened. Those of the host stay open."""


class Pooled(Connections):
    """Connections from the pool of a SQLAlchemy Engine, which exdate or the host made."""

    def __init__(self, engine: sa.Engine, *, owns_engine: bool) -> None:
        self._engine = engine
        self._owns_engine = owns_engine
        self._process_id = os.getpid()
        # These pools hand out the same connection each time, as an in-memory database needs.
        self._reuses_connection = isinstance(engine.pool, sa.StaticPool | sa.SingletonThreadPool)
        self._lock = threading.RLock()
        self._read_limit = read_limit_of(engine)
        # Only a PostgreSQL engine that exdate made has a `Connector`, which makes its connections
        # and notices failovers.
        self._connector = engine.get_execution_options().get("exdate_connector")
        if owns_engine and not self._reuses_connection and engine.dialect.name == "sqlite":
            _CLOSED_AT_FORK.add(engine)

    def lend(self, work: Callable[[Lease], T], *, write: bool, keep: bool) -> T:
        self._reset_after_fork()
        if write or self._read_limit is None:
            return self._lend_from_pool(work, write=write)
        return self._read_limit.run(lambda: self._lend_from_pool(work, write=False))

    def _lend_from_pool(self, work: Callable[[Lease], T], *, write: bool) -> T:
        pool = self._engine.pool
        if isinstance(pool, sa.StaticPool):
            # The connection is not checked out: checking it in would roll the host's work back.
            with self._lock:
                entry = pool.connection
                entry.get_connection()
                return work(Lease(entry.driver_connection, is_shared=entry.in_use))
        with closing(self._engine.raw_connection()) as pooled:
            try:
                # `SingletonThreadPool` has one connection for each thread, and SQLAlchemy's private
                # `_counter` says how many hold it. Any holder but this one is the host.
                holders = getattr(pooled, "_counter", 1)
                return work(Lease(pooled.driver_connection, is_shared=holders > 1))
            finally:
                if getattr(pooled.driver_connection, "closed", False):
                    pooled.invalidate()

    def reset_after_read_only(self) -> bool:
        if not self._connector:
            return False
        self._engine.dispose()
        return bool(self._connector.has_seen_a_primary)

    @property
    def is_demoted(self) -> bool:
        return bool(self._connector and self._connector.is_demoted)

    @property
    def are_exclusive(self) -> bool:
        return not self._reuses_connection

    def _reset_after_fork(self) -> None:
        """In a forked child, forget the pool's sockets, but leave them open for the parent."""
        if self._process_id != os.getpid():
            self._lock = threading.RLock()  # The fork may have copied it while it was held.
            self._process_id = os.getpid()
            if not self._reuses_connection:
                self._engine.dispose(close=False)

    def close(self) -> None:
        if self._owns_engine:
            self._reset_after_fork()
            self._engine.dispose()


class HostsEngine(Pooled):
    """Connections from the host's PostgreSQL Engine.

    SQLAlchemy begins each transaction, so that the host's options and event listeners apply. A
    listener may set the search path or the role, for example.
    """

    def _lend_from_pool(self, work: Callable[[Lease], T], *, write: bool) -> T:
        if self._reuses_connection:
            return super()._lend_from_pool(work, write=write)
        with self._engine.connect() as host:
            if not host.in_transaction() and _is_idle(host):
                # A write must see what was committed while it waited for the lock. A read must see
                # one state of the ledger throughout.
                level = "READ COMMITTED" if write else "REPEATABLE READ"
                host.execution_options(isolation_level=level)
            host.exec_driver_sql("SHOW search_path")  # Any statement will do, to run the listeners.
            lease = Lease(host.connection.driver_connection, is_shared=False)
            return _run_and_report_loss(host, work, lease)

    def lend_without_listeners(self, work: Callable[[Any], T]) -> T | None:
        pool = self._engine.pool.recreate()
        try:
            with closing(pool.connect()) as pooled:
                return work(pooled.driver_connection)
        finally:
            pool.dispose()


class HostsConnection(Connections):
    """One connection that the host holds: a SQLAlchemy Connection, or a psycopg one."""

    def __init__(self, connection: Any) -> None:
        self._host = connection
        self._lock = threading.RLock()  # Threads take turns on the one connection.

    def lend(self, work: Callable[[Lease], T], *, write: bool, keep: bool) -> T:
        with self._lock:
            host = self._host
            if not isinstance(host, sa.Connection):
                return work(Lease(host, is_shared=True, host_commits=True))
            lease = Lease(host.connection.driver_connection, is_shared=True, host_commits=True)
            # Begin through SQLAlchemy, as any statement on the Connection would, so that the
            # host's listeners run. A write that is kept stays open for the host to commit.
            # A dry run or a PostgreSQL read begins only if the driver is idle, and is rolled back
            # below. A SQLite read does not begin here, but in `transactions`.
            must_begin = keep or (_is_idle(host) and (write or host.dialect.name == "postgresql"))
            transaction = None
            try:
                if must_begin and not host.in_transaction():
                    transaction = host.begin()
                return _run_and_report_loss(host, work, lease)
            finally:
                if transaction and transaction.is_active and not keep:
                    transaction.rollback()


def _is_idle(host: sa.Connection) -> bool:
    """Return whether the driver has no transaction open, whatever SQLAlchemy believes."""
    driver: Any = host.connection.driver_connection
    if host.dialect.name == "sqlite":
        return not driver.in_transaction
    return bool(driver.info.transaction_status.name == "IDLE")


def _run_and_report_loss(host: sa.Connection, work: Callable[[Lease], T], lease: Lease) -> T:
    """Call `work`, and tell SQLAlchemy if the connection was lost, which it could not see."""
    try:
        return work(lease)
    finally:
        if getattr(lease.connection, "closed", False) and not host.invalidated:
            # When this statement fails, SQLAlchemy renews every connection in the pool.
            with suppress(sa.exc.SQLAlchemyError):
                host.exec_driver_sql("SELECT 1")
            host.invalidate()


# The SQLite engines whose idle connections are closed before a fork. SQLite keeps a file's locks
# in the process's memory, so a child would wrongly believe that it holds them.
_CLOSED_AT_FORK: WeakSet[sa.Engine] = WeakSet()


def _close_idle_files() -> None:
    for engine in list(_CLOSED_AT_FORK):
        engine.dispose()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_close_idle_files)
