"""Splits the stream of an .xls workbook into records, and reads the fields of one record.

A record holds at most 8,224 bytes. A longer one goes on in records of the type Continue.
"""

import struct
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..allowance import TAGS, Allowance

_HEADER = struct.Struct("<HH")  # A record's type and length.
_BOF = 0x0809
_BOF_LENGTHS = (16, 8)  # In BIFF8 and in BIFF5.
_EOF = 0x000A
_CONTINUE = 0x003C
# The flags of a text.
_HAS_WIDE_CHARACTERS = 0x01
_HAS_PRONUNCIATION = 0x04
_HAS_RUNS = 0x08
# A long record has many cells or strings, so it is counted as one record for each of these.
_BYTES_PER_ITEM = 6
_ITEMS_BETWEEN_SPENDING = 10_000


class RunsOfText(NamedTuple):
    """A text, and the fonts of any parts of it that have their own."""

    text: str
    fonts: list[int]


class XlsRecord:
    """One record with its continuations. Each method reads on from where the last one stopped."""

    def __init__(self, record_type: int, pieces: list[bytes]) -> None:
        self.type = record_type
        self._piece, *later_pieces = pieces
        self._later_pieces = later_pieces[::-1]  # The next one is last.
        self._offset = 0

    @property
    def has_more(self) -> bool:
        return self._offset < len(self._piece) or bool(self._later_pieces)

    def take(self, size: int) -> bytes:
        """Read this many bytes."""
        taken = self._piece[self._offset : self._offset + size]
        self._offset += len(taken)
        if len(taken) == size:
            return taken
        joined = bytearray(taken)
        while len(joined) < size:
            self._go_to_next_piece()
            self._offset = min(size - len(joined), len(self._piece))
            joined += self._piece[: self._offset]
        return bytes(joined)

    def pad(self, size: int) -> None:
        """Add this many zero bytes to the end of a record that has no continuation."""
        if not self._later_pieces:
            self._piece += bytes(size)

    def fields(self, layout: str) -> tuple[Any, ...]:
        """Read fields, whose `layout` is as the module `struct` takes it."""
        return struct.unpack(layout, self.take(struct.calcsize(layout)))

    def repeated(self, layout: str) -> Iterator[tuple[Any, ...]]:
        """Read the same fields as many times as the rest of the record has room for."""
        size = struct.calcsize(layout)
        count = (len(self._piece) - self._offset) // size
        return struct.iter_unpack(layout, self.take(count * size))

    def unicode_text(self, length: int) -> RunsOfText:
        """Read a text of `length` characters, with the flags before it and the runs after it."""
        if not length and not self.has_more:  # Some programs leave out an empty text's flags.
            return RunsOfText("", [])
        (flags,) = self.take(1)
        (run_count,) = self.fields("<H") if flags & _HAS_RUNS else (0,)
        (pronunciation_size,) = self.fields("<I") if flags & _HAS_PRONUNCIATION else (0,)
        text = self._characters(length, flags)
        fonts = [font for (font,) in struct.iter_unpack("<2xH", self.take(4 * run_count))]
        self.take(pronunciation_size)
        return RunsOfText(text, fonts)

    def _characters(self, length: int, flags: int) -> str:
        """Read characters of one or two bytes. Each continuation says anew which they are."""
        utf16 = bytearray()
        while True:
            width = 2 if flags & _HAS_WIDE_CHARACTERS else 1
            count = min(length, (len(self._piece) - self._offset) // width)
            taken = self.take(count * width)
            utf16 += taken if width == 2 else taken.decode("latin-1").encode("utf-16-le")
            length -= count
            if not length:
                return utf16.decode("utf-16-le", "replace")
            self._go_to_next_piece()
            (flags,) = self.take(1)

    def _go_to_next_piece(self) -> None:
        if not self._later_pieces:
            raise ValueError(f"a record of type {self.type:#06x} is cut short")
        self._piece = self._later_pieces.pop()
        self._offset = 0


def start_of_section(stream: bytes, offset: int) -> int:
    """Return where a sheet's records start. Some programs give the place after the first one."""
    for start in (offset, *(offset - _HEADER.size - length for length in _BOF_LENGTHS)):
        if 0 <= start <= len(stream) - _HEADER.size:
            record_type, length = _HEADER.unpack_from(stream, start)
            if record_type == _BOF and offset in (start, start + _HEADER.size + length):
                return start
    return offset


def records_from(
    stream: bytes, offset: int, allowance: Allowance, place: str
) -> Iterator[XlsRecord]:
    """Yield the records of the section that starts at `offset`, but not those of charts in it.

    A section runs from a BOF record to its EOF record, and a chart is a section within a sheet's.
    A record is yielded when the next one starts, since only then are all its continuations known.
    """
    depth = 0  # How many sections are open.
    # The record that is being gathered.
    record_type = 0
    pieces: list[bytes] = []
    unspent = 0
    while offset + _HEADER.size <= len(stream):
        next_type, length = _HEADER.unpack_from(stream, offset)
        offset += _HEADER.size + length
        unspent += 1 + length // _BYTES_PER_ITEM
        if unspent > _ITEMS_BETWEEN_SPENDING:
            allowance.spend(TAGS, unspent, place)
            unspent = 0
        if next_type != _CONTINUE:
            if depth == 1:
                yield XlsRecord(record_type, pieces)
            record_type = next_type
            pieces = []
        if length or not pieces:  # An empty continuation is left out.
            pieces.append(stream[offset - length : offset])
        if next_type == _BOF:
            depth += 1
        elif next_type == _EOF:
            depth -= 1
            if not depth:
                allowance.spend(TAGS, unspent, place)
                return
        if depth < 1:
            break
    raise ValueError("its records are cut short, or do not start where it says")
