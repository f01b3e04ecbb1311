"""Which movements were back-dated: written to a closed day, or after a trade with a later date.

The journal can list them alone, for an auditor.

Both tests are of the ledger as it was just before the movement's commit. A trade is *live* from the
commit that records it until one that cancels or amends it. A date counts as closed if it is on or
before the last closed day, because a change to any such date can move money that was already paid.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from heapq import heappop, heappush


class LatestTrade:
    """The latest date of any live trade, as it was after each commit.

    Args:
        trades: For each trade, the commit that recorded it, the commit that cancelled or amended
            it, and its date. For a trade that is still live, the second is beyond every commit.
    """

    def __init__(self, trades: Iterable[tuple[int, int, date]]) -> None:
        not_yet_recorded = sorted(trades, reverse=True)  # So that `pop` gives the earliest.
        recording_commits = {recorded_in for recorded_in, _, _ in not_yet_recorded}
        ending_commits = {ended_in for _, ended_in, _ in not_yet_recorded}
        self._commits = sorted(recording_commits | ending_commits)
        self._latest_dates: list[date] = []  # One for each of those commits.

        # Go through the commits with a heap of the trades so far, the latest date on top. A trade
        # that has ended matters only once it is on top, so it is dropped only then.
        # Each item is the date negated, since a heap has its least on top; the commit that ended
        # the trade; and the date.
        heap: list[tuple[int, int, date]] = []
        for commit in self._commits:
            while not_yet_recorded and not_yet_recorded[-1][0] == commit:
                _, ended_in, trade_date = not_yet_recorded.pop()
                heappush(heap, (-trade_date.toordinal(), ended_in, trade_date))
            self._latest_dates.append(_latest_live_date(heap, commit))

    def before(self, commit: int) -> date:
        """Return the latest date of a trade that was live just before a commit, or `date.min`."""
        earlier_commits = bisect_left(self._commits, commit)
        return self._latest_dates[earlier_commits - 1] if earlier_commits else date.min


def _latest_live_date(heap: list[tuple[int, int, date]], commit: int) -> date:
    """Drop ended trades from the top of the heap, and return the date of the first live one."""
    while heap:
        _, ended_in, trade_date = heap[0]
        if ended_in > commit:
            return trade_date
        heappop(heap)
    return date.min


class LastClosedDay:
    """The last closed day, as it was after each commit.

    Args:
        closes: Each close and each undoing of one, oldest first. It is given as its commit, its
            day, and whether that day is closed afterwards.
    """

    def __init__(self, closes: Iterable[tuple[int, date, bool]]) -> None:
        self._commits: list[int] = []
        self._last_days: list[date | None] = []  # One for each of those commits.
        closed: list[date] = []  # Days close in order, so the last is the latest.
        for commit, day, is_closed in closes:
            if is_closed:
                closed.append(day)
            else:
                closed = [other for other in closed if other != day]
            self._commits.append(commit)
            self._last_days.append(closed[-1] if closed else None)

    def had_closed(self, day: date, commit: int) -> bool:
        """Tell whether a date was already closed when a commit began."""
        earlier_commits = bisect_left(self._commits, commit)
        last_closed = self._last_days[earlier_commits - 1] if earlier_commits else None
        return last_closed is not None and day <= last_closed

    def spans(self, last_commit: int) -> Iterator[tuple[range, date]]:
        """Yield each run of commits that began with the same last closed day, with that day.

        If commit 3 closes Monday and commit 7 closes Tuesday, commits 4 to 7 go with Monday.
        """
        ends = [*self._commits[1:], last_commit]
        for start, end, last_closed in zip(self._commits, ends, self._last_days, strict=False):
            if last_closed and start < end:
                yield range(start + 1, end + 1), last_closed


@dataclass(frozen=True, slots=True)
class BackDating:
    """Both tests of whether a movement was back-dated."""

    last_closed_day: LastClosedDay
    latest_trade: LatestTrade

    def applies_to(self, day: date, commit: int) -> bool:
        """Tell whether a movement with this date, in this commit, was back-dated."""
        was_closed = self.last_closed_day.had_closed(day, commit)
        return was_closed or day < self.latest_trade.before(commit)
