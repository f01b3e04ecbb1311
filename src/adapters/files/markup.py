"""Finds what a sheet's author sees but the cells' values do not show.

That is: errors, formulas that were never calculated, and rows that are hidden or struck out. The
library that reads the values reports none of them, so each format's own structure is read here.
Rows and columns count from 1.
"""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from io import StringIO
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

_MIN_VISIBLE_HEIGHT = 2  # Points. A row of less height looks like a line between two others.
_POINTS_PER_UNIT = {"cm": 28.35, "mm": 2.835, "in": 72}
_TWIPS_PER_POINT = 20  # An .xls file gives heights in twips.
# Signs of an error, a formula, a hidden row or a very low one. Parsing a sheet's XML is slow, so
# it is first searched for these.
_MAY_HAVE_MARKUP = re.compile(rb"""t=["']e["']|<(\w+:)?f[ >/]|hidden|ht=["'][01][."']""")


@dataclass(frozen=True, slots=True)
class Unreadable:
    """Takes the place of a cell that has no value. `holds` says what it has instead."""

    row: int  # From 1.
    column: int
    holds: str

    def __str__(self) -> str:
        return f"cell {column_letters(self.column)}{self.row} holds {self.holds}"


class Merge(NamedTuple):
    """The rows that one merged cell spans."""

    first_row: int  # From 1.
    last_row: int
    column: int  # Its first.


@dataclass(slots=True)
class Markup:
    """The markup of one sheet.

    Attributes:
        unreadable: The cells that have no value.
        hidden: The numbers of the rows that are hidden, or too low to see.
        struck: The numbers of the rows in which any text is struck out.
        merged: The merged cells.
        unknown: Under "hidden" or "struck", the reason why that set may be incomplete.
    """

    unreadable: list[Unreadable] = field(default_factory=list)
    hidden: set[int] = field(default_factory=set)
    struck: set[int] = field(default_factory=set)
    merged: list[Merge] = field(default_factory=list)
    unknown: dict[str, str] = field(default_factory=dict)


_STRUCK_BY_A_RULE = {"struck": "a conditional format strikes rows out"}


class _StruckIndexes(NamedTuple):
    """The entries of an .xlsx workbook's shared lists that strike text out.

    A sheet refers to a format or a string by its index in such a list. The indexes are kept as
    text, as the XML gives them.
    """

    cell_formats: set[str]
    shared_strings: set[str]
    conditional_formats: set[str]


def of_xlsx(archive: ZipFile) -> Iterator[tuple[str, Markup]]:
    """Yield the name and markup of each sheet of an .xlsx file that may have any."""
    book = fromstring(archive.read("xl/workbook.xml"))
    path_by_id = {}
    path_by_type = {}
    for link in fromstring(archive.read("xl/_rels/workbook.xml.rels")):
        path_by_id[link.get("Id")] = posixpath.join("/xl", link.get("Target", ""))[1:]
        path_by_type[posixpath.basename(link.get("Type", ""))] = path_by_id[link.get("Id")]
    struck = _struck_indexes(
        styles=_parsed_if_it_strikes(archive, path_by_type.get("styles")),
        strings=_parsed_if_it_strikes(archive, path_by_type.get("sharedStrings")),
    )
    # A program that cannot calculate writes 0 for each formula, and sets this.
    zeros_are_placeholders = any(_is_on(element.get("fullCalcOnLoad")) for element in book.iter())
    for sheet in book.iterfind(".//{*}sheet"):
        path = path_by_id[_attribute(sheet, "id")]
        xml = archive.read(path)
        if any(struck) or b"strike" in xml or _MAY_HAVE_MARKUP.search(xml):
            markup = _of_xlsx_sheet(archive, path, struck, zeros_are_placeholders)
            yield sheet.get("name", ""), markup


def _parsed_if_it_strikes(archive: ZipFile, path: str | None) -> Element:
    """Return a member's XML, or an empty element if it is absent or strikes nothing out."""
    xml = archive.read(path) if path in archive.namelist() else b""
    return fromstring(xml) if b"strike" in xml else Element("")


def _struck_indexes(styles: Element, strings: Element) -> _StruckIndexes:
    struck_fonts = _indexes_that_strike(styles.findall("{*}fonts/{*}font"))
    return _StruckIndexes(
        cell_formats={
            str(index)
            for index, cell_format in enumerate(styles.findall("{*}cellXfs/{*}xf"))
            if cell_format.get("fontId") in struck_fonts
        },
        shared_strings=_indexes_that_strike(strings.findall("{*}si")),
        conditional_formats=_indexes_that_strike(styles.findall("{*}dxfs/{*}dxf")),
    )


def _indexes_that_strike(elements: list[Element]) -> set[str]:
    return {str(index) for index, element in enumerate(elements) if _strikes(element)}


def _strikes(element: Element) -> bool:
    return any(_is_on(strike.get("val", "1")) for strike in element.iterfind(".//{*}strike"))


def _is_on(flag: str | None) -> bool:
    return flag in ("1", "true")


def _of_xlsx_sheet(
    archive: ZipFile, path: str, struck: _StruckIndexes, zeros_are_placeholders: bool
) -> Markup:
    markup = Markup()
    row_number = 0
    default_height = "15"
    for _, element in iterparse(archive.open(path)):
        tag = element.tag.rpartition("}")[2]
        if tag == "sheetFormatPr":
            default_height = element.get("defaultRowHeight", default_height)
        elif (tag == "cfRule" and element.get("dxfId") in struck.conditional_formats) or (
            tag == "dxf" and _strikes(element)
        ):
            markup.unknown |= _STRUCK_BY_A_RULE
        elif tag == "row":
            # A row or a cell that does not give its place follows the one before it.
            row_number = int(element.get("r", row_number + 1))
            # A default height of 0 says nothing of this row, so it counts as visible.
            height = float(element.get("ht") or float(default_height) or _MIN_VISIBLE_HEIGHT)
            if _is_on(element.get("hidden")) or height < _MIN_VISIBLE_HEIGHT:
                markup.hidden.add(row_number)
            column = 0
            for cell in element.iterfind("{*}c"):
                letters = cell.get("r", "").rstrip("0123456789")
                column = column_number(letters.encode()) or column + 1
                if holds := _instead_of_a_value(cell, zeros_are_placeholders):
                    markup.unreadable.append(Unreadable(row_number, column, holds))
                if _is_struck(cell, struck):
                    markup.struck.add(row_number)
            element.clear()  # To keep memory bounded.
    return markup


def _is_struck(cell: Element, struck: _StruckIndexes) -> bool:
    """Return whether an .xlsx cell has content, and any of it is struck out.

    The attribute "s" is the index of the cell's format, and "t" is its type. The child "v" is its
    value, which for the type "s" is the index of a shared string.
    """
    if len(cell) == 0:
        return False
    if cell.get("s", "0") in struck.cell_formats:
        return True
    cell_type = cell.get("t")
    if cell_type == "s":
        return cell.findtext("{*}v") in struck.shared_strings
    return cell_type == "inlineStr" and _strikes(cell)


def _instead_of_a_value(cell: Element, zeros_are_placeholders: bool) -> str | None:
    """Describe the error or uncalculated formula in an .xlsx cell, or return None."""
    value = cell.findtext("{*}v")
    if cell.get("t") == "e":
        return f"the error {value}"
    formula = cell.findtext("{*}f")
    is_empty = not value and cell.get("t") not in ("str", "inlineStr")
    if formula is not None and (is_empty or (value == "0" and zeros_are_placeholders)):
        return f"the formula ={formula}, never calculated"
    return None


def of_opendocument(archive: ZipFile) -> Iterator[tuple[str, Markup]]:
    """Yield the name and markup of each sheet of an .ods file."""
    names = (name for name in ("content.xml", "styles.xml") if name in archive.namelist())
    content, *shared = (fromstring(archive.read(name)) for name in names)
    styles = [style for root in (*shared, content) for style in root.iterfind(".//{*}style")]
    struck_styles, low_styles = _struck_and_low_styles(styles)
    a_rule_strikes = any(
        _attribute(element, "apply-style-name") in struck_styles for element in content.iter()
    )
    for table in content.iterfind(".//{*}table"):
        markup = _of_ods_table(table, struck_styles, low_styles)
        if a_rule_strikes:
            markup.unknown |= _STRUCK_BY_A_RULE
        yield _attribute(table, "name"), markup


def _struck_and_low_styles(styles: list[Element]) -> tuple[set[str], set[str]]:
    """Return the names of the styles that strike text out, and of those too low to see."""
    struck: set[str] = set()
    low: set[str] = set()
    for style in styles:  # A parent comes before its children.
        properties = {
            key.rpartition("}")[2]: value
            for element in style.iter()
            for key, value in element.items()
        }
        name = properties.get("name", "")
        inherited = "solid" if properties.get("parent-style-name") in struck else "none"
        if properties.get("text-line-through-style", inherited) != "none":
            struck.add(name)
        if height := re.fullmatch(r"([\d.]+)(\w+)", properties.get("row-height", "")):
            amount, unit = height.groups()
            if float(amount) * _POINTS_PER_UNIT.get(unit, 1) < _MIN_VISIBLE_HEIGHT:
                low.add(name)
    return struck - {""}, low - {""}


def _of_ods_table(table: Element, struck_styles: set[str], low_styles: set[str]) -> Markup:
    in_folded_groups: set[Element] = set()
    for group in table.iterfind(".//{*}table-row-group"):
        if _attribute(group, "display") == "false":
            in_folded_groups.update(group.iter())
    markup = Markup()
    row_number = 1
    for row in table.iterfind(".//{*}table-row"):
        # One element stands for a run of equal rows.
        repeats = int(_attribute(row, "number-rows-repeated") or 1)
        row_numbers = range(row_number, row_number + repeats)
        if filled_cells := list(filter(_is_filled, row)):
            styles = {_attribute(row, "default-cell-style-name")}
            for cell in filled_cells:
                styles.update(_attribute(element, "style-name") for element in cell.iter())
            if styles & struck_styles:
                markup.struck.update(row_numbers)
            if (
                _attribute(row, "visibility") in ("collapse", "filter")
                or row in in_folded_groups
                or _attribute(row, "style-name") in low_styles
            ):
                markup.hidden.update(row_numbers)
        _add_ods_cells(markup, row, row_number)
        row_number += repeats
    return markup


def _is_filled(cell: Element) -> bool:
    return bool(len(cell) or _attribute(cell, "value-type"))


def _add_ods_cells(markup: Markup, row: Element, row_number: int) -> None:
    """Add a row's unreadable cells and merged cells to `markup`."""
    column = 1
    for cell in row:
        if formula := _attribute(cell, "formula"):
            shown = "".join(cell.itertext())
            if "error" in cell.attrib.values() or shown.startswith(("#", "Err:")):
                markup.unreadable.append(Unreadable(row_number, column, f"the error {shown}"))
            elif not shown and not _is_filled(cell):
                holds = f"the formula {formula}, never calculated"
                markup.unreadable.append(Unreadable(row_number, column, holds))
        if spanned := _attribute(cell, "number-rows-spanned"):
            markup.merged.append(Merge(row_number, row_number + int(spanned) - 1, column))
        column += int(_attribute(cell, "number-columns-repeated") or 1)


def of_xls(content: bytes) -> Iterator[tuple[str, Markup]]:
    """Yield the name and markup of each sheet of an .xls file."""
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=StringIO())
    for sheet in book.sheets():
        markup = Markup()
        for index, row in sheet.rowinfo_map.items():
            # `height_mismatch` is xlrd's flag for a height that does not follow the font's.
            is_low = row.height_mismatch and row.height < _TWIPS_PER_POINT * _MIN_VISIBLE_HEIGHT
            if row.hidden or is_low:
                markup.hidden.add(index + 1)
        for index in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(index)):
                runs = sheet.rich_text_runlist_map.get((index, column), ())
                fonts = [book.xf_list[cell.xf_index].font_index, *(font for _, font in runs)]
                if cell.value != "" and any(book.font_list[font].struck_out for font in fonts):
                    markup.struck.add(index + 1)
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    holds = f"the error {xlrd.error_text_from_code[cell.value]}"
                    markup.unreadable.append(Unreadable(index + 1, column + 1, holds))
        yield sheet.name, markup


def _attribute(element: Element, name: str) -> str:
    """Return the attribute of this name in any namespace, or "" if there is none."""
    return next((value for key, value in element.attrib.items() if key.endswith(f"}}{name}")), "")


def column_number(letters: bytes) -> int:
    """Return the number of a column: 1 for "A" and 27 for "AA"."""
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1]))


def column_letters(number: int) -> str:
    """Return the letters of a column: "A" for 1 and "AA" for 27."""
    before, last = divmod(number - 1, 26)
    return (column_letters(before) if before else "") + chr(ord("A") + last)
