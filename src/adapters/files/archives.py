"""The files inside a .zip or a .gz, as exchanges publish them."""

import gzip
import zipfile
import zlib
from collections.abc import Iterator
from typing import IO, cast

from ...domain.errors import ExdateError
from .interrupts import is_an_interrupt
from .source import MB, Source, Upload

_MAX_FILES = 1_000
_GZIP_SIGNATURE = b"\x1f\x8b"
# A workbook is a zip file too. Any of these members shows that it is one.
_WORKBOOK_MEMBERS = {"[Content_Types].xml", "content.xml", "xl/workbook.xml"}


def unpacked(source: Source, limit: int) -> Iterator[Source]:
    """Yield each file in an archive, or the source itself if it is not an archive.

    `limit` is the most bytes that it may unpack to. The caller closes each source.
    """
    try:
        if source.start.startswith(_GZIP_SIGNATURE):
            content = cast(IO[bytes], gzip.GzipFile(fileobj=source.binary(), mode="rb"))
            yield Source(Upload(source.name, content), limit)
        elif source.start.startswith(b"PK") and zipfile.is_zipfile(source.binary()):
            yield from _files_in_zip(source, limit)
        else:
            yield source
    except (EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
        if is_an_interrupt(error):
            raise
        problem = f"{source.name} cannot be unpacked: {error}."
        raise ExdateError(problem, "unreadable_file") from None


def _files_in_zip(source: Source, limit: int) -> Iterator[Source]:
    with zipfile.ZipFile(source.binary()) as archive:
        if not _WORKBOOK_MEMBERS.isdisjoint(archive.namelist()):
            yield source
            return
        members = list(filter(_is_visible_file, archive.infolist()))
        if not members:
            raise ExdateError(f"{source.name} holds no file.", "unreadable_file")
        if len(members) > _MAX_FILES or sum(member.file_size for member in members) > limit:
            raise ExdateError(
                f"{source.name} unpacks to more than the limit of {limit // MB:,} MB, or of "
                f"{_MAX_FILES:,} files.",
                "limit_exceeded",
            )
        for member in members:
            with archive.open(member) as content:
                yield Source(Upload(f"{source.name}/{member.filename}", content), limit)


def _is_visible_file(member: zipfile.ZipInfo) -> bool:
    """Return False for a folder, and for a hidden file such as .DS_Store."""
    base_name = member.filename.rpartition("/")[2]
    return not member.is_dir() and not base_name.startswith(".")
