"""Calls the host's hook for SQL statements, so that a faulty hook cannot harm a command.

The hook runs in the middle of a transaction, and also just after its commit. If its errors reached
the caller, a commit that is stored would be reported as a failure. So they are only logged.
"""

import logging
from contextvars import ContextVar
from typing import Any

from ...domain.errors import ExdateError, StorageError
from ...sql.dialect import Dialect
from ...sql.timing import SqlHook
from ..files.interrupts import is_an_interrupt

_LOGGER = logging.getLogger("exdate.sql")
_LOGGER.addHandler(logging.NullHandler())  # Or Python would print on the host's standard error.

_is_in_a_hook = ContextVar("is_in_a_hook", default=False)


def guarded(on_sql: SqlHook | None, connection: Any, dialect: Dialect) -> SqlHook | None:
    """Return the hook for one transaction on a driver's connection, or None if there is no hook."""
    if on_sql is None:
        return None
    if _is_in_a_hook.get():  # Each of its statements would call the hook again, without end.
        raise ExdateError("the hook on_sql cannot use the ledger.", "invalid_argument")
    return _GuardedHook(on_sql, connection, dialect)


class _GuardedHook:
    def __init__(self, on_sql: SqlHook, connection: Any, dialect: Dialect) -> None:
        self._on_sql = on_sql
        self._connection = connection
        self._transactions = dialect.transactions
        self._has_failed = False
        self._was_interrupted = False

    def __call__(self, sql: str, seconds: float) -> None:
        if self._was_interrupted:  # The rest is the undoing, which must not be interrupted too.
            return
        was_open = self._transactions.is_open(self._connection)
        self._call_the_hook(sql, seconds)
        if was_open and not self._transactions.is_open(self._connection):
            # The lock is lost, and each later statement would be committed by itself.
            raise StorageError(
                "the hook on_sql ended the transaction, so this command stops. Run verify."
            )

    def _call_the_hook(self, sql: str, seconds: float) -> None:
        try:
            _is_in_a_hook.set(True)
            self._on_sql(sql, seconds)
        except BaseException as error:
            if is_an_interrupt(error):
                self._was_interrupted = True
                raise
            if not self._has_failed:  # Once for each transaction, which may have many statements.
                _LOGGER.exception("the hook on_sql raised an error, which is ignored")
            self._has_failed = True
        finally:
            _is_in_a_hook.set(False)
