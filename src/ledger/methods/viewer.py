"""What the query methods of `Ledger` share: a read transaction, and a period's dates."""

from collections.abc import Callable
from datetime import date
from typing import TypeVar

from ..argument_types import DateLike, KnownAt
from ..commit.base import Base
from ..view.period import Period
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
        """Answer a question in one read transaction, once its clocks and filters are resolved."""
        return self._database.read(
            lambda log: question(query_context(log, known_at, as_of, filters))
        )

    def _period(self, from_: DateLike | None, *ends: DateLike | None) -> Period:
        """Return the period from a date to the earliest of the ends that are given."""
        first = date.min if from_ is None else self._day(from_, "the first date")
        last_days = [self._day(end, "the last date") for end in ends if end is not None]
        return Period(first, min(last_days, default=None))
