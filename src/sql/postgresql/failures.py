"""What PostgreSQL's errors mean."""

import sqlalchemy as sa

from .. import failures
from ..failures import Failure, FailureTranslator

_UNTRANSLATABLE_TEXT = Failure(
    "unsupported_database",
    "its encoding cannot hold this text: {driver_message}. Move the ledger to a database in UTF-8, "
    "with backup and restore",
)
_CANCELLED_BY_A_STANDBY = Failure(
    "standby_not_ready",
    "it is a standby, and cancelled this query to keep up with its primary. Try again, or ask the "
    "primary",
)
_POOL_EXHAUSTED = Failure("busy", "all connections stayed in use for the whole time-out. Try again")

# Each comment gives PostgreSQL's own name for the SQLSTATE.
_BY_SQLSTATE = {
    "55P03": failures.BUSY,  # lock_not_available
    "53100": failures.DISK_FULL,  # disk_full
    "42P01": failures.MISSING_TABLE,  # undefined_table
    "42703": failures.MISSING_TABLE,  # undefined_column
    "25006": Failure("read_only", "it is read-only"),  # read_only_sql_transaction
    "23505": failures.CONSTRAINT_VIOLATED,  # unique_violation
    "40001": failures.WRITE_CONFLICT,  # serialization_failure
    "40P01": failures.WRITE_CONFLICT,  # deadlock_detected
    "42501": Failure("permission_denied", "{driver_message}"),  # insufficient_privilege
    "22003": failures.SUM_TOO_LARGE,  # numeric_value_out_of_range
    "22P05": _UNTRANSLATABLE_TEXT,  # untranslatable_character
    "22021": failures.NOT_UTF8,  # character_not_in_repertoire
}
_INVALID_SAVEPOINT = "3B001"
_INTERNAL_ERROR_CLASS = "XX"
_UNDEFINED_FILE = "58P01"
# The server's source files that read tables and indexes, and the status of transactions.
_STORAGE_SOURCES = ("md.c", "slru.c")


class PostgreSQLFailureTranslator(FailureTranslator):
    @property
    def driver_error(self) -> type[Exception]:
        import psycopg

        return psycopg.Error

    def translate(self, error: Exception) -> Failure | None:
        if isinstance(error, sa.exc.TimeoutError):
            return _POOL_EXHAUSTED
        sqlstate = getattr(error, "sqlstate", None) or ""
        if _is_corruption(error, sqlstate):
            return failures.CORRUPT
        failure = _BY_SQLSTATE.get(sqlstate)
        if failure is failures.WRITE_CONFLICT and _is_recovery_conflict(error):
            return _CANCELLED_BY_A_STANDBY
        return failure

    def is_missing_savepoint(self, error: Exception) -> bool:
        return getattr(error, "sqlstate", None) == _INVALID_SAVEPOINT


def _is_corruption(error: Exception, sqlstate: str) -> bool:
    """Return whether the server met a damaged page, or found one of its data files missing.

    Two codes of the class XX name corruption. But most damaged pages give the third, a plain
    "internal error", such as a request for an impossible amount of memory.
    """
    if sqlstate == _UNDEFINED_FILE:
        return getattr(getattr(error, "diag", None), "source_file", None) in _STORAGE_SOURCES
    return sqlstate.startswith(_INTERNAL_ERROR_CLASS)


def _is_recovery_conflict(error: Exception) -> bool:
    """Return whether a standby cancelled the query in order to replay its primary's changes.

    That has the SQLSTATE of a write conflict, but the server raises it from an interrupt handler.
    """
    diagnostics = getattr(error, "diag", None)
    source_function = getattr(diagnostics, "source_function", None) or ""
    return "Interrupt" in source_function
