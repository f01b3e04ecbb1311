"""Transactions on our own connections, or inside the host's.

Leaving a block by an exception undoes all that it did, and nothing that the host did. We end only
a transaction that we began.
"""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext, suppress

from ...domain.errors import DamageError, ExdateError, StorageError
from ...sql import dialect
from ...sql.dialect import Failed
from ...sql.session import Session
from .address import Address
from .connections import Lease

_KINDS = {"no_ledger": ExdateError, "unsupported_database": ExdateError, "damaged": DamageError}
_HOSTS_OWN = "_raised_by_the_host"
_NO_WAIT = 0.01  # Seconds.


@contextmanager
def hosts_own_errors() -> Iterator[None]:
    """Around a call into the host's code, whose database errors are not the ledger's."""
    try:
        yield
    except Exception as error:
        vars(error)[_HOSTS_OWN] = True
        raise


class Deadline:
    """One time-out for all that a writer waits for."""

    def __init__(self, seconds: float) -> None:
        self._end = time.monotonic() + seconds

    @property
    def left(self) -> float:
        return max(self._end - time.monotonic(), 0)


class Transactions:
    def __init__(self, address: Address, timeout: float) -> None:
        self._address, self._timeout = address, timeout
        self._errors: tuple[type[Exception], ...] = (*address.errors, Failed)
        self._gates: dict[int, threading.RLock] = {}  # By process: a fork may copy one as held.
        self._writing: set[int] = set()  # Connections, by identity.

    @contextmanager
    def reading(self) -> Iterator[Session]:
        with self._explaining(), self._address.connections.lease(for_good=False) as lease:
            session = Session(lease.connection, self._address.dialect)
            with self._transaction(session, lease, write=False, keep=False):
                yield session

    @contextmanager
    def writing(self, deadline: Deadline, *, keep: bool, use_wal: bool) -> Iterator[Session]:
        address = self._address
        with self._explaining(), ExitStack() as stack:
            if address.is_pooled:
                stack.enter_context(self._gate(deadline))
            lease = stack.enter_context(address.connections.lease(for_good=keep))
            stack.enter_context(self._alone_on(lease))
            session = Session(lease.connection, address.dialect)
            if use_wal:
                address.dialect.use_wal(session.cursor, deadline.left)
            has_our_timeout = address.is_ours and deadline.left > self._timeout - _NO_WAIT
            waiting = address.dialect.waiting_to_begin(session.cursor, deadline.left)
            with nullcontext() if has_our_timeout else waiting:
                stack.enter_context(self._transaction(session, lease, write=True, keep=keep))
            yield session

    @contextmanager
    def _gate(self, deadline: Deadline) -> Iterator[None]:
        """This process's writers queue here, and not each on a connection of its own."""
        gate = self._gates.setdefault(os.getpid(), threading.RLock())
        if not gate.acquire(timeout=deadline.left):
            raise Failed(dialect.BUSY)
        try:
            yield
        finally:
            gate.release()

    @contextmanager
    def _alone_on(self, lease: Lease) -> Iterator[None]:
        if id(lease.connection) in self._writing:
            raise ExdateError(
                "a write cannot start inside another on the same connection.", "invalid_argument"
            )
        self._writing.add(id(lease.connection))
        try:
            yield
        finally:
            self._writing.discard(id(lease.connection))

    @contextmanager
    def _transaction(
        self, session: Session, lease: Lease, *, write: bool, keep: bool
    ) -> Iterator[None]:
        sql, connection = session.dialect, session.connection
        nested = sql.in_transaction(connection)
        leave_open = nested or (lease.joins and keep and not sql.autocommits(connection))
        # Such a driver's transaction is ours if nobody else holds the connection.
        by_driver = sql.always_in_transaction(connection) and not lease.is_shared
        undo = ["ROLLBACK TO exdate", "RELEASE exdate"] if nested else ["ROLLBACK"]
        if nested:
            session.script(["SAVEPOINT exdate"])
        try:
            if not nested:
                sql.begin(session.cursor, write=write, ours=not leave_open)
            elif write:
                sql.lock_within(session.cursor)
            yield
            if not keep:
                session.script(undo if write or nested else ["COMMIT"])
            elif nested or not leave_open:
                session.script(["RELEASE exdate" if nested else "COMMIT"])
            if by_driver:
                connection.commit()
        except BaseException:  # A COMMIT that fails as busy leaves its transaction open, too.
            with suppress(*self._errors):  # The failure may itself have ended the transaction.
                if by_driver:
                    connection.rollback()
                elif sql.in_transaction(connection):
                    session.script(undo)
            raise

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        """The database's failures come out as our errors."""
        try:
            yield
        except self._errors as error:
            if vars(error).get(_HOSTS_OWN):
                raise
            raise self._explained(getattr(error, "orig", None) or error) from None

    def _explained(self, error: Exception) -> ExdateError:
        name = self._address.name
        said = self._address.scrub(str(error).strip().partition("\n")[0])
        failure = (
            error.failure if isinstance(error, Failed) else self._address.dialect.failure(error)
        )
        if failure is None:
            return StorageError(
                f"{name}: {said}. A command is stored whole or not at all, so it is safe to repeat."
            )
        cause = failure.cause.replace("{timeout}", f"{self._timeout:g}").replace("{said}", said)
        return _KINDS.get(failure.code, StorageError)(f"{name}: {cause}.", failure.code)
