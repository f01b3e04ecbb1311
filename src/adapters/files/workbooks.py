"""A workbook's sheets, each as a grid of cells."""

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

_1904 = date(1904, 1, 1)
_XLS_IN_1904 = b"\x22\0\2\0\1\0\x0e\0\2\0"  # Date1904 is set, and CalcPrecision follows.
_IN_1904 = {
    "xl/workbook.xml": rb"""workbookPr [^>]*date1904\s*=\s*["'](1|true)""",
    "xl/workbook.bin": rb"(?s)\x99\x01.[%b].\0\0" % re.escape(bytes(range(1, 256, 2))),  # BrtWbProp
}


class Grid(NamedTuple):
    title: str
    visible: bool
    rows: list[list[Any]]
    epoch: date  # The day that a bare serial date counts from.
    markup: Markup

    def put(self, row: int, column: int, cell: object) -> None:
        self.rows.extend([] for _ in range(row - len(self.rows)))
        self.rows[row - 1] += [""] * (column - len(self.rows[row - 1]))
        self.rows[row - 1][column - 1] = cell

    def spread_merged_cells(self, below: int) -> None:
        """Over the rows that have a cell of their own. Any other is only part of a tall row."""
        for first, last, column in self.markup.merged:
            if below < first <= len(self.rows) and column <= len(self.rows[first - 1]):
                for number, row in enumerate(self.rows[first:last], first + 1):
                    if any(cell != "" for cell in row):
                        self.put(number, column, self.rows[first - 1][column - 1])


def is_workbook(source: Source) -> bool:
    return source.start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def grids(source: Source, warnings: list[LedgerWarning]) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    found = []
    try:
        _refuse_oversize(source)
        book = CalamineWorkbook.from_filelike(BytesIO(source.binary().read()))
        epoch, markups = _epoch(source), _markups(source)
        for its in (its for its in book.sheets_metadata if its.typ == SheetTypeEnum.WorkSheet):
            sheet, seen = book.get_sheet_by_name(its.name), (markups or {}).get(its.name, Markup())
            for (first, column), (last, _) in sheet.merged_cell_ranges or ():
                seen.merged.append(Merge(first + 1, last + 1, column + 1))
            rows = sheet.to_python(skip_empty_area=False)
            found.append(Grid(its.name, its.visible == SheetVisibleEnum.Visible, rows, epoch, seen))
    except BaseException as error:  # A panic in the Rust reader is no Exception.
        if isinstance(error, ExdateError) or is_an_interrupt(error):
            raise
        raise ExdateError(
            f"{source.name} cannot be read as a workbook: {error}.", "unreadable_file"
        ) from None
    for grid in found:
        if markups is None:
            warnings += _blank_rows(source, grid)
            grid.markup.unknown |= dict.fromkeys(("hidden", "struck"), "this format does not show")
        for cell in grid.markup.unreadable:
            grid.put(cell.row, cell.column, cell)
    return found


def _markups(source: Source) -> dict[str, Markup] | None:
    """By sheet. None where it cannot be read, as in .xlsb."""
    if not source.start.startswith(b"PK"):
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
    """calamine applies it to a cell that is formatted as a date, and does not tell it."""
    if not source.start.startswith(b"PK"):
        return _1904 if _XLS_IN_1904 in source.binary().read() else EPOCH
    with zipfile.ZipFile(source.binary()) as archive:
        for name, pattern in _IN_1904.items():
            if name in archive.namelist() and re.search(pattern, archive.read(name)):
                return _1904
        if "content.xml" in archive.namelist():
            given = re.search(
                rb"null-date [^>]*date-value=.([0-9-]{10})", archive.read("content.xml")
            )
            return date.fromisoformat(given[1].decode()) if given else EPOCH
    return EPOCH


def _blank_rows(source: Source, grid: Grid) -> Iterator[LedgerWarning]:
    filled = [n for n, row in enumerate(grid.rows, 1) if sum(cell != "" for cell in row) > 2]
    below = enumerate(grid.rows[filled[0] :], filled[0] + 1) if filled else ()
    if blank := [n for n, row in below if all(cell == "" for cell in row)]:
        yield LedgerWarning(
            f"{source.name}: sheet {grid.title} row {blank[0]} reads as empty. In this binary "
            "format an error such as #REF! does too. Check it, or save the file as .xlsx.",
            "row_skipped",
        )


def _refuse_oversize(source: Source) -> None:
    if source.size > MAX_WORKBOOK:
        raise ExdateError(
            f"{source.name} is larger than the limit of {MAX_WORKBOOK // MB} MB for a workbook.",
            "limit_exceeded",
        )
    if not source.start.startswith(b"PK"):
        return
    with zipfile.ZipFile(source.binary()) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNZIPPED:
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


def _reach(part: bytes) -> tuple[int, int]:
    """By its cells, since the range that a sheet states may be wrong or absent."""
    columns = set(re.findall(rb"""[<:]c [^>]*?r=["']([A-Z]+)""", part))
    rows = re.findall(rb"""[<:](?:c|row) [^>]*?r=["'][A-Z]*([0-9]+)""", part)
    return max(map(column_number, columns), default=0), max(map(int, set(rows)), default=0)
