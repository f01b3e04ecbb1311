"""The report as a workbook, with real numbers and dates. Text stays text, even "=1+1"."""

from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import xlsxwriter

from ...results import Replay
from .content import Section, tables

ROWS_IN_A_SHEET = 1_048_575  # Below the header.


def write_workbook(replay: Replay, path: Path) -> None:
    options = {"constant_memory": True, "remove_timezone": True}
    try:
        with xlsxwriter.Workbook(path, options) as book:
            styles = {
                str: book.add_format({"bold": True, "bottom": 1}),
                date: book.add_format({"num_format": "yyyy-mm-dd"}),
                datetime: book.add_format({"num_format": 'yyyy-mm-dd hh:mm:ss "UTC"'}),
            }
            for table in tables(replay):
                for part, start in enumerate(range(0, len(table.rows) or 1, ROWS_IN_A_SHEET), 1):
                    sheet = book.add_worksheet(f"{table.title} {part}" if part > 1 else table.title)
                    rows = table.rows[start : start + ROWS_IN_A_SHEET]
                    _fill(sheet, Section(table.title, table.columns, rows), styles)
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None


def _fill(sheet: Any, table: Section, styles: dict[Any, Any]) -> None:
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
    for x, heading in enumerate(table.columns):
        widest = max(len(str(cell)) for cell in (heading, *(row[x] for row in table.rows[:1000])))
        sheet.set_column(x, x, min(widest + 4, 70))
        sheet.write_string(0, x, heading, styles[str])
    for y, row in enumerate(table.rows, 1):
        for x, cell in enumerate(row):
            if isinstance(cell, str):
                sheet.write_string(y, x, cell)
            elif isinstance(cell, date):
                sheet.write_datetime(y, x, cell, styles[type(cell)])
            elif isinstance(cell, int | Decimal | Fraction):
                sheet.write_number(y, x, float(cell))  # The format has no other kind of number.
