"""Long answers come in parts, each read in a transaction of its own at the same commit."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import TypeVar

from ...adapters.store.database import Database
from ...adapters.store.log import Log
from ...domain.errors import ExdateError
from ..argument_types import DateLike
from .query_context import Filters, query_context

ROWS_IN_A_PART = 20_000  # A day is never split.

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class PinnedQuery:
    """The same view, again and again."""

    database: Database
    known: int
    digest: str
    as_of: DateLike | None
    filters: Filters

    def ask(self, question: Callable[..., T], *arguments: object) -> T:
        def checked(log: Log) -> T:
            view = query_context(log, self.known, self.as_of, self.filters)
            if log.hash_of(self.known) != self.digest:  # A host may have rolled it back since.
                raise ExdateError(
                    f"commit {self.known} is no longer the one that this answer began with.",
                    "cursor_not_in_chain",
                )
            return question(view, *arguments)

        return self.database.read(checked)


def runs_of_days(counts: Mapping[date, int]) -> Iterator[tuple[date, date]]:
    """The first and last day of each part."""
    run, rows = list[date](), 0
    for day in sorted(counts):
        if run and rows + counts[day] > ROWS_IN_A_PART:
            yield run[0], run[-1]
            run, rows = [], 0
        run.append(day)
        rows += counts[day]
    if run:
        yield run[0], run[-1]
