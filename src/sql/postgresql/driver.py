"""PostgreSQL's engines and cursors."""

from collections.abc import Collection
from typing import Any

import sqlalchemy as sa

from ...domain.errors import ExdateError
from ..driver import Cursor, Driver
from ..failures import Failed, Failure
from ..timing import SqlHook
from . import encodings

_POOL_SIZE = 10
_LEAST_POOL_WAIT_SECONDS = 0.25


class PostgreSQLDriver(Driver):
    name = "psycopg"
    paramstyle = "format"

    def engine(self, url: sa.URL, timeout: float) -> sa.Engine:
        try:
            engine = sa.create_engine(
                url.set(drivername="postgresql+psycopg"),
                connect_args={"client_encoding": "utf8", "prepare_threshold": None},
                isolation_level="AUTOCOMMIT",
                pool_size=_POOL_SIZE,
                max_overflow=0,
                pool_timeout=max(timeout, _LEAST_POOL_WAIT_SECONDS),
            )
        except ImportError:
            raise ExdateError(
                'PostgreSQL needs the extra: pip install "exdate[postgres]".',
                "unsupported_database",
            ) from None
        from .connections import Connector

        # The option is only a place on the engine from which the store can read `is_demoted`.
        engine.update_execution_options(exdate_connector=Connector(engine, timeout))
        return engine

    def cursor(self, connection: Any) -> Cursor:
        from .cursors import cursor_on

        if not connection.closed:  # For a closed one, psycopg raises its own error.
            _refuse_if_unusable(connection)
        return cursor_on(connection)

    def timed_cursor(self, connection: Any, on_sql: SqlHook) -> Cursor:
        from .cursors import timed_cursor_on

        if not connection.closed:
            _refuse_if_unusable(connection)
        return timed_cursor_on(connection, on_sql)

    def list_parameter(self, values: Collection[Any]) -> object:
        return list(values)

    def sorts_text_as_unicode(self, connection: Any) -> bool:
        return encodings.sorts_as_unicode(connection)

    def expect_small_write(self, cursor: Cursor) -> None:
        if hasattr(cursor, "keep_plans"):  # A cursor on an asyncio connection keeps no plans.
            cursor.keep_plans()

    def note_log_size(self, cursor: Cursor, rows: int) -> None:
        if hasattr(cursor, "note_log_size"):
            cursor.note_log_size(rows)


def _refuse_if_unusable(connection: Any) -> None:
    encoding = connection.info.encoding
    if encoding != "utf-8":
        cause = (
            f"its client_encoding is {encoding}, and a ledger needs UTF-8. Connect with "
            "client_encoding=utf8, whatever the database's own encoding"
        )
        raise Failed(Failure("unsupported_database", cause))
    if connection.pgconn.pipeline_status:
        cause = "it is in pipeline mode, which hides whether a statement worked. Leave that first"
        raise Failed(Failure("unsupported_database", cause))
