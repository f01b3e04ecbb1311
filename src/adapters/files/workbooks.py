"""Reads each sheet of a workbook as a grid of cells: .xlsx, .xlsb, .xls or .ods.

The library calamine reads the values. `markup` reads what calamine leaves out.
"""

import re
import zipfile
from collections.abc import Iterator
from datetime import date
from io import BytesIO
from typing import Any, NamedTuple

from ...domain.errors import ExdateError, LedgerWarning
from . import markup
from .interrupts import is_an_interrupt
from .markup import Markup, Merge, column_letters, column_number
from .number_and_date_formats import EPOCH
from .source import MB, Source

MAX_WORKBOOK = 100 * MB
MAX_UNZIPPED = 1024 * MB
MAX_CELLS = 50_000_000

# Some workbooks, mostly from old Macs, count their dates from 1904. Each format has its own flag.
_EPOCH_1904 = date(1904, 1, 1)
_XLS_1904_FLAG = b"\x22\0\2\0\1\0\x0e\0\2\0"  # Date1904 is set, and CalcPrecision follows.
_1904_FLAG_BY_MEMBER = {
    "xl/workbook.xml": rb"""workbookPr [^>]*date1904\s*=\s*["'](1|true)""",
    # The record BrtWbProp, with its lowest bit set.
    "xl/workbook.bin": rb"(?s)\x99\x01.[%b].\0\0" % re.escape(bytes(range(1, 256, 2))),
}
_ODS_EPOCH = rb"null-date [^>]*date-value=.([0-9-]{10})"
_ZIP_SIGNATURE = b"PK\x03\x04"
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"


class Grid(NamedTuple):
    """All the cells of one sheet. An empty cell is an empty string."""

    title: str
    visible: bool
    rows: list[list[Any]]
    epoch: date  # The day that a bare serial date counts from.
    markup: Markup

    def put(self, row: int, column: int, cell: object) -> None:
        """Set a cell, growing the grid if need be. Rows and columns count from 1."""
        self.rows.extend([] for _ in range(row - len(self.rows)))
        self.rows[row - 1] += [""] * (column - len(self.rows[row - 1]))
        self.rows[row - 1][column - 1] = cell

    def spread_merged_cells(self, below: int) -> None:
        """Copy each merged cell into the other rows that it spans, in the rows after row `below`.

        A row with no cell of its own is left empty, since it is only part of one tall row.
        """
        for first, last, column in self.markup.merged:
            if below < first <= len(self.rows) and column <= len(self.rows[first - 1]):
                for number, row in enumerate(self.rows[first:last], first + 1):
                    if any(cell != "" for cell in row):
                        self.put(number, column, self.rows[first - 1][column - 1])


def is_workbook(source: Source) -> bool:
    return source.start.startswith((_ZIP_SIGNATURE, _XLS_SIGNATURE))


def _is_zipped(source: Source) -> bool:
    """Return True for every format of workbook but .xls."""
    return source.start.startswith(_ZIP_SIGNATURE)


def grids(source: Source, warnings: list[LedgerWarning]) -> list[Grid]:
    """Return a workbook's sheets, hidden ones too. Any warning is appended to `warnings`."""
    from python_calamine import CalamineWorkbook

    try:
        _refuse_oversize(source)
        book = CalamineWorkbook.from_filelike(BytesIO(source.binary().read()))
        epoch = _epoch(source)
        markups = _markups(source)
        found = list(_worksheets(book, epoch, markups or {}))
    except BaseException as error:  # A panic in the Rust reader is no Exception.
        if isinstance(error, ExdateError) or is_an_interrupt(error):
            raise
        raise ExdateError(
            f"{source.name} cannot be read as a workbook: {error}.", "unreadable_file"
        ) from None
    for grid in found:
        if markups is None:
            warnings += _blank_row_warning(source, grid)
            grid.markup.unknown |= dict.fromkeys(("hidden", "struck"), "this format does not show")
        for cell in grid.markup.unreadable:
            grid.put(cell.row, cell.column, cell)
    return found


def _worksheets(book: Any, epoch: date, markups: dict[str, Markup]) -> Iterator[Grid]:
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    for metadata in book.sheets_metadata:
        if metadata.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(metadata.name)
        sheet_markup = markups.get(metadata.name, Markup())
        for (first_row, column), (last_row, _) in sheet.merged_cell_ranges or ():
            sheet_markup.merged.append(Merge(first_row + 1, last_row + 1, column + 1))
        is_visible = metadata.visible == SheetVisibleEnum.Visible
        rows = sheet.to_python(skip_empty_area=False)
        yield Grid(metadata.name, is_visible, rows, epoch, sheet_markup)


def _markups(source: Source) -> dict[str, Markup] | None:
    """Return each sheet's markup by its name, or None if it cannot be read, as in .xlsb."""
    if not _is_zipped(source):
        try:
            return dict(markup.of_xls(source.binary().read()))
        except Exception as error:  # xlrd has no one class for what it cannot read.
            if is_an_interrupt(error):
                raise
            return None
    with zipfile.ZipFile(source.binary()) as archive:
        if "content.xml" in archive.namelist():
            return dict(markup.of_opendocument(archive))
        return dict(markup.of_xlsx(archive)) if "xl/workbook.xml" in archive.namelist() else None


def _epoch(source: Source) -> date:
    """Return the day from which the workbook counts its dates.

    calamine applies it to cells that are formatted as dates, but does not expose it. We need it
    for dates that are bare numbers.
    """
    if not _is_zipped(source):
        return _EPOCH_1904 if _XLS_1904_FLAG in source.binary().read() else EPOCH
    with zipfile.ZipFile(source.binary()) as archive:
        for name, pattern in _1904_FLAG_BY_MEMBER.items():
            if name in archive.namelist() and re.search(pattern, archive.read(name)):
                return _EPOCH_1904
        if "content.xml" in archive.namelist():
            stated = re.search(_ODS_EPOCH, archive.read("content.xml"))
            return date.fromisoformat(stated[1].decode()) if stated else EPOCH
    return EPOCH


def _blank_row_warning(source: Source, grid: Grid) -> Iterator[LedgerWarning]:
    """Warn of the first empty row inside a table, which starts at a row of three or more cells.

    This is for formats whose markup cannot be read, where a row of errors would pass as empty.
    """
    table_has_started = False
    for number, row in enumerate(grid.rows, 1):
        filled_cells = sum(cell != "" for cell in row)
        if filled_cells > 2:
            table_has_started = True
        elif table_has_started and not filled_cells:
            yield LedgerWarning(
                f"{source.name}: sheet {grid.title} row {number} reads as empty. In this binary "
                "format an error such as #REF! does too. Check it, or save the file as .xlsx.",
                "row_skipped",
            )
            return


def _refuse_oversize(source: Source) -> None:
    if source.size > MAX_WORKBOOK:
        raise ExdateError(
            f"{source.name} is larger than the limit of {MAX_WORKBOOK // MB} MB for a workbook.",
            "limit_exceeded",
        )
    if not _is_zipped(source):
        return
    with zipfile.ZipFile(source.binary()) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNZIPPED:
            raise ExdateError(
                f"{source.name} unpacks to more than the limit of {MAX_UNZIPPED // MB:,} MB.",
                "limit_exceeded",
            )
        for name in archive.namelist():
            # One stray cell in a far corner would have the reader allocate the whole rectangle.
            column, row = _reach(archive.read(name))
            if column * row > MAX_CELLS:
                raise ExdateError(
                    f"{source.name} has a sheet that reaches {column_letters(column)}{row}, "
                    f"past the limit of {MAX_CELLS:,} cells. Delete its unused rows and columns.",
                    "limit_exceeded",
                )


def _reach(xml: bytes) -> tuple[int, int]:
    """Return the last column and the last row that a sheet's XML uses.

    They are taken from references such as r="AB12", since the range that a sheet states may be
    wrong or absent.
    """
    columns = set(re.findall(rb"""[<:]c [^>]*?r=["']([A-Z]+)""", xml))
    rows = re.findall(rb"""[<:](?:c|row) [^>]*?r=["'][A-Z]*([0-9]+)""", xml)
    return max(map(column_number, columns), default=0), max(map(int, set(rows)), default=0)
