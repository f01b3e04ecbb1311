"""Readers that turn one column's cells into values: names, dates, figures and words.

A cell such as 03/04/2022 or 1,200 depends on a *convention*: the date order or the decimal mark.
That is decided from the whole column. A cell that still has two meanings is refused.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any

from ...domain import contracts, values
from ...domain.errors import ExdateError, quoted
from ..files import formulas, number_and_date_formats
from ..files.layout import SHEET, Hint, Layout, LayoutNeeded, UnreadSymbol, hint_for_symbol
from ..files.markup import Unreadable

_WORKBOOK_DIGITS = 15  # A spreadsheet keeps no more significant digits than this.
_CACHE_SIZE = 65_536
_POINT = {"point"}
_PLAIN = re.compile(r"[0-9]{1,15}\.[0-9]{1,15}")  # As in 12.50, which needs no further parsing.
_NO_FIGURE = ("-", "n/a", "na")


class NoValue(ExdateError):
    """A workbook's cell holds an error, or a formula that was never calculated."""


class _TextCache(dict[object, Any]):
    """The value of each text that a column has read. A hit runs no Python code.

    Only texts are kept, because a dictionary would take the cells 1, 1.0 and True as one key.
    """

    def __init__(self, column: "ColumnReader") -> None:
        self._column = column

    def __missing__(self, cell: object) -> Any:
        value = self._column.read(cell)
        if type(cell) is str and len(self) < _CACHE_SIZE:
            self[cell] = value
        return value


class ColumnReader:
    """Reads a column of names, such as accounts. Subclasses override `_value` for other types.

    `read(cell)` returns one cell's value, or None if it is empty and not `required`. Most cells
    repeat, so each distinct one is read once.
    """

    def __init__(self, field: str, header: str, layout: Layout, required: bool) -> None:
        self.field = field
        self.header = " ".join(header.split())
        self.required = required
        # The layout's replacement for each text. [words.date] serves `trade_date` too.
        self.words = layout.words.get(field) or layout.words.get(field.removeprefix("trade_"), {})
        self._market = layout.market
        self._epoch = layout.epoch
        self.read = lru_cache(maxsize=_CACHE_SIZE, typed=True)(self._read)
        self._texts = _TextCache(self)
        # A name may be any text, so only there could "#REF!" pass for a value.
        self._holds_names = type(self) in (ColumnReader, IdColumn)

    def read_all(self, cells: Iterable[object]) -> list[Any]:
        return list(map(self._texts.__getitem__, cells))

    def translated(self, cell: object) -> object:
        """Return the cell without spaces or spreadsheet escapes, or the layout's word for it."""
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


class SheetNameColumn(ColumnReader):
    """Gives the sheet's name for every row, whatever the cell."""

    def __init__(self, title: str, field: str, layout: Layout) -> None:
        super().__init__(field, SHEET, layout, required=True)
        self._title = title

    def translated(self, cell: object) -> object:
        return self._title


class IdColumn(ColumnReader):
    """Reads ids. `is_recorded`, once it is set, says whether the ledger has an id."""

    is_recorded: Callable[[str], bool] | None = None

    def translated(self, cell: object) -> object:
        """Unwrap an id such as ="T1", unless the ledger already has it in its wrapped form.

        Earlier releases took such cells literally, and the same file must give the same ids again.
        """
        unwrapped = super().translated(cell)
        literal = str(cell).strip()
        was_wrapped = isinstance(cell, str) and unwrapped != literal
        if was_wrapped and self.is_recorded and self.is_recorded(literal):
            return literal
        return unwrapped

    def read_all(self, cells: Iterable[object]) -> list[Any]:
        if self.words:
            return super().read_all(cells)
        # Ids seldom repeat, so they bypass the cache. One of only letters and digits is passed on
        # as it is, because the entry's constructor checks it anyway.
        return [
            cell if type(cell) is str and cell.isalnum() else self._read(cell) for cell in cells
        ]


class ContractColumn(ColumnReader):
    def _value(self, cell: object) -> str:
        try:
            return contracts.checked(str(cell)).code
        except ExdateError as error:
            symbol = text_of(cell)
            hint = hint_for_symbol(symbol, UnreadSymbol(symbol))
            raise LayoutNeeded(str(error), error.code, hint) from None


class WordColumn(ColumnReader):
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


class ConventionColumn(ColumnReader):
    """Reads cells whose meaning depends on a convention. Call `follow`, then `survey`, then read.

    In a column of dates, 03/04/2022 fits two orders. If the survey meets 25/04/2022, only day-first
    remains possible, and that decides every cell.
    """

    conventions: tuple[str, ...]
    example: str  # For messages: what a cell should look like.
    option: str  # The command's flag that chooses the convention.

    possible: set[str]  # The conventions that no cell has ruled out.

    def follow(self, given: str | None) -> None:
        """Start from the convention that the user gave, if any."""
        self.possible = {given} if given else set(self.conventions)
        self._settled_by = f"{self.option} {given}"

    def survey(self, cells: Iterable[object]) -> None:
        """Drop each convention under which one of these cells cannot be read."""
        for cell in map(self.translated, dict.fromkeys(cells)):
            # A workbook's own numbers and dates, and bare digits, fit every convention alike.
            if isinstance(cell, str) and len(self.possible) > 1 and not cell.isdigit():
                fitting = self.possible.intersection(self._readings(cell))
                if fitting and fitting != self.possible:
                    self.possible = fitting
                    self._settled_by = f"{quoted(cell)} in the same column"

    def _by_convention(self, text: str) -> Any:
        """Return the one value that `text` has under the conventions that are still possible."""
        readings = self._readings(text)
        if not readings:
            raise ExdateError(
                f"{self.header} {quoted(text)} is not {self.example}.", "invalid_value"
            )
        if len(self.possible) == 1 and (settled := min(self.possible)) in readings:
            return readings[settled]
        remaining = {
            key: readings[key]
            for key in self.conventions
            if key in self.possible and key in readings
        }
        if not remaining:
            raise ExdateError(
                f"{self.header} {quoted(text)} does not agree with {self._settled_by}.",
                "ambiguous_value",
            )
        if len(set(remaining.values())) == 1:
            return next(iter(remaining.values()))
        if usual := self._default_convention(text, remaining):
            return remaining[usual]
        choices = " or ".join(f"{value} ({self.option} {key})" for key, value in remaining.items())
        raise LayoutNeeded(
            f"{self.header} {quoted(text)} could be {choices}. Give that option.",
            "ambiguous_value",
            Hint("", self.option.removeprefix("--").replace("-", "_"), "", " or ".join(remaining)),
        )

    def _readings(self, text: str) -> Mapping[str, Any]:
        """Return the value of `text` under each convention that can read it."""
        raise NotImplementedError

    def _default_convention(self, text: str, readings: Mapping[str, Any]) -> str | None:
        """Return the convention to assume for a cell that the column leaves in doubt, if any."""
        return None


class DateColumn(ConventionColumn):
    conventions = number_and_date_formats.ORDERS
    example = "a date such as 2022-03-14"
    option = "--date-order"

    def _readings(self, text: str) -> dict[str, date]:
        return number_and_date_formats.dates(text, self._market)

    def _default_convention(self, text: str, readings: Mapping[str, date]) -> str | None:
        """Take a date such as 15-Jun-22 as day first, which is the first of `conventions`."""
        names_its_month = re.match(r"[0-9]+\W+[A-Za-z]{3}", text)
        return next(iter(readings)) if names_its_month else None

    def _value(self, cell: object) -> date:
        if not isinstance(cell, date):
            cell = number_and_date_formats.serial_date(
                text_of(cell), self._epoch
            ) or self._by_convention(text_of(cell))
        return values.day(cell, self.header)


class PossibleDatesColumn(ColumnReader):
    """Reads dates that only serve as a check. Each cell gives every date that it could be."""

    def _value(self, cell: object) -> frozenset[date]:
        if isinstance(cell, date):
            return frozenset([date(cell.year, cell.month, cell.day)])
        serial = number_and_date_formats.serial_date(text_of(cell), self._epoch)
        return frozenset(
            [serial]
            if serial
            else number_and_date_formats.dates(text_of(cell), self._market).values()
        )


class FigureColumn(ConventionColumn):
    """Reads figures that cannot be negative, such as prices."""

    conventions = number_and_date_formats.MARKS
    option = "--decimal-mark"
    example = f"a plain number of at most {values.MAX_DIGITS} digits"
    table_mark: str | None = None  # What the table's other columns show.
    semicolons = False  # Where they separate cells, a decimal comma is as likely as a point.

    def _readings(self, text: str) -> dict[str, Decimal]:
        return number_and_date_formats.numbers(text)

    def _default_convention(self, text: str, readings: Mapping[str, Decimal]) -> str | None:
        return self.table_mark or ("point" if "." in text and not self.semicolons else None)

    def _number(self, cell: object) -> object:
        if isinstance(cell, str):
            if self._market.currency != "ZAR" and "R" in cell.upper() and self._readings(cell):
                problem = f"{self.header} {quoted(cell)} is in rand, not {self._market.currency}."
                raise ExdateError(problem, "foreign_currency")
            is_plain = self.possible == _POINT and _PLAIN.fullmatch(cell)
            return Decimal(cell) if is_plain else self._by_convention(cell)
        return _as_displayed(cell) if type(cell) is float else cell

    def _value(self, cell: object) -> Any:
        return values.not_negative(self._number(cell), self.header)


class StrikeColumn(FigureColumn):
    """Reads strikes. A future's row may have a dash or a zero, which are read as None."""

    def _value(self, cell: object) -> Any:
        return None if str(cell).lower() in _NO_FIGURE else super()._value(cell) or None


class AmountColumn(FigureColumn):
    """Reads amounts of money, which may be negative."""

    def _value(self, cell: object) -> Any:
        return values.number(self._number(cell), self.header)


class PercentColumn(AmountColumn):
    """Reads percentages, which may be negative. "7.3" and "7.3%" are the same."""

    def _readings(self, text: str) -> dict[str, Decimal]:
        return super()._readings(text.removesuffix("%").rstrip())


class PriceColumn(FigureColumn):
    """Reads prices. With the layout's `price_sign`, it drops the sign that a price may have.

    `no_column_gives_a_side` is set where every row would be a purchase. There, prices of both signs
    are refused, because the sign is then all that tells the sales from the purchases.
    """

    no_column_gives_a_side = False

    def __init__(self, field: str, header: str, layout: Layout, required: bool) -> None:
        super().__init__(field, header, layout, required)
        self._ignores_sign = layout.price_sign == "ignore"
        self._first_is_negative: bool | None = None

    def _value(self, cell: object) -> Any:
        price = values.number(self._number(cell), self.header)
        if self._ignores_sign:
            self._refuse_sign_that_may_be_a_side(price)
            return price.copy_abs()
        if price < 0:
            comment = 'only if it shows which way cash went. See price_per = "contract" too'
            hint = Hint("", "price_sign", "ignore", comment)
            raise LayoutNeeded(f'{self.header} "{price:f}" is negative.', "invalid_value", hint)
        return price

    def _refuse_sign_that_may_be_a_side(self, price: Decimal) -> None:
        if not (price and self.no_column_gives_a_side):
            return
        if self._first_is_negative is None:
            self._first_is_negative = price < 0
        if self._first_is_negative != (price < 0):
            raise ExdateError(
                f'{self.header} "{price:f}" has another sign than the prices above it, and no '
                "column gives a side. Without the sign, every row would be a purchase.",
                "ambiguous_value",
            )


class SettlementPriceColumn(PriceColumn):
    """Reads a list of prices, in which a dash or "n/a" is a gap."""

    def _value(self, cell: object) -> Any:
        return None if str(cell).lower() in _NO_FIGURE else super()._value(cell)


class QuantityColumn(FigureColumn):
    """Reads whole numbers, so 1,200 is taken as twelve hundred unless the table suggests not."""

    def _default_convention(self, text: str, readings: Mapping[str, Decimal]) -> str | None:
        # Between semicolons, "5,000" may be 5 with a decimal comma. "1,200" would not be whole.
        could_be_decimal = self.semicolons and readings["comma"] == int(readings["comma"])
        return self.table_mark or ("point" if "," in text and not could_be_decimal else None)

    def _value(self, cell: object) -> int:
        return values.whole(self._number(cell), self.header)


class CountColumn(QuantityColumn):
    """Reads whole numbers, with a dash for zero."""

    def _value(self, cell: object) -> int:
        return 0 if cell == "-" else super()._value(cell)


def text_of(cell: object) -> str:
    """Return a cell as the text that a person would see in it."""
    if type(cell) is float:
        return f"{_as_displayed(cell):f}"
    return formulas.unescaped(str(cell).strip())


def _as_displayed(cell: object) -> Decimal:
    """Return a workbook's number as the spreadsheet shows it, without the float's binary noise."""
    return Decimal(format(cell, f".{_WORKBOOK_DIGITS}g"))
