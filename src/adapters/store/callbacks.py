"""Calling the host's code from inside a transaction, on a connection that it may use too."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from ...domain.errors import StorageError
from ...sql.session import Session

T = TypeVar("T")

_HOSTS_OWN = "_raised_by_the_host"


@contextmanager
def hosts_own_errors() -> Iterator[None]:
    """Around a call into the host's code, whose database errors are not the ledger's."""
    try:
        yield
    except Exception as error:
        vars(error)[_HOSTS_OWN] = True
        raise


def is_the_hosts(error: Exception) -> bool:
    return _HOSTS_OWN in vars(error)


def items_of(session: Session, items: Iterable[T]) -> Iterable[T]:
    """On a shared connection they are all taken first, so a commit in between keeps no half."""

    def each() -> Iterator[T]:
        with hosts_own_errors():
            yield from items

    if not session.is_shared or type(items) in (list, tuple):
        return each()
    return call(session, lambda: list(items), "the iterator")


def progress_to(
    session: Session, progress: Callable[[int, int], None] | None
) -> Callable[[int, int], None] | None:
    if progress is None:
        return None
    return lambda *work: call(session, lambda: progress(*work), "the progress function")


def call(session: Session, function: Callable[[], T], what: str) -> T:
    """A savepoint shows afterwards whether the transaction is still the same one."""
    transactions = session.dialect.transactions
    connection = session.connection
    session.script(["SAVEPOINT exdate_call"] if session.is_shared else [])
    try:
        with hosts_own_errors():
            result = function()
    finally:
        if session.is_shared and not transactions.is_aborted(connection):
            is_open = transactions.is_open(connection)
            session.was_ended = not (is_open and try_savepoint(session, "RELEASE exdate_call"))
    if session.was_ended:
        raise StorageError(f"{what} ended the transaction, so this command stops. Run verify.")
    return result


def try_savepoint(session: Session, statement: str) -> bool:
    """Roll back to a savepoint, or release it. False if it is gone.

    On PostgreSQL that mistake would abort the host's whole transaction, so another one guards it.
    """
    if session.dialect.transactions.is_aborted(session.connection):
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
