"""Which styles of an .ods workbook strike text out, make a row too low to see, or hide a sheet.

A style is known by its family, such as "table-cell" or "text", and its name. What it does not say,
it inherits from its parent, and at last from its family's default.
"""

import re
from dataclasses import dataclass, field

from ..markup import MIN_VISIBLE_HEIGHT
from .parts import XmlAttributes, XmlReader

CELL = "table-cell"  # The family of the styles of cells.

# LibreOffice writes both for a cell, and only the second for a part of a cell's text.
_LINE_THROUGH = ("style:text-line-through-style", "style:text-line-through-type")
_LENGTH = re.compile(r"(\d{0,20}\.?\d{1,20})([a-z]+)")
_POINTS_PER_UNIT = {"cm": 28.35, "mm": 2.835, "in": 72, "pc": 12, "px": 0.75}
_FAMILY_DEFAULT = ""  # In place of a name.


@dataclass(slots=True)
class _OdsStyle:
    parent: str | None  # None only for a family's default.
    strikes: bool | None = None  # None if it does not say.
    hides: bool = False  # A row by its height, or a sheet.
    conditional_styles: list[str] = field(default_factory=list)


class OdsStyleReader(XmlReader):
    """Collects the styles of a part, and answers questions about them once all have been read.

    `shared` has those of the part that the whole workbook shares.
    """

    def __init__(self, shared: "OdsStyleReader | None" = None) -> None:
        super().__init__()
        self._styles: dict[tuple[str, str], _OdsStyle] = dict(shared._styles) if shared else {}
        self._names_as_shown: dict[str, str] = dict(shared._names_as_shown) if shared else {}
        self._is_shared_part = shared is None
        self._style = _OdsStyle(None)  # The one that is being read.
        self._has_striking_rule_by_style: dict[str, bool] = {}
        self.on_start = {
            "style": self._start_style,
            "default-style": self._start_style,
            "text-properties": self._read_text_properties,
            "table-row-properties": self._read_row_properties,
            "table-properties": self._read_sheet_properties,
            "map": self._read_condition,
        }

    def strikes(self, family: str, name: str) -> bool:
        """Return whether a style strikes text out, by itself or by what it inherits."""
        undecided = []
        style = self._styles.get((family, name)) or self._styles.get((family, _FAMILY_DEFAULT))
        while style is not None and style.strikes is None:
            style.strikes = False  # For now, so that parents in a circle come to an end.
            undecided.append(style)
            style = self._parent_of(family, style)
        answer = bool(style and style.strikes)
        for heir in undecided:
            heir.strikes = answer
        return answer

    def _parent_of(self, family: str, style: _OdsStyle) -> _OdsStyle | None:
        if style.parent is None:
            return None
        default = self._styles.get((family, _FAMILY_DEFAULT))
        return self._styles.get((family, style.parent), default)

    def hides(self, family: str, name: str) -> bool:
        """Return whether a row's style makes it too low to see, or a sheet's style hides it."""
        style = self._styles.get((family, name))
        return style is not None and style.hides

    def applied_style_strikes(self, applied_style: str) -> bool:
        """Return whether the style that a conditional format applies strikes text out.

        LibreOffice names it as the user sees it: "Bad trade", and not "Bad_20_trade".
        """
        return self.strikes(CELL, self._names_as_shown.get(applied_style, applied_style))

    def has_a_rule_that_strikes(self, cell_style: str) -> bool:
        """Return whether a cell's style has a condition under which its text is struck out."""
        if cell_style not in self._has_striking_rule_by_style:
            style = self._styles.get((CELL, cell_style))
            applied_styles = style.conditional_styles if style else ()
            self._has_striking_rule_by_style[cell_style] = any(
                map(self.applied_style_strikes, applied_styles)
            )
        return self._has_striking_rule_by_style[cell_style]

    def _start_style(self, attributes: XmlAttributes) -> None:
        family = attributes.get("style:family", CELL)
        name = attributes.get("style:name", _FAMILY_DEFAULT)
        parent = attributes.get("style:parent-style-name", _FAMILY_DEFAULT) if name else None
        self._style = _OdsStyle(parent)
        # The shared part's automatic styles are for page headers, and may reuse a cell's names.
        if self._is_shared_part and self.open_tags[-1:] == ["automatic-styles"]:
            return
        self._styles[family, name] = self._style
        if family == CELL and "style:display-name" in attributes:
            self._names_as_shown[attributes["style:display-name"]] = name

    @property
    def _is_in_a_style(self) -> bool:
        """False in the format of a number or of a list, which have such properties too."""
        return self.open_tags[-1:] in (["style"], ["default-style"])

    def _read_text_properties(self, attributes: XmlAttributes) -> None:
        lines = [attributes[name] for name in _LINE_THROUGH if name in attributes]
        if lines and self._is_in_a_style:
            self._style.strikes = any(line != "none" for line in lines)

    def _read_row_properties(self, attributes: XmlAttributes) -> None:
        if height := _LENGTH.fullmatch(attributes.get("style:row-height", "")):
            amount, unit = height.groups()
            self._style.hides = float(amount) * _POINTS_PER_UNIT.get(unit, 1) < MIN_VISIBLE_HEIGHT

    def _read_sheet_properties(self, attributes: XmlAttributes) -> None:
        self._style.hides = attributes.get("table:display") == "false"

    def _read_condition(self, attributes: XmlAttributes) -> None:
        if self._is_in_a_style:
            self._style.conditional_styles.append(attributes.get("style:apply-style-name", ""))
