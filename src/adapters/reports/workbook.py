"""The report as a workbook, with real numbers and dates. Text stays text, even "=1+1"."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, date, datetime
from decimal import Decimal
from fractions import Fraction
from math import ceil
from pathlib import Path
from typing import Any

import xlsxwriter

from ...presentation.columns import Column
from ...results import Replay
from . import figures, people
from .section import Section

ROWS_IN_A_SHEET = 1_048_575  # Below the header.
_ROWS_MEASURED = 1000  # To choose a column's width.
_WIDEST_COLUMN = 70
_CHARACTERS_IN_A_LINE = 60  # Of the widest column, once the text is wrapped between words.
_LINE_HEIGHT = 15  # In points.
# The file would otherwise hold the time of writing, and two reports of one commit would differ.
_FIXED_CREATION_TIME = datetime(2000, 1, 1, tzinfo=UTC)


def write_workbook(replay: Replay, path: Path) -> None:
    """Write a replay's report to `path`, with a sheet for each section."""
    options = {"constant_memory": True, "remove_timezone": True}
    try:
        with xlsxwriter.Workbook(path, options) as book:
            book.set_properties({"created": _FIXED_CREATION_TIME})
            styles = _Styles(book)
            for section in _sections(replay):
                for part in _split_into_sheets(section):
                    _write_sheet(book.add_worksheet(part.title), part, styles)
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None  # The OSError that xlsxwriter wrapped.


def _sections(replay: Replay) -> Iterator[Section]:
    """Yield the sheets. Programs read them, so a new one goes at the end."""
    yield figures.summary(replay)
    yield people.findings(replay)
    yield figures.differences(replay)
    yield figures.terms(replay)
    yield figures.working_as_numbers(replay)
    yield figures.steps(replay)
    yield figures.strike_map(replay.adjustments)
    yield figures.totals(replay.adjustments)
    if replay.payment:
        yield figures.dues(replay)
    yield figures.expiries(replay)
    yield figures.restatements(replay)
    yield figures.accounts(replay.adjustments)
    yield people.decisions(replay)
    yield people.later_changes(replay)
    yield people.money_moved(replay.later_changes, "Money moved")
    yield people.money_moved(replay.corrections_paid, "Corrections paid")
    yield people.settings(replay)
    yield people.loosened_controls(replay)
    yield figures.actions_in_words(replay)
    yield figures.distributions(replay)


def _split_into_sheets(section: Section) -> Iterator[Section]:
    """Yield a section in parts that each fit on a sheet: "Accounts", "Accounts 2" and so on."""
    yield replace(section, rows=section.rows[:ROWS_IN_A_SHEET])
    later_starts = range(ROWS_IN_A_SHEET, len(section.rows), ROWS_IN_A_SHEET)
    for number, start in enumerate(later_starts, 2):
        rows = section.rows[start : start + ROWS_IN_A_SHEET]
        yield replace(section, title=f"{section.title} {number}", rows=rows)


class _Styles:
    def __init__(self, book: Any) -> None:
        top = {"valign": "top"}  # So that a row's cells line up with the start of its wrapped text.
        left = top | {"align": "left"}
        right = top | {"align": "right", "indent": 1}  # Set apart from any text in the next column.
        self.heading = book.add_format({"bold": True, "bottom": 1})
        self._plain = book.add_format(top)
        self._figure = book.add_format(right)
        self._by_kind = {
            "prose": book.add_format(left | {"text_wrap": True}),
            # At least two decimal places, and the further ones that an exact amount has.
            "money": book.add_format(right | {"num_format": "#,##0.00########"}),
        }
        self.by_type = {
            date: book.add_format(left | {"num_format": "yyyy-mm-dd"}),
            datetime: book.add_format(left | {"num_format": 'yyyy-mm-dd hh:mm:ss "UTC"'}),
        }

    def of_text(self, column: Column) -> Any:
        return self._by_kind.get(column.kind, self._plain)

    def of_figure(self, column: Column) -> Any:
        return self._by_kind.get(column.kind, self._figure)


def _write_sheet(sheet: Any, section: Section, styles: _Styles) -> None:
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)  # One page wide, and as long as it takes.
    sheet.repeat_rows(0)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(section.rows), len(section.columns) - 1)
    for column_index, heading in enumerate(section.headings):
        cells = [row[column_index] for row in section.rows[:_ROWS_MEASURED]]
        widest = max(len(str(cell)) for cell in (heading, *cells))
        sheet.set_column(column_index, column_index, min(widest + 6, _WIDEST_COLUMN))
        sheet.write_string(0, column_index, heading, styles.heading)
    _write_rows(sheet, section, styles)


def _write_rows(sheet: Any, section: Section, styles: _Styles) -> None:
    """Write each value as what it is, and not as its text. None leaves its cell empty."""
    text_styles = list(map(styles.of_text, section.columns))
    figure_styles = list(map(styles.of_figure, section.columns))
    wrapped = [index for index, column in enumerate(section.columns) if column.kind == "prose"]
    for row_index, row in enumerate(section.rows, 1):
        # Not every spreadsheet makes a row taller for its wrapped text.
        longest = max((len(str(row[index])) for index in wrapped), default=0)
        if longest > _CHARACTERS_IN_A_LINE:
            sheet.set_row(row_index, _LINE_HEIGHT * ceil(longest / _CHARACTERS_IN_A_LINE))
        for column_index, cell in enumerate(row):
            if isinstance(cell, str):
                sheet.write_string(row_index, column_index, cell, text_styles[column_index])
            elif isinstance(cell, date):
                sheet.write_datetime(row_index, column_index, cell, styles.by_type[type(cell)])
            elif isinstance(cell, int | Decimal | Fraction):
                # The file format has no other kind of number than a float.
                sheet.write_number(
                    row_index, column_index, float(cell), figure_styles[column_index]
                )
