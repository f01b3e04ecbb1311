"""Opening a view for one of `Ledger`'s methods, once or again and again."""

from collections.abc import Callable
from datetime import date
from typing import TypeVar

from ...domain.errors import ExdateError
from ..argument_types import DateLike, KnownAt
from ..commit.base import Base
from ..view.paging import PinnedQuery
from ..view.query_context import Filters, QueryContext, query_context

T = TypeVar("T")


class Viewer(Base):
    def _ask(
        self,
        question: Callable[[QueryContext], T],
        known_at: KnownAt,
        as_of: DateLike | None = None,
        filters: Filters | None = None,
    ) -> T:
        return self._database.read(
            lambda log: question(query_context(log, known_at, as_of, (filters or {})))
        )

    def _pin(self, known_at: KnownAt, as_of: DateLike | None, filters: Filters) -> PinnedQuery:
        """For an answer in parts. The question is checked now."""
        known, digest = self._ask(
            lambda view: (view.known, view.log.hash_of(view.known)), known_at, as_of, filters
        )
        return PinnedQuery(self._database, known, digest, as_of, filters)

    def _date_range(self, from_: DateLike | None, *ends: DateLike | None) -> tuple[date, date]:
        first = date.min if from_ is None else self._day(from_, "the first date")
        lasts = (self._day(end, "the last date") for end in ends if end is not None)
        if first > (last := min(lasts, default=date.max)):
            raise ExdateError(
                f"the first date, {first}, is after the last, {last}.", "invalid_argument"
            )
        return first, last
