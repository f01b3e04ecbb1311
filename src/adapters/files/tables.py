"""From table files to records, in two passes: one to decide each column's spelling, one to read."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing
from itertools import islice
from operator import itemgetter
from typing import Any

from ...domain.errors import Caution, ExdateError, Faults, Place, located, quoted
from . import columns, ignored, layouts, spellings
from .columns import Column, Figures, Spelled
from .sheets import MAX_TEXT, Line, Sheet, sheets
from .source import Source

_BLOCK = 5_000


class Tables:
    def __init__(
        self,
        paths: Sequence[str | os.PathLike[str]],
        kind: str | None,
        date_order: str | None,
        decimal_mark: str | None,
    ) -> None:
        kind = f"{kind}s" if f"{kind}s" in layouts.KINDS else kind
        for what, given, valid in (
            ("kind", None if kind is layouts.STATEMENT else kind, layouts.KINDS),
            ("date order", date_order, spellings.ORDERS),
            ("decimal mark", decimal_mark, spellings.MARKS),
        ):
            if given is not None and given not in valid:
                raise ExdateError(
                    f"{what} {quoted(given)} must be one of {', '.join(valid)}.", "invalid_argument"
                )
        self.warnings: list[Caution] = []
        with ExitStack() as stack:
            sources = [stack.enter_context(closing(Source(path, MAX_TEXT))) for path in paths]
            self._tables = [
                _Table(sheet, kind, date_order, decimal_mark)
                for source in sources
                for sheet in sheets(source, self.warnings)
            ]
            self.close = stack.pop_all().close
        self.files = [source.file for source in sources]
        self.rows = sum(table.rows for table in self._tables)

    def records(
        self, faults: Faults, progress: Callable[[int, int], None] | None = None
    ) -> Iterator[tuple[Place, Any]]:
        """Every good row's record. The faults of the others are collected."""
        done = 0
        for table in self._tables:
            for block in table.blocks():
                yield from table.records(block, faults)
                done += len(block)
                if progress:
                    progress(done, self.rows)


class _Table:
    def __init__(self, sheet: Sheet, kind: str | None, order: str | None, mark: str | None) -> None:
        self._sheet = sheet
        try:
            self._layout, found = layouts.recognise(sheet.header, kind)
        except ExdateError as error:
            raise located(f"{sheet.place} {sheet.header_at}", error) from None
        required = [*self._layout.required.split(), "side"]
        self._columns = {
            field: (index, _column(field, sheet.header[index], order, mark, field in required))
            for field, index in found.items()
        }
        sample = [cells for _, cells in islice(sheet.lines(), _BLOCK)]
        self._doubts = list(ignored.doubtful_columns(sheet.header, found, sample))
        self._sells_are_negative: bool | None = None
        self.rows = 0
        self._survey()

    def blocks(self) -> Iterator[list[Line]]:
        lines = self._sheet.lines()
        while block := list(islice(lines, _BLOCK)):
            yield block

    def _survey(self) -> None:
        spelled = [
            (i, column) for i, column in self._columns.values() if isinstance(column, Spelled)
        ]
        for block in self.blocks():
            self.rows += len(block)
            for index, column in spelled:
                if len(column.possible) > 1:
                    column.survey([cells[index] for _, cells in block if index < len(cells)])
        figures = [column for _, column in spelled if isinstance(column, Figures)]
        marks = set(spellings.MARKS).intersection(*(column.possible for column in figures))
        for column in figures:
            column.table_mark = min(marks) if len(marks) == 1 else None
            column.semicolons = self._sheet.delimiter == ";"

    def records(self, block: list[Line], faults: Faults) -> Iterator[tuple[Place, Any]]:
        source, fields, build = self._sheet.place, list(self._columns), self._layout.build
        try:
            rows = self._read([cells for _, cells in block])
        except ExdateError:
            block = [line for line in block if self._is_readable(*line, faults)]
            rows = self._read([cells for _, cells in block])
        for (number, cells), row in zip(block, rows, strict=True):
            named = dict(zip(fields, row, strict=False))
            try:
                if self._doubts:
                    ignored.refuse_if_doubtful(self._sheet.header, cells, self._doubts)
                if "side" in named:
                    named["quantity"] = self._signed(named["quantity"], named.pop("side"))
                yield (source, number), build(**named)
            except ExdateError as error:
                faults.add((source, number), error)

    def _read(self, rows: list[Sequence[Any]]) -> Iterator[tuple[Any, ...]]:
        """The rows' values, read a column at a time."""
        width = len(self._sheet.header)
        rows = [cells if len(cells) == width else _to_width(cells, width) for cells in rows]
        columns = [
            column.read_all(map(itemgetter(i), rows)) for i, column in self._columns.values()
        ]
        return zip(*columns, strict=True)

    def _is_readable(self, number: int, cells: Sequence[Any], faults: Faults) -> bool:
        """False for a blank row, and for one with faults, which are collected."""
        if _is_blank(cells):
            return False
        place, before = (self._sheet.place, number), faults.count
        if str(cells[0]).strip().lower() in ("total", "totals", "grand total") and "" in cells:
            faults.add(
                place, ExdateError("this looks like a row of totals. Remove it.", "invalid_value")
            )
            return False
        with faults.at(place):
            cells = _to_width(cells, len(self._sheet.header))
            for index, column in sorted(self._columns.values(), key=itemgetter(0)):
                with faults.at(place):
                    column.read(cells[index])
        return faults.count == before

    def _signed(self, quantity: int, side: int) -> int:
        """Sales may be written as negative, if all are. Among others, one might be a reversal."""
        if side < 0 and quantity and self._sells_are_negative is None:
            self._sells_are_negative = quantity < 0
        if quantity and (quantity < 0) != (side < 0 and self._sells_are_negative):
            other = "its side" if side > 0 else "the sales above it"
            raise ExdateError(
                f'the sign of quantity "{quantity}" does not agree with {other}.', "ambiguous_value"
            )
        return side * abs(quantity)


def _column(field: str, header: str, order: str | None, mark: str | None, required: bool) -> Column:
    match field:
        case "trade_date" | "date" | "start":
            return columns.Dates(header, order, required=required)
        case "quantity":
            return columns.Quantities(header, mark, required=required)
        case "price" | "size":
            return Figures(header, mark, required=required)
        case "contract":
            return columns.Contracts(header, required=required)
        case "side":
            return columns.Sides(header, required=required)
    return (columns.Ids if field.endswith("_id") else Column)(header, required=required)


def _is_blank(cells: Sequence[Any]) -> bool:
    return not "".join(map(str, cells)).replace("\x1a", "").strip()


def _to_width(cells: Sequence[Any], width: int) -> list[Any]:
    if not _is_blank(cells[width:]):
        raise ExdateError(
            f"{len(cells)} cells under a header of {width}. A cell that holds the separator, "
            'such as "1,200", needs quotes.',
            "unreadable_file",
        )
    return [*cells[:width], *[""] * (width - len(cells))]
