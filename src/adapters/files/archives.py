"""The files inside a .zip or a .gz, as exchanges publish them."""

import gzip
import re
import zipfile
from collections.abc import Iterator
from typing import IO, cast

from ...domain.errors import ExdateError
from .allowance import UNPACKED_BYTES
from .interrupts import is_an_interrupt
from .source import MB, Source, Upload
from .zip_members import open_zip, unpacked_blocks

_MAX_FILES = 1_000
_GZIP_SIGNATURE = b"\x1f\x8b"
# The starts of a .bz2, an .xz, an .lzma, a .zst and a .7z file.
_OTHER_ARCHIVE = re.compile(rb"BZh[1-9]1AY&SY|\xfd7zXZ\0|\]\0\0|\(\xb5/\xfd|7z\xbc\xaf")
# A workbook is a zip file too. Any of these members shows that it is one.
_WORKBOOK_MEMBERS = {"[Content_Types].xml", "content.xml", "xl/workbook.xml", "xl/workbook.bin"}


def unpacked(source: Source, limit: int) -> Iterator[Source]:
    """Yield each file in an archive, or the source itself if it is not an archive.

    `limit` is the most bytes that it may unpack to, even if its allowance has room for more. The
    caller closes each source.
    """
    try:
        if source.start.startswith(_GZIP_SIGNATURE):
            yield _file_inside(source, source.name, _gunzipped_blocks(source), limit)
        elif source.start.startswith(b"PK") and zipfile.is_zipfile(source.binary()):
            yield from _files_in_zip(source, limit)
        elif _OTHER_ARCHIVE.match(source.start):
            problem = f"{source.name} is an archive, but not a .zip or a .gz. Unpack it first."
            raise ExdateError(problem, "unreadable_file")
        else:
            yield source
    except Exception as error:  # Each method of compression has errors of its own.
        if isinstance(error, ExdateError) or is_an_interrupt(error):
            raise
        problem = f"{source.name} cannot be unpacked: {str(error) or 'it is cut short'}."
        raise ExdateError(problem, "unreadable_file") from None


def _gunzipped_blocks(source: Source) -> Iterator[bytes]:
    with gzip.GzipFile(fileobj=source.binary(), mode="rb") as content:
        while block := content.read(MB):
            source.allowance.spend(UNPACKED_BYTES, len(block), source.name)
            yield block


def _files_in_zip(source: Source, limit: int) -> Iterator[Source]:
    with open_zip(source) as archive:
        if not _WORKBOOK_MEMBERS.isdisjoint(archive.namelist()):
            yield source
            return
        members = list(filter(_is_visible_file, archive.infolist()))
        if not members:
            raise ExdateError(f"{source.name} holds no file.", "unreadable_file")
        size = sum(member.file_size for member in members)
        if len(members) > _MAX_FILES or size > limit:
            raise ExdateError(
                f"{source.name} unpacks to more than the limit of {limit // MB:,} MB, or of "
                f"{_MAX_FILES:,} files.",
                "limit_exceeded",
            )
        source.allowance.spend(UNPACKED_BYTES, size, source.name)
        for member in members:
            name = f"{source.name}/{member.filename}"
            yield _file_inside(source, name, unpacked_blocks(archive, member), limit)


def _file_inside(archive: Source, name: str, blocks: Iterator[bytes], limit: int) -> Source:
    """Return a file that is being unpacked, which shares its archive's allowance."""
    source = Source(Upload(name, cast(IO[bytes], _BlocksAsFile(blocks))), limit)
    if source.start.startswith(_GZIP_SIGNATURE) or _OTHER_ARCHIVE.match(source.start):
        source.close()
        problem = f"{name} is an archive inside an archive, which is not unpacked. Unpack it first."
        raise ExdateError(problem, "unreadable_file")
    source.allowance = archive.allowance
    return source


class _BlocksAsFile:
    """As much of an open file as a `Source` needs. Each read gives the next block, or nothing."""

    def __init__(self, blocks: Iterator[bytes]) -> None:
        self._blocks = blocks

    def read(self, _size: int) -> bytes:
        return next(self._blocks, b"")


def _is_visible_file(member: zipfile.ZipInfo) -> bool:
    """Return False for a folder, and for a hidden file such as .DS_Store."""
    base_name = member.filename.rpartition("/")[2]
    return not member.is_dir() and not base_name.startswith(".")
