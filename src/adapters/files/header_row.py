"""Finds the header of a table, which may be below titles and may take two lines."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache
from itertools import islice, pairwise, zip_longest
from typing import Any, NamedTuple

from . import words
from .headers import plain, rates_term_of, term_of
from .source import DOS_END_OF_FILE

HEADER_WITHIN = 100  # Lines from the top.
_MIN_KNOWN_COLUMNS = 2
_LONGEST_GROUP = 200  # Characters of a heading that spans several columns. The rest is ignored.
_HEADER_WITHIN_CELLS = 50_000  # Filled ones. So fewer lines are searched in a very wide table.

SheetLine = tuple[int, Sequence[Any]]
"""A line's number, counted from 1, and its cells."""

_TextLine = tuple[int, list[str]]
_Recogniser = Callable[[str], str | None]


class Header(NamedTuple):
    """The names of a table's columns, and where they were found."""

    score: int  # How many known columns it names. 0 if no header was found.
    names: list[str]
    lines: list[SheetLine]  # One or two.
    titles: list[SheetLine]  # The lines above it that are not blank.

    @property
    def number(self) -> int:
        """The number of the header's last line."""
        number, _ = self.lines[-1]
        return number


def is_blank(cells: Sequence[Any]) -> bool:
    return not "".join(map(str, cells)).replace(DOS_END_OF_FILE, "").strip()


def find_header(
    lines: Iterable[SheetLine], layout_headings: Collection[str], *, may_be_rates: bool = False
) -> Header:
    """Return the line, or pair of lines, that names the most known columns.

    In a tie, one line beats two, and then the earlier wins. `layout_headings` are known besides
    the usual names, and are as `headers.plain` gives them. With `may_be_rates`, the header of a
    table of rates is looked for if there is no other.
    """

    @cache
    def recognise(name: str) -> str | None:
        is_in_layout = name and layout_headings and plain(name) in layout_headings
        return plain(name) if is_in_layout else term_of(name)

    top_lines = list(_top_lines(lines))
    candidates = sorted(_candidates(top_lines, recognise), key=lambda header: len(header.lines))
    best = max(candidates, key=lambda header: header.score, default=None)
    if best is None or best.score < _MIN_KNOWN_COLUMNS:
        best = next(_headers_of_rates(top_lines), None) if may_be_rates else None
    if best is None:
        return Header(score=0, names=[], lines=[(0, [])], titles=[])
    first_number, _ = best.lines[0]
    titles: list[SheetLine] = [
        (number, cells)
        for number, cells in top_lines
        if number < first_number and not is_blank(cells)
    ]
    return best._replace(titles=titles)


def _top_lines(lines: Iterable[SheetLine]) -> Iterator[_TextLine]:
    """Yield the lines that are searched, with their cells as text."""
    filled_cells = 0
    for number, cells in islice(lines, HEADER_WITHIN):
        filled_cells += len(cells) - cells.count("")
        if filled_cells > _HEADER_WITHIN_CELLS:
            return
        yield number, list(map(str.strip, map(str, cells)))


def _headers_of_rates(lines: list[_TextLine]) -> Iterator[Header]:
    """Yield each line that has both a "Name" and a "Rate". The usual terms know neither."""
    for number, cells in lines:
        if {"name", "rate"} <= set(map(rates_term_of, set(cells))):
            yield Header(_MIN_KNOWN_COLUMNS, cells, [(number, cells)], titles=[])


def _candidates(lines: list[_TextLine], recognise: _Recogniser) -> Iterator[Header]:
    """Yield each line, and each pair of lines, that could be a header."""

    def scored(names: list[str], *header_lines: SheetLine) -> Header:
        known_columns = set(map(recognise, set(names))) - {None}
        return Header(len(known_columns), names, list(header_lines), titles=[])

    past_the_end: _TextLine = (0, [])
    for upper_line, lower_line in pairwise([*lines, past_the_end]):
        _, upper = upper_line
        _, lower = lower_line
        # A line of units belongs to the header, so the line above it is no candidate by itself.
        # Without the units, cents could be read as rand.
        if not _gives_units(lower):
            yield scored(upper, upper_line)
        # A line with a digit in it is data, and not the second line of a header.
        if not is_blank(lower) and not re.search(r"\d", "".join(lower)):
            yield scored(_joined_names(upper, lower, recognise), upper_line, lower_line)


def _gives_units(cells: list[str]) -> bool:
    """Return whether a line has only units, such as "(lots)" and "cents", under some columns."""
    filled = [cell for cell in cells if cell]
    return 0 < len(filled) < len(cells) and all(
        words.unit(cell.strip("()[]")) or re.fullmatch(r"\(\D+\)|lots|contracts", cell.lower())
        for cell in filled
    )


def _joined_names(upper: list[str], lower: list[str], recognise: _Recogniser) -> list[str]:
    """Return one name for each column of a header of two lines.

    With "Trade" merged across "Date" and "Price", the names are "Trade Date" and "Trade Price".
    """
    names = []
    group = ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        if not (above or below):
            names.append("")
            continue
        group = above or group  # A merged cell is empty after its first column.
        both = f"{above} {below}".strip()
        choices = [both]
        if below:
            choices += [f"{group[:_LONGEST_GROUP]} {below}", below]
        is_remark = below.startswith("(") and not words.unit(below.strip("()"))
        if is_remark:
            choices.append(above)
        names.append(next(filter(recognise, choices), both))
    return names
