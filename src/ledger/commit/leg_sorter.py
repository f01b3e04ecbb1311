"""Sorting more legs than should be held in memory, as those of a whole market's expiry are.

It is an external merge sort. Legs are collected in memory until there are many. They are then
sorted, and written to a temporary file as one *run*. In the end the runs are merged, with only a
page of each in memory. Legs that are few enough never reach a file.
"""

import heapq
import pickle
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from tempfile import TemporaryFile
from typing import IO, Any

from ...domain.errors import StorageError
from ...domain.positions.movements import Leg

_LEGS_IN_A_RUN = 400_000  # A run may be longer, because the legs of one `add` are never split.
_LEGS_IN_A_PAGE = 2_000


class LegSorter:
    """Takes legs, and gives them back in the order of a key. The caller must call `close`.

    The sort is stable: legs with the same key come back in the order in which they were added.
    """

    def __init__(self, key: Callable[[Leg], Any]) -> None:
        self._key = key
        self._in_memory: list[Leg] = []
        self._runs: list[IO[bytes]] = []

    def add(self, legs: Iterable[Leg]) -> None:
        if len(self._in_memory) >= _LEGS_IN_A_RUN:
            self._write_run()
        self._in_memory += legs

    def take_sorted(self) -> Iterator[Leg]:
        """Return all the legs, in order. Call it once, after the last `add`."""
        if not self._runs:
            return iter(self._take_from_memory())
        self._write_run()
        return heapq.merge(*map(_read_run, self._runs), key=self._key)

    def close(self) -> None:
        """Delete the temporary files."""
        for file in self._runs:
            with suppress(OSError):  # On a full disk, closing tries the failed write again.
                file.close()

    def _take_from_memory(self) -> list[Leg]:
        legs = self._in_memory
        self._in_memory = []
        legs.sort(key=self._key)
        return legs

    def _write_run(self) -> None:
        legs = self._take_from_memory()
        with _as_storage_error():
            file = TemporaryFile()  # noqa: SIM115
            self._runs.append(file)
            for start in range(0, len(legs), _LEGS_IN_A_PAGE):
                page = legs[start : start + _LEGS_IN_A_PAGE]
                pickle.dump(list(map(tuple, page)), file)  # Plain tuples are much quicker.
            pickle.dump([], file)  # An empty page ends the run, so a short file is an error.
            file.seek(0)


def _read_run(file: IO[bytes]) -> Iterator[Leg]:
    """Yield a run's legs. Its file is private to this process, and so is safe to unpickle."""
    with _as_storage_error():
        while page := pickle.load(file):
            yield from map(Leg._make, page)


@contextmanager
def _as_storage_error() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StorageError(
            f"a large expiry needs the temporary folder, and cannot use it: {error.strerror}. "
            "Nothing was recorded. Make room there, or set TMPDIR to another folder."
        ) from None
