"""Reads the columns that a layout's [attributes] keeps with each trade.

Naming a column there changes nothing about how a row is booked. The column is still read for any
field that it gives, and two rows that differ only in it are still taken as possibly two fills.
"""

from collections.abc import Mapping
from datetime import date, datetime, time
from typing import Any

from ...domain.errors import ExdateError
from ..files.layout import SHEET, Layout
from ..files.sheets import Sheet
from .column_readers import ColumnReader, SheetNameColumn, text_of
from .guessing.headings import SHEET_NAME_INDEX, index_of
from .shapes import Shape

# An attribute's column is read for a field such as "attributes.desk".
_FIELD_PREFIX = "attributes."


class AttributeColumn(ColumnReader):
    """Reads any cell as text. A workbook's date or time becomes ISO text."""

    def _value(self, cell: object) -> str:
        if isinstance(cell, date | datetime | time):
            return cell.isoformat()
        if isinstance(cell, float) and cell.is_integer() and cell > 0:
            digits: str = super()._value(cell)  # It refuses an id too long for a workbook to hold.
            return digits
        text = text_of(cell)
        return text if text.isprintable() else " ".join(text.split())  # A cell may have two lines.


def attribute_columns(sheet: Sheet, shape: Shape, layout: Layout) -> list[tuple[int, ColumnReader]]:
    """Return the index and the reader of each column that the layout keeps as an attribute."""
    if layout.attributes and shape.kind != "trades":
        raise ExdateError(
            f"the layout gives [attributes], which only trades have, and these are {shape.kind}.",
            "invalid_layout",
        )
    columns: list[tuple[int, ColumnReader]] = []
    for name, heading in layout.attributes.items():
        field = _FIELD_PREFIX + name
        if heading == SHEET:
            columns.append((SHEET_NAME_INDEX, SheetNameColumn(sheet.title, field, layout)))
        else:
            index = index_of(heading, sheet.header.names)
            columns.append((index, AttributeColumn(field, heading, layout, required=False)))
    return columns


def gather_attributes(layout_attributes: Mapping[str, str], fields: dict[str, Any]) -> None:
    """Move a row's attributes into its one field `attributes`. An empty cell gives none."""
    attributes = {}
    for name in layout_attributes:
        if text := fields.pop(_FIELD_PREFIX + name):
            attributes[name] = text
    fields["attributes"] = attributes
