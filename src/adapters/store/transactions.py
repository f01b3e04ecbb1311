"""Transactions on our own connections, or inside the host's.

Leaving a block by an exception undoes all that it did, and nothing that the host did.
"""

import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from typing import Any

import sqlalchemy as sa

from ...domain.errors import DamageError, ExdateError, StorageError
from ...projections.session import Session
from .address import Address
from .backends import DAMAGED, NO_LEDGER, Backend, PostgreSQL, SQLite


class Transactions:
    def __init__(self, address: Address, host: sa.Connection | None, timeout: float) -> None:
        engine = address.engine
        self.backend: Backend = SQLite() if engine.dialect.name == "sqlite" else PostgreSQL()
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
                    yield Session(pooled.driver_connection, self.backend.name)
                finally:
                    if host is None:
                        if getattr(pooled.driver_connection, "broken", False):
                            pooled.invalidate()
                        pooled.close()
        except self._errors as error:
            raise self._explained(getattr(error, "orig", None) or error) from None

    @contextmanager
    def begin(self, session: Session, *, write: bool, keep: bool = True) -> Iterator[None]:
        backend, connection, run = self.backend, session.connection, session.cursor.execute
        if self._host is not None and write and keep and not self._host.in_transaction():
            self._host.begin()  # As any statement on it would. The host ends it.
        nested = backend.in_transaction(connection)
        hosts = self._host is not None and (
            nested or (write and keep and not backend.autocommits(connection))
        )
        try:
            if nested:
                run("SAVEPOINT exdate")
                if write:
                    backend.lock_within(session)
            else:
                backend.begin(session, write=write, ours=not hosts)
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
        name, cause = self._address.name, self.backend.cause(error)
        if cause == NO_LEDGER:
            return ExdateError(f"{name}: {cause}.")
        if cause == DAMAGED:
            return DamageError(f"{name}: {cause}.")
        if cause:
            return StorageError(f"{name}: {cause.format(timeout=self._timeout)}.")
        said = self._address.scrub(str(error).strip().partition("\n")[0])
        if said.startswith("Could not decode"):
            return DamageError(f"{name}: it holds text that is not UTF-8.")
        if "no such " in said or getattr(error, "sqlstate", None) in ("42P01", "42703"):
            return DamageError(f"{name}: {said}. If it is a read table, rebuild restores it.")
        return StorageError(
            f"{name}: {said}. A command is stored whole or not at all, so it is safe to repeat."
        )
