"""Splits the text of a CSV file into rows of cells, and deals with quotes that do not pair up.

Bad quoting ends the rows, because a stray quote could swallow the lines after it. But a footer is
often prose with quotes in it, such as `"Saved on" 15/03/2022`. So the refusal carries the rest of
the file, and a reader that can tell a footer from a row may accept it.
"""

import csv
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from ...domain.errors import ExdateError
from .header_row import HEADER_WITHIN, SheetLine
from .source import Source
from .text_limits import MAX_LINE

_MOST_LINES_OF_A_FOOTER = 200  # With its blank lines.


class LooseLine(NamedTuple):
    """A line whose quotes cannot be trusted, with both ways of splitting it into cells."""

    number: int
    cells: list[str]  # With each quote read as well as it can be.
    cells_without_quotes: list[str]  # Split at every delimiter.


class BadQuoting(ExdateError):
    """A quoted cell does not end properly. The message starts with its place.

    Attributes:
        number: The line on which its row starts.
        problem: The message without the place.
        rest: That line and all those after it. It is empty if they are too many to be a footer.
    """

    def __init__(self, file_name: str, number: int, why: str, rest: list[LooseLine]) -> None:
        self.number = number
        self.problem = f"a quoted cell does not end properly ({why})."
        self.rest = rest
        super().__init__(f"{file_name} line {number}: {self.problem}", "unreadable_file")


def csv_rows(
    source: Source, encoding: str, delimiter: str, skip: int, *, strict: bool
) -> Iterator[SheetLine]:
    """Yield the rows after the first `skip` lines, each with the number of its last line.

    Bad quoting raises `BadQuoting` if `strict`. Otherwise it is let through, and any other error
    just ends the rows, which suits a search for the header under a delimiter that may be wrong.
    That search starts at the top of the file, so `skip` must be 0 unless `strict`.
    """
    with source.text(encoding) as text:
        lines = islice(text, skip, None) if strict else _start_of(text)
        reader = csv.reader(lines, delimiter=delimiter, strict=strict, skipinitialspace=True)
        last_line_read = skip
        try:
            for cells in reader:
                last_line_read = skip + reader.line_num
                if any(cells) or not strict:
                    yield last_line_read, cells
            return
        except csv.Error as error:
            why = str(error)
    if strict:
        rest = _loose_lines(source, encoding, delimiter, skip=last_line_read)
        raise BadQuoting(source.name, last_line_read + 1, why, rest)


def _start_of(lines: Iterable[str]) -> Iterator[str]:
    """Yield as much text as a header can be within. A stray quote can make one row of all of it."""
    room = HEADER_WITHIN * (MAX_LINE + 1)
    for line in lines:
        room -= len(line)
        if room < 0:
            return
        yield line


def _loose_lines(source: Source, encoding: str, delimiter: str, skip: int) -> list[LooseLine]:
    """Return the lines after the first `skip`, or none if they are too many to be a footer."""
    with source.text(encoding) as text:
        lines = list(islice(text, skip, skip + _MOST_LINES_OF_A_FOOTER + 1))
    if len(lines) > _MOST_LINES_OF_A_FOOTER:
        return []
    loose_lines = []
    for number, line in enumerate(lines, skip + 1):
        content = line.rstrip("\r\n")
        cells = next(csv.reader([content], delimiter=delimiter, skipinitialspace=True), [])
        loose_lines.append(LooseLine(number, cells, content.replace('"', "").split(delimiter)))
    return loose_lines
