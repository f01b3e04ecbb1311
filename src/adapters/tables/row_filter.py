"""Chooses which of a sheet's lines to read, by the layout's `only`, `hidden` and `struck`."""

from collections.abc import Iterator, Sequence
from typing import Any

from ...domain.errors import ExdateError, LedgerWarning, abbreviate_list
from ..files.layout import SHEET, Hint, Layout, ambiguous
from ..files.markup import Unreadable
from ..files.sheets import Sheet, SheetLine, is_blank
from .column_readers import text_of
from .guessing.headings import index_of

_BY_ONLY = "by [only]"


class RowFilter:
    """Splits a sheet's lines into those to read and those that the layout says to skip.

    Attributes:
        columns: The cells that `[only]` accepts, case-folded, by the index of their column.
        warnings: About hidden or struck-through rows for which the layout gives no rule.
    """

    def __init__(self, sheet: Sheet, layout: Layout) -> None:
        self._sheet = sheet
        self._skipped_marks: dict[int, str] = {}  # "hidden" or "struck", by line number.
        accepted = {
            heading: {cell.casefold() for cell in cells} for heading, cells in layout.only.items()
        }
        accepted_sheets = accepted.pop(SHEET, None)
        self._reads_sheet = accepted_sheets is None or sheet.title.casefold() in accepted_sheets
        self.columns = {
            index_of(heading, sheet.header.names): cells for heading, cells in accepted.items()
        }
        self.warnings: list[LedgerWarning] = []
        self._apply_rule("hidden", sheet.markup.hidden, layout.hidden, layout)
        self._apply_rule("struck", sheet.markup.struck, layout.struck, layout)

    def _apply_rule(self, mark: str, marked: set[int], rule: str | None, layout: Layout) -> None:
        """Apply the layout's `rule` ("read", "skip" or none) to the lines that have `mark`.

        `mark` is "hidden" or "struck", and `marked` has the numbers of those lines. With no rule
        they are read with a warning, or refused on a strict market.
        """
        name = self._sheet.name
        why_unknown = self._sheet.markup.unknown.get(mark)
        if why_unknown and rule != "read" and self._reads_sheet:
            problem = (
                f"{name}: {why_unknown}, so {mark} rows cannot be identified. "
                f'The layout can only say {mark} = "read".'
            )
            if rule:
                raise ExdateError(problem, "invalid_layout")
            self.warnings.append(ambiguous(layout, problem, "row_marked", Hint("", mark, "read")))
        if rule == "skip":
            self._skipped_marks |= dict.fromkeys(marked, mark)
        elif marked and not rule:
            numbers = [
                str(number)
                for number, cells in self.lines()
                if number in marked and not is_blank(cells)
            ]
            if numbers:
                problem = (
                    f"{name} has {mark} rows: {abbreviate_list(numbers, 10)}. They count like any "
                    f'other, unless a layout says {mark} = "skip".'
                )
                hint = Hint("", mark, "", "read or skip")
                self.warnings.append(ambiguous(layout, problem, "row_marked", hint))

    def lines(self) -> Iterator[SheetLine]:
        """Return the lines that are to be read."""
        lines = self._sheet.lines()
        if self._reads_every_line:
            return lines
        return (line for line in lines if not self._reason_to_skip(*line))

    def skipped_lines(self) -> Iterator[tuple[int, str]]:
        """Yield the number of each skipped line that is not blank, with the reason."""
        if self._reads_every_line:
            return
        for number, cells in self._sheet.lines():
            reason = self._reason_to_skip(number, cells)
            if reason and not is_blank(cells):
                yield number, reason

    @property
    def _reads_every_line(self) -> bool:
        return self._reads_sheet and not (self._skipped_marks or self.columns)

    def _reason_to_skip(self, number: int, cells: Sequence[Any]) -> str | None:
        if number in self._skipped_marks:
            return self._skipped_marks[number]
        if not self._reads_sheet:
            return _BY_ONLY
        for index, accepted in self.columns.items():
            cell = cells[index] if index < len(cells) else ""
            if isinstance(cell, Unreadable):
                raise ExdateError(f"{self._sheet.name}: {cell}.", "invalid_value")
            if text_of(cell).casefold() not in accepted:
                return _BY_ONLY
        return None
