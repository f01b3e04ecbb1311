"""Reading one column's cells. A column's date order or decimal mark is decided from all of it."""

import re
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any

from ...domain import contracts, values
from ...domain.errors import ExdateError, quoted
from ..files import formulas, number_and_date_formats
from ..files.layout import SHEET, Hint, Layout, LayoutNeeded
from ..files.markup import Unreadable

_WORKBOOK_DIGITS = 15
_REMEMBERED = 65_536
_POINT, _PLAIN = {"point"}, re.compile(r"[0-9]{1,15}\.[0-9]{1,15}")
_NO_FIGURE = ("-", "n/a", "na")


class NoValue(ExdateError):
    """A workbook's cell holds an error, or a formula that was never calculated."""


class _Texts(dict[object, Any]):
    """What each text means. Other cells are not kept here, where 1, 1.0 and True would be one."""

    def __init__(self, column: "ColumnReader") -> None:
        self._column = column

    def __missing__(self, cell: object) -> Any:
        value = self._column.read(cell)
        if type(cell) is str and len(self) < _REMEMBERED:
            self[cell] = value
        return value


class ColumnReader:
    """Names. Most cells repeat, so each distinct one is read once."""

    def __init__(self, field: str, header: str, layout: Layout, required: bool) -> None:
        self.field, self.header, self.required = field, " ".join(header.split()), required
        self.words = layout.words.get(field) or layout.words.get(field.removeprefix("trade_"), {})
        self._market, self._epoch = layout.market, layout.epoch
        self.read = lru_cache(maxsize=_REMEMBERED, typed=True)(self._read)
        self._texts, self._holds_names = _Texts(self), type(self) in (ColumnReader, IdColumn)

    def read_all(self, cells: Iterable[object]) -> list[Any]:
        return list(map(self._texts.__getitem__, cells))

    def translated(self, cell: object) -> object:
        if isinstance(cell, str):
            cell = formulas.unescaped(cell.strip())
        return self.words.get(text_of(cell), cell) if self.words else cell

    def _read(self, cell: object) -> Any:
        if isinstance(cell, Unreadable):
            raise NoValue(f"{self.header}: {cell}.", "invalid_value")
        is_spoilt = isinstance(cell, str) and formulas.SPOILT.fullmatch(cell.strip())
        if is_spoilt and self._holds_names and text_of(cell) not in self.words:
            raise ExdateError(
                f"{self.header} {quoted(cell)} was spoilt by a spreadsheet. Export it again.",
                "invalid_value",
            )
        if (cell := self.translated(cell)) != "":
            return self._value(cell)
        if self.required:
            raise ExdateError(f"{self.header} is empty.", "invalid_value")
        return None

    def _value(self, cell: object) -> Any:
        if isinstance(cell, str):
            return values.name(cell, self.header)
        digits = text_of(cell) if type(cell) in (int, float) else ""
        if digits.isdigit() and len(digits) <= _WORKBOOK_DIGITS:
            return digits
        raise ExdateError(
            f"{self.header} {quoted(cell)} is not text. Format the column as text.", "invalid_value"
        )


class Title(ColumnReader):
    """The sheet's name, in every row."""

    def __init__(self, title: str, field: str, layout: Layout) -> None:
        super().__init__(field, SHEET, layout, required=True)
        self._title = title

    def translated(self, cell: object) -> object:
        return self._title


class IdColumn(ColumnReader):
    is_recorded: Callable[[str], bool] | None = None

    def translated(self, cell: object) -> object:
        """Ledgers hold ids such as ="T1" from when those were taken literally. They keep them."""
        id, literal = super().translated(cell), str(cell).strip()
        was_wrapped = isinstance(cell, str) and id != literal
        return literal if was_wrapped and self.is_recorded and self.is_recorded(literal) else id

    def read_all(self, cells: Iterable[object]) -> list[Any]:
        if self.words:
            return super().read_all(cells)
        # No id repeats, and a plain one is checked when its entry is built.
        return [c if type(c) is str and c.isalnum() else self._read(c) for c in cells]


class Contracts(ColumnReader):
    def _value(self, cell: object) -> str:
        try:
            return contracts.checked(str(cell)).code
        except ExdateError as error:
            hint = Hint("words.contract", text_of(cell), "", "its code, such as 15JUN22 AGL PHY")
            raise LayoutNeeded(str(error), error.code, hint) from None


class Words(ColumnReader):
    """Cells from a fixed vocabulary."""

    meaning: Callable[[str], Any]  # None for an unknown word.
    choices: str

    def _value(self, cell: object) -> Any:
        text = text_of(cell)
        spelt = {word.casefold(): meant for word, meant in self.words.items()}
        if (meant := self.meaning(spelt.get(text.casefold(), text))) is not None:
            return meant
        raise LayoutNeeded(
            f"{self.header} {quoted(text)} is not a word that is known as {self.choices}.",
            "column_not_read",
            Hint("columns", self.field, self.header),
            Hint(f"words.{self.field}", text, "", self.choices),
        )


class Spelled(ColumnReader):
    """Cells whose meaning depends on a convention."""

    conventions: tuple[str, ...]
    example: str
    option: str

    possible: set[str]

    def follow(self, given: str | None) -> None:
        """Start from the convention that the user gave, if any."""
        self.possible = {given} if given else set(self.conventions)
        self._settled_by = f"{self.option} {given}"

    def survey(self, cells: Iterable[object]) -> None:
        """Drop each convention under which one of these cells cannot be read."""
        for cell in map(self.translated, dict.fromkeys(cells)):
            if isinstance(cell, str) and len(self.possible) > 1 and not cell.isdigit():
                fitting = self.possible.intersection(self._spell(cell))
                if fitting and fitting != self.possible:
                    self.possible, self._settled_by = fitting, f"{quoted(cell)} in the same column"

    def _chosen(self, text: str) -> Any:
        readings = self._spell(text)
        if not readings:
            raise ExdateError(
                f"{self.header} {quoted(text)} is not {self.example}.", "invalid_value"
            )
        if len(self.possible) == 1 and (settled := min(self.possible)) in readings:
            return readings[settled]
        left = {
            key: readings[key]
            for key in self.conventions
            if key in self.possible and key in readings
        }
        if not left:
            raise ExdateError(
                f"{self.header} {quoted(text)} does not agree with {self._settled_by}.",
                "ambiguous_value",
            )
        if len(set(left.values())) == 1:
            return next(iter(left.values()))
        if usual := self._usual(text, left):
            return left[usual]
        choices = " or ".join(f"{value} ({self.option} {key})" for key, value in left.items())
        raise LayoutNeeded(
            f"{self.header} {quoted(text)} could be {choices}. Give that option.",
            "ambiguous_value",
            Hint("", self.option.removeprefix("--").replace("-", "_"), "", " or ".join(left)),
        )

    def _spell(self, text: str) -> Mapping[str, Any]:
        raise NotImplementedError

    def _usual(self, text: str, readings: Mapping[str, Any]) -> str | None:
        return None


class Dates(Spelled):
    conventions, example, option = (
        number_and_date_formats.ORDERS,
        "a date such as 2022-03-14",
        "--date-order",
    )

    def _spell(self, text: str) -> dict[str, date]:
        return number_and_date_formats.dates(text, self._market)

    def _usual(self, text: str, readings: Mapping[str, date]) -> str | None:
        names_its_month = re.match(r"[0-9]+\W+[A-Za-z]{3}", text)
        return next(iter(readings)) if names_its_month else None

    def _value(self, cell: object) -> date:
        if not isinstance(cell, date):
            cell = number_and_date_formats.serial_date(text_of(cell), self._epoch) or self._chosen(
                text_of(cell)
            )
        return values.day(cell, self.header)


class LooseDates(ColumnReader):
    """Dates that only serve as a check. Each cell gives every date that it could be."""

    def _value(self, cell: object) -> frozenset[date]:
        if isinstance(cell, date):
            return frozenset([date(cell.year, cell.month, cell.day)])
        serial = number_and_date_formats.serial_date(text_of(cell), self._epoch)
        return frozenset(
            [serial]
            if serial
            else number_and_date_formats.dates(text_of(cell), self._market).values()
        )


class FigureColumn(Spelled):
    conventions, option = number_and_date_formats.MARKS, "--decimal-mark"
    example = f"a plain number of at most {values.MAX_DIGITS} digits"
    table_mark: str | None = None  # What the table's other columns show.
    semicolons = False  # Where they separate cells, a decimal comma is as likely as a point.

    def _spell(self, text: str) -> dict[str, Decimal]:
        return number_and_date_formats.numbers(text)

    def _usual(self, text: str, readings: Mapping[str, Decimal]) -> str | None:
        return self.table_mark or ("point" if "." in text and not self.semicolons else None)

    def _number(self, cell: object) -> object:
        if isinstance(cell, str):
            if self._market.currency != "ZAR" and "R" in cell.upper() and self._spell(cell):
                problem = f"{self.header} {quoted(cell)} is in rand, not {self._market.currency}."
                raise ExdateError(problem, "foreign_currency")
            is_plain = self.possible == _POINT and _PLAIN.fullmatch(cell)
            return Decimal(cell) if is_plain else self._chosen(cell)
        return _figure(cell) if type(cell) is float else cell

    def _value(self, cell: object) -> Any:
        return values.not_negative(self._number(cell), self.header)


class Strikes(FigureColumn):
    def _value(self, cell: object) -> Any:
        return None if str(cell).lower() in _NO_FIGURE else super()._value(cell) or None


class Amounts(FigureColumn):
    def _value(self, cell: object) -> Any:
        return values.number(self._number(cell), self.header)


class SettlementPrices(FigureColumn):
    def _value(self, cell: object) -> Any:
        return None if str(cell).lower() in _NO_FIGURE else super()._value(cell)


class Quantities(FigureColumn):
    def _usual(self, text: str, readings: Mapping[str, Decimal]) -> str | None:
        could_be_decimal = self.semicolons and readings["comma"] == int(readings["comma"])
        return self.table_mark or ("point" if "," in text and not could_be_decimal else None)

    def _value(self, cell: object) -> int:
        return values.whole(self._number(cell), self.header)


class CountColumn(Quantities):
    def _value(self, cell: object) -> int:
        return 0 if cell == "-" else super()._value(cell)


def text_of(cell: object) -> str:
    if type(cell) is float:
        return f"{_figure(cell):f}"
    return formulas.unescaped(str(cell).strip())


def _figure(cell: object) -> Decimal:
    """A workbook's number as the spreadsheet shows it, without the float's binary noise."""
    return Decimal(format(cell, f".{_WORKBOOK_DIGITS}g"))
