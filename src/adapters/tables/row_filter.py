"""Which of a sheet's lines are to be read, by its layout's `only`, `hidden` and `struck`."""

from collections.abc import Iterator, Sequence
from typing import Any

from ...domain.errors import ExdateError, LedgerWarning, abbreviate_list
from ..files.layout import SHEET, Hint, Layout, ambiguous
from ..files.markup import Unreadable
from ..files.sheets import Sheet, SheetLine, is_blank
from .columns import text_of
from .guessing.headings import index_of


class Choice:
    def __init__(self, sheet: Sheet, layout: Layout) -> None:
        self._sheet, self._marked = sheet, dict[int, str]()
        only = {h: {cell.casefold() for cell in cells} for h, cells in layout.only.items()}
        self._is_wanted = sheet.title.casefold() in only.pop(SHEET, [sheet.title.casefold()])
        self.columns = {index_of(h, sheet.header.names): cells for h, cells in only.items()}
        self.warnings = list[LedgerWarning]()
        self._settle("hidden", sheet.markup.hidden, layout.hidden, layout)
        self._settle("struck", sheet.markup.struck, layout.struck, layout)

    def _settle(self, key: str, rows: set[int], choice: str | None, layout: Layout) -> None:
        hint, name = Hint("", key, "", "read or skip"), self._sheet.name
        if (why := self._sheet.markup.unknown.get(key)) and choice != "read" and self._is_wanted:
            problem = f'{name}: {why}, so {key} rows cannot be told. Only {key} = "read" can hold.'
            if choice:
                raise ExdateError(problem, "invalid_layout")
            self.warnings.append(ambiguous(layout, problem, "row_marked", Hint("", key, "read")))
        if choice == "skip":
            self._marked |= dict.fromkeys(rows, key)
        elif rows and not choice:
            its = [str(n) for n, cells in self.lines() if n in rows and not is_blank(cells)]
            problem = (
                f"{name} has {key} rows: {abbreviate_list(its, 10)}. They count like any "
                "other, unless a "
                f'layout says {key} = "skip".'
            )
            self.warnings += [ambiguous(layout, problem, "row_marked", hint)] if its else []

    def lines(self) -> Iterator[SheetLine]:
        lines = self._sheet.lines()
        if self._takes_all:
            return lines
        return (line for line in lines if not self._objection(*line))

    def passed_over(self) -> Iterator[tuple[int, str]]:
        for number, cells in () if self._takes_all else self._sheet.lines():
            if (why := self._objection(number, cells)) and not is_blank(cells):
                yield number, why

    @property
    def _takes_all(self) -> bool:
        return self._is_wanted and not (self._marked or self.columns)

    def _objection(self, number: int, cells: Sequence[Any]) -> str | None:
        if number in self._marked:
            return self._marked[number]
        for index, wanted in self.columns.items() if self._is_wanted else ():
            cell = cells[index] if index < len(cells) else ""
            if isinstance(cell, Unreadable):
                raise ExdateError(f"{self._sheet.name}: {cell}.", "invalid_value")
            if text_of(cell).casefold() not in wanted:
                return "by [only]"
        return None if self._is_wanted else "by [only]"
