"""The cells of one sheet, whatever the format of its workbook. Rows and columns count from 1."""

from bisect import bisect_right
from datetime import date
from itertools import chain, repeat
from operator import length_hint
from typing import Any, NamedTuple

from ....domain.errors import ExdateError
from ..allowance import CELLS, CHARACTERS, REPEATED_CELLS, ROWS, SHEETS
from ..markup import Markup, Unreadable, column_letters
from ..source import Source

MAX_CELL = 32_767  # Characters, as in Excel.
MAX_COLUMN = 16_384  # XFD, as in Excel and LibreOffice.

_MAX_TITLE = 255  # Characters. Excel allows 31.
_MOST_EMPTY_COLUMNS_KEPT = 100
_ROWS_BETWEEN_SPENDING = 1_000


class Merge(NamedTuple):
    """The rows that one merged cell spans."""

    first_row: int
    last_row: int
    column: int  # Its first.


class Grid:
    """One sheet. A reader puts the cells in, in any order, and then calls `finish`.

    Attributes:
        place: The file and the sheet, for messages.
        epoch: The day that a bare serial date counts from.
        merged: The merged cells.
        rows: After `finish`, each row that holds anything, by its number and in order. All have
            the same length, and an empty cell is an empty string.
        column_numbers: After `finish`, the sheet's number for each column of `rows`. If a sheet
            has many empty columns, as one with a stray cell far to the right does, they are left
            out.
    """

    def __init__(self, source: Source, title: str, epoch: date, *, visible: bool) -> None:
        if len(title) > _MAX_TITLE:
            raise ValueError(f"a sheet's name is longer than {_MAX_TITLE} characters")
        self.title = title
        self.place = f"{source.name} sheet {title}"
        self.visible = visible
        self.epoch = epoch
        self.markup = Markup()
        self.merged: list[Merge] = []
        self.rows: dict[int, list[Any]] = {}
        self.column_numbers: list[int] = []
        self._cells_by_row: dict[int, dict[int, Any]] = {}
        self._allowance = source.allowance
        self._allowance.spend(SHEETS, 1, self.place)

    def put(self, row: int, column: int, value: object) -> None:
        """Set a cell that is not empty."""
        cells = self._cells_by_row.get(row)
        if cells is None:
            cells = self._cells_by_row[row] = {}
            if len(self._cells_by_row) % _ROWS_BETWEEN_SPENDING == 0:
                self._allowance.spend(ROWS, _ROWS_BETWEEN_SPENDING, f"{self.place} row {row}")
        cells[column] = value

    def put_unreadable(self, row: int, column: int, holds: str) -> None:
        """Set a cell that has no value. `holds` says what it has, such as "the error #REF!"."""
        self.put(row, column, Unreadable(row, column, holds[:MAX_CELL]))

    def repeat_cell(self, row: int, column: int, copies: int) -> None:
        """Copy a cell into the columns to its right."""
        self._allowance.spend(REPEATED_CELLS, copies, f"{self.place} row {row}")
        cells = self._cells_by_row[row]
        cells |= dict.fromkeys(range(column + 1, column + 1 + copies), cells[column])

    def repeat_row(self, row: int, copies: int) -> None:
        """Copy a complete row into the rows below it."""
        cells = self._cells_by_row[row]
        self._allowance.spend(ROWS, copies, f"{self.place} row {row}")
        self._allowance.spend(REPEATED_CELLS, copies * len(cells), f"{self.place} row {row}")
        self._cells_by_row |= dict.fromkeys(range(row + 1, row + 1 + copies), cells)

    def finish(self) -> None:
        """Lay the cells out as `rows`."""
        self.column_numbers = self._columns_to_keep()
        row_count = len(self._cells_by_row)
        unspent_rows = row_count % _ROWS_BETWEEN_SPENDING  # `put` spends only for whole batches.
        self._allowance.spend(ROWS, unspent_rows, self.place)
        self._allowance.spend(CELLS, row_count * len(self.column_numbers), self.place)
        for number in sorted(self._cells_by_row):
            cells = self._cells_by_row.pop(number)
            self.rows[number] = list(map(cells.get, self.column_numbers, repeat("")))
        # `length_hint` is the length of a string, and 0 for a number or a date.
        characters = sum(map(length_hint, chain.from_iterable(self.rows.values())))
        self._refuse_a_long_cell()
        self._allowance.spend(CHARACTERS, characters, self.place)

    def _columns_to_keep(self) -> list[int]:
        used = set(chain.from_iterable(self._cells_by_row.values()))
        last = max(used, default=0)
        if last > MAX_COLUMN:
            raise ExdateError(
                f"{self.place} has a cell past the limit of {MAX_COLUMN:,} columns.",
                "limit_exceeded",
            )
        if last - len(used) > _MOST_EMPTY_COLUMNS_KEPT:
            return sorted(used)
        return list(range(1, last + 1))

    def _refuse_a_long_cell(self) -> None:
        for number, row in self.rows.items():
            if max(map(length_hint, row)) > MAX_CELL:
                column = self.column_numbers[row.index(max(row, key=length_hint))]
                raise self.long_cell_refusal(number, column)

    def long_cell_refusal(self, row: int, column: int) -> ExdateError:
        return ExdateError(
            f"{self.place}: cell {column_letters(column)}{row} is longer than the limit of "
            f"{MAX_CELL:,} characters.",
            "limit_exceeded",
        )

    def spread_merged_cells(self, below: int) -> None:
        """Copy each merged cell into the other rows that it spans, in the rows after row `below`.

        A row with no cell of its own is left empty, since it is only part of one tall row.
        """
        numbers = list(self.rows)
        index_by_column = {column: index for index, column in enumerate(self.column_numbers)}
        for first, last, column in self.merged:
            index = index_by_column.get(column)
            if first <= below or last <= first or index is None:
                continue
            value = self.rows[first][index] if first in self.rows else ""
            spanned = numbers[bisect_right(numbers, first) : bisect_right(numbers, last)]
            place = f"{self.place} row {first}"
            self._allowance.spend(REPEATED_CELLS, len(spanned), place)
            self._allowance.spend(CHARACTERS, len(spanned) * length_hint(value), place)
            for number in spanned:
                self.rows[number][index] = value
