"""Writes tables to an Excel workbook, for a query's answer and for the report.

Numbers and dates are real ones, and text stays text, even "007" or "=1+1". What a spreadsheet
cannot hold is kept in another form, and `WorkbookWriter.warnings` says so:

- A figure with more than 15 significant digits, or a fraction such as 1/3, is text.
- A date before 1 March 1900 is text. Excel takes 1900 for a leap year, and other programs do not.
- Text that is too long for a cell is given whole on a sheet of its own, in parts.
- Rows that do not fit on a sheet go on to the next: "journal", "journal 2" and so on.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, date, datetime
from decimal import Decimal
from fractions import Fraction
from itertools import chain, count, islice
from math import ceil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import xlsxwriter

from ...domain.arithmetic import Exact
from ...domain.errors import LedgerWarning
from ...presentation.cells import CellKind, counted
from ...presentation.columns import Column

ROWS_IN_A_SHEET = 1_048_575  # Below the header.
_SIGNIFICANT_DIGITS = 15
_MOST_PLACES_SHOWN = 30  # In a number's format.
_FIRST_SAFE_DAY = date(1900, 3, 1).toordinal()
_LONGEST_TEXT = 32_767  # In UTF-16 units, of which one character may take two.
_CHARACTERS_IN_A_PART = _LONGEST_TEXT // 2
_LONG_TEXTS = "Long texts"
_LONG_TEXT_COLUMNS = (Column("sheet"), Column("cell"), Column("part"), Column("text"))
_START_OF_A_LONG_TEXT = 1_000  # The characters that stay in its own cell.

_ROWS_MEASURED = 1000  # To choose a column's width.
_COLUMN_MARGIN = 6  # Characters, beyond the widest cell.
_WIDEST_COLUMN = 70
_CHARACTERS_IN_A_LINE = 60  # Of the widest column, once the text is wrapped between words.
_LINE_HEIGHT = 15  # In points.
# The file would otherwise hold the time of writing, and two reports of one commit would differ.
_FIXED_CREATION_TIME = datetime(2000, 1, 1, tzinfo=UTC)

# The file format writes a control character as, for example, "_x000D_". XlsxWriter protects text
# that looks like one such code, but not two that share an underscore.
_OVERLAPPING_CODES = re.compile(r"(_x[0-9A-Fa-f]{4}){2}_")
_INSIDE_A_CODE = re.compile(r"(?<=_)(?=x[0-9A-Fa-f]{4}_)")


@contextmanager
def new_workbook(
    path: Path, *, title: str = "", rounds_figures: bool = False
) -> Iterator["WorkbookWriter"]:
    """Yield a writer of tables. The workbook is at `path` when the block ends.

    Args:
        title: For the file's properties.
        rounds_figures: Whether every figure is a number, even if that keeps only 15 of its digits.
    """
    try:
        with TemporaryDirectory(dir=path.parent) as scratch_folder:
            options = {
                "constant_memory": True,
                "remove_timezone": True,
                "tmpdir": scratch_folder,
                "use_zip64": True,  # Only a file that is too large for a plain zip uses it.
            }
            with xlsxwriter.Workbook(path, options) as book:
                book.set_properties({"created": _FIXED_CREATION_TIME, "title": title})
                writer = WorkbookWriter(book, rounds_figures)
                yield writer
                writer.add_long_texts()
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None  # The OSError that xlsxwriter wrapped.


class WorkbookWriter:
    """Adds tables to a workbook, a row at a time. Get one from `new_workbook`."""

    def __init__(self, book: Any, rounds_figures: bool) -> None:
        self._book = book
        self._rounds_figures = rounds_figures
        self._styles = _Styles(book)
        self._kept_as_text: Counter[str] = Counter()  # By heading, the cells that this happened to.
        self._long_texts: list[tuple[str, str, str]] = []  # The sheet, the cell and the text.
        self._sheets_of_long_tables: dict[str, int] = {}

    def add_table(
        self, title: str, columns: Sequence[Column], rows: Iterable[Sequence[object]]
    ) -> None:
        """Write rows on as many sheets as they need. Each row has a value for each column."""
        remaining = iter(rows)
        self._add_sheet(title, columns, islice(remaining, ROWS_IN_A_SHEET))
        for number in count(2):
            first_row = next(remaining, None)
            if first_row is None:
                break
            sheet_rows = chain([first_row], islice(remaining, ROWS_IN_A_SHEET - 1))
            self._add_sheet(f"{title} {number}", columns, sheet_rows)
            self._sheets_of_long_tables[title] = number

    def add_long_texts(self) -> None:
        """Add the sheet that has each text that was too long for its cell, if there was any."""
        rows = [
            (sheet_name, cell_name, number, text[start : start + _CHARACTERS_IN_A_PART])
            for sheet_name, cell_name, text in self._long_texts
            for number, start in enumerate(range(0, len(text), _CHARACTERS_IN_A_PART), 1)
        ]
        if rows:
            self.add_table(_LONG_TEXTS, _LONG_TEXT_COLUMNS, rows)

    @property
    def warnings(self) -> list[LedgerWarning]:
        """A warning for each way in which the tables so far did not fit a spreadsheet."""
        messages = [
            f'the column "{heading}" has {counted(cells, "value")} that a spreadsheet cannot hold '
            "exactly. Each is written as text, which a sum in the spreadsheet leaves out."
            for heading, cells in self._kept_as_text.items()
        ]
        messages += [
            f"a sheet holds {ROWS_IN_A_SHEET:,} rows, so these go on from "
            f'"{title}" to "{title} {sheets}".'
            for title, sheets in self._sheets_of_long_tables.items()
        ]
        if self._long_texts:
            messages.append(
                f"the text of {counted(len(self._long_texts), 'cell')} is longer than a cell "
                f'holds. It is given whole on the sheet "{_LONG_TEXTS}".'
            )
        return [LedgerWarning(message, "workbook_limit") for message in messages]

    def _add_sheet(
        self, title: str, columns: Sequence[Column], rows: Iterator[Sequence[object]]
    ) -> None:
        sheet = self._book.add_worksheet(title)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)  # One page wide, and as long as it takes.
        sheet.repeat_rows(0)
        sheet.freeze_panes(1, 0)
        first_rows = list(islice(rows, _ROWS_MEASURED))
        for index, column in enumerate(columns):
            cells = [row[index] for row in first_rows]
            widest = max(len(str(cell)) for cell in (column.heading, *cells))
            sheet.set_column(index, index, min(widest + _COLUMN_MARGIN, _WIDEST_COLUMN))
            sheet.write_string(0, index, column.heading, self._styles.heading)

        wrapped = [index for index, column in enumerate(columns) if column.kind == "prose"]
        row_index = 0
        for row_index, row in enumerate(chain(first_rows, rows), 1):
            # Not every spreadsheet makes a row taller for its wrapped text.
            longest = max((len(str(row[index])) for index in wrapped), default=0)
            if longest > _CHARACTERS_IN_A_LINE:
                sheet.set_row(row_index, _LINE_HEIGHT * ceil(longest / _CHARACTERS_IN_A_LINE))
            for column_index, value in enumerate(row):
                if value is not None:
                    self._write_cell(sheet, row_index, column_index, value, columns[column_index])
        sheet.autofilter(0, 0, row_index, len(columns) - 1)

    def _write_cell(
        self, sheet: Any, row: int, column_index: int, value: Any, column: Column
    ) -> None:
        """Write a value as what it is, and not as its text."""
        styles = self._styles
        if isinstance(value, str):
            self._write_text(sheet, row, column_index, value, styles.of_text(column.kind))
        elif isinstance(value, bool):
            sheet.write_boolean(row, column_index, value, styles.plain)
        elif isinstance(value, datetime) and value.toordinal() >= _FIRST_SAFE_DAY:
            in_utc = value.astimezone(UTC) if value.tzinfo else value
            sheet.write_datetime(row, column_index, in_utc, styles.time)
        elif isinstance(value, date) and value.toordinal() >= _FIRST_SAFE_DAY:
            sheet.write_datetime(row, column_index, value, styles.date)
        elif isinstance(value, date):
            self._kept_as_text[column.heading] += 1
            sheet.write_string(row, column_index, value.isoformat(), styles.plain)
        else:
            self._write_figure(sheet, row, column_index, value, column)

    def _write_figure(
        self,
        sheet: Any,
        row: int,
        column_index: int,
        figure: int | Decimal | Fraction,
        column: Column,
    ) -> None:
        text = _figure_text(figure)
        if _fits_a_number(text):
            places = len(text.partition(".")[2])
            style = self._styles.of_figure(column.kind, places)
            # The digits of a Decimal go into the file as they are. A float's would gain a 16th.
            sheet.write_number(row, column_index, Decimal(text), style)
        elif self._rounds_figures:
            sheet.write_number(
                row, column_index, float(figure), self._styles.of_figure(column.kind)
            )
        else:
            self._kept_as_text[column.heading] += 1
            sheet.write_string(row, column_index, text, self._styles.plain)

    def _write_text(self, sheet: Any, row: int, column_index: int, text: str, style: Any) -> None:
        if _is_too_long(text):
            cell_name = xlsxwriter.utility.xl_rowcol_to_cell(row, column_index)
            self._long_texts.append((sheet.name, cell_name, text))
            text = f'{text[:_START_OF_A_LONG_TEXT]}... [whole on the sheet "{_LONG_TEXTS}"]'
        if "_x" in text and _OVERLAPPING_CODES.search(text):
            # Written in runs that each end inside a code, no run has anything like a whole one.
            sheet.write_rich_string(row, column_index, *_INSIDE_A_CODE.split(text), style)
        else:
            sheet.write_string(row, column_index, text, style)


def _figure_text(figure: int | Decimal | Fraction) -> str:
    if isinstance(figure, Decimal):
        return f"{figure:f}"
    return str(figure if isinstance(figure, int) else Exact(figure))


def _fits_a_number(figure_text: str) -> bool:
    """Tell whether a spreadsheet holds a figure exactly. No number is a fraction such as "1/3"."""
    significant_digits = figure_text.replace(".", "").strip("-0")
    return "/" not in figure_text and len(significant_digits) <= _SIGNIFICANT_DIGITS


def _is_too_long(text: str) -> bool:
    if len(text) <= _CHARACTERS_IN_A_PART:
        return False
    return len(text.encode("utf-16-le", "replace")) // 2 > _LONGEST_TEXT


class _Styles:
    """The formats of a workbook's cells."""

    def __init__(self, book: Any) -> None:
        top = {"valign": "top"}  # So that a row's cells line up with the start of its wrapped text.
        left = top | {"align": "left"}
        # A figure is set apart from any text in the next column.
        self._right = top | {"align": "right", "indent": 1}
        self._book = book
        self.heading = book.add_format({"bold": True, "bottom": 1})
        self.plain = book.add_format(top)
        self.date = book.add_format(left | {"num_format": "yyyy-mm-dd"})
        self.time = book.add_format(left | {"num_format": 'yyyy-mm-dd hh:mm:ss "UTC"'})
        self._by_kind = {
            "prose": book.add_format(left | {"text_wrap": True}),
            # At least two decimal places, and the further ones that an exact amount has.
            "money": book.add_format(self._right | {"num_format": "#,##0.00########"}),
        }
        self._by_places: dict[int | None, Any] = {None: book.add_format(self._right)}

    def of_text(self, kind: CellKind) -> Any:
        return self._by_kind.get(kind, self.plain)

    def of_figure(self, kind: CellKind, places: int | None = None) -> Any:
        """Return a format that shows all of a figure's places, and never 1.23457E+11."""
        if kind in self._by_kind:
            return self._by_kind[kind]
        if places is not None and places > _MOST_PLACES_SHOWN:
            places = None
        if places not in self._by_places:
            number_format = f"0.{'0' * places}" if places else "0"
            self._by_places[places] = self._book.add_format(
                self._right | {"num_format": number_format}
            )
        return self._by_places[places]
