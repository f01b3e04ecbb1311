"""Refuses a text table that would cost too much, before any of it is split into cells.

The text is scanned a megabyte at a time, so that no Python code runs for each of millions of lines.
"""

from collections.abc import Iterator
from itertools import repeat

from ...domain.errors import ExdateError
from .allowance import CELLS, LINES, ROWS
from .source import MB, Source

MAX_LINE = 32_767  # Characters. So no cell is longer than a spreadsheet allows.


def count_lines(source: Source, encoding: str) -> int:
    """Return how many lines a file has, blank ones too. Refuse it for a long line, or too many."""
    count = 0
    for lines in _blocks_of_lines(source, encoding):
        if max(map(len, lines)) > MAX_LINE:
            index = next(index for index, line in enumerate(lines) if len(line) > MAX_LINE)
            raise ExdateError(
                f"{source.name} line {count + index + 1}: longer than the limit of "
                f"{MAX_LINE:,} characters.",
                "limit_exceeded",
            )
        count += len(lines)
        source.allowance.spend(LINES, len(lines), f"{source.name} line {count}")
    return count


def spend_on_rows(
    source: Source, encoding: str, delimiter: str, *, line_count: int, width: int
) -> None:
    """Spend from a file's allowance for its rows and their cells. `width` is its header's."""
    allowance = source.allowance
    # No line has more cells of its own than it has bytes, and a short one is padded to the width.
    most_cells = line_count * width + source.size
    is_cheap = allowance.covers(ROWS, line_count) and allowance.covers(CELLS, most_cells)
    is_in_an_archive = allowance.size != source.size  # It then has the archive's allowance.
    if is_cheap and not is_in_an_archive:
        return  # No other file needs what is left, so an exact count would be wasted.
    count = 0
    for lines in _blocks_of_lines(source, encoding):
        count += len(lines)
        place = f"{source.name} line {count}"
        # Empty cells at the end of a line cost next to nothing, and nor does a line of them.
        rows = list(filter(None, map(str.rstrip, lines, repeat(f"{delimiter} "))))
        allowance.spend(ROWS, len(rows), place)
        cells_if_padded = len(rows) * width
        delimiters = "".join(rows).count(delimiter)  # More, if rows are wider than the header.
        allowance.spend(CELLS, max(cells_if_padded, delimiters), place)


def _blocks_of_lines(source: Source, encoding: str) -> Iterator[list[str]]:
    """Yield the lines, without their ends. The last of a block is cut if it is too long."""
    with source.text(encoding) as text:
        while block := text.read(MB):
            block += text.readline(MAX_LINE + 1)
            yield block.removesuffix("\n").split("\n")
