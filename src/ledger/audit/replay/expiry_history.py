"""The log's declarations of expiry, and where they let a replay's unbroken run of commits start.

A *declaration* is an `ExpiryDeclared` event. It says up to which date contracts are expired, and
replaces the one before it.

Most positions are opened after the last expiry before a day, so a replay reads every commit from
there. A position that is older than that is *long-lived*. The commits that hold its earlier
movements are found through the log's indexes, and the commits between them are passed over.

Nothing here is decoded, or checked against the hashes.
"""

from collections.abc import Iterable, Iterator
from datetime import date

from ....adapters.store import log_search
from ....adapters.store.log import Log
from ....domain.valuation.expiry import EXPIRIES_STREAM
from .scope import LONGEST_CLOSURE
from .stored_lines import date_field


class ExpiryHistory:
    """The declarations up to one row of the log.

    Attributes:
        dates_by_row_id: For each declaration, oldest first, the date that it expired up to.
    """

    def __init__(self, log: Log, last_id: int) -> None:
        self._log = log
        rows = log_search.rows(log.session, EXPIRIES_STREAM, last_id)
        self.dates_by_row_id = {row.id: date_field(row.state, "through") for row in rows}

    @property
    def row_in_force(self) -> int | None:
        """The id of the latest declaration's row, or None if nothing was ever expired."""
        return next(reversed(self.dates_by_row_id), None)

    @property
    def expired_through(self) -> date:
        """The date up to which contracts are expired, or `date.min` if none are."""
        return next(reversed(self.dates_by_row_id.values()), date.min)

    def first_row_reaching(self, day: date) -> int | None:
        """Return the id of the declaration that first expired a day, or None if none has."""
        return next((id for id, through in self.dates_by_row_id.items() if through >= day), None)

    def first_recent_id(self, day: date) -> int:
        """Return the id of the first row after the commit of the last expiry before a day.

        An expiry in the ten days before does not count, since the day's findings look back so far.
        """
        last_earlier_id = None
        for id, through in self.dates_by_row_id.items():
            if through >= day - LONGEST_CLOSURE:
                break
            last_earlier_id = id
        if last_earlier_id is None:
            return 1
        _, seal_id = log_search.commit_holding(self._log.session, last_earlier_id)
        return seal_id + 1


def ids_of_movements_before(log: Log, code_prefixes: Iterable[str], row_id: int) -> Iterator[int]:
    """Yield the ids, in no order, of the movements before a row in the contracts with a prefix."""
    for prefix in code_prefixes:
        streams = log_search.positions_opened(log.session, prefix, row_id - 1)
        yield from log_search.ids_of_streams(log.session, streams, row_id - 1)
