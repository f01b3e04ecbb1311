"""What a sheet's author sees and calamine does not tell: errors, and rows hidden or struck out."""

import posixpath
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from io import StringIO
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

_LOWEST_SEEN = 2  # Points. A lower row looks like a line between two others.
_POINTS_IN = {"cm": 28.35, "mm": 2.835, "in": 72}
_WORTH_A_LOOK = re.compile(rb"""t=["']e["']|<(\w+:)?f[ >/]|hidden|ht=["'][01][."']""")


@dataclass(frozen=True, slots=True)
class Unreadable:
    """Stands for a cell that has no value."""

    row: int  # From 1.
    column: int
    holds: str

    def __str__(self) -> str:
        return f"cell {column_letters(self.column)}{self.row} holds {self.holds}"


class Merge(NamedTuple):
    first_row: int  # From 1.
    last_row: int
    column: int  # Its first.


@dataclass(slots=True)
class Markup:
    unreadable: list[Unreadable] = field(default_factory=list)
    hidden: set[int] = field(default_factory=set)
    struck: set[int] = field(default_factory=set)  # In any cell, or any part of one.
    merged: list[Merge] = field(default_factory=list)
    unknown: dict[str, str] = field(default_factory=dict)  # Why "hidden" or "struck" may be short.


_BY_A_RULE = {"struck": "a conditional format strikes rows out"}


def of_xlsx(archive: ZipFile) -> Iterator[tuple[str, Markup]]:
    book = fromstring(archive.read("xl/workbook.xml"))
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    parts = {link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:] for link in links}
    by_type = {posixpath.basename(link.get("Type", "")): parts[link.get("Id")] for link in links}
    styles, strings = (_if_it_strikes(archive, by_type.get(t)) for t in ("styles", "sharedStrings"))
    fonts = _struck(styles.findall("{*}fonts/{*}font"))
    formats = enumerate(styles.findall("{*}cellXfs/{*}xf"))
    struck = {("s", str(n)) for n, its in formats if its.get("fontId") in fonts}
    struck |= {("v", n) for n in _struck(strings.findall("{*}si"))}
    struck |= {("dxfId", n) for n in _struck(styles.findall("{*}dxfs/{*}dxf"))}
    # A program that cannot calculate writes 0 for each formula, and sets this.
    zeros_stand_in = any(_is_on(its.get("fullCalcOnLoad")) for its in book.iter())
    for sheet in book.iterfind(".//{*}sheet"):
        text = archive.read(part := parts[_attribute(sheet, "id")])
        if struck or b"strike" in text or _WORTH_A_LOOK.search(text):
            yield sheet.get("name", ""), _of_sheet(archive, part, struck, zeros_stand_in)


def _if_it_strikes(archive: ZipFile, part: str | None) -> Element:
    text = archive.read(part) if part in archive.namelist() else b""
    return fromstring(text) if b"strike" in text else Element("")


def _struck(elements: list[Element]) -> set[str]:
    """Their places in the list."""
    return {
        str(number)
        for number, its in enumerate(elements)
        if any(_is_on(strike.get("val", "1")) for strike in its.iterfind(".//{*}strike"))
    }


def _is_on(flag: str | None) -> bool:
    return flag in ("1", "true")


def _of_sheet(
    archive: ZipFile, part: str, struck: Collection[tuple[str, str | None]], zeros_stand_in: bool
) -> Markup:
    found, number, usual_height = Markup(), 0, "15"
    for _, element in iterparse(archive.open(part)):
        tag = element.tag.rpartition("}")[2]
        strikes = ("dxfId", element.get("dxfId")) in struck and tag == "cfRule"
        if tag == "sheetFormatPr":
            usual_height = element.get("defaultRowHeight", usual_height)
        elif strikes or (tag == "dxf" and _struck([element])):
            found.unknown |= _BY_A_RULE
        elif tag == "row":
            number, column = int(element.get("r", number + 1)), 0
            height = float(element.get("ht") or float(usual_height) or _LOWEST_SEEN)
            if _is_on(element.get("hidden")) or height < _LOWEST_SEEN:
                found.hidden.add(number)
            for cell in element.iterfind("{*}c"):
                letters = cell.get("r", "").rstrip("0123456789")
                column = column_number(letters.encode()) or column + 1
                if holds := _no_value(cell, zeros_stand_in):
                    found.unreadable.append(Unreadable(number, column, holds))
                string = cell.findtext("{*}v") if cell.get("t") == "s" else None
                if len(cell) and (
                    ("s", cell.get("s", "0")) in struck
                    or ("v", string) in struck
                    or (cell.get("t") == "inlineStr" and _struck([cell]))
                ):
                    found.struck.add(number)
            element.clear()
    return found


def _no_value(cell: Element, zeros_stand_in: bool) -> str | None:
    value, formula = cell.findtext("{*}v"), cell.findtext("{*}f")
    is_empty = not value and cell.get("t") not in ("str", "inlineStr")
    if cell.get("t") == "e":
        return f"the error {value}"
    if formula is not None and (is_empty or (value == "0" and zeros_stand_in)):
        return f"the formula ={formula}, never calculated"
    return None


def of_opendocument(archive: ZipFile) -> Iterator[tuple[str, Markup]]:
    names = (name for name in ("content.xml", "styles.xml") if name in archive.namelist())
    content, *shared = (fromstring(archive.read(name)) for name in names)
    styles = [style for root in (*shared, content) for style in root.iterfind(".//{*}style")]
    struck, low = set[str](), set[str]()
    for style in styles:  # A parent comes before its children.
        said = {key.rpartition("}")[2]: to for its in style.iter() for key, to in its.items()}
        inherited = "solid" if said.get("parent-style-name") in struck else "none"
        if said.get("text-line-through-style", inherited) != "none":
            struck.add(said.get("name", ""))
        height = re.fullmatch(r"([\d.]+)(\w+)", said.get("row-height", ""))
        if height and float(height[1]) * _POINTS_IN.get(height[2], 1) < _LOWEST_SEEN:
            low.add(said.get("name", ""))
    by_a_rule = any(_attribute(its, "apply-style-name") in struck - {""} for its in content.iter())
    for table in content.iterfind(".//{*}table"):
        found = _of_table(table, struck - {""}, low - {""})
        found.unknown |= _BY_A_RULE if by_a_rule else {}
        yield _attribute(table, "name"), found


def _of_table(table: Element, struck: set[str], low: set[str]) -> Markup:
    groups = table.iterfind(".//{*}table-row-group")
    folded = {row for its in groups if _attribute(its, "display") == "false" for row in its.iter()}
    found, number = Markup(), 1
    for row in table.iterfind(".//{*}table-row"):
        rows, column = range(number, number + int(_attribute(row, "number-rows-repeated") or 1)), 1
        filled = [cell for cell in row if len(cell) or _attribute(cell, "value-type")]
        styles = {_attribute(its, "style-name") for cell in filled for its in cell.iter()}
        if filled and not struck.isdisjoint([*styles, _attribute(row, "default-cell-style-name")]):
            found.struck.update(rows)
        is_hidden = _attribute(row, "visibility") in ("collapse", "filter") or row in folded
        if filled and (is_hidden or _attribute(row, "style-name") in low):
            found.hidden.update(rows)
        for cell in row:
            formula, shown = _attribute(cell, "formula"), "".join(cell.itertext())
            if formula and ("error" in cell.attrib.values() or shown.startswith(("#", "Err:"))):
                found.unreadable.append(Unreadable(number, column, f"the error {shown}"))
            elif formula and not (shown or cell in filled):
                holds = f"the formula {formula}, never calculated"
                found.unreadable.append(Unreadable(number, column, holds))
            if spanned := _attribute(cell, "number-rows-spanned"):
                found.merged.append(Merge(number, number + int(spanned) - 1, column))
            column += int(_attribute(cell, "number-columns-repeated") or 1)
        number = rows.stop
    return found


def of_xls(content: bytes) -> Iterator[tuple[str, Markup]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=StringIO())
    for sheet in book.sheets():
        found = Markup()
        for index, row in sheet.rowinfo_map.items():
            if row.hidden or (row.height_mismatch and row.height < 20 * _LOWEST_SEEN):
                found.hidden.add(index + 1)
        for index in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(index)):
                runs = sheet.rich_text_runlist_map.get((index, column), ())
                fonts = [book.xf_list[cell.xf_index].font_index, *(font for _, font in runs)]
                if cell.value != "" and any(book.font_list[font].struck_out for font in fonts):
                    found.struck.add(index + 1)
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    holds = f"the error {xlrd.error_text_from_code[cell.value]}"
                    found.unreadable.append(Unreadable(index + 1, column + 1, holds))
        yield sheet.name, found


def _attribute(element: Element, name: str) -> str:
    """In whichever namespace."""
    return next((v for key, v in element.attrib.items() if key.endswith(f"}}{name}")), "")


def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1]))


def column_letters(number: int) -> str:
    before, last = divmod(number - 1, 26)
    return (column_letters(before) if before else "") + chr(65 + last)
