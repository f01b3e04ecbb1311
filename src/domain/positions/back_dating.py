"""Which movements were back-dated: entered after a trade with a later date."""

from bisect import bisect_left
from collections.abc import Iterable
from datetime import date
from heapq import heappop, heappush


class LatestTrade:
    """The latest date of any standing trade, commit by commit."""

    def __init__(self, trades: Iterable[tuple[int, int, date]]) -> None:
        """Each trade gives the commit that made it, the one that ended it, and its date."""
        waiting = sorted(trades, reverse=True)
        self._commits = sorted({commit for *both, _ in waiting for commit in both})
        self._dates: list[date] = []
        latest_first: list[tuple[int, int, date]] = []
        for commit in self._commits:
            while waiting and waiting[-1][0] == commit:
                _, ended, day = waiting.pop()
                heappush(latest_first, (-day.toordinal(), ended, day))
            while latest_first and latest_first[0][1] <= commit:
                heappop(latest_first)
            self._dates.append(latest_first[0][2] if latest_first else date.min)

    def before(self, commit: int) -> date:
        earlier = bisect_left(self._commits, commit)
        return self._dates[earlier - 1] if earlier else date.min
