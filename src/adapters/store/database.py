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
from ...sql.timing import SqlHook
from ..files.output_files import replacing
from . import schema
from .connections import Lease
from .log import Log
from .read_limit import with_priority
from .schema import Head
from .target import Target, address_of
from .transactions import Deadline, Transactions

T = TypeVar("T")

_SMALLEST_SQLITE_FILE = 512  # Bytes.
_LONGEST_WAIT = 2_000_000  # Seconds. Both databases count milliseconds in 31 bits.
_LONGEST_HOLD_ON_READERS = 0.25  # Seconds. A reader waits for a table for at least one.


class _KeylessHead(Exception):
    """Ends a write before its work begins, because the head must first be altered."""


class Database:
    """The database that holds one ledger, or that will hold it after the first write.

    Reads never create or upgrade a ledger. A write does both, under the write lock.

    Args:
        target: A path, a URL, or the host's engine or connection.
        timeout: The seconds that a write waits for other writers.
        create: If false, a database with no ledger is refused, with the code `no_ledger`.
        wal: Whether the first write switches a SQLite file to write-ahead logging.
        on_sql: The host's hook, which is told of each statement on this database.
        views: Whether a ledger that is created gets the published views.
    """

    def __init__(
        self,
        target: Target,
        *,
        timeout: float = 30,
        create: bool = True,
        wal: bool = True,
        on_sql: SqlHook | None = None,
        views: bool = True,
    ) -> None:
        if not (on_sql is None or callable(on_sql)):
            raise ExdateError("on_sql must be a function of two arguments.", "invalid_argument")
        timeout = _checked_timeout(timeout)
        self._address = address_of(target, timeout)
        self._transactions = Transactions(self._address, timeout, on_sql)
        self._timeout = timeout
        self._create = create
        self._wal = wal
        self._views = views
        # Where the ledger was found. It is remembered only on exdate's own engine, because a
        # host may roll back the transaction that created the ledger.
        self._known_location: Location | None = None
        # Whether a write has put the SQLite file in WAL mode, so that `close` must checkpoint it.
        self._has_written_to_wal = False

    @property
    def name(self) -> str:
        return self._address.name

    @property
    def is_demoted(self) -> bool:
        """Whether the database used to take writes, and no server that does has been found."""
        return self._address.connections.is_demoted

    @property
    def commits_by_itself(self) -> bool:
        """Whether each write is its own transaction, which no code of the host's can be in."""
        address = self._address
        return address.owns_engine or (address.is_pooled and address.connections.are_exclusive)

    def new_deadline(self) -> Deadline:
        """Return the time limit for a write that starts to wait now."""
        return Deadline(self._timeout)

    def is_standby_down(self) -> bool:
        """Return whether commits must wait for a standby that is not confirming them."""
        return self._transactions.is_standby_down()

    def close(self) -> None:
        address = self._address
        if self._has_written_to_wal:
            # Move the write-ahead log into the main file, so that a copy of that file is whole.
            # SQLite does this itself only if nobody else has the file open.
            self._has_written_to_wal = False
            with suppress(*address.errors):
                address.connections.lend(self._checkpoint, write=False, keep=False)
        address.connections.close()

    def _checkpoint(self, lease: Lease) -> None:
        session = self._transactions.session_on(lease)
        session.dialect.durability.checkpoint(session.cursor)

    def file_is_absent(self) -> bool:
        """Return whether the target is a SQLite file that does not exist yet.

        Connecting would create the file, so this is asked first. A path that cannot be a
        database is refused, with the code `no_ledger`.
        """
        path = self._address.path
        if path is None or self._known_location:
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
        """Call `work` with the log as of its latest commit, and return the result.

        Before its first write a ledger reads as empty, or with `must_exist` is refused.
        """

        def read_if_ledger_exists(session: Session) -> tuple[T] | None:
            if not self._locate(session):
                return None
            head = self._checked_head(session.rows(schema.SELECT_HEAD))
            return (work(Log(session, head)),)  # In a tuple, since the result may itself be None.

        if not self.file_is_absent():
            outcome = self._transactions.read(read_if_ledger_exists)
            if outcome is not None:
                return outcome[0]
        self._refuse_if_ledger_required(must_exist)
        return in_scratch(work)

    def read_briefly(self, work: Callable[[Log], T]) -> T:
        """Do as `read` does, but without waiting behind long queries. It is for a write's sake."""
        return with_priority(lambda: self.read(work))

    def write(
        self,
        work: Callable[[Log], T],
        *,
        keep: bool = True,
        is_small: bool = False,
        deadline: Deadline | None = None,
    ) -> T:
        """Call `work` with the log under its write lock, and return the result.

        With `keep` false, everything is undone at the end, as for a dry run. `is_small` tells the
        driver to expect only a few rows, which affects speed alone. `deadline` is for a write that
        has spent some of its time-out already.
        """
        if self.file_is_absent() and not (keep and self._create):
            self._refuse_if_ledger_required()
            return in_scratch(work)
        deadline = deadline or self.new_deadline()
        use_wal = bool(self._address.path and keep and self._wal and not self._has_written_to_wal)
        if use_wal:
            # Switching to WAL changes the file. This read first refuses a file that is some other
            # database, or a ledger of a newer format.
            self.read(lambda _: None)

        def locked(session: Session) -> T:
            self._has_written_to_wal |= use_wal
            if is_small and self._known_location:
                session.dialect.driver.expect_small_write(session.cursor)
            return work(self._lock_log(session, deadline))

        try:
            return self._transactions.write(locked, deadline, keep=keep, use_wal=use_wal)
        except _KeylessHead:
            self._alter_head_apart(deadline)
        return self._transactions.write(locked, deadline, keep=keep, use_wal=use_wal)

    def _alter_head_apart(self, deadline: Deadline) -> None:
        """Alter a head of format 1 in a transaction of its own, so that readers barely wait.

        New readers queue behind the alteration while it waits for a long query to end. So it waits
        only for a moment at a time, and lets them through in between.
        """

        def alter(session: Session) -> None:
            self._locate(session)
            seconds = min(deadline.left, _LONGEST_HOLD_ON_READERS)
            with session.dialect.locks.waiting_to_lock(session.cursor, seconds), self._upgrading():
                schema.alter_keyless_head(session)

        while True:
            try:
                return self._transactions.write(alter, deadline, keep=True, use_wal=False)
            except StorageError as error:
                if error.code != "busy" or not deadline.left:
                    raise

    def wait_for_standby(self, seen: Head) -> None:
        """Return once the commits up to a head that was read are as durable as a new one would be.

        A primary shows a commit that its synchronous standby never received, if the wait for that
        was cut short, as by a restart. So a write must not report success from a read alone.

        This locks the head and commits. The server logs the lock, and waits until the standby has
        its log up to there, which includes every earlier commit. The ledger is not upgraded.
        """
        if not self._address.dialect.durability.can_have_standbys:
            return
        deadline = self.new_deadline()

        def lock_and_find_the_commit(session: Session) -> bool:
            if not self._locate(session):
                return False
            with session.dialect.locks.waiting_to_lock(session.cursor, deadline.left):
                head = self._checked_head(session.rows(schema.LOCK_HEAD))
            log = Log(session, head)
            return seen.commit <= head.commit and log.hash_of(seen.commit) == seen.hash

        is_there = self._transactions.write(
            lock_and_find_the_commit, deadline, keep=True, use_wal=False
        )
        if not is_there:
            raise StorageError(
                f"{self.name}: commit {seen.commit} has just been lost, as in a failover. "
                "Repeat the command."
            )

    def _lock_log(self, session: Session, deadline: Deadline) -> Log:
        """Take the write lock, creating or upgrading the ledger if it needs that."""
        dialect = session.dialect
        cursor = session.cursor
        was_found_before = bool(self._known_location)
        location = self._locate(session)
        if not location:
            self._refuse_if_ledger_required()
            with dialect.locks.waiting_to_lock(cursor, deadline.left):
                dialect.locks.lock_for_creation(cursor)
            location = self._locate(session)  # Another writer may have created it meanwhile.
            if not location:
                schema.create(session, with_views=self._views)
        if location and location.head_is_keyless and not session.is_shared:
            raise _KeylessHead
        if was_found_before:  # The usual case. It locks the head in one round trip.
            head = self._checked_head(session.lock(schema.LOCK_HEAD, deadline.left))
        else:
            with dialect.locks.waiting_to_lock(cursor, deadline.left):
                if location and location.head_is_keyless:
                    # The host decides when its own transaction ends, so readers wait until then.
                    # Alter the table before locking its row. In the other order, this would
                    # deadlock with writers that are waiting for the row.
                    with self._upgrading():
                        schema.alter_keyless_head(session)
                head = self._checked_head(session.rows(schema.LOCK_HEAD))
        if head.format == schema.FORMAT:
            return Log(session, head)
        with self._upgrading():
            return Log(session, schema.upgrade(session, head), was_upgraded=True)

    @contextmanager
    def _upgrading(self) -> Iterator[None]:
        """Explain a lack of permission inside the block as a failure to upgrade the ledger."""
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
        """Point the session at the ledger's schema. Return None if there is no ledger yet."""
        location = self._known_location or session.dialect.ddl.locate(session.cursor)
        if not location.names:  # No table was found where this connection looks.
            location = self._location_without_listeners or location
        session.schema = location.schema
        if schema.head.name in location.names:
            if self._address.owns_engine and not location.head_is_keyless:
                self._known_location = location
            return location
        if schema.events.name in location.names:
            raise DamageError(f"{self.name}: the log is there, but exdate_head is missing.")
        # There are tables, but no ledger. On SQLite `names` lists every table, so a path to some
        # other application's file is refused. A host that lends its own database may share it.
        if location.names and self._address.owns_engine:
            raise ExdateError(f"{self.name}: {NO_LEDGER.cause}.", "no_ledger")
        return None

    @cached_property
    def _location_without_listeners(self) -> Location | None:
        """Where a connection finds a ledger if the host's Engine listeners are not run, or None.

        The release of exdate that wrote format 2 did not run those listeners. If one of them sets
        the search path, that release therefore made its ledger outside that path.
        """
        dialect = self._address.dialect
        try:
            location = self._address.connections.lend_without_listeners(
                lambda connection: dialect.ddl.locate(dialect.driver.cursor(connection))
            )
        except Failed:
            return None
        return location if location and schema.head.name in location.names else None

    def _checked_head(self, rows: list[Row]) -> Head:
        """Return the head from the rows of `exdate_head`, unless it is damaged or too new."""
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

    def _refuse_if_ledger_required(self, must_exist: bool = False) -> None:
        """Having found no ledger, raise `no_ledger` unless an empty one may take its place."""
        if must_exist or not self._create:
            raise ExdateError(
                f"there is no ledger at {self.name}. The first import or announce creates one.",
                "no_ledger",
            )


def in_new_file(path: Path, work: Callable[[Log], T]) -> T:
    """Call `work` on an empty ledger, which appears at `path` as one SQLite file once complete."""
    if os.path.lexists(path):
        raise ExdateError(f"{path} exists already. Choose a new name.", "unwritable_file")
    for journal in (f"{path}-wal", f"{path}-journal"):
        if os.path.lexists(journal):
            raise ExdateError(
                f"{journal} is left from another database, and SQLite would mix it into the copy. "
                "Choose a new name.",
                "unwritable_file",
            )
    # A file that is not in WAL mode opens on read-only media.
    with replacing(path) as draft, closing(Database(draft, wal=False)) as database:
        return database.write(work)


def in_scratch(work: Callable[[Log], T]) -> T:
    """Call `work` on an empty ledger in memory, which is discarded afterwards."""
    with closing(Database(":memory:", views=False)) as database:
        return database.write(work, keep=False)


def _checked_timeout(timeout: object) -> float:
    if isinstance(timeout, bool) or not (
        isinstance(timeout, Real) and 0 <= float(timeout) < math.inf
    ):
        raise ExdateError(
            f"timeout {quoted(timeout)} must be a number of seconds, zero or more.",
            "invalid_argument",
        )
    return min(float(timeout), _LONGEST_WAIT)
