"""Which movements were back-dated: entered after a trade with a later date.

The journal marks such movements, and can list them alone, for an auditor.

A movement is back-dated if its date is earlier than `LatestTrade.before` gives for its commit. A
trade is *live* from the commit that records it until one that cancels or amends it.
"""

from bisect import bisect_left
from collections.abc import Iterable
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
