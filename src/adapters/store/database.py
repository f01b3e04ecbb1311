"""A ledger's database: finds or creates the ledger in it, and opens its log to read or write."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ...domain.errors import DamageError, ExdateError, StorageError
from ...sql.dialect import NO_LEDGER, Location, Row
from ...sql.session import Session
from ..files.output import replacing
from . import schema
from .address import Target, address_of
from .log import Log
from .schema import Head
from .transactions import Deadline, Transactions

_SMALLEST_SQLITE_FILE = 512


class Database:
    def __init__(self, target: Target, *, timeout: float = 30, create: bool = True) -> None:
        self._address = address_of(target, timeout)
        self._transactions = Transactions(self._address, timeout)
        self._timeout, self._create = timeout, create
        # What was learnt of our own database stays true. A host may roll the creation back.
        self._found: Location | None = None
        self._in_wal = False

    @property
    def name(self) -> str:
        return self._address.name

    def close(self) -> None:
        self._address.connections.close()

    def refuse_as_output(self, path: Path) -> None:
        own = self._address.path
        if own and path.resolve() in [
            Path(f"{own.resolve()}{end}") for end in ("", "-wal", "-shm")
        ]:
            raise ExdateError(
                f"{path} is the ledger itself. Choose another name.", "unwritable_file"
            )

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

    @contextmanager
    def read(self, *, must_exist: bool = False) -> Iterator[Log]:
        """The ledger at one commit. Before its first write, it reads as empty."""
        if not self.file_is_absent():
            with self._transactions.reading() as session:
                if self._locate(session):
                    yield Log(session, self._head(session.rows(schema.SELECT_HEAD)))
                    return
        self._refuse_if_required(must_exist)
        with scratch() as log:
            yield log

    @contextmanager
    def write(self, *, keep: bool = True, little: bool = False) -> Iterator[Log]:
        """The ledger under its write lock. With `keep` false, all is undone at the end."""
        if self.file_is_absent() and not (keep and self._create):
            self._refuse_if_required()
            with scratch() as log:
                yield log
            return
        deadline = Deadline(self._timeout)
        if use_wal := bool(self._address.path and keep and not self._in_wal):
            with self.read():  # Only a ledger that we can write, or an empty file, is switched.
                pass
        with self._transactions.writing(deadline, keep=keep, use_wal=use_wal) as session:
            self._in_wal |= use_wal
            if little and self._found:
                session.dialect.expect_little(session.cursor)
            yield self._locked(session, deadline)

    def _locked(self, session: Session, deadline: Deadline) -> Log:
        dialect, cursor, is_familiar = session.dialect, session.cursor, bool(self._found)
        if not (location := self._locate(session)):
            self._refuse_if_required()
            with dialect.waiting_to_lock(cursor, deadline.left):
                dialect.lock_for_creation(cursor)
            if not (location := self._locate(session)):
                schema.create(session)
        if is_familiar:  # The same as below, in one round trip.
            return _upgraded(session, self._head(session.lock(schema.LOCK_HEAD, deadline.left)))
        with self._upgrading(location), dialect.waiting_to_lock(cursor, deadline.left):
            if location and location.head_is_keyless:  # First, or queued writers would deadlock us.
                session.script(dialect.keyless(session.name(schema.head)))
            head = self._head(session.rows(schema.LOCK_HEAD))
        with self._upgrading(location):
            return _upgraded(session, head)

    @contextmanager
    def _upgrading(self, location: Location | None) -> Iterator[None]:
        try:
            yield
        except self._address.errors as error:
            failure = self._address.dialect.failure(error)
            if not (
                location
                and location.head_is_keyless
                and failure
                and failure.code == "permission_denied"
            ):
                raise
            raise StorageError(
                f"{self.name}: permission denied to upgrade it to format {schema.FORMAT}. The role "
                "that owns its tables must make the first write, or run rebuild.",
                "permission_denied",
            ) from None

    def _locate(self, session: Session) -> Location | None:
        """Point the session at the ledger. None if there is none yet."""
        location = self._found or session.dialect.locate(session.cursor)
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


def _upgraded(session: Session, found: Head) -> Log:
    return Log(session, schema.upgrade(session, found), was_upgraded=found.format < schema.FORMAT)


@contextmanager
def new_file(path: Path) -> Iterator[Log]:
    """An empty ledger that appears at `path` once it is complete, as one plain SQLite file."""
    if os.path.lexists(path):
        raise ExdateError(f"{path} exists already. Choose a new name.", "unwritable_file")
    with replacing(path) as draft, closing(Database(draft)) as database:
        database._in_wal = True  # A file that is not in WAL mode opens on read-only media.
        with database.write() as log:
            yield log


@contextmanager
def scratch() -> Iterator[Log]:
    """An empty ledger that vanishes afterwards."""
    with closing(Database(":memory:")) as database, database.write(keep=False) as log:
        yield log
