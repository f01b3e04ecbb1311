"""The containers in which a query returns its rows, and the report on how a file was read."""

import datetime
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from ..domain.errors import LedgerWarning
from ..domain.json_form import JsonForm, as_dict
from .arrow_tables import arrow_table
from .pages import page_fields, with_warning_if_empty

__all__ = ["ColumnUse", "Reading", "Rows", "Skipped", "Stream"]

SKIPS_LISTED = 100  # For each file. The rest are only counted.


@dataclass(frozen=True, slots=True)
class ColumnUse(JsonForm):
    """How one column of a table was read.

    Attributes:
        column: The column's heading.
        field: The field that it filled. None if it was ignored.
    """

    column: str
    field: str | None


@dataclass(frozen=True, slots=True)
class Skipped(JsonForm):
    """A row of a table that was not used.

    Attributes:
        place: Where the row is, such as its line number.
        reason: Why it was not used.
    """

    place: str
    reason: str


@dataclass(frozen=True, slots=True)
class Reading(JsonForm):
    """What became of one table's rows and columns. The header and blank lines are not rows.

    Attributes:
        source: The file or sheet that holds the table.
        kind: What it was read as, such as "trades".
        read: How many rows it has. This is always `used` plus `repeated` plus `skipped`.
        used: How many rows were used.
        repeated: How many were the same as an earlier row in every cell.
        skipped: How many were left out.
        columns: How each column was read.
        skips: The first hundred rows that were left out.
    """

    source: str
    kind: str
    read: int
    used: int
    repeated: int
    skipped: int
    columns: tuple[ColumnUse, ...]
    skips: tuple[Skipped, ...]


T = TypeVar("T")


class QueryRows(Generic[T]):
    """What `Rows` and `Stream` share: the ways to hand a query's answer to another program.

    Attributes:
        row_type: The class of the rows. The `Ledger` sets it, so an empty answer has it too.
    """

    as_of: datetime.date | None
    commit: int
    warnings: tuple[LedgerWarning, ...]
    row_type: Any = None

    def __iter__(self) -> Iterator[T]:
        raise NotImplementedError

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON that the HTTP API gives for this answer, as values for `json.dumps`.

        It is one page that holds every row: `rows`, `commit`, `as_of`, `warnings` and so on.
        """
        rows = list(self)  # First, because a stream's warnings are complete only after its rows.
        warnings = with_warning_if_empty(self.warnings, self.commit)
        page = page_fields(rows, self.commit, self.as_of, warnings)
        return as_dict(page | self._extra_fields())

    def to_arrow(self) -> Any:
        """Return the rows as a `pyarrow.Table`, which pandas, Polars and DuckDB all take.

        It has a column for each field of a row. Dates are dates, figures are exact decimals, and a
        factor is text, because it may be a fraction such as 1/3. It needs the extra `arrow`.

        Raises:
            ExdateError: `limit_exceeded` if a column needs over 38 digits. Nothing is rounded.
        """
        return arrow_table(self, self.row_type)

    def _extra_fields(self) -> dict[str, Any]:
        return {}


def extra_fields_of(result: object) -> dict[str, Any]:
    """Return what only this query's JSON has beside its rows, such as a statement's total."""
    return result._extra_fields() if isinstance(result, QueryRows) else {}


class Rows(list[T], QueryRows[T]):
    """A list of a query's rows, with the date and the commit that they show.

    Attributes:
        as_of: The business date. None means all dates.
        commit: The number of the commit. Give it as `known_at` to get the same answer again.
        warnings: What someone should know about the answer. Each is text with a `code`.
        readings: For `reconcile`, what became of the rows and columns of the statement's file.
        proposal: For `reconcile`, the proposal's number if the statement now waits for approval.
    """

    def __init__(
        self,
        rows: Iterable[T] = (),
        as_of: datetime.date | None = None,
        commit: int = 0,
        warnings: Iterable[LedgerWarning] = (),
        readings: Iterable[Reading] = (),
    ) -> None:
        super().__init__(rows)
        self.as_of = as_of
        self.commit = commit
        self.warnings = tuple(warnings)
        self.readings = tuple(readings)
        self.proposal: int | None = None


class Stream(QueryRows[T]):
    """A long answer, fetched in batches as you iterate. The ledger must stay open meanwhile.

    Attributes:
        as_of: The last business date. None means all dates.
        commit: The number of the commit that every row shows.
        warnings: What someone should know about the answer. They are complete once the last row has
            been read.
    """

    def __init__(
        self, parts: Callable[[], Iterable[Rows[T]]], as_of: datetime.date | None, commit: int
    ) -> None:
        self.as_of = as_of
        self.commit = commit
        self.warnings: tuple[LedgerWarning, ...] = ()
        self._fetch_batches = parts

    def __iter__(self) -> Iterator[T]:
        for batch in self._fetch_batches():
            self.warnings += tuple(
                warning for warning in batch.warnings if warning not in self.warnings
            )
            yield from batch

    def __bool__(self) -> bool:
        """Tell whether there is any row. This runs the query as far as its first."""
        return any(True for _ in self)
