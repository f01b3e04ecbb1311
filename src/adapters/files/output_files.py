"""Output files appear whole or not at all, and never in place of a file that cannot be made again.

A slip in `--output` must not cost a key, a ledger or an auditor's checkpoint. Such a file is known
by how it starts, so it is safe under any name and behind any link.
"""

import os
import re
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from ...domain.errors import ExdateError
from .interrupts import is_an_interrupt
from .ledger_files import is_ledger_file


class ProtectedKind(NamedTuple):
    """A kind of file that only another of the same kind may replace."""

    name: str
    start: bytes  # A regular expression for its first bytes.


CHECKPOINT = ProtectedKind("a checkpoint", rb"exdate checkpoint\r?\n")
SIGNATURE = ProtectedKind("a signature", rb"-----BEGIN SSH SIGNATURE-----")
_DATABASE = ProtectedKind("a database", rb"SQLite format 3\x00")
_PROTECTED_KINDS = (
    CHECKPOINT,
    SIGNATURE,
    ProtectedKind("a private key", rb"\s*-----BEGIN [A-Z ]*PRIVATE KEY-----"),
    ProtectedKind("a public key", rb"(ssh|ecdsa|sk)-\S+ AAAA"),
    ProtectedKind("a list of revoked keys", rb"SSHKRL\n"),
    _DATABASE,
    ProtectedKind("a database's write-ahead log", rb"\x37\x7f\x06[\x82\x83]"),
)
_BYTES_TO_RECOGNISE = 128


@contextmanager
def replacing(path: Path, kind: ProtectedKind | None = None) -> Iterator[Path]:
    """Yield a temporary path to write to. When the block ends, that file durably replaces `path`.

    If the block raises, `path` is left as it was. `kind` is as for `refuse_to_overwrite`.
    """
    refuse_to_overwrite(path, kind)
    with refusing_if_unwritable(path):
        with TemporaryDirectory(prefix=".exdate-", dir=path.parent) as folder:
            draft = Path(folder, path.name)
            yield draft
            sync(draft)
            draft.replace(path)
        if os.name == "posix":
            sync(path.parent)


def refuse_to_overwrite(path: Path, kind: ProtectedKind | None = None) -> None:
    """Refuse, with `unwritable_file`, if an output must not replace what is at `path`.

    An output of a protected `kind` replaces only its own kind, or an empty file. Any other output
    replaces any ordinary file that is not of a protected kind.
    """
    if is_ledger_file(path):
        raise ExdateError(f"{path} is the ledger itself. Choose another name.", "unwritable_file")
    with refusing_if_unwritable(path):
        _refuse_a_databases_companion(path)
        start = _start_of(path)
    if not start:
        return
    found = next((known for known in _PROTECTED_KINDS if re.match(known.start, start)), None)
    if found is not None and found != kind:
        raise ExdateError(
            f"{path} is {found.name}, and would be overwritten. Choose another name.",
            "unwritable_file",
        )
    if found is None and kind is not None:
        raise ExdateError(
            f"{path} exists already, and is not {kind.name}. Choose another name.",
            "unwritable_file",
        )


def refuse_before_the_work(path: Path, inputs: Iterable[str] = ()) -> None:
    """Refuse, with `unwritable_file`, an output that `replacing` would refuse later.

    Args:
        inputs: The paths that the same command reads. The output may not be one, by any name.
    """
    refuse_to_overwrite(path)
    refuse_an_input(path, inputs)
    with refusing_if_unwritable(path), TemporaryDirectory(prefix=".exdate-", dir=path.parent):
        pass  # Making that folder shows that the output's own is there, and can be written to.


def refuse_an_input(path: Path, inputs: Iterable[str]) -> None:
    """Refuse, with `unwritable_file`, an output that is one of these inputs, by any name."""
    for input_path in inputs:
        with suppress(OSError, ValueError):  # One of them is no file, so they are not the same.
            if path.samefile(input_path):
                raise ExdateError(
                    f"{path} is an input of this command, and would be overwritten. "
                    "Choose another name.",
                    "unwritable_file",
                )


def _refuse_a_databases_companion(path: Path) -> None:
    """Refuse a name that SQLite uses beside a database, whether or not that file is there now."""
    database_name, _, ending = path.name.rpartition("-")
    if not database_name or ending not in ("wal", "shm", "journal"):
        return
    database = path.parent / database_name
    if is_ledger_file(database) or (
        database.is_file() and re.match(_DATABASE.start, _start_of(database))
    ):
        raise ExdateError(
            f"{path} belongs to the database {database}. Choose another name.", "unwritable_file"
        )


def _start_of(path: Path) -> bytes:
    """Return a file's first bytes, or none if it does not exist. Refuse a folder or a device."""
    try:
        mode = path.stat().st_mode
    except FileNotFoundError:
        return b""
    if not stat.S_ISREG(mode):
        raise ExdateError(
            f"{path} cannot be written: it is a folder or a device, and not a file.",
            "unwritable_file",
        )
    with path.open("rb") as file:
        return file.read(_BYTES_TO_RECOGNISE)


@contextmanager
def refusing_if_unwritable(path: Path) -> Iterator[None]:
    """Raise any fault of the file system inside the block as `unwritable_file`."""
    try:
        yield
    except OSError as error:
        if is_an_interrupt(error):
            raise
        raise ExdateError(
            f"{path} cannot be written: {error.strerror}.", "unwritable_file"
        ) from None


def sync(path: Path) -> None:
    """Make a file's bytes, or the names in a folder, survive a crash."""
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
