"""Temporary files that let a replay work through a large expiry a few underlyings at a time.

On an expiry day most of a market's positions end, and their movements are scattered through a
quarter's commits. They are too many to keep in memory, and to read the log once for each underlying
would be too slow. So the log is read once, and each line is dealt to the file of its underlying.
Each file is then a batch that is small enough for `InMemoryPositions`.
"""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from io import BytesIO
from tempfile import TemporaryFile
from typing import IO

from ....domain.errors import StorageError

ROWS_IN_A_FILE = 40_000  # On average. An underlying is never split.
_MOST_FILES = 100  # They are all open at once.


class SpillFiles:
    """Some open files, to which underlyings are dealt in turn as they are first seen."""

    def __init__(self, files: list[IO[bytes]]) -> None:
        self._files = files
        self._file_by_underlying: dict[str, IO[bytes]] = {}

    def file_for(self, underlying: str) -> IO[bytes]:
        if underlying not in self._file_by_underlying:
            turn = len(self._file_by_underlying) % len(self._files)
            self._file_by_underlying[underlying] = self._files[turn]
        return self._file_by_underlying[underlying]

    def batches(self) -> Iterator[tuple[set[str], IO[bytes]]]:
        """Yield the underlyings of each file that has any, with the file ready to be read."""
        for file in self._files:
            underlyings = {
                underlying
                for underlying, dealt_to in self._file_by_underlying.items()
                if dealt_to is file
            }
            if underlyings:
                file.seek(0)
                yield underlyings, file


@contextmanager
def spill_files_for(estimated_rows: int) -> Iterator[SpillFiles]:
    """Open enough files for so many rows, and delete them afterwards. A few rows stay in memory."""
    count = min(1 + estimated_rows // ROWS_IN_A_FILE, _MOST_FILES)
    new_file: Callable[[], IO[bytes]] = TemporaryFile if count > 1 else BytesIO
    try:
        with ExitStack() as stack:
            yield SpillFiles([stack.enter_context(new_file()) for _ in range(count)])
    except OSError as error:
        raise StorageError(f"replay cannot use the temporary folder: {error.strerror}.") from None
