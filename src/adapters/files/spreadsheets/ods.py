"""Reads an .ods workbook: OpenDocument, as LibreOffice writes it.

One part has all the sheets. A row or a cell does not give its place, and one element may stand for
a run of equal columns, rows or cells. A cell with no style of its own takes its row's, or else its
column's.
"""

import re
from bisect import bisect_right
from collections.abc import Callable
from datetime import date

from ....domain.errors import quoted
from ..allowance import CHARACTERS
from ..number_and_date_formats import EPOCH
from .grid import MAX_CELL, MAX_COLUMN, Grid, Merge
from .ods_styles import CELL, OdsStyleReader
from .parts import XmlAttributes, ZippedParts, from_iso_format

CONTENT = "content.xml"

_SHARED_STYLES = "styles.xml"
_MANIFEST = "META-INF/manifest.xml"
_CELL_TAGS = ("table-cell", "covered-table-cell")  # The second is under a merged cell.
_DEFAULT_STYLE = "Default"
_PARAGRAPH_TAGS = ("p", "h")  # The second is a heading.
_LIST_TAGS = ("list", "list-item", "list-header")
# What may be anchored within a paragraph, and has text that is no part of the paragraph's.
_ASIDE_TAGS = ("annotation", "note", "frame", "custom-shape", "ruby-text")
_LONGEST_COUNT = 19  # Characters, as in the largest 64-bit integer.
_TIME_OF_DAY = re.compile(r"PT([01]?\d|2[0-3])H([0-5]?\d)M([0-5]?\d)(\.\d+)?S")
_VALUE_ATTRIBUTES = {  # By a cell's type. Numbers of every type have the first.
    "float": "office:value",
    "date": "office:date-value",
    "time": "office:time-value",
    "boolean": "office:boolean-value",
    "string": "office:string-value",
}


def grids(parts: ZippedParts) -> list[Grid]:
    """Return each sheet."""
    if _MANIFEST in parts and any(b"encryption-data" in b for b in parts.blocks(_MANIFEST)):
        raise ValueError("it is protected by a password")
    shared_styles = OdsStyleReader()
    if _SHARED_STYLES in parts:
        shared_styles.read(parts, _SHARED_STYLES)
    reader = _ContentReader(parts, shared_styles)
    reader.read(parts, CONTENT)
    return reader.grids


class _ContentReader(OdsStyleReader):
    """Reads the part's own styles, which come first, and then hands each sheet to its reader."""

    def __init__(self, parts: ZippedParts, shared_styles: OdsStyleReader) -> None:
        super().__init__(shared_styles)
        self.grids: list[Grid] = []
        self.source = parts.source
        self._epoch = EPOCH
        self._sheet: _OdsSheetReader | None = None
        self._inner_tables = 0  # Open ones that are no sheets, such as a table in a drawing.
        self.on_start = self._starts_outside_sheets = {
            **self.on_start,
            "null-date": self._read_epoch,
            "table": self._start_table,
        }
        self.on_end = {"table": self._end_table}

    def position(self, path: str) -> str:
        return f"sheet {self._sheet.grid.title} row {self._sheet.row}" if self._sheet else path

    def _read_epoch(self, attributes: XmlAttributes) -> None:
        if stated := attributes.get("table:date-value"):
            self._epoch = date.fromisoformat(stated[:10])

    def _start_table(self, attributes: XmlAttributes) -> None:
        title = attributes.get("table:name")
        if self._sheet or self._inner_tables or title is None:
            self._inner_tables += 1
        else:
            is_hidden = self.hides("table", attributes.get("table:style-name", ""))
            grid = Grid(self.source, title, self._epoch, visible=not is_hidden)
            self._sheet = _OdsSheetReader(grid, self)
        self._choose_handlers()

    def _end_table(self) -> None:
        if self._inner_tables:
            self._inner_tables -= 1
        elif self._sheet:
            self._sheet.grid.finish()
            self.grids.append(self._sheet.grid)
            self._sheet = None
        self._choose_handlers()

    def _choose_handlers(self) -> None:
        if self._sheet and not self._inner_tables:
            self.on_start = {**self._sheet.starts(), "table": self._start_table}
            self.on_end = {**self._sheet.ends(), "table": self._end_table}
        else:
            self.on_start = self._starts_outside_sheets
            self.on_end = {"table": self._end_table}


class _OdsSheetReader:
    """Reads one sheet's columns, rows and cells into a grid."""

    def __init__(self, grid: Grid, content: _ContentReader) -> None:
        self.grid = grid
        self.row = 1
        self._content = content
        self._texts = content.texts
        # For each run of columns: the number of the first column after it, and its cells' style.
        self._column_ends: list[int] = []
        self._column_styles: list[str] = []
        self._groups_are_folded = [False]  # For the sheet, and each open group of rows in it.
        self._row_attributes: XmlAttributes = {}
        self._row_is_filled = False
        self._row_is_struck = False
        self._column = 1
        self._cell: XmlAttributes = {}
        self._paragraphs: list[str] = []
        self._is_in_paragraph = False
        self._has_struck_text = False
        self._list_depth = 0  # How many of `_LIST_TAGS` are open.
        self._open_asides: list[int] = []  # For each, how many pieces of text came before it.

    def starts(self) -> dict[str, Callable[[XmlAttributes], None]]:
        return {
            "table-column": self._add_columns,
            "table-row-group": self._start_group,
            "table-row": self._start_row,
            **dict.fromkeys(_CELL_TAGS, self._start_cell),
            **dict.fromkeys(_PARAGRAPH_TAGS, self._start_paragraph),
            **dict.fromkeys(_ASIDE_TAGS, self._start_aside),
            **dict.fromkeys(_LIST_TAGS, self._start_list),
            "span": self._start_span,
            "a": self._start_span,  # A link.
            "s": self._add_spaces,
            "tab": lambda _: self._texts.append("\t"),
            "line-break": lambda _: self._texts.append("\n"),
            # The two kinds of rule in a conditional format.
            "condition": self._read_rule,
            "date-is": self._read_rule,
        }

    def ends(self) -> dict[str, Callable[[], None]]:
        return {
            "table-row-group": self._end_group,
            "table-row": self._end_row,
            **dict.fromkeys(_CELL_TAGS, self._end_cell),
            **dict.fromkeys(_PARAGRAPH_TAGS, self._end_paragraph),
            **dict.fromkeys(_ASIDE_TAGS, self._end_aside),
            **dict.fromkeys(_LIST_TAGS, self._end_list),
        }

    def _add_columns(self, attributes: XmlAttributes) -> None:
        start = self._column_ends[-1] if self._column_ends else 1
        if start <= MAX_COLUMN:
            self._column_ends.append(start + _count(attributes, "table:number-columns-repeated"))
            self._column_styles.append(
                attributes.get("table:default-cell-style-name", _DEFAULT_STYLE)
            )

    def _read_rule(self, attributes: XmlAttributes) -> None:
        applied = attributes.get("calcext:apply-style-name") or attributes.get("calcext:style")
        if applied and self._content.applied_style_strikes(applied):
            self.grid.markup.note_a_rule_that_strikes()

    def _start_group(self, attributes: XmlAttributes) -> None:
        is_folded = self._groups_are_folded[-1] or attributes.get("table:display") == "false"
        self._groups_are_folded.append(is_folded)

    def _end_group(self) -> None:
        self._groups_are_folded.pop()

    def _start_row(self, attributes: XmlAttributes) -> None:
        self._row_attributes = attributes
        self._row_is_filled = False
        self._row_is_struck = False
        self._column = 1

    def _end_row(self) -> None:
        repeats = _count(self._row_attributes, "table:number-rows-repeated")
        if self._row_is_filled:
            if repeats > 1:
                self.grid.repeat_row(self.row, repeats - 1)
            if self._row_is_struck:
                self.grid.markup.struck.update(range(self.row, self.row + repeats))
            if self._row_is_hidden():
                self.grid.markup.hidden.update(range(self.row, self.row + repeats))
        self._row_is_filled = False
        self.row += repeats

    def _row_is_hidden(self) -> bool:
        return (
            self._row_attributes.get("table:visibility") in ("collapse", "filter")
            or self._groups_are_folded[-1]
            or self._content.hides("table-row", self._row_attributes.get("table:style-name", ""))
        )

    def _start_cell(self, attributes: XmlAttributes) -> None:
        self._cell = attributes
        self._paragraphs.clear()
        self._has_struck_text = False

    def _start_aside(self, _: XmlAttributes) -> None:
        self._open_asides.append(len(self._texts))

    def _end_aside(self) -> None:
        del self._texts[self._open_asides.pop() :]

    def _start_list(self, _: XmlAttributes) -> None:
        self._list_depth += 1

    def _end_list(self) -> None:
        self._list_depth -= 1

    def _paragraph_is_the_cells(self) -> bool:
        """Return False in a comment or a drawing on a cell, which have paragraphs too."""
        parent_outside_lists = self._content.open_tags[-1 - self._list_depth]
        return parent_outside_lists in _CELL_TAGS

    def _start_paragraph(self, attributes: XmlAttributes) -> None:
        if self._paragraph_is_the_cells():
            self._is_in_paragraph = True
            self._texts.clear()
            if style := attributes.get("text:style-name"):
                self._has_struck_text |= self._content.strikes("paragraph", style)

    def _start_span(self, attributes: XmlAttributes) -> None:
        style = attributes.get("text:style-name")
        if style and self._is_in_paragraph and not self._open_asides:
            self._has_struck_text |= self._content.strikes("text", style)

    def _add_spaces(self, attributes: XmlAttributes) -> None:
        if self._is_in_paragraph:
            count = _count(attributes, "text:c", least=0)
            if count > MAX_CELL:
                raise self.grid.long_cell_refusal(self.row, min(self._column, MAX_COLUMN))
            place = f"{self.grid.place} row {self.row}"
            self._content.source.allowance.spend(CHARACTERS, count, place)
            self._texts.append(" " * count)

    def _end_paragraph(self) -> None:
        if self._paragraph_is_the_cells():
            self._is_in_paragraph = False
            self._paragraphs.append("".join(self._texts))
            self._texts.clear()

    def _end_cell(self) -> None:
        repeats = _count(self._cell, "table:number-columns-repeated")
        if "table:number-rows-spanned" in self._cell:
            last_row = self.row + _count(self._cell, "table:number-rows-spanned", least=0) - 1
            self.grid.merged.append(Merge(self.row, last_row, self._column))
        shown = "\n".join(self._paragraphs)
        if holds := _instead_of_a_value(self._cell, shown):
            self.grid.put_unreadable(self.row, self._column, holds)
            self._note_filled_cells(repeats)
        elif (value := _value(self._cell, shown)) != "":
            self.grid.put(self.row, self._column, value)
            self._note_filled_cells(repeats)
        self._column += repeats

    def _note_filled_cells(self, repeats: int) -> None:
        """Repeat the cell that was just put, and see whether any copy of it is struck out."""
        if repeats > 1:
            self.grid.repeat_cell(self.row, self._column, repeats - 1)
        self._row_is_filled = True
        self._row_is_struck |= self._has_struck_text
        for style in self._styles_of_cells(repeats):
            self._row_is_struck |= self._content.strikes(CELL, style)
            if self._content.has_a_rule_that_strikes(style):
                self.grid.markup.note_a_rule_that_strikes()

    def _styles_of_cells(self, repeats: int) -> list[str]:
        """Return the styles of a run of cells, which may lie in columns of different styles."""
        row_style = self._row_attributes.get("table:default-cell-style-name")
        if style := self._cell.get("table:style-name", row_style):
            return [style]
        first = bisect_right(self._column_ends, self._column)
        last = bisect_right(self._column_ends, self._column + repeats - 1)
        return self._column_styles[first : last + 1] or [_DEFAULT_STYLE]


def _count(attributes: XmlAttributes, name: str, least: int = 1) -> int:
    """Return an attribute that says how many times something occurs. It is 1 if it is absent."""
    text = attributes.get(name)
    if text is None:
        return 1
    if not (text.strip().isdecimal() and len(text) <= _LONGEST_COUNT and int(text) >= least):
        raise ValueError(f"{name} is {quoted(text)}")
    return int(text)


def _instead_of_a_value(cell: XmlAttributes, shown: str) -> str | None:
    """Describe a cell's error or its formula that was never calculated, or return None."""
    exact_type = cell.get("calcext:value-type")  # Only LibreOffice writes it.
    if exact_type == "error":
        return f"the error {shown}"
    formula = cell.get("table:formula")
    if not formula:
        return None
    if exact_type is None and shown.startswith(("#", "Err:")):
        return f"the error {shown}"
    if shown or "office:value-type" in cell:
        return None
    return f"the formula {formula}, never calculated"


def _value(cell: XmlAttributes, shown: str) -> object:
    """Return a cell's value. `shown` is its text, which for a number or a date is formatted."""
    attribute = _attribute_with_the_value(cell)
    if attribute is None:
        return shown
    stored = cell[attribute]
    if attribute == "office:value":
        return float(stored.replace("_", " "))  # Python alone would read "1_0" as 10.
    if attribute == "office:date-value":
        return from_iso_format(stored)
    if attribute == "office:time-value":
        return _time_of_day(stored)
    if attribute == "office:boolean-value":
        return stored.lower() == "true"
    return stored


def _attribute_with_the_value(cell: XmlAttributes) -> str | None:
    """Return the attribute for the cell's own type if it has that, or else the first it has."""
    of_its_own_type = _VALUE_ATTRIBUTES.get(cell.get("office:value-type", ""))
    if of_its_own_type in cell:
        return of_its_own_type
    for attribute in _VALUE_ATTRIBUTES.values():
        if attribute in cell:
            return attribute
    return None


def _time_of_day(duration: str) -> object:
    """Return the time that a duration such as "PT17H05M00S" gives. Any other is left as text."""
    clock = _TIME_OF_DAY.fullmatch(duration)
    if not clock:
        return duration
    hours, minutes, seconds, fraction = clock.groups("")
    return from_iso_format(f"{hours:0>2}:{minutes:0>2}:{seconds:0>2}{fraction}")
