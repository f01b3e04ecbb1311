"""exdate's own connections to PostgreSQL: how they are made, and when they are given up."""

import math
import selectors
import sys
import time
from collections.abc import Generator
from contextlib import suppress
from typing import Any

import psycopg
import sqlalchemy as sa
from psycopg import pq

from .durability import PostgreSQLDurability

_RECENT_USE_SECONDS = 0.1
_LEAST_PATIENCE_SECONDS = 1
_LONGEST_CONNECT_SECONDS = 10
_LONGEST_DRAIN_SECONDS = 5
_DRAIN_POLL_SECONDS = 0.005

_Selector = getattr(selectors, "PollSelector", selectors.SelectSelector)  # Windows has no poll.

# A row if a backend is not working on a statement: it waits for a standby, or has been idle.
_SELECT_IF_NOT_WORKING = """
    SELECT 1 FROM pg_stat_activity WHERE pid = %s AND (
        wait_event = 'SyncRep'
        OR (state LIKE 'idle%%' AND state_change < now() - '0.5 s'::interval))
"""


class OwnConnection(psycopg.Connection[Any]):
    """A connection that waits for a slow statement, but not for a server that has stopped.

    A frozen server's machine still acknowledges every packet, so no TCP setting can tell the two
    apart. After a silence of `patience`, a second connection asks what became of the first.
    """

    patience: float = _LEAST_PATIENCE_SECONDS  # Seconds of silence before the server is doubted.
    is_direct = False  # No pooler stands between it and the server.
    expects_quick_answer = True  # No statement can be slow now, so silence alone is a failure.
    is_committing = False  # It has sent a write's COMMIT, and has had no answer yet.
    found_standby_down = False  # That commit was slow, and a synchronous standby was down.
    # The number of binary digits in the log's size, as last seen. It changes each time that the log
    # doubles, which is when `PlainCursor` has its statements planned again.
    log_size_bits = 0

    @property
    def is_read_only(self) -> bool:
        """Whether the server last reported itself read-only. It reports that from version 14."""
        settings = ("default_transaction_read_only", "in_hot_standby")
        return any(self.info.parameter_status(setting) == "on" for setting in settings)

    def wait(self, gen: Any, *arguments: Any, **options: Any) -> Any:
        """psycopg calls this for each exchange with the server, which `gen` carries out."""
        return super().wait(self._watch_for_silence(gen), *arguments, **options)

    def _watch_for_silence(self, exchange: Generator[Any, Any, Any]) -> Generator[Any, Any, Any]:
        """Pass an exchange's waits through to psycopg, and give up if the server has stopped.

        For as long as psycopg waits, it wakes this generator ten times a second with nothing ready.
        """
        try:
            waiting_for = next(exchange)
            silent_since = time.monotonic()
            while True:
                ready = yield waiting_for
                is_overdue = not ready and time.monotonic() > silent_since + self.patience
                if is_overdue and (self.expects_quick_answer or self._server_has_stopped()):
                    self.pgconn.finish()
                    raise psycopg.OperationalError(f"no answer came for {self.patience:g} s")
                waiting_for = exchange.send(ready)
                if ready or is_overdue:
                    silent_since = time.monotonic()
        except StopIteration as finished:
            return finished.value

    def _server_has_stopped(self) -> bool:
        """Ask the same server, on a second connection, whether an answer can still be expected.

        It has stopped if it does not answer this connection either, or if our backend is idle or is
        waiting for a standby. An idle backend's answer was lost, and a standby may never reply.

        Behind a pooler, our backend is not known. A commit is then taken to be waiting for the
        standby whenever that is down.
        """
        info = self.info
        options: Any = {
            "host": info.host,
            "hostaddr": info.hostaddr,
            "port": info.port,
            "password": info.password,
            "target_session_attrs": "any",
            "connect_timeout": 2,
        }
        try:
            with OwnConnection.connect(info.dsn, **options) as second_connection:
                second_connection.autocommit = True
                cursor = second_connection.cursor()
                if self.is_committing:
                    with suppress(psycopg.errors.InsufficientPrivilege):
                        self.found_standby_down = PostgreSQLDurability().is_standby_down(cursor)
                if not self.is_direct:
                    return self.is_committing and self.found_standby_down
                cursor.execute(_SELECT_IF_NOT_WORKING, [info.backend_pid])
                return bool(cursor.fetchall())
        except psycopg.Error as error:
            # A refusal, such as for too many clients, shows that the server is still running.
            return isinstance(error, psycopg.errors.ConnectionTimeout)


class Connector:
    """Makes an engine's connections, and replaces any that died or whose server was demoted.

    Attributes:
        is_demoted: The server is read-only, though an earlier connection could write, as after a
            failover. It stays false for an engine that has only ever reached a standby.
    """

    def __init__(self, engine: sa.Engine, timeout: float) -> None:
        self._patience = max(timeout, _LEAST_PATIENCE_SECONDS)
        self.has_seen_a_primary = False
        self.is_demoted = False
        sa.event.listen(engine, "do_connect", self._connect)
        sa.event.listen(engine, "checkout", self._check_before_use)
        sa.event.listen(engine, "checkin", _note_time_of_use)

    def _connect(
        self, _dialect: object, _pool_entry: object, arguments: Any, url_options: Any
    ) -> OwnConnection:
        connect_timeout = math.ceil(min(self._patience, _LONGEST_CONNECT_SECONDS))
        options = {"connect_timeout": connect_timeout, **url_options}
        connection = _connect_preferring_the_primary(arguments, options)
        connection.patience = self._patience
        connection.expects_quick_answer = False
        connection.autocommit = True
        # A pooler announces a process id that it has made up.
        row = connection.execute("SELECT pg_backend_pid()").fetchone()
        if row == (connection.info.backend_pid,):
            connection.is_direct = True
            # psycopg prepares a statement after this many uses, and with None not even if asked.
            # So statements may now be prepared, but only where a cursor asks for it.
            connection.prepare_threshold = sys.maxsize
        return connection

    def _check_before_use(self, connection: OwnConnection, pool_entry: Any, _proxy: object) -> None:
        last_used = pool_entry.info.get("last_used")
        if last_used:
            _ping(connection, last_used)
        if connection.is_read_only:
            self.is_demoted = self.has_seen_a_primary
        else:
            self.is_demoted = False
            self.has_seen_a_primary = True
        # Reconnecting may find the new primary. A connection that was just made has tried that.
        if self.is_demoted and last_used:
            raise sa.exc.InvalidatePoolError("the server has become read-only")


def _connect_preferring_the_primary(arguments: Any, options: dict[str, Any]) -> OwnConnection:
    """Connect to the host that takes writes, if there are several, or else to any that answers."""
    has_several_hosts = "," in str(options.get("host"))
    if has_several_hosts and "target_session_attrs" not in options:
        with suppress(psycopg.OperationalError):
            return OwnConnection.connect(*arguments, **options, target_session_attrs="read-write")
    return OwnConnection.connect(*arguments, **options)


def _note_time_of_use(_connection: object, pool_entry: Any) -> None:
    pool_entry.info["last_used"] = time.monotonic()


def _ping(connection: OwnConnection, last_used: float) -> None:
    """Have the pool renewed if a connection is dead.

    One that was used a moment ago is trusted, unless the server has sent something since.
    """
    try:
        # A server answers an empty statement at once. A pooler may first queue it for a free
        # backend, so there a silence is no failure.
        connection.expects_quick_answer = connection.is_direct
        with _Selector() as selector:
            selector.register(connection, selectors.EVENT_READ)
            was_just_used = time.monotonic() - last_used <= _RECENT_USE_SECONDS
            if not was_just_used or selector.select(0):
                connection.execute("")
    except psycopg.OperationalError as error:
        raise sa.exc.InvalidatePoolError(str(error)) from None
    finally:
        connection.expects_quick_answer = False


def drain(connection: Any) -> None:
    """Read what is left of a statement that was broken off, on any psycopg connection.

    psycopg does this itself only for some kinds of exception.
    """
    libpq = connection.pgconn
    deadline = time.monotonic() + _LONGEST_DRAIN_SECONDS
    if libpq.transaction_status != pq.TransactionStatus.ACTIVE:
        return
    # While psycopg's own lock on the connection is held, it is not safe to read from, so give up.
    while time.monotonic() < deadline and not connection.lock.locked():
        libpq.flush()
        libpq.consume_input()
        if libpq.is_busy():
            time.sleep(_DRAIN_POLL_SECONDS)
            continue
        result = libpq.get_result()
        if result is None:
            return
        if result.status == pq.ExecStatus.COPY_IN:
            libpq.put_copy_end(b"it was interrupted")
    raise psycopg.OperationalError("a statement that was broken off does not end")
