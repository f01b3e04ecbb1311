"""The SQLite files that this process uses as ledgers. Nothing else of ours may open one.

When a process closes any descriptor of a file, POSIX drops all its locks on it. Another process
would then take the ledger for unused, and remove the `-wal` file that later commits go to.
"""

import os
from contextlib import suppress
from weakref import WeakKeyDictionary

_PATHS: WeakKeyDictionary[object, str] = WeakKeyDictionary()


def note_ledger(engine: object, path: str) -> None:
    """For as long as that engine lives."""
    _PATHS[engine] = os.path.realpath(path)


def is_a_ledgers(path: str | os.PathLike[str]) -> bool:
    """By any name or link. The files that SQLite keeps beside it count too."""
    real = os.path.realpath(path)
    for own in (ledger + end for ledger in set(_PATHS.values()) for end in ("", "-wal", "-shm")):
        with suppress(OSError):
            if real == own or os.path.samefile(real, own):
                return True
    return False
