"""A table's second pass, which reads its rows by the plan."""

from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest
from operator import itemgetter
from typing import Any

from ...domain.corrections.commands import Amend, Cancel
from ...domain.errors import ExdateError, Place
from ..files.formulas import names_a_total
from ..files.markup import Unreadable
from ..files.sheets import SheetLine, is_blank
from .columns import NoValue, text_of
from .guessing import titles_and_totals
from .guessing.titles_and_totals import Sums
from .plan import Plan
from .row_builder import RowBuilder
from .statuses import rows_for

RefuseRow = Callable[[Place, ExdateError], None]
Skip = Callable[[int, str], None]
Read = tuple[int, Sequence[Any], Any]  # A line's number, its cells and its record.


class Table(Plan):
    totals: Sequence[SheetLine] = ()  # Found by `read`.

    def read(self, refuse: RefuseRow, skip: Skip) -> Iterator[list[Read]]:
        """The good rows, a block at a time. Each other line is refused or skipped, unless blank."""
        place, footers, totals = self.sheet.place, list[SheetLine](), list[SheetLine]()
        columns = [column for _, column in self.columns] + [c for c, _ in self._constants]
        digest = f"{self.sheet.source.origin} {self.sheet.title}".strip()
        rows = rows_for(self.shape, columns, self._layout, digest)
        constants = tuple(column.read(text) for column, text in self._constants)
        for number, cells in [(0, [self.sheet.title]), *self.sheet.header.titles]:
            self._pass_over((number or 1, cells), "a title", refuse, skip if number else _ignore)
        for number, why in self.choice.passed_over():
            skip(number, why)
        for block in self._blocks():
            given = self._values(block)
            read = []
            for (number, cells), values in zip_longest(block, zip(*given, strict=True)):
                if values is None:
                    values = self._one_by_one((number, cells), rows, refuse, skip, footers, totals)
                    if values is None:
                        continue
                while footers:
                    refuse((place, footers.pop()[0]), ExdateError(_AMONG_ROWS, "unreadable_file"))
                try:
                    record = rows.record(number, values + constants)
                except ExdateError as error:
                    refuse((place, number), error)
                    continue
                if record is None:
                    skip(number, "by its status" if self.heading("status") else "with no price")
                else:
                    read.append((number, cells, record))
            yield read
        for footer in footers:
            self._pass_over(footer, "a footer", refuse, skip)
        self.totals = totals

    def _pass_over(self, line: SheetLine, kind: str, refuse: RefuseRow, skip: Skip) -> None:
        number, cells = line
        try:
            self._margins.refuse_if_it_matters(cells, self._layout, unsigned=self.is_unsigned)
            skip(number, kind)
        except ExdateError as error:
            refuse((self.sheet.place, number), error)

    def _values(self, block: list[SheetLine]) -> list[list[Any]]:
        """Each column's values. There are none if any line needs a closer look."""
        width = len(self.names)
        try:
            rows = [cells if len(cells) == width else self._fitted(cells) for _, cells in block]
            columns = [column.read_all(map(itemgetter(i), rows)) for i, column in self.columns]
        except ExdateError:
            return []
        return [] if not self.shape.id_field and any(map(self._names_a_total, rows)) else columns

    def _names_a_total(self, cells: Sequence[Any]) -> bool:
        """With no id and perhaps no date or figure, such a line could pass for a row."""
        index = self._by_field.get("account")
        account = "" if index is None else text_of(cells[index])
        if self.shape.kind == "accounts":
            return account == self.names[index or 0]
        known = self._layout.words.get("account", {})
        return account not in known and index is not None and names_a_total(cells[index])

    def _one_by_one(
        self,
        line: SheetLine,
        rows: RowBuilder,
        refuse: RefuseRow,
        skip: Skip,
        footers: list[SheetLine],
        totals: list[SheetLine],
    ) -> tuple[Any, ...] | None:
        """A line's values, or None once it is dealt with otherwise."""
        number, cells = line
        if not titles_and_totals.texts_of(cells):
            return None
        values, errors = self._values_and_errors(cells, rows)
        if not errors and (self.shape.id_field or not self._names_a_total(self._padded(cells))):
            return values
        unreadable = [cell for cell in cells if isinstance(cell, Unreadable)]
        kind = None if unreadable else self._margins.kind_of(cells)
        if not (kind or errors or unreadable):
            return values
        if kind == "a footer":
            footers.append(line)
        elif kind:
            skip(number, kind)
            if kind == "a total":
                totals.append(line)
        elif unreadable and not any(isinstance(error, NoValue) for error in errors):
            refuse((self.sheet.place, number), ExdateError(f"{unreadable[0]}.", "invalid_value"))
        else:
            for error in errors:
                refuse((self.sheet.place, number), error)
        return None

    def _values_and_errors(
        self, cells: Sequence[Any], rows: RowBuilder
    ) -> tuple[tuple[Any, ...], list[ExdateError]]:
        try:
            cells = self._fitted(cells)
        except ExdateError as error:
            return (), [error]
        values, errors = [], {}
        for index, column in self.columns:
            try:
                values.append(column.read(cells[index]))
            except ExdateError as error:
                values.append(None)
                errors[index] = error
        if rows.is_bare(values):
            skipped = "skip" in (
                v for (_, c), v in zip(self.columns, values, strict=True) if c.field == "status"
            )
            errors = {i: error for i, error in errors.items() if text_of(cells[i]) and not skipped}
        return tuple(values), [error for _, error in sorted(errors.items())]

    def _fitted(self, cells: Sequence[Any]) -> list[Any]:
        if not is_blank(cells[len(self.names) :]):
            raise ExdateError(
                f"{len(cells)} cells under a header of {len(self.names)}. A cell that holds the "
                'separator, such as "1,200", needs quotes.',
                "unreadable_file",
            )
        return self._padded(cells)

    def again(self) -> Iterator[Read]:
        for block in self.read(_ignore, _ignore):
            yield from block

    def check_totals(self, refuse: RefuseRow) -> None:
        if not (totals := self.totals):
            return
        sums, records = Sums(self._by_field), {number: record for number, _, record in self.again()}
        wanted = {number for number, _ in totals}
        for number, cells in self.sheet.lines():
            if number in records:
                sums.add(cells, _signed(records[number]), not isinstance(records[number], Cancel))
            elif number in wanted:
                try:
                    sums.check(cells)
                except ExdateError as error:
                    refuse((self.sheet.place, number), error)


_AMONG_ROWS = "this text stands among the rows, and may change what they mean. Take it out."


def _ignore(*_: object) -> None:
    pass


def _signed(record: Any) -> int:
    entry = record.entry if isinstance(record, Amend | Cancel) else record
    quantity: int = getattr(entry, "quantity", 0)
    return -quantity if getattr(entry, "buyer", "") is None else quantity
