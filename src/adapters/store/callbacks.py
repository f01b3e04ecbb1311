"""Calls the host's code, such as an iterator or a progress function, from inside a transaction.

That code may use the same connection as the ledger, and may even commit or roll back on it. A
command must then stop, because it has lost its lock and is no longer stored whole or not at all.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from ...domain.errors import StorageError
from ...sql.session import Session

T = TypeVar("T")

# The attribute that marks an exception as raised by the host's code.
_RAISED_BY_HOST = "_raised_by_the_host"


@contextmanager
def hosts_own_errors() -> Iterator[None]:
    """Mark any exception from the block as the host's, so that it reaches the host unchanged.

    A database error in the host's own code would otherwise be reported as the ledger's.
    """
    try:
        yield
    except Exception as error:
        vars(error)[_RAISED_BY_HOST] = True
        raise


def is_raised_by_host(error: Exception) -> bool:
    """Return whether an exception came out of a `hosts_own_errors` block."""
    return _RAISED_BY_HOST in vars(error)


def items_of(session: Session, items: Iterable[T]) -> Iterable[T]:
    """Return the host's items, in a form that is safe to iterate during a write.

    On a shared connection, an iterator is read to its end before anything is written. If it
    commits along the way, it then cannot commit half of the command.
    """

    def lazily() -> Iterator[T]:
        with hosts_own_errors():
            yield from items

    # Iterating a plain list or tuple runs none of the host's code. A subclass could run some.
    if not session.is_shared or type(items) in (list, tuple):
        return lazily()
    return _call_host(session, lambda: list(items), "the iterator")


def progress_to(
    session: Session, progress: Callable[[int, int], None] | None
) -> Callable[[int, int], None] | None:
    """Wrap the host's progress function, so that a command stops if it ends the transaction."""
    if progress is None:
        return None
    return lambda *counts: _call_host(session, lambda: progress(*counts), "the progress function")


def _call_host(session: Session, function: Callable[[], T], description: str) -> T:
    """Call the host's function, and raise `StorageError` if it ended the transaction.

    It could commit and begin again, so an open transaction proves nothing. A savepoint does: it
    survives only if the transaction is still the same one.
    """
    transactions = session.dialect.transactions
    connection = session.connection
    if session.is_shared:
        session.script(["SAVEPOINT exdate_call"])
    try:
        with hosts_own_errors():
            result = function()
    finally:
        if session.is_shared and not transactions.is_aborted(connection):
            is_open = transactions.is_open(connection)
            is_same_transaction = is_open and try_savepoint(session, "RELEASE exdate_call")
            session.was_ended = not is_same_transaction
    if session.was_ended:
        raise StorageError(
            f"{description} ended the transaction, so this command stops. Run verify."
        )
    return result


def try_savepoint(session: Session, statement: str) -> bool:
    """Run a ROLLBACK TO or a RELEASE. Return False if its savepoint no longer exists.

    On PostgreSQL, naming a missing savepoint would abort the host's whole transaction, so the
    statement runs inside a second savepoint that can absorb the error.
    """
    if session.dialect.transactions.is_aborted(session.connection):
        # No second savepoint can be made in an aborted transaction, so any error is raised.
        session.script([statement])
        return True
    session.script(["SAVEPOINT exdate_guard"])
    try:
        session.script([statement])
    except session.dialect.failures.driver_error as error:
        if not session.dialect.failures.is_missing_savepoint(error):
            raise
        session.script(["ROLLBACK TO exdate_guard", "RELEASE exdate_guard"])
        return False
    return True
