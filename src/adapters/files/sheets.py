"""A file's grids of cells, each with its header row found: CSV, TSV or workbook."""

import csv
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import compress, count, islice
from typing import Any

from ...domain.errors import Caution, ExdateError
from .headers import term_of
from .source import MB, Source

MAX_TEXT = 1024 * MB
MAX_WORKBOOK = 100 * MB
MAX_UNZIPPED = 1024 * MB
MAX_CELLS = 50_000_000
MAX_LINE = 32_767  # And so a cell, as in a spreadsheet.
HEADER_WITHIN = 100

Line = tuple[int, Sequence[Any]]
_DELIMITERS = ",;\t|"


@dataclass(frozen=True, slots=True)
class Sheet:
    place: str  # "trades.csv line", to which a number is added.
    header_at: int
    header: list[str]
    delimiter: str | None  # None in a workbook.
    lines: Callable[[], Iterator[Line]]  # Those below the header. Each call starts again.


def sheets(source: Source, warnings: list[Caution]) -> list[Sheet]:
    if source.start.startswith(b"%PDF"):
        raise ExdateError(
            f"{source.name} is a PDF, not a table. A notice goes to announce.", "unreadable_file"
        )
    is_workbook = source.start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))
    found = list(_workbook(source, warnings) if is_workbook else _text(source, warnings))
    if not found:
        raise ExdateError(
            f"{source.name}: no header row in the first {HEADER_WITHIN} lines. It needs column "
            "names, such as trade_id, trade_date, contract, quantity, price, buyer, seller.",
            "missing_column",
        )
    return found


def _header(lines: Iterable[Line]) -> tuple[int, int, list[str]]:
    """The score, number and cells of the first line that names the most known columns."""
    best: tuple[int, int, list[str]] = (0, 0, [])
    for number, cells in islice(lines, HEADER_WITHIN):
        names = [str(cell).strip() for cell in cells]
        score = len({term_of(name) for name in names} - {None})
        if score > max(best[0], 1):
            best = (score, number, names)
    return best


def _text(source: Source, warnings: list[Caution]) -> Iterator[Sheet]:
    encoding = source.encoding()
    if encoding == "cp1252" and source.holds(rb"[\x80-\x9f\xa1-\xff]{3}"):
        warnings.append(
            Caution(
                f"{source.name} was read as cp1252, but may be in another code page. "
                "Check its names.",
                "doubtful_encoding",
            )
        )
    _refuse_long_lines(source, encoding)
    read = partial(_csv_lines, source, encoding)
    candidates = [(_header(read(d, 0, strict=False)), d) for d in _DELIMITERS]
    (score, at, header), delimiter = max(candidates, key=lambda candidate: candidate[0][0])
    if score:
        while not header[-1]:  # Or a row that an unquoted "1,200" has shifted would seem to fit.
            header.pop()
        yield Sheet(
            f"{source.name} line", at, header, delimiter, partial(read, delimiter, at, strict=True)
        )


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
) -> Iterator[Line]:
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


def _workbook(source: Source, warnings: list[Caution]) -> Iterator[Sheet]:
    for title, visible, rows in _load(source):
        score, at, header = _header(enumerate(rows, 1))
        if score and visible:
            place = f"{source.name} sheet {title} row"
            yield Sheet(place, at, header, None, partial(_below, rows, at))
        elif rows:
            why = "has no known header" if visible else "is hidden"
            warnings.append(
                Caution(f"{source.name}: sheet {title} {why}, and was not read.", "sheet_not_read")
            )


def _below(rows: list[list[Any]], at: int) -> Iterator[Line]:
    return islice(enumerate(rows, 1), at, None)


def _load(source: Source) -> list[tuple[str, bool, list[list[Any]]]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        _refuse_oversize(source)
        book = CalamineWorkbook.from_filelike(source.binary())
        return [
            (
                sheet.name,
                sheet.visible == SheetVisibleEnum.Visible,
                book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False),
            )
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        ]
    except (ExdateError, KeyboardInterrupt):
        raise
    except BaseException as error:  # A panic in the Rust reader is no Exception.
        raise ExdateError(
            f"{source.name} cannot be read as a workbook: {error}.", "unreadable_file"
        ) from None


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
            with archive.open(name) as part:
                corner = re.search(rb'dimension ref="(?:\w+:)?([A-Z]+)(\d+)"', part.read(4096))
            # One stray cell in a far corner would have the reader allocate the whole rectangle.
            if corner and _column_number(corner[1]) * int(corner[2]) > MAX_CELLS:
                raise ExdateError(
                    f"{source.name} has a sheet that reaches {(corner[1] + corner[2]).decode()}, "
                    f"past the limit of {MAX_CELLS:,} cells. Delete its unused rows and columns.",
                    "limit_exceeded",
                )


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1]))
