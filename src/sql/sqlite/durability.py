"""SQLite's write-ahead log, and the setting that decides whether a commit survives a crash."""

import sqlite3
import time

from ..driver import Cursor
from ..durability import Durability
from ..failures import BUSY
from .failures import SQLiteFailureTranslator

_UNSAFE_SYNCHRONOUS_LEVELS = {0: "OFF", 1: "NORMAL"}
_SECONDS_BETWEEN_TRIES = 0.01


class SQLiteDurability(Durability):
    def unsafe_settings(self, cursor: Cursor) -> list[str]:
        (level,) = cursor.execute("PRAGMA synchronous").fetchone()
        if level in _UNSAFE_SYNCHRONOUS_LEVELS:
            return [f"synchronous = {_UNSAFE_SYNCHRONOUS_LEVELS[level]}"]
        return []

    def use_wal(self, cursor: Cursor, seconds: float) -> None:
        # When two connections race to switch, one can fail at once, because SQLite skips its busy
        # handler where waiting might deadlock. So the waiting is done here.
        deadline = time.monotonic() + seconds
        while True:
            try:
                cursor.execute("PRAGMA journal_mode = WAL").fetchall()
                return
            except sqlite3.OperationalError as error:
                is_busy = SQLiteFailureTranslator().translate(error) == BUSY
                if not is_busy or time.monotonic() > deadline:
                    raise
                time.sleep(_SECONDS_BETWEEN_TRIES)

    def checkpoint(self, cursor: Cursor) -> None:
        cursor.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchall()
