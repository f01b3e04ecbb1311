"""The one place that reads an input file: within its size limit, hashed, and decoded."""

import codecs
import hashlib
import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO, cast

from ...domain.commits import SourceFile
from ...domain.errors import ExdateError, located
from .allowance import Allowance
from .interrupts import is_an_interrupt
from .ledger_files import is_ledger_file
from .toml_text import read_toml as read_toml
from .uploads import File as File
from .uploads import Upload as Upload
from .uploads import blocks_of, path_or_upload

MB = 2**20
DOS_END_OF_FILE = "\x1a"  # Some old programs still end a text file with it.
# An accented letter, a dash or a curly quote, as UTF-8 encodes it.
_UTF8_ACCENT = rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]"
_BYTE_ORDER_MARKS = (  # UTF-32's little-endian mark begins with UTF-16's.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


class Source:
    """A private copy of a file, so that every pass reads the same bytes that were hashed.

    A file that is empty, or larger than `limit` bytes, is refused. The caller closes the copy.

    Attributes:
        name: The path as it was given, for messages.
        size: Its length in bytes.
        file: Its base name and SHA-256, as a commit records them.
        origin: The start of that hash. The `origin` of each correction in the file begins with it.
        start: Its first 1,024 bytes, by which its format is recognised.
        allowance: How much it may expand to while it is read.
    """

    def __init__(self, given: File, limit: int) -> None:
        path = path_or_upload(given)
        name = path.name if isinstance(path, Upload) else os.fspath(path)
        self.name = name.encode(errors="replace").decode()
        self.size = 0
        self._copy = SpooledTemporaryFile(32 * MB)  # noqa: SIM115
        try:
            digest = self._copy_from(path, limit)
        except BaseException as error:
            self.close()
            if isinstance(error, OSError | ValueError) and not is_an_interrupt(error):
                cause = str(getattr(error, "strerror", None) or error).rstrip(".")
                raise ExdateError(f"{self.name}: {cause}.", "unreadable_file") from None
            raise
        self.file = SourceFile(Path(self.name).name, digest)
        self.origin = digest[:16]
        self.start = self.binary().read(1024)
        self.allowance = Allowance(self.size)

    def _copy_from(self, path: str | os.PathLike[str] | Upload, limit: int) -> str:
        """Fill the private copy, and return the SHA-256 of its content."""
        too_large = ExdateError(
            f"{self.name} is larger than the limit of {limit // MB:,} MB.", "limit_exceeded"
        )
        digest = hashlib.sha256()
        if not isinstance(path, Upload):
            refuse_a_ledger(path)
            if os.path.isfile(path) and os.path.getsize(path) > limit:
                raise too_large
        with nullcontext(path.content) if isinstance(path, Upload) else open(path, "rb") as content:
            for block in blocks_of(Upload(self.name, content), MB):
                self.size += len(block)
                if self.size > limit:
                    raise too_large
                digest.update(block)
                self._copy.write(block)
        if not self.size:
            raise ExdateError(f"{self.name} is empty.", "unreadable_file")
        return digest.hexdigest()

    def close(self) -> None:
        self._copy.close()

    def binary(self) -> IO[bytes]:
        """Return the copy, rewound. All callers share it, so only one may read at a time."""
        self._copy.seek(0)
        return self._copy

    def encoding(self) -> str:
        """Return the name of the file's text encoding, or refuse a file that is not text."""
        for encoding in self._likely_encodings():
            if encoding == "cp1252" and self.holds(_UTF8_ACCENT):
                raise ExdateError(
                    f"{self.name} is partly UTF-8 and partly not. Save it as UTF-8.",
                    "unreadable_file",
                )
            if self._decodes(encoding):
                return encoding
        raise ExdateError(
            f"{self.name} is not text in UTF-8, UTF-16 or cp1252. Save it as UTF-8.",
            "unreadable_file",
        )

    def _likely_encodings(self) -> list[str]:
        for mark, encoding in _BYTE_ORDER_MARKS:
            if self.start.startswith(mark):
                return [encoding]
        # In UTF-16, every other byte of Latin text is zero. Which one shows the byte order.
        if self.start.count(0) * 4 > len(self.start):  # Over a quarter of the bytes are zero.
            is_little_endian = self.start[1::2].count(0) > self.start[::2].count(0)
            return ["utf-16-le" if is_little_endian else "utf-16-be"]
        return ["utf-8", "cp1252"]

    def toml(self) -> dict[str, object]:
        """Return the file parsed as TOML."""
        with self.text(self.encoding()) as text:
            try:
                return read_toml(text.read().rstrip(DOS_END_OF_FILE))
            except ExdateError as error:
                raise located(self.name, error) from None

    def holds(self, pattern: bytes) -> bool:
        """Return whether a regular expression matches in any one-megabyte block of the file."""
        file = self.binary()
        return any(re.search(pattern, block) for block in iter(lambda: file.read(MB), b""))

    def _decodes(self, encoding: str) -> bool:
        try:
            with self.text(encoding) as text:
                return not any("\0" in block for block in iter(lambda: text.read(MB), ""))
        except UnicodeError:
            return False

    @contextmanager
    def text(self, encoding: str) -> Iterator[io.TextIOWrapper]:
        """Open the text from its start, with every kind of line end read as a newline."""
        text = io.TextIOWrapper(cast(io.BufferedReader, self.binary()), encoding)
        try:
            yield text
        finally:
            if not self._copy.closed:
                text.detach()  # Or the wrapper would close the shared copy when it is collected.


def refuse_a_ledger(path: str | os.PathLike[str]) -> None:
    """Refuse to read an open ledger's own file. `ledger_files` says why."""
    if is_ledger_file(path):
        raise ExdateError(
            f"{path} is the ledger itself, and not a file to read.", "unreadable_file"
        )
