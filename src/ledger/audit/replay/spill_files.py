"""An expiry's movements, kept on disk until their share has its turn."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from io import BytesIO
from tempfile import TemporaryFile
from typing import IO

from ....domain.errors import StorageError

ROWS_IN_A_PART = 40_000
_MOST_PARTS = 100  # Each is an open file.


class SpillFiles:
    """Each share is dealt to one part."""

    def __init__(self, files: list[IO[bytes]]) -> None:
        self._files, self._parts = files, dict[str, IO[bytes]]()

    def file_for(self, share: str) -> IO[bytes]:
        return self._parts.setdefault(share, self._files[len(self._parts) % len(self._files)])

    def __iter__(self) -> Iterator[tuple[set[str], IO[bytes]]]:
        for file in self._files[: len(self._parts)]:
            file.seek(0)
            yield {share for share, its in self._parts.items() if its is file}, file


@contextmanager
def spill_files_for(rows: int) -> Iterator[SpillFiles]:
    count = min(1 + rows // ROWS_IN_A_PART, _MOST_PARTS)
    try:
        with ExitStack() as stack:
            new: Callable[[], IO[bytes]] = TemporaryFile if count > 1 else BytesIO
            yield SpillFiles([stack.enter_context(new()) for _ in range(count)])
    except OSError as error:
        raise StorageError(f"replay cannot use the temporary folder: {error.strerror}.") from None
