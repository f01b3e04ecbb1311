"""Reading one column's cells. A column's date order or decimal mark is decided from all of it."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any

from ...domain import contracts, values
from ...domain.errors import ExdateError, quoted
from . import formulas, spellings

SIDES = dict.fromkeys(("buy", "b", "bought", "long"), 1) | dict.fromkeys(
    ("sell", "s", "sold", "short"), -1
)
_WORKBOOK_DIGITS = 15


class Column:
    """Names. Most cells repeat, so each distinct one is read once."""

    def __init__(self, header: str, *, required: bool) -> None:
        self.header, self._required = " ".join(header.split()), required
        self.read = lru_cache(maxsize=65536, typed=True)(self._read)

    def read_all(self, cells: Iterable[object]) -> list[Any]:
        return list(map(self.read, cells))

    def _read(self, cell: object) -> Any:
        if isinstance(cell, str) and not (cell := cell.strip()):
            if self._required:
                raise ExdateError(f"{self.header} is empty.", "invalid_value")
            return None
        return self._value(cell)

    def _value(self, cell: object) -> Any:
        if isinstance(cell, str):
            return values.name(formulas.unescaped(cell), self.header)
        digits = f"{_figure(cell):f}" if type(cell) in (int, float) else ""
        if digits.isdigit() and len(digits) <= _WORKBOOK_DIGITS:
            return digits
        raise ExdateError(
            f"{self.header} {quoted(cell)} is not text. Format the column as text.", "invalid_value"
        )


class Ids(Column):
    def read_all(self, cells: Iterable[object]) -> list[Any]:
        # No id repeats, and a plain one is checked when its entry is built.
        return [c if type(c) is str and c.isalnum() else self._read(c) for c in cells]


class Contracts(Column):
    def _value(self, cell: object) -> str:
        return contracts.checked(str(cell)).code


class Sides(Column):
    def _value(self, cell: object) -> int:
        if side := SIDES.get(str(cell).lower()):
            return side
        raise ExdateError(
            f"{self.header} {quoted(cell)} must be Buy, Sell, B or S.", "invalid_value"
        )


class Spelled(Column):
    """Cells whose meaning depends on a convention."""

    conventions: tuple[str, ...]
    example: str
    option: str

    def __init__(self, header: str, given: str | None, *, required: bool) -> None:
        super().__init__(header, required=required)
        self.possible = {given} if given else set(self.conventions)
        self._settled_by = f"{self.option} {given}"

    def survey(self, cells: Iterable[object]) -> None:
        """Drop each convention under which one of these cells cannot be read."""
        for cell in dict.fromkeys(cells):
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
        raise ExdateError(
            f"{self.header} {quoted(text)} could be {choices}. Give that option.", "ambiguous_value"
        )

    def _spell(self, text: str) -> Mapping[str, Any]:
        raise NotImplementedError

    def _usual(self, text: str, readings: Mapping[str, Any]) -> str | None:
        return None


class Dates(Spelled):
    conventions, example, option = spellings.ORDERS, "a date such as 2022-03-14", "--date-order"

    def _spell(self, text: str) -> dict[str, date]:
        return spellings.dates(text)

    def _value(self, cell: object) -> date:
        return values.day(self._chosen(cell) if isinstance(cell, str) else cell, self.header)


class Figures(Spelled):
    conventions, option = spellings.MARKS, "--decimal-mark"
    example = f"a plain number of at most {values.MAX_DIGITS} digits"
    table_mark: str | None = None  # What the table's other columns show.
    semicolons = False  # Where they separate cells, a decimal comma is as likely as a point.

    def _spell(self, text: str) -> dict[str, Decimal]:
        return spellings.numbers(text)

    def _usual(self, text: str, readings: Mapping[str, Decimal]) -> str | None:
        return self.table_mark or ("point" if "." in text and not self.semicolons else None)

    def _number(self, cell: object) -> object:
        if isinstance(cell, str):
            return self._chosen(cell)
        return _figure(cell) if type(cell) is float else cell

    def _value(self, cell: object) -> Any:
        return values.not_negative(self._number(cell), self.header)


class Quantities(Figures):
    def _usual(self, text: str, readings: Mapping[str, Decimal]) -> str | None:
        could_be_decimal = self.semicolons and readings["comma"] == int(readings["comma"])
        return self.table_mark or ("point" if "," in text and not could_be_decimal else None)

    def _value(self, cell: object) -> int:
        return values.whole(self._number(cell), self.header)


def _figure(cell: object) -> Decimal:
    """A workbook's number as the spreadsheet shows it, without the float's binary noise."""
    return Decimal(format(cell, f".{_WORKBOOK_DIGITS}g"))
