"""All the tables of one command, and the account of what became of their rows and columns."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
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
from ..files.headers import term_of
from ..files.layout import STATEMENT, Hint, Layout
from ..files.sheets import Sheet, sheets
from ..files.source import Source
from . import repeated_rows
from .columns import IdColumn
from .guessing.row_order import out_of_order
from .repeated_rows import Lots, RepeatedRow, TableRow
from .row_builder import ID_PART
from .table import Table


class Tables:
    def __init__(self, sources: Sequence[Source], layout: Layout, hints: list[Hint]) -> None:
        """`hints` gathers the lines of a layout that would settle its refusals."""
        self._layout, self._hints = layout, hints
        self._opening: list[LedgerWarning] = []
        self._faults = Faults()
        self._tables = [
            self._open(sheet)
            for source in sources
            for sheet in sheets(source, layout.headings, self._opening)
        ]
        self.rows = sum(table.lines for table in self._tables)
        self.kinds = {table.shape.kind for table in self._tables}
        self._start()

    def _open(self, sheet: Sheet) -> Table:
        try:
            return Table(sheet, self._layout)
        except ExdateError as error:
            self._hints += getattr(error, "hints", ())
            raise located(f"{sheet.place} {sheet.header.number}", error) from None

    def _start(self) -> None:
        self.warnings = self._opening + [w for table in self._tables for w in table.warnings()]
        self._good, self._repeated = Counter[str](), Counter[str]()  # By the tables' places.
        self._skips: dict[str, dict[int, str]] = {table.sheet.place: {} for table in self._tables}

    def look_up_ids_with(self, is_recorded: Callable[[str], bool]) -> None:
        for table in self._tables:
            for _, column in table.columns:
                if isinstance(column, IdColumn):
                    column.is_recorded = is_recorded

    def records(
        self, faults: Faults, progress: Callable[[int, int], None] | None = None
    ) -> Iterator[tuple[Place, Any]]:
        """Every good row's record. The faults of the others are collected."""

        def refuse(place: Place, error: ExdateError) -> None:
            if len(self._hints) < 100:
                self._hints += getattr(error, "hints", ())[:2]
            faults.add(place, error)

        self._start()
        self._faults = faults
        lots, twice, done = Lots(self._layout.id), _Twice(), 0
        found: list[RepeatedRow] = []
        for table in self._tables:
            place, kind, before = table.sheet.place, table.shape.kind, faults.count
            kept: list[TableRow] = []
            for block in table.read(refuse, self._skips[place].__setitem__):
                self._good[place] += len(block)
                if table.shape.id_field:
                    twice.see([record for _, _, record in block])
                    yield from (((place, number), record) for number, _, record in block)
                else:
                    kept += (_row(table, *read) for read in block)
                done += len(block)
                if progress:
                    progress(done, self.rows)
            if faults.count == before:
                table.check_totals(refuse)
            if kind == "balances":
                found += filter(None, map(lots.add, kept))
            elif kind == STATEMENT:
                stated = table.stated_dates
                yield from (
                    (r.place, r.record._replace(dates=r.record.dates or stated)) for r in kept
                )
            else:
                found += repeated_rows.among_facts(kept)
                self.warnings += _gaps(kept) if kind == "prices" else ()
                for row, error in (
                    repeated_rows.unfollowed(kept, table.heading("to") or "")
                    if kind == "accounts"
                    else ()
                ):
                    refuse(row, error)
                yield from (
                    (row.place, getattr(row.record, "membership", row.record)) for row in kept
                )
        yield from lots.balances()
        if twice.suspects:
            id_headings = next(t.id_headings for t in self._tables if t.shape.id_field)
            found += repeated_rows.among_entries(self._rows_with(twice.suspects), id_headings)
        if twice.corrected and not self._layout.order:
            for place_of_row, error in out_of_order(self._rows_with(twice.corrected)):
                refuse(place_of_row, error)
        self._take_repeats(found, refuse)
        self.warnings += lots.warnings()
        if self._layout.only and self._tables and not self._good.total() + faults.count:
            self.warnings.append(LedgerWarning("[only] leaves no row to read.", "row_skipped"))
        if progress:
            progress(self.rows, self.rows)

    def _rows_with(self, ids: set[str]) -> Iterator[TableRow]:
        for table in self._tables:
            if table.shape.id_field:
                yield from (_row(table, *read) for read in table.again() if _id(read[2]) in ids)

    def _take_repeats(
        self, found: list[RepeatedRow], refuse: Callable[[Place, ExdateError], None]
    ) -> None:
        for repeat in found:
            if repeat.refusal:
                refuse(repeat.row.place, repeat.refusal)
            self._repeated[repeat.row.place[0]] += 1
        if places := [format_place(repeat.row.place) for repeat in found]:
            same = (
                "the same as an earlier row in every cell, and counted once: "
                f"{abbreviate_list(places, 3)}."
            )
            self.warnings.append(LedgerWarning(same, "row_repeated"))

    def readings(self) -> tuple[Reading, ...]:
        """To be asked once the records have been taken."""
        return tuple(map(self._reading, {t.sheet.place: t for t in self._tables}.values()))

    def _reading(self, table: Table) -> Reading:
        place = table.sheet.place
        good, repeated, skips = self._good[place], self._repeated[place], self._skips[place]
        fields = {index: ["only"] for index in table.choice.columns}
        for index, column in table.columns:
            name = {ID_PART: table.shape.id_field, "rival": "quantity"}.get(column.field)
            fields.setdefault(index, []).append(name or column.field)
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
        """A refusal with what the tables can add to it, and the layout that would settle it."""
        hints = [*self._hints, *getattr(error, "hints", ())] or list(self._other_ids())
        kinds = [Hint("", "kind", t.shape.kind) for t in self._tables if len(self._tables) == 1]
        return self._naming_the_column(error), [*kinds, *hints] if hints else []

    def _naming_the_column(self, error: ExdateError) -> ExdateError:
        """The ledger refuses to cancel what it does not have. Say which column asked it to."""
        places = {source for source, _ in self._faults.with_code("unknown_id")}
        for table in self._tables:
            headings = [c.header for _, c in table.columns if c.field == "status"]
            if headings and table.sheet.place in places:
                advice = (
                    f"{' or '.join(headings)} asks for that cancellation. If the row cancels "
                    "another id, it needs a column orig_trade_id."
                )
                return ExdateError(f"{error}\n{advice}", error.code, error.faults)
        return error

    def _other_ids(self) -> Iterator[Hint]:
        """Where ids clash, the columns that would tell the rows apart."""
        clashes = self._faults.with_code("id_reused", "id_cancelled")
        for table in self._tables if clashes else ():
            rows = [
                _row(table, *read)
                for read in table.again()
                if (table.sheet.place, read[0]) in clashes
            ]
            if not rows or not table.shape.id_field or isinstance(rows[0].record, Amend | Cancel):
                continue
            id = _id(rows[0].record)
            its = [row for row in self._rows_with({id}) if row.cells.keys() == rows[0].cells.keys()]
            fills = [h for h in table.unread if term_of(h) == "fill_id"]
            dates, account = (
                table.heading("trade_date") or table.heading("date"),
                table.heading("account"),
            )
            for heading in filter(None, [*fills, dates, account, *table.unread]):
                distinct = len({(row.cells[heading], row.cells.get(account or "")) for row in its})
                tells_apart = len(its) == distinct and len({row.cells[heading] for row in its}) > 1
                on_another_day = heading == dates and isinstance(
                    clashes[rows[0].place], ReusedOnAnotherDay
                )
                if tells_apart or on_another_day:
                    headings = [heading] if heading in fills else [*table.id_headings, heading]
                    yield Hint(
                        "", "id", headings, "new ids, so not for files that are already imported"
                    )
                    return


class _Twice:
    """Finds the ids whose rows may repeat, in little memory. They are then read again."""

    def __init__(self) -> None:
        self._seen: set[int] = set()
        self.suspects: set[str] = set()
        self.corrected: set[str] = set()

    def see(self, records: list[Any]) -> None:
        try:
            marks = list(map(hash, map(_TRADE_MARK, records)))
        except AttributeError:
            marks = [hash(_TRADE_MARK(r) if isinstance(r, Trade) else _id(r)) for r in records]
            self.corrected |= {r.key.id for r in records if isinstance(r, Amend | Cancel)}
        if len(set(marks)) == len(marks) and self._seen.isdisjoint(marks):
            self._seen.update(marks)
            return
        for mark, record in zip(marks, records, strict=True):
            if mark in self._seen:
                self.suspects.add(_id(record))
            self._seen.add(mark)


_TRADE_MARK = attrgetter("trade_id", "buyer", "seller")


def _gaps(prices: list[TableRow]) -> Iterator[LedgerWarning]:
    unpriced = ((row, parse(row.record.contract)) for row in prices if row.record.price is None)
    needed = (row for row, its in unpriced if not its.strike or its.expiry != row.record.date)
    if gaps := [format_place(row.place) for row in needed]:
        said = (
            f"rows with no price, whose other figures hold: {len(gaps):,}, at "
            f"{abbreviate_list(gaps, 3)}."
        )
        yield LedgerWarning(said, "missing_price")


def _id(record: Any) -> str:
    return key_of(record).id


def _row(table: Table, number: int, cells: Sequence[Any], record: Any) -> TableRow:
    return TableRow(
        (table.sheet.place, number), record, table.cells_by_heading(cells), table.unread
    )
