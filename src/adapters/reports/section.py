"""`Section`: one table of the report, which a page or a workbook lays out."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Self

from ...presentation.columns import Column


@dataclass(frozen=True, slots=True)
class Section:
    """One table of the report: its title, its columns and the values in its rows."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[object]]  # Each has a value for each column.

    @classmethod
    def of(cls, title: str, columns: Sequence[Column], rows: Sequence[object]) -> Self:
        """Build a section from objects that have the columns' fields."""
        return cls(title, columns, list(_values(columns, rows)))

    @classmethod
    def of_groups(
        cls,
        title: str,
        group_columns: Sequence[Column],
        columns: Sequence[Column],
        groups: Iterable[tuple[object, Sequence[object]]],
    ) -> Self:
        """Build a section from groups of rows. Each row starts with the fields of its group."""
        all_rows = []
        for group, rows in groups:
            (leading,) = _values(group_columns, [group])
            all_rows += [(*leading, *values) for values in _values(columns, rows)]
        return cls(title, (*group_columns, *columns), all_rows)

    @property
    def headings(self) -> list[str]:
        return [column.heading for column in self.columns]

    def without_empty_optional_columns(self) -> "Section":
        """Return the section without each column that is `hidden_while_empty` and has no value.

        A workbook does not use this, so that every report's sheets have the same columns.
        """
        kept = [
            index
            for index, column in enumerate(self.columns)
            if not column.hidden_while_empty or any(row[index] is not None for row in self.rows)
        ]
        if len(kept) == len(self.columns):
            return self
        rows = [[row[index] for index in kept] for row in self.rows]
        return Section(self.title, [self.columns[index] for index in kept], rows)


def _values(columns: Sequence[Column], rows: Sequence[object]) -> Iterator[tuple[object, ...]]:
    return zip(*(column.values_in(rows) for column in columns), strict=True)
