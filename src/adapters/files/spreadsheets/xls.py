"""Reads an .xls workbook: the BIFF8 records that [MS-XLS] defines, or Excel 95's BIFF5.

The workbook is one stream of records, each of which has a type and a length. Those at its start
give the fonts, the formats, the shared strings and where each sheet's records begin. In the file,
rows and columns count from 0.
"""

import codecs
import struct
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..markup import MIN_VISIBLE_HEIGHT, Unreadable
from ..number_and_date_formats import EPOCH
from ..source import Source
from .compound_file import CompoundFile
from .excel_values import (
    EPOCH_1904,
    NumberMeaning,
    describe_error,
    meaning_of_format,
    meaning_of_format_id,
    shown_value,
    unpacked_number,
)
from .grid import Grid, Merge
from .xls_records import XlsRecord, records_from, start_of_section

# The types of record, by their names in [MS-XLS].
_BOF = 0x0809
_BOOL_ERR = 0x0205
_BOUND_SHEET = 0x0085
_CODE_PAGE = 0x0042
_DATE_1904 = 0x0022
_FILE_PASS = 0x002F
_FONT = 0x0031
_FORMAT = 0x041E
_FORMULA = 0x0006
_LABEL = 0x0204
_LABEL_SST = 0x00FD
_MERGE_CELLS = 0x00E5
_MUL_RK = 0x00BD
_NUMBER = 0x0203
_RK = 0x027E
_ROW = 0x0208
_R_STRING = 0x00D6
_SST = 0x00FC
_STRING = 0x0207
_XF = 0x00E0

_BIFF5 = 0x0500
_WORKSHEET = 0  # Among the kinds of sheet.
_SHEET_IS_HIDDEN = 0x03  # One bit for "hidden", and one for "very hidden".
_FONT_IS_STRUCK = 0x08
_MISSING_FONT_INDEX = 4  # No font has it, so the fifth font has the index 5.
_ROW_IS_HIDDEN = 0x20
_ROW_HAS_OWN_HEIGHT = 0x40
_TWIPS_PER_POINT = 20
_NOT_A_NUMBER = b"\xff\xff"  # Ends a formula's result if its first byte says what it is instead.
_TEXT_RESULT = 0
_BOOLEAN_RESULT = 1
_ERROR_RESULT = 2
_LONGEST_FORMAT = 510  # Bytes, for 255 characters.
# The code pages that Python does not know as "cp" and their number.
_CODEC_BY_CODE_PAGE = {
    367: "ascii",
    1200: "latin-1",
    10000: "mac-roman",
    32768: "mac-roman",
    32769: "cp1252",
}


def grids(source: Source) -> Iterator[Grid]:
    """Yield each worksheet."""
    container = CompoundFile(source.binary().read())
    stream = container.stream("Workbook", "Book")
    if not stream:
        is_encrypted = container.stream("EncryptedPackage") is not None
        raise ValueError("it is protected by a password" if is_encrypted else "it has no sheets")
    book = _XlsBook()
    _read_records(source, stream, 0, book.readers(), source.name)
    for sheet in book.sheets:
        grid = Grid(source, sheet.title, book.epoch, visible=sheet.visible)
        start = start_of_section(stream, sheet.start)
        _read_records(source, stream, start, _XlsSheet(grid, book).readers(), grid.place)
        grid.finish()
        yield grid


_RecordReaders = dict[int, Callable[[XlsRecord], None]]


def _read_records(
    source: Source, stream: bytes, start: int, readers: _RecordReaders, place: str
) -> None:
    for record in records_from(stream, start, source.allowance, place):
        if read := readers.get(record.type):
            read(record)


class _XlsSheetEntry(NamedTuple):
    title: str
    visible: bool
    start: int  # Within the stream.


class _XlsBook:
    """What the records at the start of the stream say, for all the sheets."""

    def __init__(self) -> None:
        self.epoch = EPOCH
        self.sheets: list[_XlsSheetEntry] = []
        self.strings: list[str] = []
        self.struck_strings: set[int] = set()
        self.struck_fonts: set[int] = set()
        self.struck_formats: set[int] = set()
        self.meanings: dict[int, NumberMeaning] = {}  # By the index of a cell format.
        self.code_page: str | None = None  # Only BIFF5 has one. BIFF8 has Unicode.
        self._number_formats: dict[int, NumberMeaning] = {}
        self._font_count = 0

    @property
    def is_biff5(self) -> bool:
        """Whether it is in Excel 95's format, in which some lengths and indexes have one byte."""
        return self.code_page is not None

    def readers(self) -> _RecordReaders:
        return {
            _BOF: self._read_version,
            _FILE_PASS: _refuse_a_password,
            _CODE_PAGE: self._read_code_page,
            _DATE_1904: self._read_epoch,
            _FONT: self._add_font,
            _FORMAT: self._add_number_format,
            _XF: self._add_cell_format,
            _BOUND_SHEET: self._add_sheet,
            _SST: self._read_strings,
        }

    def text(self, record: XlsRecord, length_field: str = "<H") -> str:
        """Read a length and then a text of that length."""
        (length,) = record.fields(length_field)
        if self.code_page:
            return record.take(length).decode(self.code_page, "replace")
        return record.unicode_text(length).text

    def _read_version(self, record: XlsRecord) -> None:
        if record.fields("<H") == (_BIFF5,):
            self.code_page = "cp1252"

    def _read_code_page(self, record: XlsRecord) -> None:
        (number,) = record.fields("<H")
        if self.is_biff5:
            name = _CODEC_BY_CODE_PAGE.get(number, f"cp{number}")
            self.code_page = codecs.lookup(name).name

    def _read_epoch(self, record: XlsRecord) -> None:
        if record.fields("<H") == (1,):
            self.epoch = EPOCH_1904

    def _add_font(self, record: XlsRecord) -> None:
        (flags,) = record.fields("<2xH")
        if self._font_count == _MISSING_FONT_INDEX:
            self._font_count += 1
        if flags & _FONT_IS_STRUCK:
            self.struck_fonts.add(self._font_count)
        self._font_count += 1

    def _add_number_format(self, record: XlsRecord) -> None:
        record.pad(_LONGEST_FORMAT)  # Some programs overstate the length of a format's code.
        (format_id,) = record.fields("<H")
        code = self.text(record, "<B" if self.is_biff5 else "<H")
        self._number_formats[format_id] = meaning_of_format(code)

    def _add_cell_format(self, record: XlsRecord) -> None:
        font, format_id = record.fields("<HH")
        index = len(self.meanings)
        self.meanings[index] = meaning_of_format_id(format_id, self._number_formats)
        if font in self.struck_fonts:
            self.struck_formats.add(index)

    def _add_sheet(self, record: XlsRecord) -> None:
        start, state, kind = record.fields("<IBB")
        if kind == _WORKSHEET:
            title = self.text(record, "<B").replace("\0", "")
            visible = not state & _SHEET_IS_HIDDEN
            self.sheets.append(_XlsSheetEntry(title, visible, start))

    def _read_strings(self, record: XlsRecord) -> None:
        record.take(8)  # Two counts, which some programs get wrong.
        while record.has_more:
            (length,) = record.fields("<H")
            text, fonts = record.unicode_text(length)
            if not self.struck_fonts.isdisjoint(fonts):
                self.struck_strings.add(len(self.strings))
            self.strings.append(text)


def _refuse_a_password(_: XlsRecord) -> None:
    raise ValueError("it is protected by a password")


class _XlsCell(NamedTuple):
    row: int  # From 1.
    column: int
    format_index: int


def _cell_of(record: XlsRecord) -> _XlsCell:
    """Read the three fields with which every record of a cell starts."""
    row, column, format_index = record.fields("<HHH")
    return _XlsCell(row + 1, column + 1, format_index)


class _XlsSheet:
    """Reads one sheet's records into a grid."""

    def __init__(self, grid: Grid, book: _XlsBook) -> None:
        self._grid = grid
        self._book = book
        self._awaiting_text: _XlsCell | None = None  # A formula, whose text is in a later record.

    def readers(self) -> _RecordReaders:
        return {
            _ROW: self._read_row,
            _NUMBER: self._read_number,
            _RK: self._read_packed_numbers,
            _MUL_RK: self._read_packed_numbers,
            _LABEL_SST: self._read_shared_string,
            _LABEL: self._read_text,
            _R_STRING: self._read_rich_text,
            _BOOL_ERR: self._read_boolean_or_error,
            _FORMULA: self._read_formula,
            _STRING: self._read_text_of_formula,
            _MERGE_CELLS: self._read_merges,
        }

    def _put(self, cell: _XlsCell, value: object, *, has_struck_run: bool = False) -> None:
        if value != "":
            self._grid.put(cell.row, cell.column, value)
            if has_struck_run or cell.format_index in self._book.struck_formats:
                self._grid.markup.struck.add(cell.row)

    def _put_number(self, cell: _XlsCell, number: float) -> None:
        meaning = self._book.meanings.get(cell.format_index, "number")
        self._put(cell, shown_value(number, meaning, self._grid.epoch))

    def _put_error(self, cell: _XlsCell, code: int) -> None:
        self._put(cell, Unreadable(cell.row, cell.column, describe_error(code)))

    def _read_row(self, record: XlsRecord) -> None:
        row, height, flags = record.fields("<H4xH4xH")
        is_low = flags & _ROW_HAS_OWN_HEIGHT and height < MIN_VISIBLE_HEIGHT * _TWIPS_PER_POINT
        if flags & _ROW_IS_HIDDEN or is_low:
            self._grid.markup.hidden.add(row + 1)

    def _read_number(self, record: XlsRecord) -> None:
        cell = _cell_of(record)
        self._put_number(cell, *record.fields("<d"))

    def _read_packed_numbers(self, record: XlsRecord) -> None:
        """Read the numbers of one cell, or of several side by side."""
        row, first_column = record.fields("<HH")
        for column, (format_index, packed) in enumerate(record.repeated("<Hi"), first_column):
            self._put_number(_XlsCell(row + 1, column + 1, format_index), unpacked_number(packed))

    def _read_shared_string(self, record: XlsRecord) -> None:
        cell = _cell_of(record)
        (index,) = record.fields("<I")
        if index >= len(self._book.strings):
            raise ValueError(f"row {cell.row} refers to string {index}, which is not in the file")
        has_struck_run = index in self._book.struck_strings
        self._put(cell, self._book.strings[index], has_struck_run=has_struck_run)

    def _read_text(self, record: XlsRecord) -> None:
        cell = _cell_of(record)
        self._put(cell, self._book.text(record))

    def _read_rich_text(self, record: XlsRecord) -> None:
        cell = _cell_of(record)
        text = self._book.text(record)
        record.take(1 if self._book.is_biff5 else 2)  # How many runs there are.
        runs = record.repeated("<BB" if self._book.is_biff5 else "<HH")
        has_struck_run = any(font in self._book.struck_fonts for _, font in runs)
        self._put(cell, text, has_struck_run=has_struck_run)

    def _read_boolean_or_error(self, record: XlsRecord) -> None:
        cell = _cell_of(record)
        code, is_error = record.fields("<BB")
        if is_error:
            self._put_error(cell, code)
        else:
            self._put(cell, bool(code))

    def _read_formula(self, record: XlsRecord) -> None:
        cell = _cell_of(record)
        result = record.take(8)
        if not result.endswith(_NOT_A_NUMBER):
            self._put_number(cell, *struct.unpack("<d", result))
            return
        result_type, code = struct.unpack_from("<BxB", result)
        if result_type == _TEXT_RESULT:
            self._awaiting_text = cell
        elif result_type == _BOOLEAN_RESULT:
            self._put(cell, bool(code))
        elif result_type == _ERROR_RESULT:
            self._put_error(cell, code)

    def _read_text_of_formula(self, record: XlsRecord) -> None:
        if self._awaiting_text:
            self._put(self._awaiting_text, self._book.text(record))
            self._awaiting_text = None

    def _read_merges(self, record: XlsRecord) -> None:
        record.take(2)  # How many there are.
        for first_row, last_row, column in record.repeated("<HHH2x"):
            self._grid.merged.append(Merge(first_row + 1, last_row + 1, column + 1))
