"""Input that is not given by a path: bytes, or a file that the caller has opened.

The server's uploads, an archive's members and a host's own streams all become an `Upload`.

A commit knows a file by the hash of its bytes. So the same file must give the same bytes here,
whichever way it came.
"""

import codecs
import io
import os
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Protocol, TypeGuard

from ...domain.errors import ExdateError

_NAME_BY_DEFAULT = "upload"
# The encodings that `Source` tells from a file's bytes, as `codecs` spells them.
_RECOGNISED_ENCODINGS = ("ascii", "cp1252", "utf-8", "utf-8-sig", "utf-16", "utf-32")

Bytes = bytes | bytearray | memoryview


class OpenFile(Protocol):
    """A file that is open for reading, as bytes or as text. It need not be able to seek."""

    def read(self, size: int, /) -> bytes | str: ...


@dataclass(frozen=True, slots=True)
class Upload:
    """A file's content, with the name by which the ledger is to know it.

    Give one wherever the ledger takes a file to read. Bytes or an open file can also be given
    alone. They then have the open file's own name, or else the name "upload".

    Attributes:
        name: The name for messages, such as "trades.csv". The commit records its last part.
        content: The file's bytes, its text, or a file that is open for reading. An open file is
            read from where it stands to its end, and is left open.

    Raises:
        ExdateError: `invalid_argument` if either has another type.
    """

    name: str
    content: Bytes | str | OpenFile

    def __post_init__(self) -> None:
        has_content = isinstance(self.content, Bytes | str) or _is_open_file(self.content)
        if not (isinstance(self.name, str) and has_content):
            raise ExdateError(
                "an Upload takes a name, and then bytes, text or an open file.", "invalid_argument"
            )


File = str | os.PathLike[str] | Bytes | OpenFile | Upload
"""A file to read. Text alone is always a path, and bytes alone are always the content."""


def is_a_file_argument(given: object) -> TypeGuard[File]:
    """Tell whether an argument is one of the forms of `File`."""
    return isinstance(given, str | os.PathLike | Bytes | Upload) or _is_open_file(given)


def path_or_upload(file: File) -> str | os.PathLike[str] | Upload:
    """Return a path or an `Upload` as it is, and make an `Upload` of bytes or an open file."""
    if not is_a_file_argument(file):
        raise ExdateError(
            f"a file is given by a path, bytes or an open file, not by a {type(file).__name__}.",
            "invalid_argument",
        )
    if isinstance(file, str | os.PathLike | Upload):
        return file
    return Upload(_own_name(file) or _NAME_BY_DEFAULT, file)


def _own_name(file: Bytes | OpenFile) -> str | None:
    name = getattr(file, "name", None)  # It is a number for a pipe or a nameless file.
    return os.fsdecode(name) if isinstance(name, str | bytes | os.PathLike) else None


def blocks_of(upload: Upload, block_size: int) -> Iterator[bytes]:
    """Yield an upload's bytes, a block at a time. Text is encoded as UTF-8."""
    file = _opened(upload.content)
    while True:
        try:
            block = file.read(block_size)
        except io.UnsupportedOperation:
            problem = f"{upload.name} is not open for reading."
            raise ExdateError(problem, "unreadable_file") from None
        # A file that does not block gives None while it waits. That must not pass for its end.
        if not isinstance(block, Bytes | str):
            raise ExdateError(
                f"{upload.name} gave a {type(block).__name__} in place of bytes or text. "
                "Read it yourself, and give its bytes.",
                "unreadable_file",
            )
        if not block:
            return
        yield block.encode() if isinstance(block, str) else bytes(block)


def _is_open_file(given: object) -> bool:
    return callable(getattr(given, "read", None))


def _opened(content: Bytes | str | OpenFile) -> OpenFile:
    if isinstance(content, Bytes):
        return io.BytesIO(content)
    if isinstance(content, str):
        return io.StringIO(content, newline="")
    return _bytes_beneath(content) or content


def _bytes_beneath(file: Any) -> OpenFile | None:
    """Return the binary file beneath a text file, or None if the text itself must be read.

    Reading text changes its line ends and its encoding, and so would change the file's hash. But
    the text is needed if only the caller knows its encoding, or if some of it was read already.
    """
    if not (hasattr(file, "buffer") and hasattr(file, "reconfigure")):
        return None
    if codecs.lookup(file.encoding).name not in _RECOGNISED_ENCODINGS:
        return None
    try:
        # This changes nothing. It is refused if the text file has read ahead of its reader.
        file.reconfigure(encoding=file.encoding, errors=file.errors)
    except io.UnsupportedOperation:
        return None
    binary_file: OpenFile = file.buffer
    return binary_file
