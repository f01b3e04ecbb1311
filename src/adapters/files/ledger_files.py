"""The SQLite files that this process uses as ledgers. Only SQLite itself may open one.

When a process closes any descriptor of a file, POSIX drops all its locks on it. Another process
would then take the ledger for unused, and remove the `-wal` file that later commits go to.
"""

import os
from contextlib import suppress
from weakref import WeakKeyDictionary

_PATH_BY_ENGINE: WeakKeyDictionary[object, str] = WeakKeyDictionary()


def note_ledger(engine: object, path: str) -> None:
    """Remember that `path` is a ledger, for as long as its database engine lives."""
    _PATH_BY_ENGINE[engine] = os.path.realpath(path)


def is_ledger_file(path: str | os.PathLike[str]) -> bool:
    """Return whether a path leads, by any name or link, to one of an open ledger's files."""
    real_path = os.path.realpath(path)
    for ledger_path in set(_PATH_BY_ENGINE.values()):
        for ledger_file in (ledger_path, f"{ledger_path}-wal", f"{ledger_path}-shm"):
            with suppress(OSError):
                if real_path == ledger_file or os.path.samefile(real_path, ledger_file):
                    return True
    return False
