"""Finds rows that give the same thing twice.

A row is counted once only if it equals an earlier row in every cell. If the two give the same entry
but differ in a column that is not read, they may be separate fills or lots, and the row is refused.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import lru_cache
from itertools import chain, repeat
from typing import Any, NamedTuple

from ...domain.corrections.commands import Amend, Cancel, key_of
from ...domain.errors import (
    ExdateError,
    LedgerWarning,
    Place,
    abbreviate_list,
    format_place,
    quoted,
)
from ...domain.positions.entries import Balance, Trade
from ..files import words
from ..files.headers import term_of
from ..files.layout import Hint, LayoutNeeded
from .column_readers import text_of
from .records import MembershipRow

# A heading that tells the lots of one position apart, such as "Tranche" or "Purchase date".
_LOT = re.compile(
    r"\b(lot|tranche|parcel|batch|leg|sub ?account|portfolio|book|strategy|cost|"
    r"(position|pos|trade|deal) (id|no|number|ref\w*)|(open|opening|opened|trade|purchase) date)\b"
)
_SUMMARY_LABEL = re.compile("(?i)total|summary|^(all|net)$")
# Lots that fill different columns are compared in pairs, which is quadratic, so it has a limit.
_SPARE_COMPARISONS = 300_000
_COMPARISONS_PER_ROW = 20
_OPEN_ENDED_YEAR = 2099  # An end date such as 9999-12-31 means that there is no end.


@dataclass(slots=True)
class TableRow:
    """A row's record with the text of its cells, for comparing it with other rows."""

    place: Place
    record: Any
    raw_cells: tuple[Any, ...]
    headings: Sequence[str]
    unread: Sequence[str]  # The headings of the columns that did not go into the record.
    _cells: dict[str, str] | None = None

    @property
    def cells(self) -> dict[str, str]:
        """The text of each cell, by heading. Few rows need it, so it is read on demand."""
        if self._cells is None:
            texts = chain(map(text_of, self.raw_cells), repeat(""))  # A row may end early.
            self._cells = dict(zip(self.headings, texts, strict=False))
        return self._cells


class RepeatedRow(NamedTuple):
    """A row that gives the same thing as an earlier one."""

    row: TableRow
    refusal: LayoutNeeded | None = None  # None if the row can safely be counted once.


def _differences(row: TableRow, first: TableRow) -> list[str]:
    """Return the headings of the unread columns in which two rows differ."""
    if row.headings is first.headings and row.raw_cells == first.raw_cells:
        return []
    return [
        heading
        for heading in row.unread
        if heading in first.cells and row.cells[heading] != first.cells[heading]
    ]


def _same_but_for(row: TableRow, first: TableRow, what: str, *hints: Hint) -> RepeatedRow:
    """Refuse a row that gives the same record as `first`, but differs in an unread column."""
    heading = _differences(row, first)[0]
    problem = (
        f"this row gives the same {what} as {format_place(first.place)}, yet {heading} is "
        f"{quoted(row.cells[heading])} and not {quoted(first.cells[heading])}. It may be another."
    )
    return RepeatedRow(row, LayoutNeeded(problem, "id_reused", *hints))


def among_entries(rows: Iterable[TableRow], id_headings: Sequence[str]) -> Iterator[RepeatedRow]:
    """Yield the repeats among rows that have ids, such as trades."""
    # For each id, the first row that gave each record since the entry was last corrected.
    seen: dict[object, dict[Any, TableRow]] = defaultdict(dict)
    for row in rows:
        record = row.record
        if isinstance(record, Trade) and record.attributes:  # They are no part of its identity.
            record = replace(record, attributes={})
        is_correction = isinstance(record, Amend | Cancel)
        first_rows = seen[key_of(record)]
        if is_correction and record not in first_rows:
            # A correction changes the entry, so a row from before it may rightly come again.
            first_rows.clear()
        first = first_rows.setdefault(record, row)
        if first is row:
            continue
        differing = _differences(row, first)
        if not differing:
            yield RepeatedRow(row)
        elif not is_correction:  # Carrying out a correction twice does no harm.
            fill_ids = [heading for heading in differing if term_of(heading) == "fill_id"]
            better_id = fill_ids[:1] or [*id_headings, differing[0]]
            hint = Hint("", "id", better_id, "if they are separate")
            # The message quotes the first unread column that differs, so a fill id is preferred.
            yield _same_but_for(
                replace(row, unread=fill_ids or differing), first, record.kind, hint
            )


def among_reference_data(rows: Iterable[TableRow]) -> Iterator[RepeatedRow]:
    """Yield the exact repeats in a table with no ids, such as prices. None is refused here."""
    seen: dict[Any, TableRow] = {}
    for row in rows:
        first = seen.setdefault(row.record, row)
        if first is not row and not _differences(row, first):
            yield RepeatedRow(row)


@lru_cache(maxsize=4096)
def _is_of_lots(heading: str) -> bool:
    return bool(_LOT.search(words.plain(heading)))


_LotPattern = tuple[tuple[str, str], ...]
"""For one row: each column of lots that it fills, and each cell that is a label such as "Total"."""


class Lots:
    """Several balances of one position add up, where a column shows them to be separate lots."""

    def __init__(self, lot_headings: Sequence[str]) -> None:
        self._lot_headings = lot_headings
        self._rows: dict[tuple[object, ...], list[TableRow]] = defaultdict(list)
        # The same rows, for positions with several: by their pattern, then by their cells of lots.
        self._indexes: dict[
            tuple[object, ...], dict[_LotPattern, dict[object, list[TableRow]]]
        ] = {}
        self._comparisons_left = _SPARE_COMPARISONS

    def add(self, row: TableRow) -> RepeatedRow | None:
        """Keep a balance as a lot of its position, or return it as a repeat."""
        balance: Balance = row.record
        position = (balance.date, balance.account, balance.contract)
        lots = self._rows[position]
        if not lots:
            lots.append(row)
            return None
        if position not in self._indexes:
            pattern, lot_cells = self._pattern_and_lot_cells(lots[0])
            self._indexes[position] = {pattern: {lot_cells: [lots[0]]}}
        index = self._indexes[position]
        pattern, lot_cells = self._pattern_and_lot_cells(row)
        # Rows of one pattern whose cells of lots differ are separate lots, and need no comparing.
        alike = index.setdefault(pattern, {}).setdefault(lot_cells, [])
        other_patterns = (by_cells for other, by_cells in index.items() if other != pattern)
        unlike = (lot for by_cells in other_patterns for rows in by_cells.values() for lot in rows)
        self._comparisons_left += _COMPARISONS_PER_ROW + len(row.unread) // 20
        for first in chain(alike, unlike):
            self._count_comparison(row)
            differing = _differences(row, first)
            if self._are_lots(row, first, differing):
                continue
            if balance == first.record and not differing:
                return RepeatedRow(row)
            hint = Hint(
                "", "id", differing[:1] or [""], "the column that tells lots apart, to add them up"
            )
            if balance == first.record:
                return _same_but_for(row, first, "balance", hint)
            problem = (
                f"{balance.account} has a balance in {balance.contract} at "
                f"{format_place(first.place)} "
                "too, with other details, and no column shows them to be separate lots."
            )
            return RepeatedRow(row, LayoutNeeded(problem, "id_reused", hint))
        lots.append(row)
        alike.append(row)
        return None

    def _pattern_and_lot_cells(self, row: TableRow) -> tuple[_LotPattern, tuple[str, ...]]:
        pattern = []
        lot_cells = []
        for heading in row.unread:
            cell = row.cells[heading]
            if _SUMMARY_LABEL.search(cell):
                pattern.append((heading, cell))
            elif cell and (heading in self._lot_headings or _is_of_lots(heading)):
                pattern.append((heading, ""))
                lot_cells.append(cell)
        return tuple(pattern), tuple(lot_cells)

    def _count_comparison(self, row: TableRow) -> None:
        self._comparisons_left -= 1 + len(row.unread) // 20
        if self._comparisons_left < 0:
            raise ExdateError(
                f"{format_place(row.place)}: this position has too many lots to compare. Give "
                "every lot a number, in one column.",
                "limit_exceeded",
            )

    def _are_lots(self, row: TableRow, other: TableRow, differing: list[str]) -> bool:
        for heading in differing:
            if any(map(_SUMMARY_LABEL.search, (row.cells[heading], other.cells[heading]))):
                return False  # One row may be the sum of the others.
        have_opposite_signs = row.record.quantity * other.record.quantity < 0
        if have_opposite_signs and any(term_of(heading) == "long_short" for heading in row.cells):
            return True  # The two sides of a gross position.
        return any(
            row.cells[heading] and other.cells[heading]
            for heading in differing
            if heading in self._lot_headings or _is_of_lots(heading)
        )

    def balances(self) -> Iterator[tuple[Place, Balance]]:
        """Yield one balance for each position. It has a price only if all its lots agree on it."""
        for rows in self._rows.values():
            balance = rows[0].record
            if len(rows) > 1:
                total = sum(row.record.quantity for row in rows)
                prices_agree = all(row.record.price == balance.price for row in rows)
                price = balance.price if prices_agree else None
                balance = replace(balance, quantity=total, price=price)
            yield rows[0].place, balance

    def warnings(self) -> Iterator[LedgerWarning]:
        added = [
            f"{account} {code}" for (_, account, code), lots in self._rows.items() if len(lots) > 1
        ]
        if added:
            yield LedgerWarning(
                f"lots were added up for {abbreviate_list(added)}. Where their prices differ, "
                "none is kept.",
                "lines_added_up",
            )


def memberships_without_successor(
    rows: Sequence[TableRow], heading: str
) -> Iterator[tuple[Place, LayoutNeeded]]:
    """Yield a refusal for each membership that ends where no other starts.

    The ledger keeps no end dates: a membership lasts until the account's next one. So a row's end
    date, under `heading`, must be the day on which another starts, or the day before.
    """
    starts = {(row.record.membership.account, row.record.membership.start) for row in rows}
    for row in rows:
        given: MembershipRow = row.record
        account = given.membership.account
        if given.ends is None or any(
            end.year >= _OPEN_ENDED_YEAR
            or (account, end) in starts
            or (account, end + timedelta(days=1)) in starts
            for end in given.ends
        ):
            continue
        problem = (
            f"{heading} {quoted(row.cells[heading])} ends {account}'s membership, but no row gives "
            "the one that follows. In the ledger, a membership lasts until the next one starts."
        )
        hint = Hint("", "ignore", [heading], "to let it last")
        yield row.place, LayoutNeeded(problem, "column_not_read", hint)
