"""Reads an .xlsb workbook, as [MS-XLSB] defines it.

It has the same parts as an .xlsx workbook, but each is a run of binary records. Only values and
errors are read, so hidden and struck rows are reported as unknown. In the file, rows and columns
count from 0.
"""

import struct
from collections.abc import Iterator

from ..allowance import TAGS
from ..number_and_date_formats import EPOCH
from .excel_values import (
    EPOCH_1904,
    NumberMeaning,
    describe_error,
    meaning_of_format,
    meaning_of_format_id,
    shown_value,
    unpacked_number,
)
from .grid import Grid
from .parts import LinkReader, ZippedParts

WORKBOOK = "xl/workbook.bin"

# The types of record. Where there are two, the second is for a formula's result.
_ROW = 0
_BLANK = 1
_PACKED_NUMBER = 2
_ERRORS = (3, 11)
_BOOLEANS = (4, 10)
_NUMBERS = (5, 9)
_SHARED_STRING = 7
_RICH_TEXT = 62
_CELLS = {*range(1, 12), _RICH_TEXT}  # Those above, and 6 and 8 for text.
# The types 1 to 7 again, without a column. Such a cell is in the column after the one before it.
_SHORT_CELLS = dict(zip(range(12, 19), range(1, 8), strict=True))
_STRING_IN_LIST = 19
_NUMBER_FORMAT = 44
_CELL_FORMAT = 47
_END_OF_CELLS = 146
_BOOK_PROPERTIES = 153
_SHEET = 156
_START_OF_CELL_FORMATS = 617

_COUNT = struct.Struct("<I")
_NO_TEXT = 0xFFFFFFFF  # In place of a text's length.
_CELL_START = struct.Struct("<II")  # Its column. Then its format's index, in the lower 24 bits.
_FORMAT_INDEX_BITS = 0xFFFFFF
_COUNTS_FROM_1904 = 0x01  # In the first byte of the workbook's properties.
_SHEET_IS_VISIBLE = 0  # The first byte of a sheet's record.
_SHEET_LINK_OFFSET = 8  # In a sheet's record, after its state and its id.
_RICH_TEXT_OFFSET = 1  # Rich text, and so each shared string, starts with a byte of flags.
_RECORDS_BETWEEN_SPENDING = 100


def grids(parts: ZippedParts) -> Iterator[Grid]:
    """Yield each worksheet."""
    links = LinkReader(parts, WORKBOOK)
    meanings = _meanings_of_formats(parts, links.path_of("styles", "styles.bin"))
    strings = _shared_strings(parts, links.path_of("sharedStrings", "sharedStrings.bin"))
    epoch = EPOCH
    for record_type, body in _records(parts, WORKBOOK):
        if record_type == _BOOK_PROPERTIES and body[0] & _COUNTS_FROM_1904:
            epoch = EPOCH_1904
        elif record_type == _SHEET:
            link_id, after_link = _text_at(body, _SHEET_LINK_OFFSET)
            title, _ = _text_at(body, after_link)
            if link_id and (path := links.path_of_worksheet(link_id)):
                grid = Grid(parts.source, title, epoch, visible=body[0] == _SHEET_IS_VISIBLE)
                grid.markup.unknown = dict.fromkeys(
                    ("hidden", "struck"), "this format does not show"
                )
                _read_cells(grid, _records(parts, path), meanings, strings)
                grid.finish()
                yield grid


def _meanings_of_formats(parts: ZippedParts, path: str | None) -> dict[int, NumberMeaning]:
    """Return what each cell format shows a number as, by its index."""
    if path is None:
        return {}
    number_formats: dict[int, NumberMeaning] = {}
    meanings: dict[int, NumberMeaning] = {}
    are_for_cells = False  # The formats of named styles come first, in records of the same type.
    for record_type, body in _records(parts, path):
        if record_type == _NUMBER_FORMAT:
            (format_id,) = struct.unpack_from("<H", body)
            code, _ = _text_at(body, 2)
            number_formats.setdefault(format_id, meaning_of_format(code))
        elif record_type == _START_OF_CELL_FORMATS:
            are_for_cells = True
        elif record_type == _CELL_FORMAT and are_for_cells:
            (format_id,) = struct.unpack_from("<2xH", body)
            meanings[len(meanings)] = meaning_of_format_id(format_id, number_formats)
    return meanings


def _shared_strings(parts: ZippedParts, path: str | None) -> list[str]:
    if path is None:
        return []
    records = _records(parts, path)
    return [
        _text_at(body, _RICH_TEXT_OFFSET)[0]
        for record_type, body in records
        if record_type == _STRING_IN_LIST
    ]


def _read_cells(
    grid: Grid,
    records: Iterator[tuple[int, bytes]],
    meanings: dict[int, NumberMeaning],
    strings: list[str],
) -> None:
    row = 1
    for record_type, body in _with_short_cells_in_full(records):
        if record_type in _CELLS and record_type != _BLANK:
            column_index, format_and_flags = _CELL_START.unpack_from(body)
            if record_type in _ERRORS:
                grid.put_unreadable(row, column_index + 1, describe_error(body[_CELL_START.size]))
                continue
            format_index = format_and_flags & _FORMAT_INDEX_BITS
            meaning = meanings.get(format_index, "number")
            value = _value(record_type, body[_CELL_START.size :], meaning, grid, strings)
            if value != "":
                grid.put(row, column_index + 1, value)
        elif record_type == _ROW:
            row = _COUNT.unpack_from(body)[0] + 1
        elif record_type == _END_OF_CELLS:
            return
    raise ValueError(f"sheet {grid.title} is cut short at row {row}")


def _with_short_cells_in_full(records: Iterator[tuple[int, bytes]]) -> Iterator[tuple[int, bytes]]:
    """Yield a sheet's records, with a column added to each cell that does not give its own."""
    next_column = 0
    for record_type, body in records:
        if record_type in _SHORT_CELLS:
            yield _SHORT_CELLS[record_type], _COUNT.pack(next_column) + body
            next_column += 1
            continue
        if record_type in _CELLS:
            next_column = _COUNT.unpack_from(body)[0] + 1
        elif record_type == _ROW:
            next_column = 0
        yield record_type, body


def _value(
    record_type: int, stored: bytes, meaning: NumberMeaning, grid: Grid, strings: list[str]
) -> object:
    if record_type == _SHARED_STRING:
        (index,) = _COUNT.unpack_from(stored)
        if index >= len(strings):
            raise ValueError(
                f"sheet {grid.title} refers to string {index}, which is not in the file"
            )
        return strings[index]
    if record_type == _PACKED_NUMBER:
        return shown_value(unpacked_number(*struct.unpack_from("<i", stored)), meaning, grid.epoch)
    if record_type in _NUMBERS:
        return shown_value(struct.unpack_from("<d", stored)[0], meaning, grid.epoch)
    if record_type in _BOOLEANS:
        return bool(stored[0])
    text_start = _RICH_TEXT_OFFSET if record_type == _RICH_TEXT else 0
    return _text_at(stored, text_start)[0]


def _text_at(body: bytes, offset: int) -> tuple[str, int]:
    """Return a text that starts with its length, and the offset after it."""
    (length,) = _COUNT.unpack_from(body, offset)
    start = offset + _COUNT.size
    end = start if length == _NO_TEXT else start + 2 * length
    if end > len(body):
        raise ValueError("a text is cut short")
    return body[start:end].decode("utf-16-le", "replace"), end


def _records(parts: ZippedParts, path: str) -> Iterator[tuple[int, bytes]]:
    """Yield the type and the body of each record of a part."""
    content = b"".join(parts.blocks(path))
    offset = 0
    count = 0
    try:
        while offset < len(content):
            record_type, offset = _small_number_at(content, offset)
            length, offset = _small_number_at(content, offset)
            if offset + length > len(content):
                raise ValueError(f"{path} is cut short")
            count += 1
            if count == _RECORDS_BETWEEN_SPENDING:
                parts.source.allowance.spend(TAGS, count, parts.place(path))
                count = 0
            yield record_type, content[offset : offset + length]
            offset += length
    except IndexError:
        raise ValueError(f"{path} is cut short") from None


def _small_number_at(content: bytes, offset: int) -> tuple[int, int]:
    """Return a number of one to four bytes, and the offset after it.

    Each byte gives seven bits, the lowest first. Its top bit says whether another byte follows.
    """
    number = 0
    for shift in (0, 7, 14, 21):
        byte = content[offset]
        offset += 1
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return number, offset
