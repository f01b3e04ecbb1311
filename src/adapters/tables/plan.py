"""A table's first pass, which sees what its columns are like and decides how to read them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import filterfalse, islice
from operator import itemgetter
from typing import Any

from ...domain.errors import ExdateError, LedgerWarning, abbreviate_list, quoted
from ..files import number_and_date_formats, words
from ..files.csv_rows import BadQuoting
from ..files.layout import SHEET, STATEMENT, Hint, Layout, LayoutNeeded, heading_of_constant
from ..files.sheets import Sheet, SheetLine
from ..files.symbols import holds_a_date
from .attribute_columns import attribute_columns
from .column_readers import (
    ColumnReader,
    ConventionColumn,
    DateColumn,
    FigureColumn,
    PriceColumn,
    SheetNameColumn,
    text_of,
)
from .fields import column_for
from .guessing.headings import SHEET_NAME_INDEX, Headings, distinct, why_size_is_needed
from .guessing.profiles import ColumnProfile
from .guessing.titles_and_totals import SurroundingLines, holds_a_contract, texts_of
from .guessing.unmapped_columns import UnmappedColumns
from .row_builder import ID_COMPONENT
from .row_filter import RowFilter

_SAMPLE_LINES = 5_000  # How many lines help to decide what a heading means.
_LINES_PER_BLOCK = 250  # More would not stay in the processor's cache from one column to the next.
_IGNORED_COLUMNS_NAMED = 50  # Each in a warning of its own. One more warning counts the rest.
_FIELDS_STARTING_WITH_A_DIGIT = ("contract", "expiry")
_PROFILED_FIELDS = ("side", "currency", "contract", "status")
_STRIKE_AND_RIGHT = re.compile(r"(?i)\d ?[CP]\b")  # As in "15JUN22 AGL PHY 700C".


class Plan:
    """How to read one sheet. Building it reads every line once, and may refuse the sheet.

    Attributes:
        sheet: The sheet, without the lines that `row_filter` skips.
        names: A distinct heading for each column.
        shape: The kind of table, with its fields.
        columns: Each column's index with its reader. A column may be read for two fields.
        line_count: How many lines are left below the header.
        ignored: The columns that are not read, although the layout does not say to ignore them.
        unread: The headings of all the columns that give no field. An attribute is no field.
        uses_default_account: Whether the table names no account, and takes the command's.
        is_unsigned: Whether nothing gives a side, so that every row would be a purchase.
    """

    def __init__(self, sheet: Sheet, layout: Layout) -> None:
        self._bad_quoting: BadQuoting | None = None  # The second pass refuses it, or skips it.
        sheet = replace(sheet, lines=partial(self._lines_before_bad_quoting, sheet))
        self.row_filter = RowFilter(sheet, layout)
        self.sheet = replace(sheet, lines=self.row_filter.lines)
        self._layout = _layout_for_sheet(layout, self.sheet)
        self.names = distinct(sheet.header.names, sheet.column_numbers)
        self.line_count = 0

        sample_lines = islice(self.sheet.lines(), _SAMPLE_LINES)
        sample = [self._padded(cells[: len(self.names)]) for _, cells in sample_lines]
        headings = Headings(sheet, sample, self._layout)
        self.uses_default_account = bool(layout.default_account) and headings.lacks_an_account()
        if self.uses_default_account:
            constants = {**self._layout.constants, "account": layout.default_account or ""}
            self._layout = replace(self._layout, constants=constants)
            headings = Headings(sheet, sample, self._layout)
        self.shape = headings.shape()
        self._index_by_field = headings.columns(self.shape)
        self._tell_contract_from_underlying(sample)
        self._require_size(headings)
        self._surrounding = SurroundingLines(
            self.sheet, self._index_by_field, self.shape, self._layout
        )
        self.columns = [
            (index, self._column(field, index)) for field, index in self._index_by_field.items()
        ]
        self._constants = [
            (self._column(headings.field_for(self.shape, field), None), text)
            for field, text in self._layout.constants.items()
        ]

        attributes = attribute_columns(self.sheet, self.shape, self._layout)
        kept = {self.names[index] for index, _ in attributes if index != SHEET_NAME_INDEX}
        without_a_field = self._judge_unmapped_columns(headings)
        self.ignored = [column for column in without_a_field if column.name not in kept]
        if self.uses_default_account:
            self._refuse_column_of_accounts()
        self._refuse_ignored_columns_if_strict()
        if self.shape.id_field:
            self.columns += [(index, self._id_component(index, headings)) for index in headings.id]
        self._agree_on_decimal_mark()
        read = {index for index, _ in self.columns}
        self.unread = [name for index, name in enumerate(self.names) if index not in read]
        self.columns += attributes

    def _lines_before_bad_quoting(self, sheet: Sheet) -> Iterator[SheetLine]:
        try:
            yield from sheet.lines()
        except BadQuoting as error:
            self._bad_quoting = error

    def _require_size(self, headings: Headings) -> None:
        """Refuse a table whose figures cannot be divided by a size, as the layout asks."""
        if self._layout.price_per == "contract" and self.shape.takes("amount"):
            problem = f"price_per is for prices, and {self.shape.kind} have amounts."
            raise ExdateError(problem, "invalid_layout")
        given = {*self._index_by_field, *self._layout.constants}
        has_figures = "price" in given or self._layout.quantity_unit == "shares"
        why = why_size_is_needed(self.shape, self._layout)
        if why and has_figures and "size" not in given:
            problem = f"{why}, and no column gives the contract's size."
            hints = headings.hints_for_missing(self.shape, ["size"])
            raise LayoutNeeded(problem, "missing_column", *hints)

    def _refuse_column_of_accounts(self) -> None:
        """Refuse to read every row as the default account's, if a column names it among others."""
        account = self._layout.default_account
        for column in self.ignored:
            if account in column.texts and len(column.texts) > 1:
                raise LayoutNeeded(
                    f"the column {quoted(column.name)} ({column.sample()}) looks as if it gives "
                    f"the account, so not every row may be {account}'s.",
                    "missing_column",
                    Hint("columns", "account", column.name, "or, if it does not, put it in ignore"),
                )

    def _refuse_ignored_columns_if_strict(self) -> None:
        if self.ignored and self._layout.market.strict and self.shape.kind != STATEMENT:
            columns = (f"{quoted(column.name)} ({column.sample()})" for column in self.ignored)
            names = [column.name for column in self.ignored]
            raise LayoutNeeded(
                f"no field is read from {abbreviate_list(columns)}, and a strict ledger must "
                "be told to ignore a column.",
                "column_not_read",
                Hint("", "ignore", names, "if they do not matter"),
            )

    def _tell_contract_from_underlying(self, sample: list[list[Any]]) -> None:
        """Read a "contract" column as the underlying if it has bare codes beside an expiry.

        Beside a contract's code, an underlying is not read. Beside a symbol, it is.
        """
        columns = self._index_by_field
        self._unread_underlying: str | None = None  # A heading that the layout gave in vain.
        if "contract" not in columns or self._layout.symbols:
            return
        aliases = self._layout.words.get("contract", {})
        texts = {text_of(cells[columns["contract"]]) for cells in sample}
        has_expiry = "expiry" in {*columns, *self._layout.constants}
        if has_expiry and not any(" " in text or text in aliases for text in texts):
            underlying_is_given = "underlying" in columns
            translated = self._layout.words.get("underlying", {})
            if underlying_is_given or not any(map(holds_a_date, texts - translated.keys())):
                columns.setdefault("underlying", columns.pop("contract"))
                return
        index = columns.pop("underlying", None)
        if index is not None and "underlying" in self._layout.columns:
            self._unread_underlying = self.names[index]
            has_codes = holds_a_contract(texts) or not texts.isdisjoint(aliases)
            is_refused = self._layout.market.strict and self.shape.kind != STATEMENT
            if is_refused or (any(texts) and not has_codes):
                raise self._refusal_of_unread_underlying(has_expiry and not has_codes)

    def _why_underlying_is_unread(self) -> str:
        contract = self.names[self._index_by_field["contract"]]
        is_mapped = "contract" in self._layout.columns
        how = "as the layout says" if is_mapped else "because of its heading"
        return (
            f"{quoted(contract)} was taken as the whole contract, {how}, which leaves no use for "
            f"the layout's underlying, {quoted(self._unread_underlying)}."
        )

    def _refusal_of_unread_underlying(self, has_parts: bool) -> LayoutNeeded:
        """Refuse a mapped underlying beside a contract. `has_parts` says which of them to keep."""
        contract = self.names[self._index_by_field["contract"]]
        if has_parts:
            hint = Hint("", "ignore", [contract], "so that the contract is made from its parts")
        else:
            comment = f"so that {quoted(contract)} gives the contract"
            hint = Hint("", "ignore", [self._unread_underlying or ""], comment)
        problem = f"{self._why_underlying_is_unread()} Have the layout ignore one of the two."
        return LayoutNeeded(problem, "column_not_read", hint)

    def _column(self, field: str, index: int | None) -> ColumnReader:
        """Return a reader for `field`. With no `index`, it reads one of the layout's constants."""
        has_contract_code = (
            "contract" in self._index_by_field or "contract" in self._layout.constants
        )
        has_symbols = has_contract_code and bool(self._layout.symbols)
        return column_for(
            field,
            heading_of_constant(field) if index is None else self.names[index],
            self.shape.kind,
            self._layout,
            required=self.shape.needs_cell(field) or (field == "underlying" and not has_symbols),
            has_contract_code=has_contract_code,
        )

    def _id_component(self, index: int, headings: Headings) -> ColumnReader:
        """Return a reader for one of the columns that the layout joins into an id.

        A date, contract or side goes into the id as it was understood and not as it was written,
        so that the same row has the same id in another export.
        """
        if index == SHEET_NAME_INDEX:
            return SheetNameColumn(self.sheet.title, ID_COMPONENT, self._layout)
        reader_type = DateColumn if index in headings.superseded else ColumnReader
        component = reader_type(ID_COMPONENT, self.names[index], self._layout, required=True)
        if isinstance(component, DateColumn):
            component.follow(self._layout.date_order)
        for column_index, column in self.columns:
            if column_index == index and column.field in ("date", "trade_date", "contract", "side"):
                # Read it as that field does, so that "B" and "Buy" give the same id.
                component.read = column.read
        return component

    def _judge_unmapped_columns(self, headings: Headings) -> list[ColumnProfile]:
        """Add readers for the unmapped columns that affect the booking, and return the others."""
        claimed = {*self._index_by_field.values(), *headings.id, *headings.ignored}
        claimed |= {*headings.superseded, *self.row_filter.columns}
        unmapped = {
            index: ColumnProfile(name)
            for index, name in enumerate(self.names)
            if index not in claimed
        }
        mapped = {
            field: ColumnProfile(field)
            for field in _PROFILED_FIELDS
            if field in self._index_by_field
        }
        mapped_by_index = {
            self._index_by_field[field]: profile for field, profile in mapped.items()
        }
        has_negatives = self._survey(unmapped | mapped_by_index)
        judge = self._judge_for(mapped, unmapped, has_negatives)

        ignored = []
        for index, profile in unmapped.items():
            if field := judge.role(profile):
                self.columns.append((index, self._column(field, index)))
                # Later columns are judged knowing this one's field.
                judge.filled.setdefault(field, profile.name)
                mapped.setdefault(field, profile)  # A guessed currency is needed below.
            elif profile.texts or headings.names[index]:
                ignored.append(profile)
        self.is_unsigned = judge.is_unsigned

        units = map(words.unit, mapped["currency"].texts) if "currency" in mapped else ()
        some_in_cents = any(unit and unit.in_cents for unit in units)
        for index, column in self.columns:
            if isinstance(column, ConventionColumn) and index in unmapped:
                column.survey(unmapped[index].texts)
            if isinstance(column, PriceColumn):
                column.no_column_gives_a_side = self.is_unsigned
            if column.field == "currency" and some_in_cents:
                column.required = True  # A blank could mean either cents or whole units.
        return ignored

    def _judge_for(
        self,
        mapped: dict[str, ColumnProfile],
        unmapped: dict[int, ColumnProfile],
        has_negatives: bool,
    ) -> UnmappedColumns:
        """Gather the facts about the whole table by which an unmapped column is judged."""
        filled = {column.field: column.header for _, column in self.columns}
        filled |= {column.field: "" for column, _ in self._constants}
        if "side" in mapped and mapped["side"].plain_texts & {"long", "short"}:
            # The sides are worded "long" and "short", which may describe a position, not a trade.
            filled["long_short"] = filled["side"]

        stated_by_layout = set(self._layout.columns)
        if self._layout.kind:
            stated_by_layout.add("kind")
        if self._layout.price_unit:
            stated_by_layout.add("price_unit")

        codes = list(self._layout.words.get("contract", {}).values())
        if "contract" in mapped:
            codes += mapped["contract"].texts
        profiles = [*mapped.values(), *unmapped.values()]
        has_strikes = "strike" in filled or any(
            template.gives("strike") for template in self._layout.symbols
        )
        return UnmappedColumns(
            self.shape,
            filled,
            stated_by_layout,
            has_negatives=has_negatives,
            has_options=has_strikes or any(map(_STRIKE_AND_RIGHT.search, codes)),
            has_corrections=any(profile.status_like_texts for profile in profiles),
            has_closings=any("close" in profile.plain_texts for profile in profiles),
        )

    def _survey(self, profiles: dict[int, ColumnProfile]) -> bool:
        """Count the lines, narrow each column's conventions and fill `profiles`, in one pass.

        Return whether any quantity is negative. Only the judging of profiles needs that, so it is
        not looked for if there are none.
        """
        with_conventions = [
            (index, column)
            for index, column in self.columns
            if isinstance(column, ConventionColumn)
        ]
        quantity_index = self._index_by_field.get("quantity")
        has_negatives = False
        for block in self._blocks():
            self.line_count += len(block)
            rows = [cells for _, cells in block]
            for index, column in with_conventions:
                if len(column.possible) > 1:
                    column.survey([cells[index] for cells in rows if index < len(cells)])
            if not profiles:
                continue
            rows = self._likely_data_rows(rows)
            for index, profile in profiles.items():
                profile.take(map(itemgetter(index), rows))
            if quantity_index is not None and not has_negatives:
                texts = map(text_of, set(map(itemgetter(quantity_index), rows)))
                readings = map(number_and_date_formats.numbers, filterfalse(str.isdigit, texts))
                has_negatives = any(min(found.values(), default=0) < 0 for found in readings)
        return has_negatives

    def _likely_data_rows(self, lines: list[Any]) -> list[Sequence[Any]]:
        """Return the lines that are not blank, totals or footers, padded to the header's width."""
        # Classifying a line is slow. One whose contract starts with a digit, or is a symbol that
        # the layout knows, is taken as a row.
        candidates = (*_FIELDS_STARTING_WITH_A_DIGIT, *self._index_by_field)
        index = next(
            self._index_by_field[field] for field in candidates if field in self._index_by_field
        )
        width = len(self.names)
        has_symbols = bool(self._layout.symbols)
        padded = [cells if len(cells) >= width else self._padded(cells) for cells in lines]
        return [
            cells
            for cells in padded
            if str(cells[index])[:1].isdigit()
            or (has_symbols and self._surrounding.is_a_symbol(str(cells[index])))
            or (texts_of(cells) and not self._surrounding.kind_of(cells))
        ]

    def _agree_on_decimal_mark(self) -> None:
        """Tell each column of figures the decimal mark, if only one fits all of them."""
        figures = [column for _, column in self.columns if isinstance(column, FigureColumn)]
        marks = set(number_and_date_formats.MARKS).intersection(
            *(column.possible for column in figures)
        )
        for column in figures:
            column.table_mark = min(marks) if len(marks) == 1 else None
            column.semicolons = self.sheet.delimiter == ";"

    def _blocks(self) -> Iterator[list[SheetLine]]:
        lines = self.sheet.lines()
        while block := list(islice(lines, _LINES_PER_BLOCK)):
            yield block

    def _padded(self, cells: Sequence[Any]) -> list[Any]:
        return [*cells, *[""] * (len(self.names) - len(cells))]

    def heading(self, field: str) -> str | None:
        """Return the heading of the first column that is read for `field`, if there is one."""
        return next((column.header for _, column in self.columns if column.field == field), None)

    @property
    def id_headings(self) -> list[str]:
        fields = (ID_COMPONENT, self.shape.id_field)
        return [column.header for _, column in self.columns if column.field in fields]

    @property
    def stated_dates(self) -> frozenset[date]:
        return self._surrounding.stated_dates()

    def warnings(self) -> Iterator[LedgerWarning]:
        yield from self.row_filter.warnings
        for column in self.ignored[:_IGNORED_COLUMNS_NAMED]:
            message = (
                f"{self.sheet.name}: the column {quoted(column.name)} is ignored "
                f"({column.sample()})."
            )
            if column.name == self._unread_underlying:
                message = f"{self.sheet.name}: {self._why_underlying_is_unread()}"
            yield LedgerWarning(message + self._note_on_sides([column]), "column_ignored")
        if others := self.ignored[_IGNORED_COLUMNS_NAMED:]:
            names = abbreviate_list(quoted(column.name) for column in others)
            message = f"{self.sheet.name}: these columns are ignored too: {names}."
            yield LedgerWarning(message + self._note_on_sides(others), "column_ignored")

    def _note_on_sides(self, ignored: list[ColumnProfile]) -> str:
        """Return a sentence to add to a warning, if one of its columns may give the sides."""
        may_be_sides = self.is_unsigned and any(len(column.texts) == 2 for column in ignored)
        if may_be_sides and self.shape.kind == "trades":
            return " No column gives a side, so every row is a purchase."
        return ""


def _layout_for_sheet(layout: Layout, sheet: Sheet) -> Layout:
    """Return the layout with each field that it takes from the sheet's name made a constant."""
    if SHEET in layout.headings and not sheet.title:
        raise ExdateError(f"the layout names {SHEET}, and this is no workbook.", "invalid_layout")
    columns = {field: heading for field, heading in layout.columns.items() if heading != SHEET}
    from_name = {field: sheet.title for field in layout.columns if field not in columns}
    constants = {**layout.constants, **from_name}
    return replace(layout, columns=columns, constants=constants, epoch=sheet.epoch)
