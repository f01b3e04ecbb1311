"""Rows as the cells of an HTML table: their text, their style and where they lead."""

from collections.abc import Mapping, Sequence
from datetime import tzinfo
from typing import Any, NamedTuple

from ...presentation.cells import CellKind, cell_text, is_figure, thousands
from ...presentation.columns import Column, shown_columns
from .cell_links import CellLinks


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

    `total` has the figures of the total row, by field. The first column then has its label.
    """
    headings = []
    total_row: list[Cell] = []
    cells_by_column = []
    for column, values in shown_columns(columns, rows):
        style = _column_style(column, values)
        headings.append((column.heading, style))
        if total:
            figure = groups_of(total.get(column.field), column.kind)
            total_row.append(Cell(figure if total_row else ["Total"], href=None, style=style))
        cells = []
        for row, value in zip(rows, values, strict=True):
            cells.append(
                Cell(
                    groups_of(value, column.kind, zone),
                    href=links.url_for(column.field, value, row),
                    style=f"state {value}" if column.field == "status" else style,
                )
            )
        cells_by_column.append(cells)
    return HtmlTable(headings, [list(row) for row in zip(*cells_by_column, strict=True)], total_row)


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
