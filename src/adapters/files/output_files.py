"""Output files appear whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from ...domain.errors import ExdateError
from .interrupts import is_an_interrupt
from .ledger_files import is_ledger_file


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path to write to. When the block ends, that file durably replaces `path`.

    If the block raises, `path` is left as it was.
    """
    if is_ledger_file(path):
        raise ExdateError(f"{path} is the ledger itself. Choose another name.", "unwritable_file")
    try:
        with TemporaryDirectory(prefix=".exdate-", dir=path.parent) as folder:
            draft = Path(folder, path.name)
            yield draft
            _sync(draft)
            draft.replace(path)
        if os.name == "posix":
            _sync(path.parent)
    except OSError as error:
        if is_an_interrupt(error):
            raise
        raise ExdateError(
            f"{path} cannot be written: {error.strerror}.", "unwritable_file"
        ) from None


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
