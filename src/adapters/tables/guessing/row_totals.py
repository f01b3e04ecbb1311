"""Checks a line of totals against the rows above it, to catch a file that has lost some.

Offices total in many ways: net or gross, for one account or contract, from the top or since the
last subtotal, with or without cancelled rows. A total is accepted if any of these ways gives it.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from ....domain.errors import ExdateError
from ...files import number_and_date_formats
from ..column_readers import text_of
from .titles_and_totals import ROW_COUNT, texts_of

_Group = tuple[str | None, str | None]  # An account and a contract; None for any.
# Keyed by "rows", (a column's index, a decimal mark), and ("all" or "live", "bought" or "sold").
_Sums = Counter[object]

# As in "Total for ALPHA" or "ALPHA subtotal:". A run of punctuation is tried only from its start.
_AROUND_AN_ACCOUNT = re.compile(r"(?i)^totals? for |((?<!\W)\W++)?(sub-?)?totals?:?$")
_ONE_NUMBER = re.compile(r"\D*(\d+)\D*")
_NO_COLUMN = -1  # In place of an index, for a count that is given within a sentence.


class RowTotals:
    """Running sums of a table's rows. Give it the rows and the totals in the file's order."""

    def __init__(self, columns: Mapping[str, int], totals: Iterable[Sequence[Any]]) -> None:
        """`columns` has the index of each field's column, and `totals` each total's cells."""
        self._columns = columns
        self._quantity_columns = {
            columns[field] for field in ("quantity", "long", "short") if field in columns
        }
        checked = {index for cells in totals for index in self._figures_to_check(cells)}
        self.summed_columns = checked - {_NO_COLUMN}
        self._from_the_top: dict[_Group, _Sums] = defaultdict(Counter)
        self._since_last_total: dict[_Group, _Sums] = defaultdict(Counter)

    def add(self, cells: Sequence[Any], signed_quantity: int, is_live: bool) -> None:
        measures = _Sums({"rows": 1})
        for index in self.summed_columns:
            text = text_of(cells[index]) if index < len(cells) else ""
            for mark, figure in number_and_date_formats.numbers(text).items():
                measures[index, mark] = figure  # type: ignore[assignment]
        side = "bought" if signed_quantity > 0 else "sold"
        measures["all", side] = abs(signed_quantity)
        if is_live:
            measures["live", side] = abs(signed_quantity)
        account, contract = self._group(cells)
        for group in {(None, None), (account, None), (None, contract), (account, contract)}:
            self._from_the_top[group].update(measures)
            self._since_last_total[group].update(measures)

    def check(self, cells: Sequence[Any]) -> None:
        """Raise `total_disagrees` unless the rows so far can give this line's figures."""
        group = self._group_of_total(cells)
        candidates = [self._from_the_top[group], self._since_last_total[group]]
        self._since_last_total = defaultdict(Counter)

        line = " ".join(texts_of(cells))
        figures = self._figures_to_check(cells)
        for index in figures:
            may_be_count = index not in self._quantity_columns
            possible = [
                total
                for sums in candidates
                for total in _possible_totals(sums, index, line, may_be_count)
            ]
            if set(possible).isdisjoint(figures[index].values()):
                given = min(figures[index].values())
                raise ExdateError(
                    f"this row of totals gives {given:f}, but the rows come to {possible[0]}. "
                    "Are some missing?",
                    "total_disagrees",
                )

    def _figures_to_check(self, cells: Sequence[Any]) -> dict[int, dict[str, Decimal]]:
        """Return a total's quantities, or if it has none, its other figures.

        Beside quantities, the other figures may be averages.
        """
        figures = _figures_of_total(cells, " ".join(texts_of(cells)))
        quantities = {index: figures[index] for index in self._quantity_columns & figures.keys()}
        return quantities or figures

    def _group_of_total(self, cells: Sequence[Any]) -> _Group:
        """Return the account and contract that a total names, where they are those of some row."""
        account, contract = self._group(cells)
        account = _AROUND_AN_ACCOUNT.sub("", account or "")
        return (
            account if (account, None) in self._from_the_top else None,
            contract if (None, contract) in self._from_the_top else None,
        )

    def _group(self, cells: Sequence[Any]) -> _Group:
        return self._text(cells, "account"), self._text(cells, "contract")

    def _text(self, cells: Sequence[Any], field: str) -> str | None:
        index = self._columns.get(field, len(cells))
        return text_of(cells[index]) if index < len(cells) else None


def _figures_of_total(cells: Sequence[Any], line: str) -> dict[int, dict[str, Decimal]]:
    """Return a total's figures by column, each as it reads under every decimal mark that fits."""
    figures = {}
    for index, cell in enumerate(cells):
        if readings := number_and_date_formats.numbers(text_of(cell)):
            figures[index] = readings
    count = ROW_COUNT.fullmatch(line)
    if not count and not figures:
        count = _ONE_NUMBER.fullmatch(line)
    if count:  # Group 1 is the number in "12 rows", and group 3 in "Records: 12".
        return {_NO_COLUMN: {"point": Decimal(count[1] or count[3])}}
    return figures


def _possible_totals(sums: _Sums, index: int, label: str, may_be_count: bool) -> Iterator[object]:
    """Yield each figure that a total in column `index` could rightly be, the likeliest first."""
    for mark in number_and_date_formats.MARKS:
        if (index, mark) in sums:
            yield sums[index, mark]
    if may_be_count:
        yield sums["rows"]
    for rows in ("all", "live"):
        bought = sums[rows, "bought"]
        sold = sums[rows, "sold"]
        yield from (bought - sold, bought + sold)
        if re.search("(?i)buy|bought|purchase|long", label):
            yield bought
        if re.search("(?i)sell|sold|sale|short", label):
            yield from (sold, -sold)
