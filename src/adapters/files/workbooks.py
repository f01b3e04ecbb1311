"""A workbook's cells. calamine gives an error or an uncalculated formula as empty, so we look."""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from io import BytesIO
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse

from ...domain.errors import ExdateError, LedgerWarning
from .interrupts import is_an_interrupt
from .source import MB, Source
from .spellings import EPOCH

MAX_WORKBOOK = 100 * MB
MAX_UNZIPPED = 1024 * MB
MAX_CELLS = 50_000_000

_1904 = date(1904, 1, 1)
_XLS_IN_1904 = b"\x22\0\2\0\1\0\x0e\0\2\0"  # Date1904 is set, and CalcPrecision follows.
_IN_1904 = {
    "xl/workbook.xml": rb"""workbookPr [^>]*date1904\s*=\s*["'](1|true)""",
    "xl/workbook.bin": rb"(?s)\x99\x01.[%b].\0\0" % re.escape(bytes(range(1, 256, 2))),  # BrtWbProp
}
_MAY_BE_UNREADABLE = re.compile(rb"""t=["']e["']|<(\w+:)?f[ >/]|table:formula""")


class Grid(NamedTuple):
    title: str
    visible: bool
    rows: list[list[Any]]
    epoch: date  # The day that a bare serial date counts from.


@dataclass(frozen=True, slots=True)
class Unreadable:
    """Stands for a cell that has no value."""

    row: int  # From 1.
    column: int
    holds: str

    def __str__(self) -> str:
        return f"cell {column_letters(self.column)}{self.row} holds {self.holds}"


def is_workbook(source: Source) -> bool:
    return source.start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def grids(source: Source, warnings: list[LedgerWarning]) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        _refuse_oversize(source)
        unreadable = _unreadable_cells(source)
        book = CalamineWorkbook.from_filelike(BytesIO(source.binary().read()))
        epoch = _epoch(source)
        found = [
            Grid(
                sheet.name,
                sheet.visible == SheetVisibleEnum.Visible,
                book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False),
                epoch,
            )
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        ]
    except BaseException as error:  # A panic in the Rust reader is no Exception.
        if isinstance(error, ExdateError) or is_an_interrupt(error):
            raise
        raise ExdateError(
            f"{source.name} cannot be read as a workbook: {error}.", "unreadable_file"
        ) from None
    for grid in found:
        if unreadable is None:
            warnings += _blank_rows(source, grid)
        for cell in (unreadable or {}).get(grid.title, ()):
            grid.rows.extend([] for _ in range(cell.row - len(grid.rows)))
            row = grid.rows[cell.row - 1]
            row += [""] * (cell.column - len(row))
            row[cell.column - 1] = cell
    return found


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


def _unreadable_cells(source: Source) -> dict[str, list[Unreadable]] | None:
    """By sheet. None for a binary format, which cannot be searched."""
    if not source.start.startswith(b"PK"):
        return None
    with zipfile.ZipFile(source.binary()) as archive:
        if "content.xml" in archive.namelist():
            return dict(_in_opendocument(archive))
        if "xl/workbook.xml" not in archive.namelist():
            return None
        book = fromstring(archive.read("xl/workbook.xml"))
        links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        parts = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
        # A program that cannot calculate writes 0 for each formula, and sets this.
        zeros_stand_in = any(e.get("fullCalcOnLoad") in ("1", "true") for e in book.iter())
        return {
            sheet.get("name", ""): list(
                _in_sheet(archive, parts[_attribute(sheet, "id")][1:], zeros_stand_in)
            )
            for sheet in book.iterfind(".//{*}sheet")
        }


def _in_sheet(archive: zipfile.ZipFile, part: str, zeros_stand_in: bool) -> Iterator[Unreadable]:
    if not _MAY_BE_UNREADABLE.search(archive.read(part)):
        return
    number = 0
    for _, row in iterparse(archive.open(part)):
        if row.tag.rpartition("}")[2] != "row":
            continue
        number, column = int(row.get("r", number + 1)), 0
        for cell in row.iterfind("{*}c"):
            column = _column_number(cell.get("r", "").rstrip("0123456789").encode()) or column + 1
            value, formula = cell.findtext("{*}v"), cell.findtext("{*}f")
            no_value = not value and cell.get("t") not in ("str", "inlineStr")
            if cell.get("t") == "e":
                yield Unreadable(number, column, f"the error {value}")
            elif formula is not None and (no_value or (value == "0" and zeros_stand_in)):
                yield Unreadable(number, column, f"the formula ={formula}, never calculated")
        row.clear()


def _in_opendocument(archive: zipfile.ZipFile) -> Iterator[tuple[str, list[Unreadable]]]:
    content = archive.read("content.xml")
    if not _MAY_BE_UNREADABLE.search(content):
        return
    for table in fromstring(content).iterfind(".//{*}table"):
        found, number = [], 1
        for row in table.iterfind(".//{*}table-row"):
            column = 1
            for cell in row:
                formula, shown = _attribute(cell, "formula"), "".join(cell.itertext())
                if formula and ("error" in cell.attrib.values() or shown.startswith(("#", "Err:"))):
                    found.append(Unreadable(number, column, f"the error {shown}"))
                elif formula and not (shown or _attribute(cell, "value-type") or len(cell)):
                    found.append(
                        Unreadable(number, column, f"the formula {formula}, never calculated")
                    )
                column += int(_attribute(cell, "number-columns-repeated") or 1)
            number += int(_attribute(row, "number-rows-repeated") or 1)
        yield _attribute(table, "name"), found


def _attribute(element: Element, name: str) -> str:
    """In whichever namespace."""
    return next((v for key, v in element.attrib.items() if key.endswith(f"}}{name}")), "")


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
    return max(map(_column_number, columns), default=0), max(map(int, set(rows)), default=0)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1]))


def column_letters(number: int) -> str:
    before, last = divmod(number - 1, 26)
    return (column_letters(before) if before else "") + chr(65 + last)
