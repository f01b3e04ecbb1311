"""A table's second pass, which reads its rows by the plan.

Every line that is not blank becomes a record, is refused, or is skipped with a reason.

For speed, a block of lines is read a column at a time. If any cell of the block is bad, the block
is read again a line at a time, to tell totals and footers from bad rows. Both give the same result.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest
from operator import itemgetter
from typing import Any

from ...domain.corrections.commands import Amend, Cancel
from ...domain.errors import ExdateError, Place
from ...domain.positions.entries import Trade
from ..files.allowance import CELLS, OTHER_LINES
from ..files.formulas import names_a_total
from ..files.markup import Unreadable
from ..files.sheets import SheetLine, is_blank, weight_of_line
from .column_readers import NoValue, text_of
from .guessing import titles_and_totals
from .guessing.row_totals import RowTotals
from .plan import Plan
from .row_builder import RowBuilder
from .statuses import row_builder_for

RefuseRow = Callable[[Place, ExdateError], None]
SkipRow = Callable[[int, str], None]  # Takes a line's number, and why it is skipped.
GoodRow = tuple[int, Sequence[Any], Any]  # A line's number, its cells and its record.

_USUAL_SUMS = 20  # Totals of more columns than this are paid for from the file's allowance.
_CELLS_PER_SUM = 20  # Adding a cell to the sums takes about as long as reading this many.
_TEXT_AMONG_ROWS = "this text is among the rows, and may change what they mean. Take it out."


class Table(Plan):
    """A sheet whose rows can be read, as often as is needed."""

    totals: Sequence[SheetLine] = ()  # The lines of totals that `read` found.
    _last_line_spent_on = 0  # So that reading the table again spends nothing more.

    def read(self, refuse: RefuseRow, skip: SkipRow) -> Iterator[list[GoodRow]]:
        """Yield the good rows, a block at a time. Report the other lines to `refuse` or `skip`."""
        place = self.sheet.place
        footers: list[SheetLine] = []  # Lines of prose. They are footers only if no row follows.
        totals: list[SheetLine] = []
        columns = [column for _, column in self.columns]
        columns += [column for column, _ in self._constants]
        # The file's hash and the sheet's name. With a line's number, they identify a correction.
        origin = f"{self.sheet.source.origin} {self.sheet.title}".strip()
        builder = row_builder_for(self.shape, columns, self._layout, origin)
        constants = tuple(column.read(text) for column, text in self._constants)

        # The sheet's name is checked like a title, but is not counted as a skipped line.
        self._skip_or_refuse((1, [self.sheet.title]), "a title", refuse, _ignore)
        for title in self.sheet.header.titles:
            self._skip_or_refuse(title, "a title", refuse, skip)
        for number, reason in self.row_filter.skipped_lines():
            skip(number, reason)

        for block in self._blocks():
            # If the block cannot be read by columns, `values` is None for each of its lines.
            values_by_row = zip(*self._values_by_column(block), strict=True)
            good_rows = []
            for (number, cells), values in zip_longest(block, values_by_row):
                if values is None:
                    line = (number, cells)
                    values = self._values_of_line(line, builder, refuse, skip, footers, totals)
                    if values is None:
                        if self._can_afford(line, refuse):
                            continue
                        return
                while footers:
                    text_number, _ = footers.pop()
                    refuse((place, text_number), ExdateError(_TEXT_AMONG_ROWS, "unreadable_file"))
                try:
                    record = builder.record(number, values + constants)
                except ExdateError as error:
                    refuse((place, number), error)
                    continue
                if record is None:
                    skip(number, "by its status" if self.heading("status") else "with no price")
                else:
                    good_rows.append((number, cells, record))
            yield good_rows
        footers += self._badly_quoted_footers(refuse)
        for footer in footers:
            self._skip_or_refuse(footer, "a footer", refuse, skip)
        self.totals = totals

    def _can_afford(self, line: SheetLine, refuse: RefuseRow) -> bool:
        """Spend on a line that is not a good row. If there are too many, refuse the table there.

        It is refused as one more fault, so that the faults before it are still reported.
        """
        number, cells = line
        if number <= self._last_line_spent_on or is_blank(cells):
            return True
        try:
            self.sheet.source.allowance.spend(OTHER_LINES, weight_of_line(cells), "reading stopped")
        except ExdateError as error:
            refuse((self.sheet.place, number), error)
            return False
        self._last_line_spent_on = number
        return True

    def _badly_quoted_footers(self, refuse: RefuseRow) -> list[SheetLine]:
        """Return the lines from any bad quoting to the end. Refuse it unless all are footers."""
        bad_quoting = self._bad_quoting
        if bad_quoting is None:
            return []
        lines = [line for line in bad_quoting.rest if titles_and_totals.texts_of(line.cells)]
        if lines and all(map(self._surrounding.is_footer_however_quoted, lines)):
            return [(line.number, line.cells) for line in lines]
        error = ExdateError(bad_quoting.problem, bad_quoting.code)
        refuse((self.sheet.place, bad_quoting.number), error)
        return []

    def _skip_or_refuse(self, line: SheetLine, kind: str, refuse: RefuseRow, skip: SkipRow) -> None:
        """Skip a title or a footer, or refuse it if it may change what the rows mean."""
        number, cells = line
        try:
            self._surrounding.refuse_if_it_matters(cells, self._layout, unsigned=self.is_unsigned)
            skip(number, kind)
        except ExdateError as error:
            refuse((self.sheet.place, number), error)

    def _values_by_column(self, block: list[SheetLine]) -> list[list[Any]]:
        """Return each column's values, or an empty list if any line needs a closer look."""
        width = len(self.names)
        try:
            rows = [cells if len(cells) == width else self._fitted(cells) for _, cells in block]
            columns = [column.read_all(map(itemgetter(i), rows)) for i, column in self.columns]
        except ExdateError:
            return []
        if not self.shape.id_field and any(map(self._may_be_total_or_header, rows)):
            return []
        return columns

    def _may_be_total_or_header(self, cells: Sequence[Any]) -> bool:
        """Return whether the account is a word such as "Total", or is the header repeated.

        In a table with no ids, every cell of such a line may be readable.
        """
        index = self._index_by_field.get("account")
        account = "" if index is None else text_of(cells[index])
        if self.shape.kind == "accounts":  # All its cells are names, so a header reads as a row.
            return account == self.names[index or 0]
        aliases = self._layout.words.get("account", {})
        return account not in aliases and index is not None and names_a_total(cells[index])

    def _values_of_line(
        self,
        line: SheetLine,
        builder: RowBuilder,
        refuse: RefuseRow,
        skip: SkipRow,
        footers: list[SheetLine],
        totals: list[SheetLine],
    ) -> tuple[Any, ...] | None:
        """Return a line's values, or None if it is blank, refused, skipped or a likely footer.

        A likely footer is appended to `footers`, and a line of totals to `totals`.
        """
        number, cells = line
        if not titles_and_totals.texts_of(cells):
            return None
        values, errors = self._values_and_errors(cells, builder)
        if not errors and (
            self.shape.id_field or not self._may_be_total_or_header(self._padded(cells))
        ):
            return values
        unreadable = [cell for cell in cells if isinstance(cell, Unreadable)]
        kind = None if unreadable else self._surrounding.kind_of(cells)
        if not (kind or errors or unreadable):
            return values  # Its account looked like a label, but it is an ordinary row.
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
        self, cells: Sequence[Any], builder: RowBuilder
    ) -> tuple[tuple[Any, ...], list[ExdateError]]:
        try:
            cells = self._fitted(cells)
        except ExdateError as error:
            return (), [error]
        values = []
        errors = {}
        for index, column in self.columns:
            try:
                values.append(column.read(cells[index]))
            except ExdateError as error:
                values.append(None)
                errors[index] = error
        if builder.may_lack_details(values):
            is_skipped = any(
                column.field == "status" and value == "skip"
                for (_, column), value in zip(self.columns, values, strict=True)
            )
            if is_skipped:
                return tuple(values), []
            # A cancellation may leave cells empty, but those that it fills must be readable.
            errors = {index: error for index, error in errors.items() if text_of(cells[index])}
        return tuple(values), [error for _, error in sorted(errors.items())]

    def _fitted(self, cells: Sequence[Any]) -> list[Any]:
        """Pad a short line to the header's width. Refuse one with text beyond the last heading."""
        beyond = cells[len(self.names) :]
        if beyond.count("") < len(beyond) and not is_blank(beyond):
            raise ExdateError(
                f"{len(cells)} cells under a header of {len(self.names)}. A cell that holds the "
                'separator, such as "1,200", needs quotes.',
                "unreadable_file",
            )
        return self._padded(cells[: len(self.names)])

    def read_again(self) -> Iterator[GoodRow]:
        """Yield the good rows, without reporting the other lines a second time."""
        for block in self.read(_ignore, _ignore):
            yield from block

    def check_totals(self, refuse: RefuseRow) -> None:
        """Refuse each line of totals that disagrees with the rows above it. Call after `read`."""
        if not self.totals:
            return
        total_lines = {number for number, _ in self.totals}
        quantities: dict[int, int] = {}  # By line. The records would take far more memory.
        cancellations: set[int] = set()
        for number, _, record in self.read_again():
            quantities[number] = _signed_quantity(record)
            if isinstance(record, Cancel):
                cancellations.add(number)
        sums = RowTotals(self._index_by_field, (cells for _, cells in self.totals))
        if len(sums.summed_columns) > _USUAL_SUMS:
            cost = len(quantities) * len(sums.summed_columns) * _CELLS_PER_SUM
            self.sheet.source.allowance.spend(CELLS, cost, self.sheet.name)
        for number, cells in self.sheet.lines():
            if number in quantities:
                sums.add(cells, quantities[number], is_live=number not in cancellations)
            elif number in total_lines:
                try:
                    sums.check(cells)
                except ExdateError as error:
                    refuse((self.sheet.place, number), error)


def _ignore(*_: object) -> None:
    pass


def _signed_quantity(record: Any) -> int:
    """Return a record's quantity: negative for a trade with only a seller, and 0 if it has none."""
    entry = record.entry if isinstance(record, Amend | Cancel) else record
    quantity: int = getattr(entry, "quantity", 0)
    is_sale = isinstance(entry, Trade) and entry.buyer is None
    return -quantity if is_sale else quantity
