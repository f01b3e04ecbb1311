"""Reads an .xlsx workbook: Office Open XML, which ECMA-376 defines.

The workbook's part lists the sheets. A sheet's cells refer by index to two shared lists: the cell
formats, which say what is a date and what is struck out, and the strings.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from ....domain.errors import quoted
from ..allowance import SHEETS
from ..markup import MIN_VISIBLE_HEIGHT, column_number
from ..number_and_date_formats import EPOCH
from .excel_values import (
    EPOCH_1904,
    NumberMeaning,
    meaning_of_format,
    meaning_of_format_id,
    shown_value,
)
from .grid import Grid, Merge
from .parts import (
    LinkReader,
    XmlAttributes,
    XmlReader,
    ZippedParts,
    from_iso_format,
    is_on,
    without_prefix,
)
from .xml_repairs import repaired

_DIGITS = "0123456789"
_XML_SPACES = " \t\r\n"
_ESCAPED_CHARACTER = re.compile(r"_x([0-9A-Fa-f]{4})_")  # As in "_x000D_", a carriage return.
_USUAL_HEIGHT = 15.0  # Points.


def grids(parts: ZippedParts) -> Iterator[Grid]:
    """Yield each worksheet."""
    path = LinkReader(parts, "").path_of("officeDocument", "xl/workbook.xml")
    if path is None:
        raise ValueError("it has no sheets. An archive inside an archive is not unpacked")
    book = _BookReader(parts, path)
    links = LinkReader(parts, path)
    styles = _StyleReader()
    if styles_path := links.path_of("styles", "styles.xml"):
        styles.read(parts, styles_path)
    strings = _SharedStringReader()
    if strings_path := links.path_of("sharedStrings", "sharedStrings.xml"):
        strings.read(parts, strings_path)
    for sheet in book.sheets:
        if sheet_path := links.path_of_worksheet(sheet.link_id):
            grid = Grid(parts.source, sheet.title, book.epoch, visible=sheet.visible)
            _WorksheetReader(grid, book, styles, strings).read(parts, sheet_path)
            grid.finish()
            yield grid


class _ListedSheet(NamedTuple):
    title: str
    visible: bool
    link_id: str


class _BookReader(XmlReader):
    """Reads the list of sheets, and the settings that hold for all of them."""

    def __init__(self, parts: ZippedParts, path: str) -> None:
        super().__init__()
        self.sheets: list[_ListedSheet] = []
        self.epoch = EPOCH
        self.zeros_are_placeholders = False
        self._source = parts.source
        self.on_start = {
            "sheet": self._add_sheet,
            "workbookPr": self._read_epoch,
            "calcPr": self._read_calculation,
        }
        self.read(parts, path)

    def _add_sheet(self, attributes: XmlAttributes) -> None:
        self._source.allowance.require(SHEETS, len(self.sheets), self._source.name)
        plain = {without_prefix(name): value for name, value in attributes.items()}
        visible = plain.get("state", "visible") == "visible"
        self.sheets.append(_ListedSheet(plain.get("name", ""), visible, plain.get("id", "")))

    def _read_epoch(self, attributes: XmlAttributes) -> None:
        if is_on(attributes.get("date1904")):
            self.epoch = EPOCH_1904

    def _read_calculation(self, attributes: XmlAttributes) -> None:
        # A program that cannot calculate writes 0 for each formula, and sets this.
        self.zeros_are_placeholders = is_on(attributes.get("fullCalcOnLoad"))


class _TolerantReader(XmlReader):
    """Reads a part that programs often write by hand, and so with slips."""

    def blocks_to_parse(self, parts: ZippedParts, path: str) -> Iterator[bytes]:
        return repaired(parts.blocks(path), parts.source.allowance, parts.place(path))


class _StyleReader(_TolerantReader):
    """Reads the formats. Their indexes are kept as text, as a sheet gives them.

    Attributes:
        meanings: What each cell format shows a number as, if not as a number.
        struck_formats: The cell formats that strike text out.
        struck_conditional_formats: The conditional formats that do.
    """

    def __init__(self) -> None:
        super().__init__()
        self.meanings: dict[str, NumberMeaning] = {}
        self.struck_formats: set[str] = set()
        self.struck_conditional_formats: set[str] = set()
        self._number_formats: dict[int, NumberMeaning] = {}
        self._struck_fonts: set[str] = set()
        self._font_index = -1
        self._format_index = -1
        self._conditional_index = -1
        self.on_start = {
            "numFmt": self._add_number_format,
            "font": self._start_font,
            "dxf": self._start_conditional_format,
            "strike": self._note_strike,
            "xf": self._add_cell_format,
        }

    def _is_listed_in(self, list_tag: str) -> bool:
        """Return whether the current element is, or is inside, an entry of one of the lists."""
        return self.open_tags[1:2] == [list_tag]

    def _add_number_format(self, attributes: XmlAttributes) -> None:
        if self._is_listed_in("numFmts"):
            meaning = meaning_of_format(attributes.get("formatCode", ""))
            self._number_formats[int(attributes.get("numFmtId") or 0)] = meaning

    def _start_font(self, _: XmlAttributes) -> None:
        # A font may be given twice: for new programs, and in a <Fallback> for old. It counts once.
        if self._is_listed_in("fonts") and self.open_tags[-1] != "Fallback":
            self._font_index += 1

    def _start_conditional_format(self, _: XmlAttributes) -> None:
        if self._is_listed_in("dxfs") and self.open_tags[-1] != "Fallback":
            self._conditional_index += 1

    def _note_strike(self, attributes: XmlAttributes) -> None:
        if _strikes(attributes) and self._is_listed_in("fonts"):
            self._struck_fonts.add(str(self._font_index))
        elif _strikes(attributes) and self._is_listed_in("dxfs"):
            self.struck_conditional_formats.add(str(self._conditional_index))

    def _add_cell_format(self, attributes: XmlAttributes) -> None:
        if not self._is_listed_in("cellXfs") or self.open_tags[-1] == "Fallback":
            return
        self._format_index += 1
        format_id = int(attributes.get("numFmtId") or 0)
        meaning = meaning_of_format_id(format_id, self._number_formats)
        if meaning != "number":
            self.meanings[str(self._format_index)] = meaning
        if attributes.get("fontId") in self._struck_fonts:
            self.struck_formats.add(str(self._format_index))


def _strikes(attributes: XmlAttributes) -> bool:
    """Return whether a <strike> element turns striking on, as it does unless it says otherwise."""
    return is_on(attributes.get("val", "1"))


def _unescaped(text: str) -> str:
    """Return a text with each escape, such as "_x000D_", replaced by its character."""
    if "_x" not in text:
        return text
    text = _ESCAPED_CHARACTER.sub(lambda escape: chr(int(escape[1], 16)), text)
    # An escape is a unit of UTF-16, so it takes two to give a character such as an emoji.
    return text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")


def _height(stated: str | None, default: float) -> float:
    """Return a row's height in points. Some programs write it with their locale's comma."""
    try:
        return float(stated.replace(",", ".")) if stated else default
    except ValueError:
        return default


class _RichTextReader(_TolerantReader):
    """Reads strings that are made of runs, each of which has its text in <t> and may be struck."""

    def __init__(self) -> None:
        super().__init__()
        self.runs: list[str] = []
        self.has_struck_run = False
        self._keeps_spaces = False
        self.on_start = {"t": self._start_run, "strike": self.note_strike}
        self.on_end = {"t": self._end_run}

    def take_string(self) -> str:
        """Return the string that has just ended, and get ready for the next."""
        string = "".join(self.runs)
        self.runs.clear()
        self.has_struck_run = False
        return string

    def note_strike(self, attributes: XmlAttributes) -> None:
        self.has_struck_run |= _strikes(attributes)

    def _start_run(self, attributes: XmlAttributes) -> None:
        self.texts.clear()
        self._keeps_spaces = attributes.get("xml:space") == "preserve"

    def _end_run(self) -> None:
        text = "".join(self.texts)
        self.texts.clear()
        if "rPh" in self.open_tags[-2:]:  # How the string is pronounced, which is not part of it.
            return
        if not self._keeps_spaces:
            text = text.strip(_XML_SPACES)
        self.runs.append(_unescaped(text))


class _SharedStringReader(_RichTextReader):
    """Reads the list of strings, and notes the indexes of those that are partly struck out."""

    def __init__(self) -> None:
        super().__init__()
        self.strings: list[str] = []
        self.struck: set[int] = set()
        self.on_end["si"] = self._add_string

    def _add_string(self) -> None:
        if self.has_struck_run:
            self.struck.add(len(self.strings))
        self.strings.append(self.take_string())


class _WorksheetReader(_RichTextReader):
    """Reads one sheet into a grid.

    A cell is a <c>. Its attribute "r" is its place, "s" its format and "t" its type. It has its
    value in <v> or, for the type "inlineStr", in runs. A formula is in <f>.

    The other types are "n" or none for a number, "s" for the index of a shared string, "str" for
    the text that a formula gave, "b" for a boolean, "d" for an ISO date and "e" for an error.
    """

    def __init__(
        self, grid: Grid, book: _BookReader, styles: _StyleReader, strings: _SharedStringReader
    ) -> None:
        super().__init__()
        self._grid = grid
        self._book = book
        self._styles = styles
        self._strings = strings
        self._default_height = _USUAL_HEIGHT
        self._row = 0
        self._column = 0
        self._cell: XmlAttributes = {}
        self._stored = ""
        self._formula: str | None = None
        self.on_start |= {
            "sheetFormatPr": self._read_default_height,
            "row": self._start_row,
            "c": self._start_cell,
            "v": self._start_value,
            "mergeCell": self._add_merge,
            "cfRule": self._read_rule,
        }
        self.on_end |= {"v": self._end_value, "f": self._end_formula, "c": self._end_cell}

    def position(self, path: str) -> str:
        return f"sheet {self._grid.title} row {self._row}" if self._row else path

    def note_strike(self, attributes: XmlAttributes) -> None:
        if "dxf" not in self.open_tags[-2:]:
            super().note_strike(attributes)
        elif _strikes(attributes):  # A newer kind of rule has its format within the sheet.
            self._grid.markup.note_a_rule_that_strikes()

    def _read_rule(self, attributes: XmlAttributes) -> None:
        if attributes.get("dxfId") in self._styles.struck_conditional_formats:
            self._grid.markup.note_a_rule_that_strikes()

    def _read_default_height(self, attributes: XmlAttributes) -> None:
        # A default height of 0 says nothing of any one row, so rows then count as visible.
        self._default_height = _height(attributes.get("defaultRowHeight"), 0) or _USUAL_HEIGHT

    def _add_merge(self, attributes: XmlAttributes) -> None:
        first, _, last = attributes.get("ref", "").replace("$", "").partition(":")
        if last:
            first_row, column = _row_and_column(first)
            last_row, _ = _row_and_column(last)
            self._grid.merged.append(Merge(first_row, last_row, column))

    def _start_row(self, attributes: XmlAttributes) -> None:
        # A row or a cell that does not give its place follows the one before it.
        self._row = int(attributes.get("r") or self._row + 1)
        self._column = 0
        height = _height(attributes.get("ht"), self._default_height)
        if is_on(attributes.get("hidden")) or height < MIN_VISIBLE_HEIGHT:
            self._grid.markup.hidden.add(self._row)

    def _start_cell(self, attributes: XmlAttributes) -> None:
        self._cell = attributes
        self._stored = ""
        self._formula = None
        self.texts.clear()

    def _start_value(self, _: XmlAttributes) -> None:
        self.texts.clear()  # The XML may be indented.

    def _end_value(self) -> None:
        self._stored = "".join(self.texts)
        self.texts.clear()

    def _end_formula(self) -> None:
        self._formula = "".join(self.texts).strip()
        self.texts.clear()

    def _end_cell(self) -> None:
        if reference := self._cell.get("r"):
            row, self._column = _row_and_column(reference)
        else:
            row = self._row
            self._column += 1
        if not (self._stored or self.runs or self._formula is not None or "t" in self._cell):
            return  # It has only a format.
        if row < 1:
            raise ValueError("a cell is above the first row")
        cell_type = self._cell.get("t")
        is_struck = self.has_struck_run or self._cell.get("s", "0") in self._styles.struck_formats
        inline_text = self.take_string() if self.runs or self.has_struck_run else ""
        if holds := self._instead_of_a_value(cell_type, inline_text):
            self._grid.put_unreadable(row, self._column, holds)
        else:
            value = inline_text or self._value(cell_type)
            if value == "":
                return
            self._grid.put(row, self._column, value)
            if cell_type == "s" and self._strings.struck:
                is_struck |= int(self._stored) in self._strings.struck
        if is_struck:
            self._grid.markup.struck.add(row)

    def _instead_of_a_value(self, cell_type: str | None, inline_text: str) -> str | None:
        """Describe the cell's error or its formula that was never calculated, or return None."""
        if cell_type == "e":
            return f"the error {self._stored.strip() or inline_text}"
        if self._formula is None or inline_text:
            return None
        stored = self._stored.strip()
        is_empty = not stored and cell_type not in ("str", "inlineStr")
        if is_empty or (stored == "0" and self._book.zeros_are_placeholders):
            return f"the formula ={self._formula}, never calculated"
        return None

    def _value(self, cell_type: str | None) -> object:
        if cell_type in ("str", "inlineStr"):
            return _unescaped(self._stored)
        stored = self._stored.strip()
        if not stored:
            return ""
        if cell_type == "s":
            index = int(stored)
            if not 0 <= index < len(self._strings.strings):
                raise ValueError(f"a cell refers to string {index}, which is not in the file")
            return self._strings.strings[index]
        if cell_type is None or cell_type == "n":
            return self._number(stored, may_be_text=cell_type is None)
        if cell_type == "b":
            return stored.lower() not in ("0", "false")
        if cell_type == "d":
            return from_iso_format(stored)
        raise ValueError(f"a cell has the unknown type {quoted(cell_type)}")

    def _number(self, stored: str, *, may_be_text: bool) -> object:
        try:
            number = float(stored.replace("_", " "))  # Python alone would read "1_0" as 10.
        except ValueError:
            if may_be_text:
                return stored
            raise ValueError(f"{quoted(stored)} is stored as a number") from None
        meaning = self._styles.meanings.get(self._cell.get("s", ""))
        return shown_value(number, meaning, self._grid.epoch) if meaning else number


def _row_and_column(reference: str) -> tuple[int, int]:
    """Return the place of a cell such as "AB12"."""
    letters = reference.rstrip(_DIGITS)
    return int(reference[len(letters) :]), _column_of(letters)


@lru_cache(maxsize=1024)
def _column_of(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,7}", letters):
        raise ValueError(f"{quoted(letters)} is not a column")
    return column_number(letters.upper())
