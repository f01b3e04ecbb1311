"""Transactions on our own connections, or inside the host's.

Whatever exception leaves one, all that it did is undone first, and nothing that the host did. That
is why the work is a function that we call. An interrupt can strike between a `with` block and its
context manager, and the transaction would then stay open, for the next write to join.
"""

import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from typing import TypeVar

from ...domain.errors import DamageError, ExdateError, StorageError
from ...sql.failures import BUSY, DEMOTED, Failed
from ...sql.session import Session
from .callbacks import is_the_hosts, try_savepoint
from .connections import Lease
from .target import Address

T = TypeVar("T")

_KINDS = {"no_ledger": ExdateError, "unsupported_database": ExdateError, "damaged": DamageError}
_NO_WAIT = 0.01  # Seconds.
_SAVEPOINTS = count()


class Deadline:
    """One time-out for all that a writer waits for."""

    def __init__(self, seconds: float) -> None:
        self._end = time.monotonic() + seconds

    @property
    def left(self) -> float:
        return max(self._end - time.monotonic(), 0)


class _Transaction:
    def __init__(self, session: Session, lease: Lease, *, write: bool, keep: bool) -> None:
        transactions = session.dialect.transactions
        connection = session.connection
        self._session, self._write, self._keep = session, write, keep
        # On a connection that nobody else holds, one that the driver or an event began is ours.
        self._was_open = transactions.is_open(connection)
        is_nested = self._was_open and lease.is_shared
        self._savepoint = f"exdate_{next(_SAVEPOINTS)}" if is_nested else None
        self._stays_open = is_nested or (
            lease.joins and keep and not transactions.autocommits(connection)
        )
        # If the host's transaction had already failed, we do nothing in it.
        self._is_over = transactions.is_aborted(connection)

    def run(self, work: Callable[[Session], T], wait: float | None, timeout: float) -> T:
        """`wait` is for the lock, if the connection's own time-out will not do."""
        try:
            try:
                restoring = self._begin(wait, timeout)
                result = work(self._session)
                self._end(restoring)
                self._is_over = True
                return result
            finally:
                self._undo()
        finally:
            self._undo()  # In case the interrupt came while a refusal was being undone.

    def _begin(self, wait: float | None, timeout: float) -> list[str]:
        dialect = self._session.dialect
        cursor = self._session.cursor
        if self._savepoint:
            cursor.execute(f"SAVEPOINT {self._savepoint}")
        with dialect.locks.waiting_to_begin(cursor, wait):
            if not self._was_open:
                dialect.transactions.begin(cursor, write=self._write, stays_open=self._stays_open)
            elif self._write:
                dialect.locks.lock_in_open_transaction(cursor)
        return dialect.locks.limit_waits(cursor, timeout)

    def _end(self, restoring: list[str]) -> None:
        session = self._session
        dialect = session.dialect
        if self._stays_open:
            session.script(restoring if self._keep else [f"ROLLBACK TO {self._savepoint}"])
            session.script([f"RELEASE {self._savepoint}"] if self._savepoint else [])
        elif self._write and not self._keep:
            dialect.transactions.rollback(session.cursor)
        else:
            dialect.transactions.commit(session.cursor, has_written=self._write)

    def _undo(self) -> None:
        """It can be repeated, from wherever it was broken off."""
        session = self._session
        dialect = session.dialect
        if self._is_over or session.was_ended:
            return
        try:
            dialect.transactions.finish_interrupted_statement(session.connection)
            if not dialect.transactions.is_open(session.connection):
                pass  # A failure has ended it.
            elif not self._savepoint:
                dialect.transactions.rollback(session.cursor)
            elif try_savepoint(session, f"ROLLBACK TO {self._savepoint}"):
                session.script([f"RELEASE {self._savepoint}"])
        except dialect.failures.driver_error:
            # Or the host's commit would keep half of our work, or roll back its own in silence.
            dialect.transactions.abandon(session.connection)
        self._is_over = True


class Transactions:
    def __init__(self, address: Address, timeout: float) -> None:
        self._address, self._timeout = address, timeout
        self._errors: tuple[type[Exception], ...] = (*address.errors, Failed)
        self._gates: dict[int, threading.RLock] = {}  # By process: a fork may copy one as held.
        self._writing: dict[int, Session] = {}  # By the identity of its connection.

    def read(self, work: Callable[[Session], T]) -> T:
        def on(lease: Lease) -> T:
            session = Session(lease.connection, self._address.dialect, is_shared=lease.is_shared)
            transaction = _Transaction(session, lease, write=False, keep=False)
            return transaction.run(work, None, self._timeout)

        return self._lend(on, write=False, keep=False)

    def write(
        self, work: Callable[[Session], T], deadline: Deadline, *, keep: bool, use_wal: bool
    ) -> T:
        address = self._address

        def on(lease: Lease) -> T:
            key = id(lease.connection)
            if key in self._writing:
                raise ExdateError(
                    "a write cannot start inside another on the same connection.",
                    "invalid_argument",
                )
            session = Session(lease.connection, address.dialect, is_shared=lease.is_shared)
            if use_wal:
                address.dialect.durability.use_wal(session.cursor, deadline.left)
            has_our_timeout = address.is_ours and deadline.left > self._timeout - _NO_WAIT
            wait = None if has_our_timeout else deadline.left
            transaction = _Transaction(session, lease, write=True, keep=keep)
            try:
                self._writing[key] = session
                return transaction.run(work, wait, self._timeout)
            finally:
                del self._writing[key]

        # This process's writers queue at a gate, and not each on a connection of its own.
        gate = self._gates.setdefault(os.getpid(), threading.RLock())
        try:
            try:
                if address.is_pooled and not gate.acquire(timeout=deadline.left):
                    raise self._explained(Failed(BUSY))
                return self._lend(on, write=True, keep=keep)
            finally:
                _release(gate)
        finally:
            _release(gate)

    def _lend(self, work: Callable[[Lease], T], *, write: bool, keep: bool) -> T:
        """The database's failures come out as our errors."""
        try:
            return self._address.connections.lend(work, write=write, keep=keep)
        except self._errors as error:
            if is_the_hosts(error):
                raise
            raise self._explained(getattr(error, "orig", None) or error) from None

    def _explained(self, error: Exception) -> ExdateError:
        address = self._address
        said = address.scrub(str(error).strip().partition("\n")[0])
        translate = address.dialect.failures.translate
        failure = error.failure if isinstance(error, Failed) else translate(error)
        if failure is None:
            return StorageError(
                f"{address.name}: {said}. A command is stored whole or not at all, so it is safe "
                "to repeat."
            )
        if failure.code == "read_only" and address.connections.find_the_primary():
            failure = DEMOTED
        cause = failure.describe(self._timeout, said)
        return _KINDS.get(failure.code, StorageError)(f"{address.name}: {cause}.", failure.code)


def _release(gate: threading.RLock) -> None:
    """If this thread holds it. The gate only saves connections, so one release too many is safe."""
    with suppress(RuntimeError):
        gate.release()
