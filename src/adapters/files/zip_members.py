"""Opens a zip file, and unpacks its members a block at a time. Archives and workbooks use it.

`zipfile` unpacks bzip2 and LZMA with no limit on what one read gives, so a few hundred bytes can
become a gigabyte in memory. For those two methods, it is asked only for the packed bytes.
"""

import copy
import struct
import zlib
from collections.abc import Iterator
from typing import IO, TYPE_CHECKING
from zipfile import ZIP_BZIP2, ZIP_LZMA, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from ...domain.errors import ExdateError
from .source import MB, Source

if TYPE_CHECKING:  # Python may be built without them, so they are imported only when needed.
    from bz2 import BZ2Decompressor
    from lzma import LZMADecompressor

_MAX_ENTRIES = 50_000
_ENTRY_SIGNATURE = b"PK\x01\x02"  # Starts each entry of the zip file's directory.
# A version and a length, which are skipped. Then a byte of settings, and the dictionary's size.
_LZMA_HEADER = struct.Struct("<4xBI")
_SMALLEST_LZMA_DICTIONARY = 4096


def open_zip(source: Source) -> ZipFile:
    """Open a zip file, unless its directory alone would be costly to load."""
    file = source.binary()
    entries = sum(block.count(_ENTRY_SIGNATURE) for block in iter(lambda: file.read(MB), b""))
    if entries > _MAX_ENTRIES:
        raise ExdateError(
            f"{source.name} lists more than the limit of {_MAX_ENTRIES:,} files and folders.",
            "limit_exceeded",
        )
    return ZipFile(source.binary())


def unpacked_blocks(archive: ZipFile, member: ZipInfo) -> Iterator[bytes]:
    """Yield a member's content, at most a megabyte at a time and `member.file_size` in all."""
    if member.compress_type not in (ZIP_BZIP2, ZIP_LZMA):
        with archive.open(member) as content:
            yield from iter(lambda: content.read(MB), b"")
        return
    with archive.open(_as_if_stored(member)) as packed:
        decompressor = _decompressor(member, packed)
        bytes_left = member.file_size
        checksum = 0
        while bytes_left and not decompressor.eof:
            packed_block = b""
            if decompressor.needs_input:
                packed_block = packed.read(MB)
                if not packed_block:
                    break
            if block := decompressor.decompress(packed_block, min(bytes_left, MB)):
                bytes_left -= len(block)
                checksum = zlib.crc32(block, checksum)
                yield block
    if checksum != member.CRC:
        raise BadZipFile(f"Bad CRC-32 for file {member.filename!r}")


def _as_if_stored(member: ZipInfo) -> ZipInfo:
    """Return an entry by which `zipfile` gives a member's packed bytes, unchecked."""
    stored = copy.copy(member)
    stored.compress_type = ZIP_STORED
    stored.file_size = member.compress_size
    del stored.CRC  # It is of the unpacked bytes. `zipfile` skips the check if there is none.
    return stored


def _decompressor(member: ZipInfo, packed: IO[bytes]) -> "BZ2Decompressor | LZMADecompressor":
    if member.compress_type == ZIP_BZIP2:
        import bz2

        return bz2.BZ2Decompressor()

    import lzma

    settings, stated_dictionary = _LZMA_HEADER.unpack(packed.read(_LZMA_HEADER.size))
    # The dictionary is allocated whole, and need never be larger than the content.
    dictionary = max(min(stated_dictionary, member.file_size), _SMALLEST_LZMA_DICTIONARY)
    lzma_filter = {
        "id": lzma.FILTER_LZMA1,
        "dict_size": dictionary,
        "lc": settings % 9,  # The byte is (pb * 5 + lp) * 9 + lc.
        "lp": settings // 9 % 5,
        "pb": settings // 45,
    }
    return lzma.LZMADecompressor(lzma.FORMAT_RAW, filters=[lzma_filter])
