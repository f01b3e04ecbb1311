"""Opening a view for one of `Ledger`'s methods, once or again and again."""

from collections.abc import Callable
from datetime import date
from typing import TypeVar

from ...domain.errors import ExdateError
from ..base import Base, Day
from .parts import Pinned
from .view import Filters, KnownAt, View, view_of

T = TypeVar("T")


class Viewer(Base):
    def _ask(
        self,
        question: Callable[[View], T],
        known_at: KnownAt,
        as_of: Day | None = None,
        filters: Filters | None = None,
    ) -> T:
        return self._database.read(
            lambda log: question(view_of(log, known_at, as_of, **(filters or {})))
        )

    def _pin(self, known_at: KnownAt, as_of: Day | None, filters: Filters) -> Pinned:
        """For an answer in parts. The question is checked now."""
        known, digest = self._ask(
            lambda view: (view.known, view.log.hash_of(view.known)), known_at, as_of, filters
        )
        return Pinned(self._database, known, digest, as_of, filters)

    def _date_range(self, from_: Day | None, *ends: Day | None) -> tuple[date, date]:
        first = date.min if from_ is None else self._day(from_, "the first date")
        lasts = (self._day(end, "the last date") for end in ends if end is not None)
        if first > (last := min(lasts, default=date.max)):
            raise ExdateError(
                f"the first date, {first}, is after the last, {last}.", "invalid_argument"
            )
        return first, last
