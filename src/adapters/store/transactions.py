"""Transactions on our own connections, or inside the host's.

Leaving a block by an exception undoes all that it did, and nothing that the host did.
"""

import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from typing import Any

import sqlalchemy as sa

from ...domain.errors import DamageError, ExdateError, StorageError
from ...sql.session import Session
from .address import Address

_KINDS = {"no_ledger": ExdateError, "damaged": DamageError}


class Transactions:
    def __init__(self, address: Address, host: sa.Connection | None, timeout: float) -> None:
        engine = address.engine
        self._address, self._host, self._timeout = address, host, timeout
        self._errors = (engine.dialect.loaded_dbapi.Error, sa.exc.SQLAlchemyError)
        one_connection = host is not None or isinstance(engine.pool, sa.StaticPool)
        self._turn: AbstractContextManager[Any] = (
            threading.RLock() if one_connection else nullcontext()
        )

    @contextmanager
    def connect(self) -> Iterator[Session]:
        """A connection, whose failures come out as our errors."""
        try:
            with self._turn:
                host = self._host
                pooled = self._address.engine.raw_connection() if host is None else host.connection
                try:
                    yield Session(pooled.driver_connection, self._address.dialect)
                finally:
                    if host is None:
                        if getattr(pooled.driver_connection, "broken", False):
                            pooled.invalidate()
                        pooled.close()
        except self._errors as error:
            raise self._explained(getattr(error, "orig", None) or error) from None

    @contextmanager
    def begin(self, session: Session, *, write: bool, keep: bool = True) -> Iterator[None]:
        dialect, connection, run = session.dialect, session.connection, session.cursor.execute
        if self._host is not None and write and keep and not self._host.in_transaction():
            self._host.begin()  # As any statement on it would. The host ends it.
        nested = dialect.in_transaction(connection)
        hosts = self._host is not None and (
            nested or (write and keep and not dialect.autocommits(connection))
        )
        try:
            if nested:
                run("SAVEPOINT exdate")
                if write:
                    dialect.lock_within(session.cursor)
            else:
                dialect.begin(session.cursor, write=write, ours=not hosts)
            yield
        except BaseException:
            with suppress(*self._errors):  # The failure may itself have ended the transaction.
                self._undo(session, nested)
            raise
        if not keep:
            self._undo(session, nested)
            return
        if nested:
            run("RELEASE exdate")
        if not hosts:
            run("COMMIT")

    def _undo(self, session: Session, nested: bool) -> None:
        for sql in ("ROLLBACK TO exdate", "RELEASE exdate") if nested else ("ROLLBACK",):
            session.cursor.execute(sql)

    def _explained(self, error: Exception) -> ExdateError:
        name, failure = self._address.name, self._address.dialect.failure(error)
        said = self._address.scrub(str(error).strip().partition("\n")[0])
        if failure is None:
            return StorageError(
                f"{name}: {said}. A command is stored whole or not at all, so it is safe to repeat."
            )
        kind = _KINDS.get(failure.code, StorageError)
        return kind(
            f"{name}: {failure.cause.format(timeout=self._timeout, said=said)}.", failure.code
        )
