"""Takes a stream out of a compound file, the container of an .xls workbook, as [MS-CFB] defines it.

The file is a small file system. It is divided into sectors, and a table gives the sector that
follows each one. A directory names the streams. Small streams are kept in smaller sectors, which
are inside one stream and have a table of their own.
"""

import struct
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

SIGNATURE = b"\xd0\xcf\x11\xe0"

_HEADER = struct.Struct("<30xHH14xI8xI4xI4x")  # The fields of `_Header`.
_HEADER_SIZE = 512  # After its fields, it starts the list of the main table's sectors.
_DIRECTORY_ENTRY = struct.Struct("<64s2xBxIII36xII4x")  # The fields of `_DirectoryEntry`.
_SECTOR_SIZES = (512, 4096)  # Bytes, in versions 3 and 4 of the format.
_SMALL_SECTOR_SIZE = 64
_STREAM_KIND = 2
_FIRST_MARKER = 0xFFFFFFFA  # From here on, a sector's number is a mark such as "end of chain".
_SMALLEST_LARGE_STREAM = 4096


class _Header(NamedTuple):
    # The sizes of the two kinds of sector, as powers of 2.
    sector_exponent: int
    small_sector_exponent: int
    # Each of these is the number of a first sector.
    directory_start: int
    small_table_start: int
    further_list_start: int  # Where the list of the main table's sectors goes on after the header.


class _DirectoryEntry(NamedTuple):
    name: str
    kind: int
    # The entries of one folder form a binary tree. These three are indexes of other entries.
    left: int
    right: int
    first_inside: int
    first_sector: int
    size: int


class CompoundFile:
    """A compound file that is held in memory. Damage raises `ValueError` or `struct.error`."""

    def __init__(self, content: bytes) -> None:
        header = _Header(*_HEADER.unpack_from(content))
        self._sector_size: int = 2**header.sector_exponent
        small_sector_size = 2**header.small_sector_exponent
        if self._sector_size not in _SECTOR_SIZES or small_sector_size != _SMALL_SECTOR_SIZE:
            raise ValueError("its header is damaged")
        self._sectors = memoryview(content)[self._sector_size :]  # The header takes up one.
        self._small_table_start = header.small_table_start
        self._table = self._read_main_table(content, header)
        self._entries = self._read_directory(header.directory_start)

    def _read_main_table(self, content: bytes, header: _Header) -> Sequence[int]:
        """Return the table that gives, for each large sector, the number of the next one."""
        listed_in_header = _numbers(content[_HEADER.size : _HEADER_SIZE])
        listed_later = self._further_table_sectors(header.further_list_start)
        table_sectors = dict.fromkeys([*listed_in_header, *listed_later])
        return _numbers(
            b"".join(self._sector(number) for number in table_sectors if number < _FIRST_MARKER)
        )

    def _read_directory(self, first_sector: int) -> list[_DirectoryEntry]:
        listing = self._large_stream(first_sector)
        whole_entries = listing[: len(listing) - len(listing) % _DIRECTORY_ENTRY.size]
        return [
            _DirectoryEntry(name.decode("utf-16-le", "replace").partition("\0")[0], *details)
            for name, *details in _DIRECTORY_ENTRY.iter_unpack(whole_entries)
        ]

    def stream(self, *names: str) -> bytes | None:
        """Return the stream that has the first of these names, in any case, or None if none has.

        One in the top folder takes precedence. A workbook that is embedded in another has a stream
        of the same name, in a folder of its own.
        """
        for entries in (self._top_entries(), self._entries):
            for name, entry in product(names, entries):
                if entry.kind == _STREAM_KIND and entry.name.lower() == name.lower():
                    is_small = entry.size < _SMALLEST_LARGE_STREAM
                    read = self._small_stream if is_small else self._large_stream
                    return read(entry.first_sector)[: entry.size]
        return None

    def _top_entries(self) -> list[_DirectoryEntry]:
        found: dict[int, _DirectoryEntry] = {}
        waiting = [root.first_inside for root in self._entries[:1]]
        while waiting:
            index = waiting.pop()
            if index < len(self._entries) and index not in found:
                entry = found[index] = self._entries[index]
                waiting += (entry.left, entry.right)
        return list(found.values())

    def _sector(self, number: int) -> memoryview:
        return self._sectors[number * self._sector_size : (number + 1) * self._sector_size]

    def _further_table_sectors(self, number: int) -> Iterator[int]:
        """Yield the rest of the list. Each of its own sectors ends with the number of the next."""
        seen = set()
        while number < _FIRST_MARKER and number not in seen and self._sector(number):
            seen.add(number)
            *listed, number = _numbers(self._sector(number))
            yield from listed

    def _large_stream(self, first: int) -> bytes:
        return b"".join(map(self._sector, _chain(first, self._table)))

    def _small_stream(self, first: int) -> bytes:
        sectors = self._large_stream(self._entries[0].first_sector)  # The root's stream.
        table = _numbers(self._large_stream(self._small_table_start))
        size = _SMALL_SECTOR_SIZE
        return b"".join(sectors[n * size : (n + 1) * size] for n in _chain(first, table))


def _numbers(content: bytes | memoryview) -> Sequence[int]:
    return struct.unpack_from(f"<{len(content) // 4}I", content)


def _chain(number: int, table: Sequence[int]) -> Iterator[int]:
    """Yield the numbers of a stream's sectors."""
    seen = set()
    while number < _FIRST_MARKER:
        if number in seen or number >= len(table):
            raise ValueError(f"its chain of sectors is broken at sector {number}")
        seen.add(number)
        yield number
        number = table[number]
