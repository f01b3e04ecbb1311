"""Reading a long answer a page at a time.

Each page is read in a transaction of its own, so a slow reader holds neither a connection nor the
whole answer. All pages are read at the same commit, so together they are one consistent answer.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Concatenate, ParamSpec, TypeVar

from ...adapters.store.database import Database
from ...adapters.store.log import Log
from ...domain.errors import ExdateError
from ..argument_types import KnownAt
from .query_context import Filters, QueryContext, query_context

ROWS_IN_A_PAGE = 20_000  # A day is never split, so a page of one day may have more.

_Answer = TypeVar("_Answer")
_Arguments = ParamSpec("_Arguments")


@dataclass(frozen=True, slots=True)
class PinnedQuery:
    """A query that is fixed to one commit, and can be asked in any number of transactions."""

    database: Database
    commit_number: int
    commit_hash: str
    as_of: date | None
    filters: Filters

    @classmethod
    def pin(
        cls, database: Database, known_at: KnownAt, as_of: date | None, filters: Filters
    ) -> "PinnedQuery":
        """Fix a query to its commit. Bad arguments are refused now, before any page is read."""

        def resolve(log: Log) -> "PinnedQuery":
            commit_number = query_context(log, known_at, as_of, filters).view.commit_number
            return cls(database, commit_number, log.hash_of(commit_number), as_of, filters)

        return database.read(resolve)

    def ask(
        self,
        question: Callable[Concatenate[QueryContext, _Arguments], _Answer],
        *arguments: _Arguments.args,
        **keywords: _Arguments.kwargs,
    ) -> _Answer:
        """Call `question(query, *arguments)` in a new transaction, at the pinned commit."""

        def ask_at_the_commit(log: Log) -> _Answer:
            query = query_context(log, self.commit_number, self.as_of, self.filters)
            # A program that embeds the ledger may have made the commit inside its own transaction,
            # and rolled that back since. Another commit may then have the same number.
            if log.hash_of(self.commit_number) != self.commit_hash:
                raise ExdateError(
                    f"commit {self.commit_number} is no longer the one that this answer began "
                    "with.",
                    "cursor_not_in_chain",
                )
            return question(query, *arguments, **keywords)

        return self.database.read(ask_at_the_commit)


def pages_of_days(rows_by_day: Mapping[date, int]) -> Iterator[tuple[date, date]]:
    """Divide days into pages of at most `ROWS_IN_A_PAGE` rows. Yield each one's first and last."""
    days: list[date] = []
    rows = 0
    for day in sorted(rows_by_day):
        if days and rows + rows_by_day[day] > ROWS_IN_A_PAGE:
            yield days[0], days[-1]
            days = []
            rows = 0
        days.append(day)
        rows += rows_by_day[day]
    if days:
        yield days[0], days[-1]
