"""A ledger's database: finds or creates the ledger in it, and opens its log to read or write."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, nullcontext
from pathlib import Path

import sqlalchemy as sa

from ...domain.errors import DamageError, ExdateError
from ...sql.dialect import NO_LEDGER
from ...sql.session import Session
from ...sql.sqlite import SQLITE
from ..files.output import replacing
from . import address, schema
from .log import Log
from .schema import Head
from .transactions import Transactions

Target = str | os.PathLike[str] | sa.URL | sa.Engine | sa.Connection
_SMALLEST_SQLITE_FILE = 512


class Database:
    def __init__(self, target: Target, *, timeout: float = 30, create: bool = True) -> None:
        host = target if isinstance(target, sa.Connection) else None
        if isinstance(target, sa.Engine | sa.Connection):
            self._address, self._ours = address.of_host(target.engine), False
        elif isinstance(target, str | os.PathLike | sa.URL):
            self._address, self._ours = address.resolve(target, timeout), True
        else:
            raise ExdateError(
                f"a ledger is opened on a path, URL, Engine or Connection, not on a "
                f"{type(target).__name__}. For an ORM Session, give session.connection().",
                "invalid_argument",
            )
        self._transactions = Transactions(self._address, host, timeout)
        self._timeout, self._create = timeout, create
        # What was learnt of our own database stays true. A host may roll the creation back.
        self._found = self._in_wal = False

    @property
    def name(self) -> str:
        return self._address.name

    def close(self) -> None:
        if self._ours:
            self._address.engine.dispose()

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
    def read(self) -> Iterator[Log]:
        """One snapshot of the ledger. Before its first write, it reads as empty."""
        if not self.file_is_absent():
            with (
                self._transactions.connect() as session,
                self._transactions.begin(session, write=False),
            ):
                if self._exists(session):
                    yield Log(session, self._head(session, schema.SELECT_HEAD))
                    return
        with self._stand_in() as log:
            yield log

    @contextmanager
    def write(self, *, keep: bool = True) -> Iterator[Log]:
        """The ledger under its write lock. With `keep` false, all is undone at the end."""
        if self.file_is_absent() and not (keep and self._create):
            with self._stand_in() as log:
                yield log
            return
        with self._transactions.connect() as session, ExitStack() as transaction:
            if self._address.path and keep and not self._in_wal:
                self._switch_to_wal(session)
            dialect, cursor, seconds = session.dialect, session.cursor, self._timeout
            with nullcontext() if self._ours else dialect.waiting_to_begin(cursor, seconds):
                transaction.enter_context(self._transactions.begin(session, write=True, keep=keep))
            with dialect.waiting_to_lock(cursor, seconds):
                head = self._lock(session)
            yield Log(session, schema.upgrade(session, head))

    def _lock(self, session: Session) -> Head:
        if not self._exists(session):
            self._refuse_if_required()
            session.dialect.lock_for_creation(session.cursor)
            if not self._exists(session):
                schema.create(session)
        return self._head(session, schema.LOCK_HEAD)

    def _switch_to_wal(self, session: Session) -> None:
        # Only once the file is known to be a ledger that we can write, or still empty.
        if self._exists(session):
            self._head(session, schema.SELECT_HEAD)
        else:
            self._refuse_if_required()
        SQLITE.use_wal(session.cursor, self._timeout)
        self._in_wal = True

    def _exists(self, session: Session) -> bool:
        if self._found:
            return True
        tables = session.dialect.tables(session.cursor)
        if schema.head.name in tables:
            self._found = self._ours
            return True
        if schema.events.name in tables:
            raise DamageError(f"{self.name}: the log is there, but exdate_head is missing.")
        if tables and self._ours:
            raise ExdateError(f"{self.name}: {NO_LEDGER.cause}.", "no_ledger")
        return False

    def _head(self, session: Session, select: sa.Executable) -> Head:
        heads = [Head(*row) for row in session.rows(select)]
        if len(heads) != 1 or not heads[0].is_valid():
            raise DamageError(f"{self.name}: exdate_head does not hold one valid row.")
        if heads[0].format > schema.FORMAT:
            raise ExdateError(
                f"{self.name} is in format {heads[0].format}, newer than the format "
                f"{schema.FORMAT} that this exdate knows. Upgrade exdate.",
                "newer_format",
            )
        return heads[0]

    def _refuse_if_required(self) -> None:
        if not self._create:
            raise ExdateError(
                f"there is no ledger at {self.name}. The first import or announce creates one.",
                "no_ledger",
            )

    @contextmanager
    def _stand_in(self) -> Iterator[Log]:
        self._refuse_if_required()
        with scratch() as log:
            yield log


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
