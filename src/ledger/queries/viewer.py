"""Opening a view for one of `Ledger`'s methods, once or again and again."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

from ...domain.errors import ExdateError
from ..base import Base
from .view import Day, Filters, KnownAt, View, view_of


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
