"""All the tables of one command, and the account of what became of their rows and columns."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Any

from ...domain.contracts import parse
from ...domain.corrections.commands import Amend, Cancel, key_of
from ...domain.corrections.resubmission import ReusedOnAnotherDay
from ...domain.errors import (
    ExdateError,
    Faults,
    LedgerWarning,
    Place,
    abbreviate_list,
    format_place,
    located,
)
from ...domain.positions.entries import Trade
from ...results import ColumnUse, Reading, Skipped
from ...results.rows import SKIPS_LISTED
from ..files import words
from ..files.headers import plain, term_of
from ..files.layout import SHEET, STATEMENT, Hint, Layout, LayoutNeeded, heading_of_constant
from ..files.sheets import NoHeader, Sheet, sheets
from ..files.source import Source
from . import repeated_rows
from .column_readers import IdColumn
from .guessing.headings import Headings
from .guessing.row_order import out_of_order
from .guessing.unmapped_columns import SECOND_QUANTITY
from .records import MembershipRow
from .repeated_rows import Lots, RepeatedRow, TableRow
from .row_builder import ID_COMPONENT
from .table import RefuseRow, Table

_MAX_HINTS = 100
_HINTS_PER_ROW = 3
_MAX_COLUMN_WARNINGS = 200  # For all the tables together.
# A trade's two sides may be two rows with one id. Their accounts show that they are no repeat.
_TRADE_IDENTITY = attrgetter("trade_id", "buyer", "seller")


class Tables:
    """Reads every sheet of the given files as one stream of records.

    Attributes:
        rows: How many lines there are to read, for reporting progress.
        kinds: The kinds of table that were found, such as "trades".
        warnings: Complete once `records` has been read to its end.
    """

    def __init__(self, sources: Sequence[Source], layout: Layout, hints: list[Hint]) -> None:
        """Plan each table. Lines of a layout that would fix a refusal are appended to `hints`."""
        self._layout = layout
        self._hints = hints
        self._warnings_from_opening: list[LedgerWarning] = []
        self._faults = Faults()
        self._tables = [self._open(sheet) for source in sources for sheet in self._sheets(source)]
        self._refuse_one_account_for_several_tables()
        self.rows = sum(table.line_count for table in self._tables)
        self.kinds = {table.shape.kind for table in self._tables}
        self._reset_counts()

    def _sheets(self, source: Source) -> list[Sheet]:
        layout = self._layout
        may_be_rates = not layout.kind or layout.kind == "rates"
        try:
            return sheets(
                source, layout.headings, self._warnings_from_opening, may_be_rates=may_be_rates
            )
        except NoHeader as error:
            if error.likeliest:
                self._hints += _hints_for_unknown_header(error.likeliest, layout)
            raise

    def _open(self, sheet: Sheet) -> Table:
        try:
            return Table(sheet, self._layout)
        except ExdateError as error:
            self._hints += getattr(error, "hints", ())
            raise located(f"{sheet.place} {sheet.header.number}", error) from None

    def _refuse_one_account_for_several_tables(self) -> None:
        """Refuse to give the command's account to several sheets, which may each be another's."""
        sheets_without = [table.sheet for table in self._tables if table.uses_default_account]
        if len(sheets_without) < 2:
            return
        account = self._layout.default_account or ""
        if any(sheet.title == account for sheet in sheets_without):
            hint = Hint("columns", "account", SHEET, "each sheet's name")
        else:
            hint = Hint("constants", "account", account, "only if they are all this account's")
        names = abbreviate_list((sheet.name for sheet in sheets_without), 3)
        problem = f"{names} name no account, and may not all be {account}'s."
        raise LayoutNeeded(problem, "missing_column", hint)

    def _reset_counts(self) -> None:
        self.warnings = list(self._warnings_from_opening)
        of_tables = (warning for table in self._tables for warning in table.warnings())
        self.warnings += _with_few_about_columns(of_tables)
        # Each of these is keyed by a table's place. The first count includes the second.
        self._rows_with_records = Counter[str]()
        self._repeated = Counter[str]()
        self._skips: dict[str, dict[int, str]] = {table.sheet.place: {} for table in self._tables}

    def look_up_ids_with(self, is_recorded: Callable[[str], bool]) -> None:
        """Let the id columns ask whether the ledger already has an entry with a given id."""
        for table in self._tables:
            for _, column in table.columns:
                if isinstance(column, IdColumn):
                    column.is_recorded = is_recorded

    def records(
        self, faults: Faults, progress: Callable[[int, int], None] | None = None
    ) -> Iterator[tuple[Place, Any]]:
        """Yield each good row's place and record. Add the faults of other rows to `faults`.

        Rows with ids are streamed, since there may be millions. Rows without are held until their
        table ends, and balances until every table has, so that they can be compared and added up.

        A repeated row is yielded again, unless it is a balance. It is counted and reported here,
        and the ledger records it once.
        """

        def refuse(place: Place, error: ExdateError) -> None:
            if len(self._hints) < _MAX_HINTS:
                hints = getattr(error, "hints", ())[:_HINTS_PER_ROW]
                self._hints += [hint for hint in hints if hint not in self._hints]
            faults.add(place, error)

        self._reset_counts()
        self._faults = faults
        lots = Lots(self._layout.id)
        ids = _RepeatedIds()
        repeats: list[RepeatedRow] = []
        rows_done = 0
        for table in self._tables:
            place = table.sheet.place
            faults_before = faults.count
            rows_without_ids: list[TableRow] = []
            for block in table.read(refuse, skip=self._skips[place].__setitem__):
                self._rows_with_records[place] += len(block)
                if table.shape.id_field:
                    ids.add([record for _, _, record in block])
                    yield from (((place, number), record) for number, _, record in block)
                else:
                    rows_without_ids += (_table_row(table, *row) for row in block)
                rows_done += len(block)
                if progress:
                    progress(rows_done, self.rows)
            if faults.count == faults_before:  # A refused row would make the totals disagree.
                table.check_totals(refuse)
            if table.shape.kind == "balances":
                repeats += filter(None, map(lots.add, rows_without_ids))
            elif table.shape.kind == STATEMENT:
                yield from _statement_lines(table, rows_without_ids)
            else:
                repeats += repeated_rows.among_reference_data(rows_without_ids)
                yield from self._reference_data(table, rows_without_ids, refuse)
        yield from lots.balances()

        repeats += self._repeated_entries(ids.suspects)
        if ids.corrected and not self._layout.order:
            for place_of_row, error in out_of_order(self._rows_with(ids.corrected)):
                refuse(place_of_row, error)
        self._report_repeats(repeats, refuse)
        self.warnings += lots.warnings()
        found_no_rows = self._rows_with_records.total() == 0 and faults.count == 0
        if self._layout.only and self._tables and found_no_rows:
            self.warnings.append(LedgerWarning("[only] leaves no row to read.", "row_skipped"))
        if progress:
            progress(self.rows, self.rows)

    def _reference_data(
        self, table: Table, rows: list[TableRow], refuse: RefuseRow
    ) -> Iterator[tuple[Place, Any]]:
        """Check the rows of a table such as prices or accounts together, and yield the records."""
        if table.shape.kind == "prices":
            self.warnings += _missing_price_warnings(rows)
        elif table.shape.kind == "accounts":
            end_heading = table.heading("to") or ""
            for place, error in repeated_rows.memberships_without_successor(rows, end_heading):
                refuse(place, error)
        for row in rows:
            record = row.record
            yield row.place, record.membership if isinstance(record, MembershipRow) else record

    def _repeated_entries(self, ids: set[str]) -> Iterator[RepeatedRow]:
        if ids:
            id_headings = next(table.id_headings for table in self._tables if table.shape.id_field)
            yield from repeated_rows.among_entries(self._rows_with(ids), id_headings)

    def _rows_with(self, ids: set[str]) -> Iterator[TableRow]:
        """Read the tables again, and yield the rows that have one of these ids."""
        for table in self._tables:
            if table.shape.id_field:
                for number, cells, record in table.read_again():
                    if _id(record) in ids:
                        yield _table_row(table, number, cells, record)

    def _report_repeats(self, repeats: list[RepeatedRow], refuse: RefuseRow) -> None:
        for repeat in repeats:
            if repeat.refusal:
                refuse(repeat.row.place, repeat.refusal)
            table_place, _ = repeat.row.place
            self._repeated[table_place] += 1
        if places := [format_place(repeat.row.place) for repeat in repeats]:
            message = (
                "the same as an earlier row in every cell, and counted once: "
                f"{abbreviate_list(places, 3)}."
            )
            self.warnings.append(LedgerWarning(message, "row_repeated"))

    def readings(self) -> tuple[Reading, ...]:
        """Return what became of each table's rows and columns. Read `records` to its end first."""
        # A file that was given twice has one place, and so one reading.
        tables_by_place = {table.sheet.place: table for table in self._tables}
        return tuple(map(self._reading, tables_by_place.values()))

    def _reading(self, table: Table) -> Reading:
        place = table.sheet.place
        good = self._rows_with_records[place]
        repeated = self._repeated[place]
        skips = self._skips[place]
        public_names = {ID_COMPONENT: table.shape.id_field, SECOND_QUANTITY: "quantity"}
        # A column that the layout's [only] selects rows by is reported as the field "only".
        fields = {index: ["only"] for index in table.row_filter.columns}
        for index, column in table.columns:
            fields.setdefault(index, []).append(public_names.get(column.field) or column.field)
        return Reading(
            source=table.sheet.name,
            kind=table.shape.kind,
            read=good + len(skips),
            used=good - repeated,
            repeated=repeated,
            skipped=len(skips),
            columns=tuple(
                ColumnUse(name, field)
                for index, name in enumerate(table.names)
                for field in fields.get(index, [None])
            ),
            skips=tuple(
                Skipped(format_place((place, n)), why)
                for n, why in sorted(skips.items())[:SKIPS_LISTED]
            ),
        )

    def explained(self, error: ExdateError) -> tuple[ExdateError, list[Hint]]:
        """Return a refusal with any added explanation, and lines of a layout that would fix it."""
        hints = [*self._hints, *getattr(error, "hints", ())] or self._hints_for_clashing_ids()
        if self._tables:
            hints = list(filter(None, map(self._suited_to_the_tables, hints)))
        if hints and len(self._tables) == 1:
            hints.insert(0, Hint("", "kind", self._tables[0].shape.kind))
        return self._naming_the_status_column(error), hints

    def _suited_to_the_tables(self, hint: Hint) -> Hint | None:
        """Complete or drop a line that was drafted by a column, which knows nothing of the rest."""
        if hint.unread_symbol and all(table.heading("settlement") for table in self._tables):
            return hint._replace(unread_symbol=hint.unread_symbol._replace(is_settled=True))
        if hint.table == "columns" and hint.key in words.CHOICES:
            is_a_constant = hint.value == heading_of_constant(hint.key)
            if is_a_constant or not all(table.shape.takes(hint.key) for table in self._tables):
                return None
        return hint

    def _naming_the_status_column(self, error: ExdateError) -> ExdateError:
        """If the ledger refused to cancel an unknown id, add which column asked for that."""
        places = {source for source, _ in self._faults.with_code("unknown_id")}
        for table in self._tables:
            headings = [column.header for _, column in table.columns if column.field == "status"]
            if headings and table.sheet.place in places:
                explanation = (
                    f"{' or '.join(headings)} asks for that cancellation. If the row cancels "
                    "another id, it needs a column orig_trade_id."
                )
                return ExdateError(f"{error}\n{explanation}", error.code, error.faults)
        return error

    def _hints_for_clashing_ids(self) -> list[Hint]:
        """Suggest columns for an id that would tell apart rows whose ids were refused as reused."""
        clashes = self._faults.with_code("id_reused", "id_cancelled")
        if not clashes:
            return []
        for table in self._tables:
            rows = [
                _table_row(table, number, cells, record)
                for number, cells, record in table.read_again()
                if (table.sheet.place, number) in clashes
            ]
            if not rows or not table.shape.id_field or isinstance(rows[0].record, Amend | Cancel):
                continue
            on_another_day = isinstance(clashes[rows[0].place], ReusedOnAnotherDay)
            if headings := self._headings_for_a_unique_id(table, rows[0], on_another_day):
                comment = "new ids, so not for files that are already imported"
                return [Hint("", "id", headings, comment)]
        return []

    def _headings_for_a_unique_id(
        self, table: Table, clashing: TableRow, on_another_day: bool
    ) -> list[str]:
        """Return headings that would give each row with the clashing id an id of its own, if any.

        A fill id is tried alone. Then the present id is tried with the date, with the account, and
        with each unread column. Rows of different accounts may share an id, as a trade's sides do.
        """
        same_id = [
            row
            for row in self._rows_with({_id(clashing.record)})
            if row.cells.keys() == clashing.cells.keys()
        ]
        fill_ids = [heading for heading in table.unread if term_of(heading) == "fill_id"]
        date_heading = table.heading("trade_date") or table.heading("date")
        account_heading = table.heading("account")
        for heading in filter(None, [*fill_ids, date_heading, account_heading, *table.unread]):
            keys = {(row.cells[heading], row.cells.get(account_heading or "")) for row in same_id}
            varies = len({row.cells[heading] for row in same_id}) > 1
            tells_apart = varies and len(keys) == len(same_id)
            if tells_apart or (on_another_day and heading == date_heading):
                return [heading] if heading in fill_ids else [*table.id_headings, heading]
        return []


class _RepeatedIds:
    """Finds the ids whose rows must be read again and compared. It keeps only a hash of each row.

    Attributes:
        suspects: Ids that may be on more than one row. A collision of hashes adds a harmless one.
        corrected: Ids that some row amends or cancels.
    """

    def __init__(self) -> None:
        self._seen: set[int] = set()
        self.suspects: set[str] = set()
        self.corrected: set[str] = set()

    def add(self, records: list[Any]) -> None:
        # The usual block is all new trades, and is handled with no loop in Python.
        try:
            hashes = list(map(hash, map(_TRADE_IDENTITY, records)))
        except AttributeError:  # Some record is not a trade.
            hashes = [
                hash(_TRADE_IDENTITY(record) if isinstance(record, Trade) else _id(record))
                for record in records
            ]
            self.corrected |= {
                record.key.id for record in records if isinstance(record, Amend | Cancel)
            }
        if len(set(hashes)) == len(hashes) and self._seen.isdisjoint(hashes):
            self._seen.update(hashes)
            return
        for record_hash, record in zip(hashes, records, strict=True):
            if record_hash in self._seen:
                self.suspects.add(_id(record))
            self._seen.add(record_hash)


def _with_few_about_columns(warnings: Iterable[LedgerWarning]) -> Iterator[LedgerWarning]:
    """Yield the warnings, with one in place of all those about columns that are past the limit."""
    about_columns = 0
    for warning in warnings:
        about_columns += warning.code == "column_ignored"
        if warning.code != "column_ignored" or about_columns <= _MAX_COLUMN_WARNINGS:
            yield warning
    if about_columns > _MAX_COLUMN_WARNINGS:
        left_out = about_columns - _MAX_COLUMN_WARNINGS
        message = f"{left_out:,} more warnings about ignored columns are not shown."
        yield LedgerWarning(message, "column_ignored")


def _hints_for_unknown_header(likeliest: Sheet, layout: Layout) -> list[Hint]:
    """Return lines of a layout for a file whose header was not found, going by its likeliest."""
    sample = [cells for _, cells in likeliest.lines()]
    if layout.default_account:
        layout = replace(layout, constants={"account": layout.default_account, **layout.constants})
    names = set(map(plain, likeliest.header.names))
    columns = {field: name for field, name in layout.columns.items() if plain(name) in names}
    unfit = [Hint("columns", field, None) for field in layout.columns if field not in columns]
    try:
        Headings(likeliest, sample, replace(layout, columns=columns)).shape()
    except LayoutNeeded as refusal:
        return [*unfit, *refusal.hints]
    return []


def _statement_lines(table: Table, rows: list[TableRow]) -> Iterator[tuple[Place, Any]]:
    """Yield a statement's lines. One that has no date takes the date in the table's title."""
    title_dates = table.stated_dates
    for row in rows:
        yield row.place, row.record._replace(dates=row.record.dates or title_dates)


def _missing_price_warnings(prices: list[TableRow]) -> Iterator[LedgerWarning]:
    places = []
    for row in prices:
        if row.record.price is None:
            contract = parse(row.record.contract)
            expiry_days = (contract.expiry, row.record.actual_expiry)
            is_expiring_option = contract.strike and row.record.date in expiry_days
            if not is_expiring_option:
                places.append(format_place(row.place))
    if places:
        message = (
            f"rows with no price, whose other figures are used: {len(places):,}, at "
            f"{abbreviate_list(places, 3)}."
        )
        yield LedgerWarning(message, "missing_price")


def _id(record: Any) -> str:
    return key_of(record).id


def _table_row(table: Table, number: int, cells: Sequence[Any], record: Any) -> TableRow:
    place = (table.sheet.place, number)
    under_the_header = tuple(cells[: len(table.names)])  # Any others are empty.
    return TableRow(place, record, under_the_header, table.names, table.unread)
