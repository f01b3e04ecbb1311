"""Opening a view for one of `Ledger`'s methods, once or again and again."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import date

from ...domain.errors import ExdateError
from ..base import Base, Day
from .view import Filters, KnownAt, View, view_of


class Viewer(Base):
    @contextmanager
    def _view(
        self, known_at: KnownAt, as_of: Day | None = None, filters: Filters | None = None
    ) -> Iterator[View]:
        with self._database.read() as log:
            yield view_of(log, known_at, as_of, **(filters or {}))

    def _again(self, view: View) -> Callable[[Day | None, Filters], AbstractContextManager[View]]:
        """Later views of the same commit. A host may have rolled it back since."""
        known, digest = view.known, view.log.hash_of(view.known)

        @contextmanager
        def reopen(as_of: Day | None, filters: Filters) -> Iterator[View]:
            with self._view(known, as_of, filters) as later:
                if later.log.hash_of(known) != digest:
                    raise ExdateError(
                        f"commit {known} is no longer the one that this answer began with.",
                        "cursor_not_in_chain",
                    )
                yield later

        return reopen

    def _date_range(self, from_: Day | None, *ends: Day | None) -> tuple[date, date]:
        first = date.min if from_ is None else self._day(from_, "the first date")
        lasts = (self._day(end, "the last date") for end in ends if end is not None)
        if first > (last := min(lasts, default=date.max)):
            raise ExdateError(
                f"the first date, {first}, is after the last, {last}.", "invalid_argument"
            )
        return first, last
