"""The files inside a .zip or a .gz, as exchanges publish them."""

import gzip
import zipfile
import zlib
from collections.abc import Iterator
from typing import IO, cast

from ...domain.errors import ExdateError
from .interrupts import is_an_interrupt
from .source import MB, Source, Upload

_MOST_FILES = 1_000
_OF_A_WORKBOOK = {"[Content_Types].xml", "content.xml", "xl/workbook.xml"}


def unpacked(source: Source, limit: int) -> Iterator[Source]:
    """A file that is no archive is its own content. The caller closes each."""
    try:
        if source.start.startswith(b"\x1f\x8b"):
            content = cast(IO[bytes], gzip.GzipFile(fileobj=source.binary(), mode="rb"))
            yield Source(Upload(source.name, content), limit)
        elif source.start.startswith(b"PK") and zipfile.is_zipfile(source.binary()):
            yield from _in_zip(source, limit)
        else:
            yield source
    except (EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
        if is_an_interrupt(error):
            raise
        problem = f"{source.name} cannot be unpacked: {error}."
        raise ExdateError(problem, "unreadable_file") from None


def _in_zip(source: Source, limit: int) -> Iterator[Source]:
    with zipfile.ZipFile(source.binary()) as archive:
        if not _OF_A_WORKBOOK.isdisjoint(archive.namelist()):
            yield source
            return
        files = [
            its
            for its in archive.infolist()
            if not its.is_dir() and not its.filename.rpartition("/")[2].startswith(".")
        ]
        if not files:
            raise ExdateError(f"{source.name} holds no file.", "unreadable_file")
        if len(files) > _MOST_FILES or sum(its.file_size for its in files) > limit:
            raise ExdateError(
                f"{source.name} unpacks to more than the limit of {limit // MB:,} MB, or of "
                f"{_MOST_FILES:,} files.",
                "limit_exceeded",
            )
        for its in files:
            with archive.open(its) as content:
                yield Source(Upload(f"{source.name}/{its.filename}", content), limit)
