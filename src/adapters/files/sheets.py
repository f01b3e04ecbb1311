"""Reads a CSV file, a TSV file or a workbook as sheets: lines of cells below a header."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from itertools import dropwhile, islice
from operator import length_hint
from typing import Any

from ...domain.contracts import RATE_NAMES
from ...domain.errors import ExdateError, LedgerWarning, abbreviate_list
from . import workbooks
from .allowance import COLUMNS, OTHER_LINES
from .csv_rows import csv_rows
from .header_row import HEADER_WITHIN, Header, SheetLine, find_header, is_blank
from .headers import plain
from .markup import Markup
from .number_and_date_formats import EPOCH
from .source import MB, Source
from .spreadsheets.grid import Grid
from .text_limits import MAX_LINE, count_lines, spend_on_rows

__all__ = [
    "HEADER_WITHIN",
    "MAX_LINE",
    "MAX_TEXT",
    "Header",
    "NoHeader",
    "Sheet",
    "SheetLine",
    "is_blank",
    "sheets",
    "weight_of_line",
]

MAX_TEXT = 1024 * MB

_MOST_COLUMNS_DRAFTED = 200
_DELIMITERS = ",;\t|"
_UNREAD_SHEETS_NAMED = 20  # Each in a warning of its own. One more warning counts the rest.
# Western European text seldom has three such bytes in a row. Cyrillic or Greek text does.
_RUN_OF_NON_ASCII = rb"[\x80-\x9f\xa1-\xff]{3}"


@dataclass(frozen=True, slots=True)
class Sheet:
    """One table: a text file, or one sheet of a workbook."""

    source: Source
    title: str  # Empty in a text file.
    header: Header
    delimiter: str | None  # None in a workbook.
    # Those below the header, without any whose cells are all empty. Each call starts again.
    lines: Callable[[], Iterator[SheetLine]]
    epoch: date = EPOCH
    markup: Markup = field(default_factory=Markup)
    column_numbers: Sequence[int] = ()  # In a workbook, where empty columns may be left out.

    @property
    def name(self) -> str:
        return f"{self.source.name} sheet {self.title}" if self.title else self.source.name

    @property
    def place(self) -> str:
        """The start of a place in a message, such as "trades.csv line". A number follows it."""
        return f"{self.name} {'row' if self.title else 'line'}"


_TopRows = list[Sequence[Any]]
"""The first rows of a sheet in which no header was found."""


class NoHeader(ExdateError):
    """No line of a file names enough known columns to be its header.

    `likeliest` is the start of what looks most like a table, if anything does. It is only for
    drafting a layout.
    """

    def __init__(self, file_name: str, likeliest: Sheet | None) -> None:
        super().__init__(
            f"{file_name}: no header row in the first {HEADER_WITHIN} lines. It needs column "
            "names, such as trade_id, trade_date, contract, quantity, price, buyer, seller.",
            "missing_column",
        )
        self.likeliest = likeliest


def sheets(
    source: Source,
    headings: Collection[str],
    warnings: list[LedgerWarning],
    *,
    may_be_rates: bool = False,
) -> list[Sheet]:
    """Return a file's sheets that have a header, or refuse a file that has none.

    `headings` are the column names that a layout gives. Any warning is appended to `warnings`.
    `may_be_rates` says that the caller takes a table of rates too.
    """
    if source.start.startswith(b"%PDF"):
        raise ExdateError(
            f"{source.name} is a PDF, not a table. A notice goes to announce.", "unreadable_file"
        )
    read = _workbook_sheets if workbooks.is_workbook(source) else _text_sheets
    plain_headings = {plain(heading) for heading in headings}
    unknown_tops: list[_TopRows] = []
    found = list(read(source, plain_headings, warnings, unknown_tops, may_be_rates=may_be_rates))
    if not found:
        raise NoHeader(source.name, _likeliest_table(source, unknown_tops))
    for sheet in found:
        source.allowance.spend(COLUMNS, len(sheet.header.names), sheet.name)
        titles = sum(weight_of_line(cells) for _, cells in sheet.header.titles)
        source.allowance.spend(OTHER_LINES, titles, sheet.name)
    return found


def weight_of_line(cells: Sequence[Any]) -> int:
    """Return how many of `OTHER_LINES` a line counts as. A long one takes longer to judge."""
    filled_cells = len(cells) - cells.count("")
    characters = sum(map(length_hint, cells))  # 0 for a workbook's number or date.
    return 1 + filled_cells // 20 + characters // 200


def _likeliest_table(source: Source, tops: list[_TopRows]) -> Sheet | None:
    """Return a sheet whose header is the first of the lines that have the most filled cells."""
    widest: _TopRows = []
    most_filled = 1  # One column is no table.
    for rows in tops:
        for index, cells in enumerate(rows):
            filled = sum(cell != "" for cell in cells)
            if filled > most_filled:
                most_filled = filled
                widest = rows[index:]
    if not widest:
        return None
    width = min(len(widest[0]), _MOST_COLUMNS_DRAFTED)
    padded = ([*cells[:width], *[""] * (width - len(cells))] for cells in widest)
    names, *rows_below = ([str(cell).strip() for cell in cells] for cells in padded)
    header = Header(score=0, names=names, lines=[(1, names)], titles=[])
    return Sheet(source, "", header, delimiter=None, lines=lambda: enumerate(rows_below, 2))


def _text_sheets(
    source: Source,
    layout_headings: Collection[str],
    warnings: list[LedgerWarning],
    unknown_tops: list[_TopRows],
    *,
    may_be_rates: bool,
) -> Iterator[Sheet]:
    """Yield a text file's one sheet, split by the delimiter that gives the best header."""
    encoding = source.encoding()
    if encoding == "cp1252" and source.holds(_RUN_OF_NON_ASCII):
        warning = "was read as cp1252, but may be in another code page. Check its names."
        warnings.append(LedgerWarning(f"{source.name} {warning}", "doubtful_encoding"))
    line_count = count_lines(source, encoding)
    read = partial(csv_rows, source, encoding)
    headers = {
        delimiter: find_header(
            read(delimiter, 0, strict=False), layout_headings, may_be_rates=may_be_rates
        )
        for delimiter in _DELIMITERS
    }
    delimiter = max(headers, key=lambda delimiter: headers[delimiter].score)
    header = headers[delimiter]
    if header.score:
        # Empty names at the end would make room for a row that an unquoted "1,200" has shifted.
        while not header.names[-1]:
            header.names.pop()
        spend_on_rows(source, encoding, delimiter, line_count=line_count, width=len(header.names))
        lines = partial(read, delimiter, header.number, strict=True)
        yield Sheet(source, "", header, delimiter, lines)
    else:
        for delimiter in _DELIMITERS:
            top_lines = islice(read(delimiter, 0, strict=False), HEADER_WITHIN)
            unknown_tops.append([cells for _, cells in top_lines])


def _workbook_sheets(
    source: Source,
    layout_headings: Collection[str],
    warnings: list[LedgerWarning],
    unknown_tops: list[_TopRows],
    *,
    may_be_rates: bool,
) -> Iterator[Sheet]:
    unread = []
    for grid in workbooks.grids(source):
        top_lines = _top_lines(grid)
        # Beside its trades, a workbook may well have a sheet of other rates, such as currencies'.
        has_rates = may_be_rates and _names_a_rate(top_lines)
        header = find_header(top_lines, layout_headings, may_be_rates=has_rates)
        if header.score and grid.visible:
            grid.spread_merged_cells(below=header.number)
            yield Sheet(
                source,
                grid.title,
                header,
                delimiter=None,
                lines=partial(_rows_below, grid, header.number),
                epoch=grid.epoch,
                markup=grid.markup,
                column_numbers=grid.column_numbers,
            )
        elif grid.rows:
            unread.append(grid)
            if grid.visible and not unknown_tops:
                unknown_tops.append([cells for _, cells in top_lines])
    warnings += _unread_sheet_warnings(source, unread)


def _top_lines(grid: Grid) -> list[SheetLine]:
    """Return the rows that may hold the header, with the empty ones among them."""
    last = min(HEADER_WITHIN, max(grid.rows, default=0))
    return [(number, grid.rows.get(number, ())) for number in range(1, last + 1)]


def _names_a_rate(lines: list[SheetLine]) -> bool:
    return any(str(cell).strip().upper() in RATE_NAMES for _, row in lines for cell in set(row))


def _rows_below(grid: Grid, header_number: int) -> Iterator[SheetLine]:
    return dropwhile(lambda line: line[0] <= header_number, grid.rows.items())


def _unread_sheet_warnings(source: Source, unread: list[Grid]) -> Iterator[LedgerWarning]:
    for grid in unread[:_UNREAD_SHEETS_NAMED]:
        why = "has no known header" if grid.visible else "is hidden"
        message = f"{source.name}: sheet {grid.title} {why}, and was not read."
        yield LedgerWarning(message, "sheet_not_read")
    if others := [grid.title for grid in unread[_UNREAD_SHEETS_NAMED:]]:
        message = f"{source.name}: nor were these sheets read: {abbreviate_list(others)}."
        yield LedgerWarning(message, "sheet_not_read")
