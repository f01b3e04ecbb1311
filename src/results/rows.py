"""A query's rows, and the account of a file's."""

import datetime
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

from ..domain.errors import LedgerWarning

__all__ = ["ColumnUse", "Reading", "Rows", "Skipped", "Stream"]

SKIPS_LISTED = 100  # For each file. The rest are only counted.


@dataclass(frozen=True, slots=True)
class ColumnUse:
    column: str
    field: str | None  # None: it is ignored.


@dataclass(frozen=True, slots=True)
class Skipped:
    place: str
    reason: str


@dataclass(frozen=True, slots=True)
class Reading:
    """What became of one table's rows and columns. The header and blank lines are not rows."""

    source: str
    kind: str
    read: int  # Always used + repeated + skipped.
    used: int
    repeated: int  # The same as an earlier row in every cell.
    skipped: int
    columns: tuple[ColumnUse, ...]
    skips: tuple[Skipped, ...]  # The first hundred.


T = TypeVar("T")


class Rows(list[T]):
    """A query's rows, with the date and the commit that they show."""

    def __init__(
        self,
        rows: Iterable[T] = (),
        as_of: datetime.date | None = None,
        commit: int = 0,
        warnings: Iterable[LedgerWarning] = (),
        readings: Iterable[Reading] = (),
    ) -> None:
        super().__init__(rows)
        self.as_of = as_of  # None: all dates.
        self.commit = commit
        self.warnings = tuple(warnings)
        self.readings = tuple(readings)  # Of the statement that `reconcile` was given.


class Stream(Generic[T]):
    """A long answer, fetched in parts as you iterate. All of it shows one commit.

    The ledger must stay open meanwhile. `warnings` is complete once the last row has gone by.
    """

    def __init__(
        self, parts: Callable[[], Iterable[Rows[T]]], as_of: datetime.date | None, commit: int
    ) -> None:
        self.as_of, self.commit = as_of, commit
        self.warnings: tuple[LedgerWarning, ...] = ()
        self._parts = parts

    def __iter__(self) -> Iterator[T]:
        for part in self._parts():
            self.warnings += tuple(w for w in part.warnings if w not in self.warnings)
            yield from part

    def __bool__(self) -> bool:
        return any(True for _ in self)
