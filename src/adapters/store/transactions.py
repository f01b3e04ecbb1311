"""Runs work in a transaction: on exdate's own connection, or inside the host's transaction.

The invariant: whatever exception leaves a transaction, everything that the work did is undone
first, and nothing that the host did. That includes an interrupt, such as `KeyboardInterrupt` or a
time-out, which can be raised at any call.

Two unusual constructions follow from it. tests/adapters/store/test_interrupts.py checks them, by
interrupting a command at each of its calls in turn.

- The work is a function that is passed in, not the body of a `with` block. An interrupt can strike
  between such a block and its context manager. The transaction would then stay open, and the next
  write would join it and never be committed.
- Clean-up is called twice, from two nested `finally` blocks. If an interrupt cuts the first call
  short, the second finishes the job. Each clean-up is therefore safe to repeat.
"""

import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from typing import TypeVar

from ...domain.errors import DamageError, ExdateError, StandbyDownError, StorageError
from ...sql.failures import BUSY, BUSY_FOR_WANT_OF_A_STANDBY, DEMOTED, Failed
from ...sql.session import Session
from ...sql.timing import SqlHook
from .callbacks import is_raised_by_host, try_savepoint
from .connections import Lease
from .sql_hook import guarded
from .target import Address

T = TypeVar("T")

# The class of error for a failure's code. Any other code is a `StorageError`.
_ERROR_CLASSES = {
    "limit_exceeded": ExdateError,
    "no_ledger": ExdateError,
    "unsupported_database": ExdateError,
    "damaged": DamageError,
}
_NEGLIGIBLE_SECONDS = 0.01
_SAVEPOINT_NUMBERS = count()


class Deadline:
    """One time limit that all of a writer's waits share."""

    def __init__(self, seconds: float) -> None:
        self._end = time.monotonic() + seconds

    @property
    def left(self) -> float:
        """The seconds that remain, or zero."""
        return max(self._end - time.monotonic(), 0)


class _Transaction:
    """One transaction, or one savepoint if the host already has a transaction open.

    `write` says that the work takes the write lock, and `keep` that its changes are to be stored.
    A read has neither, a dry run has only `write`, and a real write has both.
    """

    def __init__(self, session: Session, lease: Lease, *, write: bool, keep: bool) -> None:
        transactions = session.dialect.transactions
        connection = session.connection
        self._session = session
        self._write = write
        self._keep = keep
        self._was_open = transactions.is_open(connection)
        # An open transaction is the host's only on a shared connection. On any other, the driver
        # or an event listener began it, and exdate ends it.
        is_nested = self._was_open and lease.is_shared
        self._savepoint = f"exdate_{next(_SAVEPOINT_NUMBERS)}" if is_nested else None
        # Whether the transaction is left open at the end, for the host to commit.
        self._stays_open = is_nested or (
            lease.host_commits and keep and not transactions.autocommits(connection)
        )
        # Whether there is nothing to undo. If the host's transaction has already failed, no
        # statement can run in it, and it is left for the host to roll back.
        self._is_over = transactions.is_aborted(connection)

    def run(self, work: Callable[[Session], T], wait: float | None, timeout: float) -> T:
        """Begin, call `work` and end. Undo everything if any of the three raises.

        `wait` is the seconds to wait for the write lock, or None to use the connection's own
        setting. `timeout` is the limit, in seconds, on each later wait for a lock.
        """
        try:
            try:
                restore_settings = self._begin(wait, timeout)
                result = work(self._session)
                self._end(restore_settings)
                self._is_over = True
                return result
            finally:
                self._undo()
        finally:
            self._undo()  # In case an interrupt cut the first call short.

    def _begin(self, wait: float | None, timeout: float) -> list[str]:
        """Begin, and return the statements that restore the settings that this changed."""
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

    def _end(self, restore_settings: list[str]) -> None:
        """Finish after the work succeeded: commit, hand over to the host, or drop a dry run."""
        session = self._session
        dialect = session.dialect
        if self._stays_open:
            if self._keep:
                session.script(restore_settings)
            else:
                # A read or a dry run stays open only when it is nested, so it has a savepoint.
                # Rolling back restores the settings too.
                session.script([f"ROLLBACK TO {self._savepoint}"])
            if self._savepoint:
                session.script([f"RELEASE {self._savepoint}"])
        elif self._write and not self._keep:
            dialect.transactions.rollback(session.cursor)
        else:
            dialect.transactions.commit(session.cursor, has_written=self._write)

    def _undo(self) -> None:
        """Roll back unfinished work. A second call carries on from wherever the first stopped."""
        session = self._session
        dialect = session.dialect
        # `was_ended` means that a callback of the host's committed or rolled back. Any transaction
        # that is open now is a new one of the host's, and must be left alone.
        if self._is_over or session.was_ended:
            return
        try:
            dialect.transactions.finish_interrupted_statement(session.connection)
            if not dialect.transactions.is_open(session.connection):
                pass  # The failure has already ended the transaction.
            elif not self._savepoint:
                dialect.transactions.rollback(session.cursor)
            elif try_savepoint(session, f"ROLLBACK TO {self._savepoint}"):
                session.script([f"RELEASE {self._savepoint}"])
        except dialect.failures.driver_error:
            # The work could not be undone, so close the connection. Otherwise the host's commit
            # would store half of the work, or silently roll back the host's own.
            dialect.transactions.abandon(session.connection)
        self._is_over = True


class Transactions:
    """Runs reads and writes on one database, and turns its failures into exdate's errors."""

    def __init__(self, address: Address, timeout: float, on_sql: SqlHook | None = None) -> None:
        self._address = address
        self._timeout = timeout
        self._on_sql = on_sql
        self._errors: tuple[type[Exception], ...] = (*address.errors, Failed)
        # A gate is a lock at which one process's writers queue, as `write` explains. There is one
        # for each process id, because a fork may copy a gate while it is held.
        self._gates: dict[int, threading.RLock] = {}
        # The writes in progress, by the `id` of their connection.
        self._writing: dict[int, Session] = {}

    def session_on(self, lease: Lease) -> Session:
        """Return a session on a connection, which reports to the host's hook if there is one."""
        dialect = self._address.dialect
        on_sql = guarded(self._on_sql, lease.connection, dialect)
        return Session(lease.connection, dialect, is_shared=lease.is_shared, on_sql=on_sql)

    def read(self, work: Callable[[Session], T]) -> T:
        """Call `work` in a transaction that only reads, and return its result."""

        def run_on(lease: Lease) -> T:
            session = self.session_on(lease)
            transaction = _Transaction(session, lease, write=False, keep=False)
            return transaction.run(work, None, self._timeout)

        return self._lend(run_on, write=False, keep=False)

    def write(
        self, work: Callable[[Session], T], deadline: Deadline, *, keep: bool, use_wal: bool
    ) -> T:
        """Call `work` in a transaction that may write, and return its result.

        With `keep` false, its changes are rolled back. With `use_wal`, a SQLite file is first
        switched to write-ahead logging.
        """
        address = self._address

        def run_on(lease: Lease) -> T:
            key = id(lease.connection)
            if key in self._writing:
                raise ExdateError(
                    "a write cannot start inside another on the same connection.",
                    "invalid_argument",
                )
            session = self.session_on(lease)
            if use_wal:
                address.dialect.durability.use_wal(session.cursor, deadline.left)
            # exdate's own connections already wait for the whole time-out. That setting will do,
            # and saves a statement, unless some of the time has been spent.
            has_full_time = deadline.left > self._timeout - _NEGLIGIBLE_SECONDS
            wait = None if address.owns_engine and has_full_time else deadline.left
            transaction = _Transaction(session, lease, write=True, keep=keep)
            try:
                self._writing[key] = session
                return transaction.run(work, wait, self._timeout)
            finally:
                del self._writing[key]

        # This process's writers queue at a gate, so that they do not each hold a pooled
        # connection while they wait for the database's lock.
        gate = self._gates.setdefault(os.getpid(), threading.RLock())
        try:
            try:
                if address.is_pooled and not gate.acquire(timeout=deadline.left):
                    raise self._as_exdate_error(Failed(BUSY), write=True)
                return self._lend(run_on, write=True, keep=keep)
            finally:
                _release(gate)
        finally:
            _release(gate)  # In case an interrupt cut the first call short.

    def is_standby_down(self) -> bool:
        """Return whether commits must wait for a standby that is not confirming them."""
        durability = self._address.dialect.durability
        if not durability.can_have_standbys:
            return False
        try:
            return self.read(lambda session: durability.is_standby_down(session.cursor))
        except StorageError as error:
            if error.code != "permission_denied":
                raise
            return False  # The server's statistics are closed to this role, so it cannot tell.

    def _lend(self, work: Callable[[Lease], T], *, write: bool, keep: bool) -> T:
        """Call `work` with a connection, and raise any database failure as an `ExdateError`."""
        try:
            return self._address.connections.lend(work, write=write, keep=keep)
        except self._errors as error:
            if is_raised_by_host(error):
                raise
            driver_error = getattr(error, "orig", None) or error  # SQLAlchemy wraps the driver's.
            raise self._as_exdate_error(driver_error, write=write) from None

    def _as_exdate_error(self, error: Exception, *, write: bool) -> ExdateError:
        address = self._address
        first_line = str(error).strip().partition("\n")[0]
        driver_message = address.without_password(first_line)
        translate = address.dialect.failures.translate
        failure = error.failure if isinstance(error, Failed) else translate(error)
        if failure is None:
            return StorageError(
                f"{address.name}: {driver_message}. A command is stored whole or not at all, so it "
                "is safe to repeat."
            )
        if failure.code == "read_only" and address.connections.reset_after_read_only():
            failure = DEMOTED
        error_class = _ERROR_CLASSES.get(failure.code, StorageError)
        if write and failure is BUSY:
            # A commit holds the write lock while it waits for a standby, even once its client has
            # given up.
            with suppress(ExdateError):
                if self.is_standby_down():
                    failure = BUSY_FOR_WANT_OF_A_STANDBY
                    error_class = StandbyDownError
        cause = failure.describe(self._timeout, driver_message)
        return error_class(f"{address.name}: {cause}.", failure.code)


def _release(gate: threading.RLock) -> None:
    """Release the gate if this thread holds it.

    One release too many is safe: the gate only saves connections, and it is the database's lock
    that keeps writers apart.
    """
    with suppress(RuntimeError):
        gate.release()
