"""Keeping track of the commits that a replay has checked against their hashes.

Several parts of a replay read the log. They all report here, so that no commit is hashed twice just
to be checked, and so that the replay can say exactly which commits its answer depends on.

While the text of a commit goes by, it is also searched for the day's date. That is how the audit
trail finds the few commits, among all the later ones, that may have changed the day.
"""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import compress
from typing import NamedTuple

from eventsourcing.persistence import Notification

from ....adapters.store import log_search
from ....adapters.store.log import Log
from ....adapters.store.mapper import MAPPER
from ....domain.aggregate import Event
from ....domain.commits import Sealed
from ....domain.errors import DamageError, quoted
from ..log_checks import checked_text


class CommittedEvent(NamedTuple):
    commit_number: int
    event: Event


class CheckedCommits:
    """A replay's access to the log, which remembers the commits whose hashes were checked.

    Each method that returns something from a commit checks that commit first, unless it says
    otherwise. They raise `DamageError` if its hash is wrong.
    """

    def __init__(self, log: Log, commit_number: int, dates: Sequence[date]) -> None:
        """`commit_number` is the one replayed. `dates` are those that count as the replayed day."""
        self.log = log
        self.commit_number = commit_number
        self.last_id = log.last_id(commit_number)
        self.date_markers = [f'"{day}"'.encode() for day in dates]
        # One byte for each commit, since there may be millions. The index is the commit's number,
        # so byte 0 is never set. The last byte is for the commit after the replayed one, which is
        # read if `known_at` was given as a time.
        self._is_checked = bytearray(commit_number + 2)
        self._mentioning_the_day: set[int] = set()
        self._ids_of_last_lookup = range(0)
        self._commit_of_last_lookup = 0
        self._searches: dict[tuple[str, str], list[Notification]] = {}

    def note(self, commit_number: int, text: bytes) -> None:
        """Take note of some whole lines of a commit whose hash the caller is checking."""
        self._is_checked[commit_number] = True
        if commit_number not in self._mentioning_the_day and self.has_the_days_date(text):
            self._mentioning_the_day.add(commit_number)

    def has_the_days_date(self, text: bytes) -> bool:
        """Tell whether some stored text has one of the day's dates in any field."""
        return any(marker in text for marker in self.date_markers)

    def check(self, first: int, last: int) -> None:
        """Check those of a run of commits that have not been checked yet."""
        while (start := self._is_checked.find(False, first, last + 1)) >= 0:
            next_checked = self._is_checked.find(True, start, last + 1)
            end = last if next_checked < 0 else next_checked - 1
            for commit_number, text in checked_text(self.log, start, end):
                self.note(commit_number, text)
            first = end + 1

    def checked_before(self, commit_number: int) -> list[int]:
        """Return the numbers of the checked commits that come before one."""
        return list(compress(range(commit_number), self._is_checked))

    def start_of_unbroken_run(self) -> int:
        """Return the first commit from which every one, up to that replayed, has been checked."""
        last_unchecked = self._is_checked.rfind(False, 0, self.commit_number + 1)
        return last_unchecked + 1

    def mentioning_the_day(self, first: int) -> list[int]:
        """Return the commits, from `first` on, that have the day's date in any field."""
        self.check(first, self.commit_number)
        numbers = self._mentioning_the_day
        return sorted(number for number in numbers if first <= number <= self.commit_number)

    def mentions_the_day(self, commit_number: int) -> bool:
        """Tell whether a commit has the day's date in any field. This does not check the commit."""
        if self._is_checked[commit_number]:
            return commit_number in self._mentioning_the_day
        after = self.log.last_id(commit_number - 1)
        through = self.log.last_id(commit_number)
        return any(
            log_search.any_row_containing(self.log.session, marker.decode(), after, through)
            for marker in self.date_markers
        )

    def text_of(self, commit_number: int) -> Iterator[bytes]:
        """Yield a commit's text in pieces of whole lines. Read to the end, where it is checked."""
        return self.text_of_run(commit_number, commit_number)

    def text_of_run(self, first: int, last: int) -> Iterator[bytes]:
        """Yield the text of a run of commits, as `text_of` does that of one."""
        for commit_number, text in checked_text(self.log, first, last):
            self.note(commit_number, text)
            yield text

    def seal(self, commit_number: int) -> Sealed:
        self.check(commit_number, commit_number)
        return self.log.seal(commit_number)

    # Rows that are found through the log's index. A search does not check the rows that it finds.

    def rows(self, stream_prefix: str) -> list[Notification]:
        """Return the rows of some streams, in log order. Pass the needed ones to `committed`."""
        rows = log_search.rows(self.log.session, stream_prefix, self.last_id)
        return sorted(rows, key=lambda row: row.id)

    def rows_of(self, streams: Iterable[str]) -> list[Notification]:
        """Return the rows of the streams with exactly these names, in log order."""
        return log_search.rows_of_streams(self.log.session, streams, self.last_id)

    def rows_containing(self, stream_prefix: str, stored_text: str) -> list[Notification]:
        """Return those of `rows` that have some text. The same search is not made twice."""
        search = (stream_prefix, stored_text)
        if search not in self._searches:
            self._searches[search] = log_search.rows_containing(
                self.log.session, stream_prefix, stored_text, self.last_id
            )
        return self._searches[search]

    def committed(self, row: Notification) -> CommittedEvent:
        """Check the commit that holds a row, and return its number with the row's event."""
        return CommittedEvent(self.commit_holding(row.id), MAPPER.to_domain_event(row))

    def event_at(self, stream: str, version: int) -> Event:
        row = self.log.recorder.select_event(stream, version)
        if row is None:
            raise DamageError(f"version {version} of {quoted(stream)} is missing.")
        return self.committed(row).event

    def check_commit_holding(self, row_id: int) -> None:
        """Check the commit of a row that the replay's answer depends on."""
        self.commit_holding(row_id)

    def commit_holding(self, row_id: int) -> int:
        """Check the commit that holds a row, and return its number."""
        # Thousands of rows in turn may be of one commit, so the last answer is kept.
        if row_id not in self._ids_of_last_lookup:
            commit_number, seal_id = log_search.commit_holding(self.log.session, row_id)
            if row_id < 1 or not 1 <= commit_number <= self.commit_number:
                raise DamageError(f"the seal after event {row_id} is out of place.")
            self.check(commit_number, commit_number)
            self._ids_of_last_lookup = range(self.log.last_id(commit_number - 1) + 1, seal_id + 1)
            self._commit_of_last_lookup = commit_number
        return self._commit_of_last_lookup
