"""What SQLite's errors mean."""

import sqlite3

from .. import failures
from ..failures import Failure, FailureTranslator

_PRIMARY_CODE_MASK = 0xFF  # An extended result code has its primary code in the lowest byte.
_BY_PRIMARY_CODE = {
    sqlite3.SQLITE_BUSY: failures.BUSY,
    sqlite3.SQLITE_CONSTRAINT: failures.CONSTRAINT_VIOLATED,
    sqlite3.SQLITE_FULL: failures.DISK_FULL,
    sqlite3.SQLITE_IOERR: failures.DISK_FULL,
    sqlite3.SQLITE_NOTADB: failures.NO_LEDGER,
    sqlite3.SQLITE_READONLY: Failure("read_only", "it is read-only, or its folder is"),
    sqlite3.SQLITE_CANTOPEN: Failure(
        "storage_failed", "it cannot be opened. Check its folder and its permissions"
    ),
    sqlite3.SQLITE_CORRUPT: failures.CORRUPT,
}


class SQLiteFailureTranslator(FailureTranslator):
    @property
    def driver_error(self) -> type[Exception]:
        return sqlite3.Error

    def translate(self, error: Exception) -> Failure | None:
        message = str(error)
        extended_code = getattr(error, "sqlite_errorcode", 0)
        if message.startswith("Could not decode"):
            return failures.NOT_UTF8
        if extended_code == sqlite3.SQLITE_BUSY_SNAPSHOT:
            return failures.WRITE_CONFLICT
        if message == "unsupported file format":  # A byte of the file's header is wrong.
            return failures.CORRUPT
        if message == "integer overflow":
            return failures.SUM_TOO_LARGE
        if "no such " in message:
            return failures.MISSING_TABLE
        return _BY_PRIMARY_CODE.get(extended_code & _PRIMARY_CODE_MASK)

    def is_missing_savepoint(self, error: Exception) -> bool:
        return "no such savepoint" in str(error)
