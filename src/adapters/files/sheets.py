"""Reads a CSV file, a TSV file or a workbook as sheets: lines of cells below a header."""

import csv
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from itertools import compress, count, islice
from typing import Any

from ...domain.contracts import RATE_NAMES
from ...domain.errors import ExdateError, LedgerWarning
from . import workbooks
from .header_row import HEADER_WITHIN, Header, SheetLine, find_header, is_blank
from .headers import plain
from .layout import Hint, LayoutNeeded
from .markup import Markup
from .number_and_date_formats import EPOCH
from .source import MB, Source

__all__ = [
    "HEADER_WITHIN",
    "MAX_LINE",
    "MAX_TEXT",
    "Header",
    "Sheet",
    "SheetLine",
    "is_blank",
    "sheets",
]

MAX_TEXT = 1024 * MB
MAX_LINE = 32_767  # Characters. So no cell is longer than a spreadsheet allows.

_DELIMITERS = ",;\t|"
# Western European text seldom has three such bytes in a row. Cyrillic or Greek text does.
_RUN_OF_NON_ASCII = rb"[\x80-\x9f\xa1-\xff]{3}"


@dataclass(frozen=True, slots=True)
class Sheet:
    """One table: a text file, or one sheet of a workbook."""

    source: Source
    title: str  # Empty in a text file.
    header: Header
    delimiter: str | None  # None in a workbook.
    lines: Callable[[], Iterator[SheetLine]]  # Those below the header. Each call starts again.
    epoch: date = EPOCH
    markup: Markup = field(default_factory=Markup)

    @property
    def name(self) -> str:
        return f"{self.source.name} sheet {self.title}" if self.title else self.source.name

    @property
    def place(self) -> str:
        """The start of a place in a message, such as "trades.csv line". A number follows it."""
        return f"{self.name} {'row' if self.title else 'line'}"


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
    found = list(
        read(source, {plain(heading) for heading in headings}, warnings, may_be_rates=may_be_rates)
    )
    if not found:
        fields = ("trade_id", "trade_date", "contract", "quantity", "price", "account", "side")
        raise LayoutNeeded(
            f"{source.name}: no header row in the first {HEADER_WITHIN} lines. It needs column "
            "names, such as trade_id, trade_date, contract, quantity, price, buyer, seller.",
            "missing_column",
            *(Hint("columns", field, "", "its heading") for field in fields),
        )
    return found


def _text_sheets(
    source: Source,
    layout_headings: Collection[str],
    warnings: list[LedgerWarning],
    *,
    may_be_rates: bool,
) -> Iterator[Sheet]:
    """Yield a text file's one sheet, split by the delimiter that gives the best header."""
    encoding = source.encoding()
    if encoding == "cp1252" and source.holds(_RUN_OF_NON_ASCII):
        warning = "was read as cp1252, but may be in another code page. Check its names."
        warnings.append(LedgerWarning(f"{source.name} {warning}", "doubtful_encoding"))
    _refuse_long_lines(source, encoding)
    read = partial(_csv_lines, source, encoding)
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
        lines = partial(read, delimiter, header.number, strict=True)
        yield Sheet(source, "", header, delimiter, lines)


def _refuse_long_lines(source: Source, encoding: str) -> None:
    with source.text(encoding) as text:
        # Built from iterators so that no Python code runs for each of millions of lines.
        longest_allowed = MAX_LINE + 1  # With its newline.
        lines = iter(partial(text.readline, longest_allowed + 1), "")
        is_too_long = map(longest_allowed.__lt__, map(len, lines))  # longest_allowed < len(line)
        numbers_of_long_lines = compress(count(1), is_too_long)
        number = next(numbers_of_long_lines, None)
        if number is not None:
            raise ExdateError(
                f"{source.name} line {number}: longer than the limit of {MAX_LINE:,} characters.",
                "limit_exceeded",
            )


def _csv_lines(
    source: Source, encoding: str, delimiter: str, skip: int, *, strict: bool
) -> Iterator[SheetLine]:
    """Yield the rows after the first `skip` lines, each with the number of its last line.

    Bad quoting is refused if `strict`. Otherwise it is let through, and any other error just ends
    the rows, which suits a search for the header under a delimiter that may be wrong.
    """
    with source.text(encoding) as text:
        lines = islice(text, skip, None)
        # Strict, or a stray quote would silently swallow the rows after it.
        reader = csv.reader(lines, delimiter=delimiter, strict=strict, skipinitialspace=True)
        last_line_read = skip
        try:
            for cells in reader:
                last_line_read = skip + reader.line_num
                yield last_line_read, cells
        except csv.Error as error:
            if strict:
                raise ExdateError(
                    f"{source.name} line {last_line_read + 1}: a quoted cell does not end properly "
                    f"({error}).",
                    "unreadable_file",
                ) from None


def _workbook_sheets(
    source: Source,
    layout_headings: Collection[str],
    warnings: list[LedgerWarning],
    *,
    may_be_rates: bool,
) -> Iterator[Sheet]:
    for grid in workbooks.grids(source, warnings):
        title, visible, rows, epoch, markup = grid
        # Beside its trades, a workbook may well have a sheet of other rates, such as currencies'.
        has_rates = may_be_rates and _names_a_rate(rows[:HEADER_WITHIN])
        header = find_header(enumerate(rows, 1), layout_headings, may_be_rates=has_rates)
        if header.score and visible:
            grid.spread_merged_cells(below=header.number)
            lines = partial(_rows_below, rows, header.number)
            yield Sheet(
                source, title, header, delimiter=None, lines=lines, epoch=epoch, markup=markup
            )
        elif rows:
            why = "has no known header" if visible else "is hidden"
            unread = f"{source.name}: sheet {title} {why}, and was not read."
            warnings.append(LedgerWarning(unread, "sheet_not_read"))


def _names_a_rate(rows: list[list[Any]]) -> bool:
    return any(str(cell).strip().upper() in RATE_NAMES for row in rows for cell in row)


def _rows_below(rows: list[list[Any]], header_number: int) -> Iterator[SheetLine]:
    return islice(enumerate(rows, 1), header_number, None)
