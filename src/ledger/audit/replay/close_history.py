"""The closes that bear on a replayed day: its own, the one before it, and those after it.

They are found in the log's stream of closes. Days close in order, and only the latest close can be
undone, so the closes in force are sorted by date and can be bisected. A close's event holds every
account's due, so only the start of a few is fetched, and only the day's own are decoded.

Nothing here is checked against the hashes. A caller does that when it asks `CheckedCommits` for
the commit that holds a row.
"""

from bisect import bisect_left, bisect_right
from datetime import date
from typing import NamedTuple

from ....adapters.store import log_search
from ....adapters.store.log import Log
from ....domain.calendar import ONE_DAY
from ....domain.closing import CLOSES, DayClosed
from ....domain.errors import DamageError
from . import stored_lines


class LoggedClose(NamedTuple):
    """A close's day and its place in the log, without its event."""

    date: date
    row_id: int
    version: int


class CloseOfTheDay(NamedTuple):
    """One close of the replayed day, decoded. It may have been undone since."""

    event: DayClosed
    row_id: int
    undone_in_row: int | None = None


class CloseHistory:
    """The closes as known at one commit.

    Attributes:
        all_of_the_day: Each close of the day, oldest first. All but the last were undone.
        own: The day's close, or None if the day is open.
        previous: The latest close of an earlier day, if there is one.
    """

    def __init__(self, log: Log, day: date, commit_number: int) -> None:
        self.day = day
        self.all_of_the_day: list[CloseOfTheDay] = []
        self._log = log
        self._row_ids: dict[int, int] = {}  # By version.
        self._dates: dict[int, date] = {}  # By version, for those that have been fetched.
        self._versions_in_force: list[int] = []
        self._read_stream(log.last_id(commit_number))

        place = bisect_left(self._versions_in_force, day, key=self._date_of)
        self.previous = self._in_force(place - 1)
        self.own: CloseOfTheDay | None = None
        first_from_the_day = self._in_force(place)
        if first_from_the_day and first_from_the_day.date == day:
            self.own = self._close_of_the_day(first_from_the_day.version)
            self.all_of_the_day.append(self.own)

    @property
    def last_closed(self) -> date | None:
        """The latest day that is closed, which may be before or after the replayed one."""
        return self._date_of(self._versions_in_force[-1]) if self._versions_in_force else None

    def first_after(self, day: date) -> LoggedClose | None:
        """Return the earliest close of a later day, or None if there is none."""
        return self._in_force(bisect_right(self._versions_in_force, day, key=self._date_of))

    @property
    def either_side(self) -> list[LoggedClose]:
        """The closes just before and just after the day. They are the evidence that it is open."""
        return [close for close in (self.previous, self.first_after(self.day)) if close]

    @property
    def dates_covered(self) -> list[date]:
        """The dates that count as the day. A Monday's close also pays for the weekend's entries."""
        if self.own is None:
            return [self.day]
        days_since_previous = (self.day - self.own.event.previous).days
        return [self.day - offset * ONE_DAY for offset in range(max(days_since_previous, 1))]

    def _read_stream(self, last_id: int) -> None:
        """Find which closes are in force, and list those of the day that were undone."""
        for version, topic, row_id in log_search.topics(self._log.session, CLOSES, last_id):
            if version != len(self._row_ids) + 1:
                raise DamageError(
                    f"version {version} of the closes does not follow the one before."
                )
            self._row_ids[version] = row_id
            if topic == DayClosed.TOPIC:
                self._versions_in_force.append(version)
            elif self._versions_in_force:  # The stream's only other event is `CloseUndone`.
                undone = self._versions_in_force.pop()
                if self._date_of(undone) != self._date_of(version):
                    raise DamageError(f"version {version} of the closes undoes no close.")
                if self._date_of(undone) == self.day:
                    self.all_of_the_day.append(self._close_of_the_day(undone, row_id))

    def _close_of_the_day(self, version: int, undone_in_row: int | None = None) -> CloseOfTheDay:
        event = self._log.event(DayClosed, CLOSES, version)
        return CloseOfTheDay(event, self._row_ids[version], undone_in_row)

    def _in_force(self, place: int) -> LoggedClose | None:
        if not 0 <= place < len(self._versions_in_force):
            return None
        version = self._versions_in_force[place]
        return LoggedClose(self._date_of(version), self._row_ids[version], version)

    def _date_of(self, version: int) -> date:
        if version not in self._dates:
            beginning = log_search.beginning(
                self._log.session, self._row_ids[version], stored_lines.BYTES_HOLDING_CLOSE_DATE
            )
            self._dates[version] = stored_lines.date_of_close(beginning)
        return self._dates[version]
