"""A table's first pass, which sees what its columns are like and decides how to read them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import filterfalse, islice
from operator import itemgetter
from typing import Any

from ...domain.errors import ExdateError, LedgerWarning, abbreviate_list, quoted
from ..files import number_and_date_formats, words
from ..files.layout import SHEET, STATEMENT, Hint, Layout, LayoutNeeded
from ..files.sheets import Sheet, SheetLine
from .columns import ColumnReader, Dates, FigureColumn, Spelled, Title, text_of
from .fields import column_for
from .guessing.headings import THE_SHEET, Headings, distinct
from .guessing.profiles import Profile
from .guessing.titles_and_totals import Margins, texts_of
from .guessing.unmapped_columns import ExtraColumns
from .row_builder import ID_PART
from .row_filter import Choice

_SAMPLE = 5_000
_BLOCK = 250  # Lines. More would not stay in the processor's cache from one column to the next.
_ANCHORS = ("contract", "expiry")


class Plan:
    def __init__(self, sheet: Sheet, layout: Layout) -> None:
        self.choice = Choice(sheet, layout)
        self.sheet = sheet = replace(sheet, lines=self.choice.lines)
        self._layout = layout = _for_sheet(layout, sheet)
        self.names = distinct(sheet.header.names)
        sample = [self._padded(cells) for _, cells in islice(sheet.lines(), _SAMPLE)]
        headings = Headings(sheet.header.names, sample, layout)
        self.shape = headings.shape()
        self._by_field = headings.columns(self.shape)
        self._split_contract(sample)
        has_size = "size" in {*self._by_field, *layout.constants}
        if layout.quantity_unit == "shares" and self.shape.takes("quantity") and not has_size:
            hint = Hint("columns", "size", "", "or put it under [constants]")
            problem = "quantities are in shares, and no column gives the contract's size."
            raise LayoutNeeded(problem, "missing_column", hint)
        self._margins = Margins(sheet, self._by_field)
        self.columns = [(index, self._column(f, index)) for f, index in self._by_field.items()]
        self._constants = [
            (self._column(headings.field_for(self.shape, field), None), text)
            for field, text in layout.constants.items()
        ]
        claimed = {*self._by_field.values(), *headings.id, *headings.ignored}
        claimed |= {*headings.superseded, *self.choice.columns}
        extras = {i: Profile(name) for i, name in enumerate(self.names) if i not in claimed}
        self.lines = 0
        self.ignored = self._judge(extras, headings)
        if self.ignored and layout.market.strict and self.shape.kind != STATEMENT:
            columns = (f"{quoted(column.name)} ({column.sample()})" for column in self.ignored)
            raise LayoutNeeded(
                f"no field is read from {abbreviate_list(columns)}, and a strict ledger must "
                "be told to "
                "ignore a column.",
                "column_not_read",
                Hint(
                    "", "ignore", [column.name for column in self.ignored], "if they do not matter"
                ),
            )
        if self.shape.id_field:
            self.columns += [(index, self._id_part(index, headings)) for index in headings.id]
        self._agree_on_decimal_mark()
        read = {index for index, _ in self.columns}
        self.unread = [name for index, name in enumerate(self.names) if index not in read]

    def _split_contract(self, sample: list[list[Any]]) -> None:
        """Beside an expiry, a column of bare share codes is the underlying, however headed."""
        columns = self._by_field
        if "contract" in columns and "expiry" in {*columns, *self._layout.constants}:
            known = self._layout.words.get("contract", {})
            texts = [text_of(cells[columns["contract"]]) for cells in sample]
            if not any(" " in text or text in known for text in texts):
                index = columns.pop("contract")
                columns.setdefault("underlying", index)
        if "contract" in columns:
            columns.pop("underlying", None)

    def _column(self, field: str, index: int | None) -> ColumnReader:
        has = {*self._by_field, *self._layout.constants}
        return column_for(
            field,
            f"the layout's {field}" if index is None else self.names[index],
            self.shape.kind,
            self._layout,
            required=self.shape.needs_cell(field) or (field == "underlying"),
            only_checks="contract" in has,
        )

    def _id_part(self, index: int, headings: Headings) -> ColumnReader:
        """A date or an account goes into the id as it was read, however it was written."""
        if index == THE_SHEET:
            return Title(self.sheet.title, ID_PART, self._layout)
        kind = Dates if index in headings.superseded else ColumnReader
        part = kind(ID_PART, self.names[index], self._layout, required=True)
        if isinstance(part, Dates):
            part.follow(self._layout.date_order)
        for its, column in self.columns:
            if its == index and column.field in ("date", "trade_date", "contract", "side"):
                part.read = column.read
        return part

    def _judge(self, extras: dict[int, Profile], headings: Headings) -> list[Profile]:
        """Take on the extra columns that bear on the booking, and return the others."""
        seen: dict[str, Profile] = {
            f: Profile(f) for f in ("side", "currency", "contract", "status") if f in self._by_field
        }
        has_negatives = self._survey({**extras, **{self._by_field[f]: p for f, p in seen.items()}})
        filled = {column.field: column.header for _, column in self.columns}
        filled |= {column.field: "" for column, _ in self._constants}
        if "side" in seen and seen["side"].said & {"long", "short"}:
            filled["long_short"] = filled["side"]
        settled = set(self._layout.columns)
        settled |= {"kind"} if self._layout.kind else set()
        settled |= {"price_unit"} if self._layout.price_unit else set()
        profiles, ignored = [*seen.values(), *extras.values()], []
        codes = [
            *(seen["contract"].texts if "contract" in seen else ()),
            *self._layout.words.get("contract", {}).values(),
        ]
        judge = ExtraColumns(
            self.shape,
            filled,
            settled,
            has_negatives=has_negatives,
            has_options="strike" in filled
            or any(re.search(r"(?i)\d ?[CP]\b", code) for code in codes),
            has_corrections=any(profile.alarms for profile in profiles),
            has_closings=any("close" in profile.said for profile in profiles),
        )
        for index, profile in extras.items():
            if role := judge.role(profile):
                self.columns.append((index, self._column(role, index)))
                filled.setdefault(role, profile.name)
                seen.setdefault(role, profile)
            elif profile.texts or headings.names[index]:
                ignored.append(profile)
        units = map(words.unit, seen["currency"].texts) if "currency" in seen else ()
        some_in_cents = any(unit and unit.in_cents for unit in units)
        for index, column in self.columns:
            if isinstance(column, Spelled) and index in extras:
                column.survey(extras[index].texts)
            if column.field == "currency" and some_in_cents:  # A blank could then mean either.
                column.required = True
        self.is_unsigned = judge.is_unsigned
        return ignored

    def _survey(self, profiles: dict[int, Profile]) -> bool:
        """Returns whether any quantity is negative."""
        spelled = [(i, column) for i, column in self.columns if isinstance(column, Spelled)]
        has_negatives, quantity = False, self._by_field.get("quantity")
        for block in self._blocks():
            self.lines += len(block)
            rows = [cells for _, cells in block]
            for index, column in spelled:
                if len(column.possible) > 1:
                    column.survey([cells[index] for cells in rows if index < len(cells)])
            if not profiles:
                continue
            rows = self._may_be_rows(rows)
            for index, profile in profiles.items():
                profile.take(map(itemgetter(index), rows))
            if quantity is not None and not has_negatives:
                texts = map(text_of, set(map(itemgetter(quantity), rows)))
                readings = map(number_and_date_formats.numbers, filterfalse(str.isdigit, texts))
                has_negatives = any(min(found.values(), default=0) < 0 for found in readings)
        return has_negatives

    def _may_be_rows(self, lines: list[Any]) -> list[Sequence[Any]]:
        anchor = next(
            self._by_field[f] for f in (*_ANCHORS, *self._by_field) if f in self._by_field
        )
        width = len(self.names)
        return [
            cells
            for cells in [cells if len(cells) >= width else self._padded(cells) for cells in lines]
            if str(cells[anchor])[:1].isdigit()
            or (texts_of(cells) and not self._margins.kind_of(cells))
        ]

    def _agree_on_decimal_mark(self) -> None:
        figures = [column for _, column in self.columns if isinstance(column, FigureColumn)]
        marks = set(number_and_date_formats.MARKS).intersection(
            *(column.possible for column in figures)
        )
        for column in figures:
            column.table_mark = min(marks) if len(marks) == 1 else None
            column.semicolons = self.sheet.delimiter == ";"

    def _blocks(self) -> Iterator[list[SheetLine]]:
        lines = self.sheet.lines()
        while block := list(islice(lines, _BLOCK)):
            yield block

    def _padded(self, cells: Sequence[Any]) -> list[Any]:
        return [*cells, *[""] * (len(self.names) - len(cells))]

    def cells_by_heading(self, cells: Sequence[Any]) -> dict[str, str]:
        return dict(zip(self.names, map(text_of, self._padded(cells)), strict=False))

    def heading(self, field: str) -> str | None:
        return next((column.header for _, column in self.columns if column.field == field), None)

    @property
    def id_headings(self) -> list[str]:
        fields = (ID_PART, self.shape.id_field)
        return [column.header for _, column in self.columns if column.field in fields]

    @property
    def stated_dates(self) -> frozenset[date]:
        return self._margins.stated_dates()

    def warnings(self) -> Iterator[LedgerWarning]:
        yield from self.choice.warnings
        for column in self.ignored:
            may_be_sides = self.is_unsigned and len(column.texts) == 2
            purchases = " No column gives a side, so every row is a purchase."
            yield LedgerWarning(
                f'{self.sheet.name}: the column "{column.name}" is ignored ({column.sample()}).'
                + (purchases if may_be_sides and self.shape.kind == "trades" else ""),
                "column_ignored",
            )


def _for_sheet(layout: Layout, sheet: Sheet) -> Layout:
    """Within one sheet, its name is a constant."""
    if SHEET in layout.headings and not sheet.title:
        raise ExdateError(f"the layout names {SHEET}, and this is no workbook.", "invalid_layout")
    named = {field: sheet.title for field, heading in layout.columns.items() if heading == SHEET}
    columns = {field: heading for field, heading in layout.columns.items() if field not in named}
    constants = {**layout.constants, **named}
    return replace(layout, columns=columns, constants=constants, epoch=sheet.epoch)
