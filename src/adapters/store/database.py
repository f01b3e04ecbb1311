"""A ledger's database: finds or creates the ledger in it, and opens its log to read or write."""

import math
import os
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import cached_property
from numbers import Real
from pathlib import Path
from typing import TypeVar

from ...domain.errors import DamageError, ExdateError, StorageError, quoted
from ...sql import Row
from ...sql.ddl import Location
from ...sql.failures import NO_LEDGER, Failed
from ...sql.session import Session
from ..files.output import replacing
from . import schema
from .log import Log
from .schema import Head
from .target import Target, address_of
from .transactions import Deadline, Transactions

T = TypeVar("T")

_SMALLEST_SQLITE_FILE = 512
_LONGEST_WAIT = 2_000_000  # Seconds. Both databases count milliseconds in 31 bits.


class Database:
    def __init__(
        self, target: Target, *, timeout: float = 30, create: bool = True, wal: bool = True
    ) -> None:
        timeout = _checked(timeout)
        self._address = address_of(target, timeout)
        self._transactions = Transactions(self._address, timeout)
        self._timeout, self._create, self._wal = timeout, create, wal
        # What was learnt of our own database stays true. A host may roll the creation back.
        self._found: Location | None = None
        self._has_written_to_wal = False

    @property
    def name(self) -> str:
        return self._address.name

    @property
    def is_demoted(self) -> bool:
        return self._address.connections.is_demoted

    def close(self) -> None:
        address = self._address
        if self._has_written_to_wal:  # SQLite does this itself only if nobody else has it open.
            self._has_written_to_wal = False
            with suppress(*address.errors):
                address.connections.lend(
                    lambda lease: address.dialect.durability.checkpoint(lease.connection),
                    write=False,
                    keep=False,
                )
        address.connections.close()

    def file_is_absent(self) -> bool:
        path = self._address.path
        if path is None or self._found:
            return False
        try:
            size = path.stat().st_size
        except FileNotFoundError:
            return True
        except OSError as error:
            raise ExdateError(f"{self.name}: {error.strerror}.", "no_ledger") from None
        # SQLite would take a file of one byte for an empty database, and overwrite it.
        if path.is_dir() or 0 < size < _SMALLEST_SQLITE_FILE:
            raise ExdateError(f"{self.name}: {NO_LEDGER.cause}.", "no_ledger")
        return False

    def read(self, work: Callable[[Log], T], *, must_exist: bool = False) -> T:
        """The ledger at one commit. Before its first write, it reads as empty."""

        def if_it_exists(session: Session) -> list[T]:
            if not self._locate(session):
                return []
            return [work(Log(session, self._head(session.rows(schema.SELECT_HEAD))))]

        for result in [] if self.file_is_absent() else self._transactions.read(if_it_exists):
            return result
        self._refuse_if_required(must_exist)
        return in_scratch(work)

    def write(self, work: Callable[[Log], T], *, keep: bool = True, little: bool = False) -> T:
        """The ledger under its write lock. With `keep` false, all is undone at the end."""
        if self.file_is_absent() and not (keep and self._create):
            self._refuse_if_required()
            return in_scratch(work)
        deadline = Deadline(self._timeout)
        use_wal = bool(self._address.path and keep and self._wal and not self._has_written_to_wal)
        if use_wal:  # Only a ledger that we can write, or an empty file, is switched.
            self.read(lambda _: None)

        def locked(session: Session) -> T:
            self._has_written_to_wal |= use_wal
            if little and self._found:
                session.dialect.driver.expect_small_write(session.cursor)
            return work(self._locked(session, deadline))

        return self._transactions.write(locked, deadline, keep=keep, use_wal=use_wal)

    def _locked(self, session: Session, deadline: Deadline) -> Log:
        dialect, cursor, is_familiar = session.dialect, session.cursor, bool(self._found)
        if not (location := self._locate(session)):
            self._refuse_if_required()
            with dialect.locks.waiting_to_lock(cursor, deadline.left):
                dialect.locks.lock_for_creation(cursor)
            if not (location := self._locate(session)):
                schema.create(session)
        if is_familiar:  # The same as below, in one round trip.
            head = self._head(session.lock(schema.LOCK_HEAD, deadline.left))
        else:
            with dialect.locks.waiting_to_lock(cursor, deadline.left):
                if location and location.head_is_keyless:  # First, or writers would deadlock us.
                    with self._upgrading():
                        session.script(dialect.ddl.replica_identity(session.name(schema.head)))
                head = self._head(session.rows(schema.LOCK_HEAD))
        if head.format == schema.FORMAT:
            return Log(session, head)
        with self._upgrading():
            return Log(session, schema.upgrade(session, head), was_upgraded=True)

    @contextmanager
    def _upgrading(self) -> Iterator[None]:
        try:
            yield
        except self._address.errors as error:
            failure = self._address.dialect.failures.translate(error)
            if not (failure and failure.code == "permission_denied"):
                raise
            raise StorageError(
                f"{self.name}: permission denied to upgrade it to format {schema.FORMAT}. The role "
                "that owns its tables must make the first write, or run rebuild.",
                "permission_denied",
            ) from None

    def _locate(self, session: Session) -> Location | None:
        """Point the session at the ledger. None if there is none yet."""
        location = self._found or session.dialect.ddl.locate(session.cursor)
        if not location.names:
            location = self._left_by_format_2 or location
        session.schema = location.schema
        if schema.head.name in location.names:
            if self._address.is_ours and not location.head_is_keyless:
                self._found = location
            return location
        if schema.events.name in location.names:
            raise DamageError(f"{self.name}: the log is there, but exdate_head is missing.")
        if location.names and self._address.is_ours:
            raise ExdateError(f"{self.name}: {NO_LEDGER.cause}.", "no_ledger")
        return None

    @cached_property
    def _left_by_format_2(self) -> Location | None:
        """That release skipped an Engine's events, so its ledger may be off their search path."""
        dialect = self._address.dialect
        try:
            location = self._address.connections.lend_without_events(
                lambda connection: dialect.ddl.locate(dialect.driver.cursor(connection))
            )
        except Failed:
            return None
        return location if location and schema.head.name in location.names else None

    def _head(self, rows: list[Row]) -> Head:
        heads = schema.heads(rows)
        if len(heads) != 1 or not heads[0].is_valid():
            raise DamageError(f"{self.name}: exdate_head does not hold one valid row.")
        if heads[0].format > schema.FORMAT:
            raise ExdateError(
                f"{self.name} is in format {heads[0].format}, newer than the format "
                f"{schema.FORMAT} that this exdate knows. Upgrade exdate.",
                "newer_format",
            )
        return heads[0]

    def _refuse_if_required(self, must_exist: bool = False) -> None:
        if must_exist or not self._create:
            raise ExdateError(
                f"there is no ledger at {self.name}. The first import or announce creates one.",
                "no_ledger",
            )


def in_new_file(path: Path, work: Callable[[Log], T]) -> T:
    """An empty ledger that appears at `path` once it is complete, as one plain SQLite file."""
    if os.path.lexists(path):
        raise ExdateError(f"{path} exists already. Choose a new name.", "unwritable_file")
    for left in filter(os.path.lexists, (f"{path}-wal", f"{path}-journal")):
        raise ExdateError(
            f"{left} is left from another database, and SQLite would mix it into the copy. Choose "
            "a new name.",
            "unwritable_file",
        )
    # A file that is not in WAL mode opens on read-only media.
    with replacing(path) as draft, closing(Database(draft, wal=False)) as database:
        return database.write(work)


def in_scratch(work: Callable[[Log], T]) -> T:
    """An empty ledger that vanishes afterwards."""
    with closing(Database(":memory:")) as database:
        return database.write(work, keep=False)


def _checked(timeout: object) -> float:
    if isinstance(timeout, bool) or not (
        isinstance(timeout, Real) and 0 <= float(timeout) < math.inf
    ):
        raise ExdateError(
            f"timeout {quoted(timeout)} must be a number of seconds, zero or more.",
            "invalid_argument",
        )
    return min(float(timeout), _LONGEST_WAIT)
