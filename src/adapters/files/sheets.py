"""A file's grids of cells, each with its header found: CSV, TSV or workbook."""

import csv
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from itertools import compress, count, islice, pairwise, zip_longest
from typing import Any, NamedTuple

from ...domain.errors import ExdateError, LedgerWarning
from . import words, workbooks
from .headers import plain, term_of
from .layout import Hint, LayoutNeeded
from .markup import Markup
from .number_and_date_formats import EPOCH
from .source import MB, Source

MAX_TEXT = 1024 * MB
MAX_LINE = 32_767  # And so a cell, as in a spreadsheet.
HEADER_WITHIN = 100

SheetLine = tuple[int, Sequence[Any]]
_DELIMITERS = ",;\t|"


class Header(NamedTuple):
    score: int  # How many known columns it names.
    names: list[str]
    lines: list[SheetLine]  # One or two.
    titles: list[SheetLine]  # The lines above it that are not blank.

    @property
    def number(self) -> int:
        number, _ = self.lines[-1]
        return number


@dataclass(frozen=True, slots=True)
class Sheet:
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
        """Such as "trades.csv line", to which a number is added."""
        return f"{self.name} {'row' if self.title else 'line'}"


def sheets(source: Source, headings: Collection[str], warnings: list[LedgerWarning]) -> list[Sheet]:
    """`headings` are those that a layout names."""
    if source.start.startswith(b"%PDF"):
        raise ExdateError(
            f"{source.name} is a PDF, not a table. A notice goes to announce.", "unreadable_file"
        )
    read = _workbook if workbooks.is_workbook(source) else _text
    found = list(read(source, {plain(heading) for heading in headings}, warnings))
    if not found:
        fields = ("trade_id", "trade_date", "contract", "quantity", "price", "account", "side")
        raise LayoutNeeded(
            f"{source.name}: no header row in the first {HEADER_WITHIN} lines. It needs column "
            "names, such as trade_id, trade_date, contract, quantity, price, buyer, seller.",
            "missing_column",
            *(Hint("columns", field, "", "its heading") for field in fields),
        )
    return found


def is_blank(cells: Sequence[Any]) -> bool:
    return not "".join(map(str, cells)).replace("\x1a", "").strip()


def _header(lines: Iterable[SheetLine], named: Collection[str]) -> Header:
    """The first line, or pair of lines, that names the most known columns."""

    def known(name: str) -> str | None:
        return plain(name) if name and plain(name) in named else term_of(name)

    top = [(n, [str(cell).strip() for cell in cells]) for n, cells in islice(lines, HEADER_WITHIN)]
    candidates: list[tuple[list[str], list[SheetLine]]] = []
    for (number, upper), (below, lower) in pairwise([*top, (0, [])]):
        if not _gives_units(lower):
            candidates.append((upper, [(number, upper)]))
        if not is_blank(lower) and not any(re.search(r"\d", cell) for cell in lower):
            candidates.append((_joined(upper, lower, known), [(number, upper), (below, lower)]))
    best = Header(0, [], [(0, [])], [])
    for names, its in sorted(candidates, key=lambda candidate: len(candidate[1])):
        if (score := len(set(map(known, names)) - {None})) > max(best.score, 1):
            first, _ = its[0]
            titles: list[SheetLine] = [
                (n, cells) for n, cells in top if n < first and not is_blank(cells)
            ]
            best = Header(score, names, its, titles)
    return best


def _gives_units(cells: list[str]) -> bool:
    """As a header's second line may: "(lots)" under Quantity and "cents" under Price."""
    given = [cell for cell in cells if cell]
    return 0 < len(given) < len(cells) and all(
        words.unit(cell.strip("()[]")) or re.fullmatch(r"\(\D+\)|lots|contracts", cell.lower())
        for cell in given
    )


def _joined(upper: list[str], lower: list[str], known: Callable[[str], object]) -> list[str]:
    names, group = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        group = above or group  # A merged cell is empty after its first column.
        both = f"{above} {below}".strip()
        is_remark = below.startswith("(") and not words.unit(below.strip("()"))
        choices = (both, below and f"{group} {below}", below, above if is_remark else "")
        names.append(next((name for name in choices if known(name)), both))
    return names


def _text(source: Source, named: Collection[str], warnings: list[LedgerWarning]) -> Iterator[Sheet]:
    encoding = source.encoding()
    if encoding == "cp1252" and source.holds(rb"[\x80-\x9f\xa1-\xff]{3}"):
        warning = "was read as cp1252, but may be in another code page. Check its names."
        warnings.append(LedgerWarning(f"{source.name} {warning}", "doubtful_encoding"))
    _refuse_long_lines(source, encoding)
    read = partial(_csv_lines, source, encoding)
    headers = {d: _header(read(d, 0, strict=False), named) for d in _DELIMITERS}
    delimiter = max(headers, key=lambda d: headers[d].score)
    if (header := headers[delimiter]).score:
        while not header.names[-1]:  # Or a row that an unquoted "1,200" shifted would seem to fit.
            header.names.pop()
        lines = partial(read, delimiter, header.number, strict=True)
        yield Sheet(source, "", header, delimiter, lines)


def _refuse_long_lines(source: Source, encoding: str) -> None:
    with source.text(encoding) as text:
        lengths = map(len, iter(partial(text.readline, MAX_LINE + 2), ""))
        for number in compress(count(1), map((MAX_LINE + 1).__lt__, lengths)):
            raise ExdateError(
                f"{source.name} line {number}: longer than the limit of {MAX_LINE:,} characters.",
                "limit_exceeded",
            )


def _csv_lines(
    source: Source, encoding: str, delimiter: str, skip: int, *, strict: bool
) -> Iterator[SheetLine]:
    with source.text(encoding) as text:
        lines = islice(text, skip, None)
        # Strict, or a stray quote would silently swallow the rows after it.
        reader = csv.reader(lines, delimiter=delimiter, strict=strict, skipinitialspace=True)
        done = skip
        try:
            for cells in reader:
                done = skip + reader.line_num
                yield done, cells
        except csv.Error as error:
            if strict:
                raise ExdateError(
                    f"{source.name} line {done + 1}: a quoted cell does not end properly "
                    f"({error}).",
                    "unreadable_file",
                ) from None


def _workbook(
    source: Source, named: Collection[str], warnings: list[LedgerWarning]
) -> Iterator[Sheet]:
    for grid in workbooks.grids(source, warnings):
        title, visible, rows, epoch, markup = grid
        header = _header(enumerate(rows, 1), named)
        if header.score and visible:
            grid.spread_merged_cells(below=header.number)
            lines = partial(_below, rows, header.number)
            yield Sheet(source, title, header, None, lines, epoch, markup)
        elif rows:
            why = "has no known header" if visible else "is hidden"
            unread = f"{source.name}: sheet {title} {why}, and was not read."
            warnings.append(LedgerWarning(unread, "sheet_not_read"))


def _below(rows: list[list[Any]], at: int) -> Iterator[SheetLine]:
    return islice(enumerate(rows, 1), at, None)
