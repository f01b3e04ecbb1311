"""Laying a description out as plain text, for a terminal.

A table that is too wide is rearranged, so that a code or a figure is never cut.
"""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ..presentation import reading_wording
from ..presentation.cells import cell_text, is_figure
from ..presentation.columns import shown_columns
from ..presentation.description import Block, FileReadings, RowTable, ValueList, WrappedText
from ..results import Reading

WIDTH = 100
_GAP = "  "  # Between two columns.
_INDENT = "  "


def lines_of(blocks: Iterable[Block]) -> Iterator[str]:
    """Yield the text of some blocks, with a blank line between them. Empty ones are left out."""
    is_first = True
    for block in blocks:
        lines = _block_lines(block)
        first_line = next(lines, None)
        if first_line is None:
            continue
        if not is_first:
            yield ""
        is_first = False
        yield first_line
        yield from lines


def _block_lines(block: Block) -> Iterator[str]:
    match block:
        case RowTable():
            return _table_lines(block)
        case ValueList():
            return _value_lines(block)
        case WrappedText():
            return (textwrap.fill(statement, WIDTH) for statement in block.statements)
        case FileReadings():
            return (line for reading in block.readings for line in _reading_lines(reading))
    return iter([block] if block else [])


def _value_lines(block: ValueList) -> Iterator[str]:
    if block.title:
        yield block.title
    width = max((len(labelled.label) for labelled in block.values), default=0)
    for label, value, kind in block.values:
        yield f"{_INDENT}{label:<{width}}{_GAP}{cell_text(value, kind)}"


def _reading_lines(reading: Reading) -> Iterator[str]:
    yield reading_wording.reading_summary(reading)
    yield from _wrapped_list("Columns", reading_wording.used_columns(reading))
    yield from _wrapped_list("Ignored", reading_wording.ignored_columns(reading))
    yield from _wrapped_list("Skipped", reading_wording.skipped_rows(reading))


def _wrapped_list(label: str, items: Sequence[str]) -> list[str]:
    """Return a labelled list that breaks only between its items. An empty list has no lines."""
    unbreakable_space = "\0"
    text = ", ".join(item.replace(" ", unbreakable_space) for item in items)
    lines = textwrap.wrap(
        text,
        WIDTH,
        initial_indent=f"{_INDENT}{label}: ",
        subsequent_indent=_INDENT * 2,
        break_on_hyphens=False,
    )
    return [line.replace(unbreakable_space, " ") for line in lines]


class _TextColumn(NamedTuple):
    """A column whose cells have become text."""

    heading: str
    cells: list[str]
    width: int
    is_right_aligned: bool
    is_prose: bool

    def padded(self) -> list[str]:
        """Return the heading and the cells, all of one width."""
        pad = str.rjust if self.is_right_aligned else str.ljust
        width = self.width
        return [pad(cell, width) for cell in (self.heading, *self.cells)]


def _text_columns(table: RowTable) -> dict[str, _TextColumn]:
    """Return the columns that are shown, by field."""
    text_columns = {}
    for column, values in shown_columns(table.columns, table.rows):
        heading = column.short_heading or column.heading
        kind = column.kind
        cells = [cell_text(value, kind) for value in values]
        text_columns[column.field] = _TextColumn(
            heading,
            cells,
            width=max(map(len, (heading, *cells))),
            is_right_aligned=any(map(is_figure, values)),
            is_prose=kind == "prose",
        )
    return text_columns


def _width(columns: dict[str, _TextColumn]) -> int:
    return sum(column.width for column in columns.values()) + len(_GAP) * (len(columns) - 1)


def _table_lines(table: RowTable) -> Iterator[str]:
    """Yield a table's lines, and make room if it is too wide.

    First its prose moves below each row. Then the columns of `group_by` become sub-headings, one
    after another, until the rest fits.
    """
    if not table.rows:
        return
    columns = _text_columns(table)

    prose = None
    prose_fields = [field for field, column in columns.items() if column.is_prose]
    has_line_breaks = any("\n" in cell for field in prose_fields for cell in columns[field].cells)
    if prose_fields and (has_line_breaks or _width(columns) > WIDTH):
        prose = columns.pop(prose_fields[0])

    grouped = []
    indent = ""
    for column in table.group_by:
        if column.field in columns and len(indent) + _width(columns) > WIDTH:
            grouped.append(columns.pop(column.field))
            indent = _INDENT

    cells_by_line = zip(*(column.padded() for column in columns.values()), strict=True)
    heading, *rows = (indent + _GAP.join(cells).rstrip() for cells in cells_by_line)
    if table.title:
        yield table.title
    yield heading

    prose_indent = indent + _INDENT * 2
    current_group = None
    for index, row in enumerate(rows):
        if grouped:
            group = _sub_heading(grouped, index)
            if group != current_group:
                current_group = group
                yield group
        yield row
        if prose:
            for paragraph in prose.cells[index].split("\n"):
                yield from textwrap.wrap(
                    paragraph, WIDTH, initial_indent=prose_indent, subsequent_indent=prose_indent
                )


def _sub_heading(grouped: Sequence[_TextColumn], index: int) -> str:
    named = [f"{column.heading} {column.cells[index]}" for column in grouped if column.cells[index]]
    return ", ".join(named) or "-"
