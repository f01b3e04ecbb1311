"""The closes that bear on a replayed day: its own, the one before it, and those after it.

They are found in the log's stream of closes. A close's event holds every account's due, so only
the start of each is fetched, and only the day's own are decoded.

Nothing here is checked against the hashes. A caller does that when it asks `CheckedCommits` for
the commit that holds a row.
"""

from datetime import date
from typing import NamedTuple

from ....adapters.store import log_search
from ....adapters.store.log import Log
from ....domain.calendar import ONE_DAY
from ....domain.closing import CLOSES, DayClosed
from . import stored_lines


class LoggedClose(NamedTuple):
    date: date
    row_id: int


class CloseOfTheDay(NamedTuple):
    event: DayClosed
    row_id: int
    undone_in_row: int | None = None


class CloseHistory:
    """The closes as known at one commit.

    Attributes:
        all_of_the_day: Each close of the day, oldest first. All but the last were undone.
    """

    def __init__(self, log: Log, day: date, commit_number: int) -> None:
        self.day = day
        self.all_of_the_day: list[CloseOfTheDay] = []
        self._in_force: dict[date, LoggedClose] = {}
        for version, topic, beginning, row_id in log_search.beginnings(
            log.session, CLOSES, stored_lines.BYTES_HOLDING_CLOSE_DATE, log.last_id(commit_number)
        ):
            closed_day = stored_lines.date_of_close(beginning)
            if topic == DayClosed.TOPIC:
                self._in_force[closed_day] = LoggedClose(closed_day, row_id)
                if closed_day == day:
                    event = log.event(DayClosed, CLOSES, version)
                    self.all_of_the_day.append(CloseOfTheDay(event, row_id))
            elif self._in_force.pop(closed_day, None) and closed_day == day:
                self.all_of_the_day.append(self.all_of_the_day.pop()._replace(undone_in_row=row_id))

    @property
    def own(self) -> CloseOfTheDay | None:
        """The day's close, or None if the day is open."""
        return self.all_of_the_day[-1] if self.day in self._in_force else None

    @property
    def previous(self) -> LoggedClose | None:
        """The latest close of an earlier day."""
        return max(
            (close for close in self._in_force.values() if close.date < self.day), default=None
        )

    @property
    def last_closed(self) -> date | None:
        """The latest day that is closed, which may be before or after the replayed one."""
        return max(self._in_force, default=None)

    def first_after(self, day: date) -> LoggedClose | None:
        return min((close for close in self._in_force.values() if close.date > day), default=None)

    @property
    def dates_covered(self) -> list[date]:
        """The dates that count as the day. A Monday's close also pays for the weekend's entries."""
        if self.own is None:
            return [self.day]
        days_since_previous = (self.day - self.own.event.previous).days
        return [self.day - offset * ONE_DAY for offset in range(max(days_since_previous, 1))]
