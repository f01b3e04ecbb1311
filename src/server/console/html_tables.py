"""Rows as the cells of an HTML table: their text, their style and where they lead."""

from collections.abc import Mapping, Sequence
from datetime import tzinfo
from typing import Any, NamedTuple

from ...presentation.cells import CellKind, cell_text, is_figure, thousands
from ...presentation.columns import Column, shown_columns
from . import proposal_wording
from .cell_links import CellLinks
from .sentences import in_console_words, sentence

# The fields whose text the ledger wrote. Any other, such as a reason, is shown as it was typed.
_REWORDING_OF_FIELD = {
    "command": in_console_words,
    "description": in_console_words,
    "detail": sentence,
    "explanation": sentence,
    "message": sentence,
}

# In characters: the width of a phone, the least that a cell of prose needs, and a column's margin.
_PHONE_WIDTH = 46
_PROSE_WIDTH = 24
_COLUMN_GAP = 2


class Cell(NamedTuple):
    # The text, in parts: "1234567" as money is "1", "234", "567". CSS sets the parts apart, so a
    # figure that is copied from the page has no separators in it.
    groups: list[str]
    href: str | None
    style: str  # CSS classes.


class HtmlTable(NamedTuple):
    headings: list[tuple[str, str]]  # The text and the CSS classes of each.
    rows: list[list[Cell]]
    total_row: list[Cell]  # Empty if the table has no total.

    @property
    def is_wide(self) -> bool:
        """Whether it is too wide for a phone, which then shows each row as a block of its own."""
        width = 0
        for index, (heading, style) in enumerate(self.headings):
            longest = max((len(" ".join(row[index].groups)) for row in self.rows), default=0)
            if "prose" in style:
                longest = min(longest, _PROSE_WIDTH)
            width += max(longest, len(heading)) + _COLUMN_GAP
        return width > _PHONE_WIDTH


def groups_of(value: object, kind: CellKind, zone: tzinfo | None = None) -> list[str]:
    """Return a value's text in the parts that a page sets apart. Only money has several."""
    text = cell_text(value, kind, zone)
    return thousands(text) if kind == "money" else [text]


def html_table(
    rows: Sequence[Any],
    columns: Sequence[Column],
    links: CellLinks,
    zone: tzinfo,
    total: Mapping[str, Any] | None = None,
) -> HtmlTable:
    """Return the headings and the cells of a table. Times are given in `zone`.

    `total` has the figures of the total row, by field. The first column has its label, unless
    it has a figure.
    """
    headings = []
    total_row: list[Cell] = []
    cells_by_column = []
    for column, values in shown_columns(columns, rows):
        style = _column_style(column, values)
        headings.append((column.heading, style))
        if total:
            label = None if total_row else "Total"
            groups = groups_of(total.get(column.field, label), column.kind)
            total_row.append(Cell(groups, href=None, style=style))
        cells = []
        for row, value in zip(rows, values, strict=True):
            shown = _reworded(column.field, value, row) if isinstance(value, str) else value
            cells.append(
                Cell(
                    groups_of(shown, column.kind, zone),
                    href=links.url_for(column.field, value, row),
                    style=f"state {value}" if column.field == "status" else style,
                )
            )
        cells_by_column.append(cells)
    return HtmlTable(headings, [list(row) for row in zip(*cells_by_column, strict=True)], total_row)


def _reworded(field: str, text: str, row: Any) -> str:
    """Return a cell's text in the console's words, if it is one of the ledger's messages."""
    if field == "would_do":  # The whole of it is too long for a list, and is on the row's own page.
        return proposal_wording.in_brief(row)
    if field in _REWORDING_OF_FIELD:
        return _REWORDING_OF_FIELD[field](text)
    if field == "details" and getattr(row, "kind", None) == "warning":  # A line of a proposal.
        return sentence(text)
    # These describe a record. That of an acknowledgement is its finding's message.
    if field in ("old", "new", "details") and getattr(row, "kind", None) == "acknowledgement":
        return sentence(text)
    return text


def _column_style(column: Column, values: Sequence[object]) -> str:
    """Return the CSS classes of a column's heading and cells."""
    classes = []
    if any(map(is_figure, values)):
        classes.append("figure")
    elif column.kind == "prose":
        classes.append("prose")
    if column.is_pinned:
        classes.append("pinned")
    return " ".join(classes)
