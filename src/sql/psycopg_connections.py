"""Our own connections to PostgreSQL: how they are made, and when they are given up."""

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

_JUST_NOW = 0.1  # Seconds, as are the next three.
_LEAST_SILENCE = 1
_LONGEST_CONNECT = 10
_TO_SETTLE = 5
_Selector = getattr(selectors, "PollSelector", selectors.SelectSelector)
_IS_NOT_WORKING = """
    SELECT 1 FROM pg_stat_activity WHERE pid = %s AND (
        wait_event = 'SyncRep'
        OR (state LIKE 'idle%%' AND state_change < now() - '0.5 s'::interval))
"""


class OwnConnection(psycopg.Connection[Any]):
    """It waits for a slow statement, but not for a server that has stopped.

    A frozen server's machine still acknowledges every packet, so no TCP setting can tell the two
    apart. After a silence of `patience`, a second connection asks what became of the first.
    """

    patience: float = _LEAST_SILENCE
    is_direct = False  # No pooler stands between.
    is_quick = True  # No statement of the moment can be slow, so there is nothing to ask.
    log_digits = 0  # In the log's size as last seen, in binary.

    def wait(self, gen: Any, *arguments: Any, **options: Any) -> Any:
        return super().wait(self._watching(gen), *arguments, **options)

    def _watching(self, gen: Generator[Any, Any, Any]) -> Generator[Any, Any, Any]:
        """psycopg wakes us ten times a second, with nothing ready, for as long as it waits."""
        try:
            wanted, heard = next(gen), time.monotonic()
            while True:
                is_long = not (ready := (yield wanted)) and time.monotonic() > heard + self.patience
                if is_long and (self.is_quick or self._is_in_vain()):
                    self.pgconn.finish()
                    raise psycopg.OperationalError(f"no answer came for {self.patience:g} s")
                wanted, heard = gen.send(ready), time.monotonic() if ready or is_long else heard
        except StopIteration as done:
            return done.value

    def _is_in_vain(self) -> bool:
        info = self.info
        same = {"host": info.host, "hostaddr": info.hostaddr, "port": info.port}
        options: Any = {"password": info.password, "target_session_attrs": "any", **same}
        try:
            with OwnConnection.connect(info.dsn, connect_timeout=2, **options) as other:
                pid = [info.backend_pid]
                return self.is_direct and bool(other.execute(_IS_NOT_WORKING, pid).fetchall())
        except psycopg.Error as error:  # A refusal, as for too many clients, is an answer.
            return isinstance(error, psycopg.errors.ConnectionTimeout)

    @property
    def is_read_only(self) -> bool:
        """As the server last reported, which it does from version 14."""
        reported = ("default_transaction_read_only", "in_hot_standby")
        return "on" in map(self.info.parameter_status, reported)


class Connector:
    """Makes an engine's connections, and replaces any that died or whose server was demoted."""

    def __init__(self, engine: sa.Engine, timeout: float) -> None:
        self._patience = max(timeout, _LEAST_SILENCE)
        self.has_seen_a_primary = self.is_demoted = False
        sa.event.listen(engine, "do_connect", self._connect)
        sa.event.listen(engine, "checkout", self._check)
        sa.event.listen(engine, "checkin", lambda _, its: its.info.update(used=time.monotonic()))

    def _connect(self, _: object, __: object, arguments: Any, given: Any) -> OwnConnection:
        options: Any = {
            "connect_timeout": math.ceil(min(self._patience, _LONGEST_CONNECT)),
            **given,
        }
        connection = None
        if "," in str(given.get("host")) and "target_session_attrs" not in given:
            with suppress(psycopg.OperationalError):
                primary = options | {"target_session_attrs": "read-write"}
                connection = OwnConnection.connect(*arguments, **primary)
        connection = connection or OwnConnection.connect(*arguments, **options)
        connection.patience, connection.is_quick, connection.autocommit = (
            self._patience,
            False,
            True,
        )
        # A pooler announces a process id that it has made up.
        pid = connection.execute("SELECT pg_backend_pid()").fetchone()
        if pid == (connection.info.backend_pid,):
            connection.is_direct = True
            connection.prepare_threshold = sys.maxsize  # So only where we ask for it.
        return connection

    def _check(self, connection: OwnConnection, entry: Any, _: object) -> None:
        if used := entry.info.get("used"):
            _ping(connection, used)
        self.is_demoted = self.has_seen_a_primary and connection.is_read_only
        self.has_seen_a_primary |= not connection.is_read_only
        if self.is_demoted and used:
            raise sa.exc.InvalidatePoolError("the server has become read-only")


def _ping(connection: OwnConnection, used: float) -> None:
    """One that was used just now needs none, unless the server has said something since."""
    try:
        connection.is_quick = connection.is_direct  # A pooler may keep us in its queue.
        with _Selector() as selector:
            selector.register(connection, selectors.EVENT_READ)
            if time.monotonic() - used > _JUST_NOW or selector.select(0):
                connection.execute("")
    except psycopg.OperationalError as error:
        raise sa.exc.InvalidatePoolError(str(error)) from None
    finally:
        connection.is_quick = False


def settle(connection: Any) -> None:
    """Take in what is left of a statement. psycopg does so only for some kinds of exception."""
    raw, end = connection.pgconn, time.monotonic() + _TO_SETTLE
    if raw.transaction_status != pq.TransactionStatus.ACTIVE:
        return
    while time.monotonic() < end and not connection.lock.locked():
        raw.flush()
        raw.consume_input()
        if raw.is_busy():
            time.sleep(0.005)
        elif (result := raw.get_result()) is None:
            return
        elif result.status == pq.ExecStatus.COPY_IN:
            raw.put_copy_end(b"it was interrupted")
    raise psycopg.OperationalError("a statement that was broken off does not end")
