"""Rows that give the same thing twice. One is a mere repeat only if every cell is the same."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from typing import Any, NamedTuple

from ...domain.corrections.commands import Amend, Cancel, key_of
from ...domain.errors import LedgerWarning, Place, abbreviate_list, format_place, quoted
from ...domain.positions.entries import Balance
from ..files import words
from ..files.headers import term_of
from ..files.layout import Hint, LayoutNeeded
from .records import MembershipRow

_LOT = re.compile(
    r"\b(lot|tranche|parcel|batch|leg|sub ?account|portfolio|book|strategy|cost|"
    r"(position|pos|trade|deal) (id|no|number|ref\w*)|(open|opening|opened|trade|purchase) date)\b"
)
_OPEN_ENDED = 2099


class TableRow(NamedTuple):
    place: Place
    record: Any
    cells: dict[str, str]  # By heading.
    unread: Sequence[str]  # The headings of the columns that did not go into the record.


class RepeatedRow(NamedTuple):
    row: TableRow
    refusal: LayoutNeeded | None = None  # If it may not be dropped.


def _differences(row: TableRow, first: TableRow) -> list[str]:
    return [h for h in row.unread if h in first.cells and row.cells[h] != first.cells[h]]


def _same_but_for(row: TableRow, first: TableRow, what: str, *hints: Hint) -> RepeatedRow:
    heading = _differences(row, first)[0]
    problem = (
        f"this row gives the same {what} as {format_place(first.place)}, yet {heading} is "
        f"{quoted(row.cells[heading])} and not {quoted(first.cells[heading])}. It may be another."
    )
    return RepeatedRow(row, LayoutNeeded(problem, "id_reused", *hints))


def among_entries(rows: Iterable[TableRow], id_headings: Sequence[str]) -> Iterator[RepeatedRow]:
    seen: dict[object, dict[Any, TableRow]] = defaultdict(
        dict
    )  # By id, since it was last corrected.
    for row in rows:
        record = row.record
        is_change = isinstance(record, Amend | Cancel)
        key = key_of(record)
        if is_change and record not in seen[key]:
            seen[key].clear()
        first = seen[key].setdefault(record, row)
        if first is row:
            continue
        if not (differing := _differences(row, first)):
            yield RepeatedRow(row)
        elif not is_change:  # Carrying out a correction twice does no harm.
            fills = [heading for heading in differing if term_of(heading) == "fill_id"]
            hint = Hint("", "id", fills[:1] or [*id_headings, differing[0]], "if they are separate")
            yield _same_but_for(row._replace(unread=fills or differing), first, record.kind, hint)


def among_facts(rows: Iterable[TableRow]) -> Iterator[RepeatedRow]:
    """A price or membership that is stated twice is no less true, whatever else differs."""
    seen: dict[Any, TableRow] = {}
    for row in rows:
        if (first := seen.setdefault(row.record, row)) is not row and not _differences(row, first):
            yield RepeatedRow(row)


class Lots:
    """Several balances of one position add up, where a column shows them to be separate lots."""

    def __init__(self, lot_headings: Sequence[str]) -> None:
        self._named = lot_headings
        self._rows: dict[tuple[object, ...], list[TableRow]] = defaultdict(list)

    def add(self, row: TableRow) -> RepeatedRow | None:
        balance: Balance = row.record
        lots = self._rows[balance.date, balance.account, balance.contract]
        for first in lots:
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
        return None

    def _are_lots(self, row: TableRow, other: TableRow, differing: list[str]) -> bool:
        labels = [its.cells[heading] for heading in differing for its in (row, other)]
        if any(re.search("(?i)total|summary|^(all|net)$", label) for label in labels):
            return False
        if row.record.quantity * other.record.quantity < 0 and any(
            term_of(h) == "long_short" for h in row.cells
        ):
            return True  # The two sides of a gross position.
        named = (h for h in differing if h in self._named or _LOT.search(words.plain(h)))
        return any(row.cells[heading] and other.cells[heading] for heading in named)

    def balances(self) -> Iterator[tuple[Place, Balance]]:
        for first, *others in self._rows.values():
            lots = [row.record for row in (first, *others)]
            price = (
                first.record.price if all(lot.price == first.record.price for lot in lots) else None
            )
            total = sum(lot.quantity for lot in lots)
            yield (
                first.place,
                replace(first.record, quantity=total, price=price) if others else first.record,
            )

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


def unfollowed(rows: Sequence[TableRow], heading: str) -> Iterator[tuple[Place, LayoutNeeded]]:
    """A membership lasts until the account's next one, so an end date must be where that starts."""
    starts = {(row.record.membership.account, row.record.membership.start) for row in rows}
    for row in rows:
        given: MembershipRow = row.record
        account, ends = given.membership.account, given.ends
        if ends is None or any(
            end.year >= _OPEN_ENDED or {(account, end), (account, end + timedelta(1))} & starts
            for end in ends
        ):
            continue
        problem = (
            f"{heading} {quoted(row.cells[heading])} ends {account}'s membership, but no row gives "
            "the one that follows. In the ledger, a membership lasts until the next one starts."
        )
        hint = Hint("", "ignore", [heading], "to let it last")
        yield row.place, LayoutNeeded(problem, "column_not_read", hint)
