"""The report as a workbook, with real numbers and dates. Text stays text, even "=1+1"."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import xlsxwriter

from ...results import Replay
from .content import Section, sections

ROWS_IN_A_SHEET = 1_048_575  # Below the header.
_ROWS_MEASURED = 1000  # To choose a column's width.
_WIDEST_COLUMN = 70


def write_workbook(replay: Replay, path: Path) -> None:
    """Write a replay's report to `path`, with a sheet for each section."""
    options = {"constant_memory": True, "remove_timezone": True}
    try:
        with xlsxwriter.Workbook(path, options) as book:
            heading_style = book.add_format({"bold": True, "bottom": 1})
            date_styles = {
                date: book.add_format({"num_format": "yyyy-mm-dd"}),
                datetime: book.add_format({"num_format": 'yyyy-mm-dd hh:mm:ss "UTC"'}),
            }
            for section in sections(replay, as_numbers=True):
                for part in _split_into_sheets(section):
                    sheet = book.add_worksheet(part.title)
                    _write_headings(sheet, part, heading_style)
                    _write_rows(sheet, part, date_styles)
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None  # The OSError that xlsxwriter wrapped.


def _split_into_sheets(section: Section) -> Iterator[Section]:
    """Yield a section in parts that each fit on a sheet: "Accounts", "Accounts 2" and so on."""
    yield replace(section, rows=section.rows[:ROWS_IN_A_SHEET])
    later_starts = range(ROWS_IN_A_SHEET, len(section.rows), ROWS_IN_A_SHEET)
    for number, start in enumerate(later_starts, 2):
        rows = section.rows[start : start + ROWS_IN_A_SHEET]
        yield replace(section, title=f"{section.title} {number}", rows=rows)


def _write_headings(sheet: Any, section: Section, style: Any) -> None:
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(section.rows), len(section.columns) - 1)
    for column_index, heading in enumerate(section.headings):
        cells = [row[column_index] for row in section.rows[:_ROWS_MEASURED]]
        widest = max(len(str(cell)) for cell in (heading, *cells))
        sheet.set_column(column_index, column_index, min(widest + 4, _WIDEST_COLUMN))
        sheet.write_string(0, column_index, heading, style)


def _write_rows(sheet: Any, section: Section, date_styles: dict[Any, Any]) -> None:
    """Write each value as what it is, and not as its text. None leaves its cell empty."""
    for row_index, row in enumerate(section.rows, 1):
        for column_index, cell in enumerate(row):
            if isinstance(cell, str):
                sheet.write_string(row_index, column_index, cell)
            elif isinstance(cell, date):
                sheet.write_datetime(row_index, column_index, cell, date_styles[type(cell)])
            elif isinstance(cell, int | Decimal | Fraction):
                # The file format has no other kind of number than a float.
                sheet.write_number(row_index, column_index, float(cell))
