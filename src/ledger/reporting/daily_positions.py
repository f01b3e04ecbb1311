"""The end-of-day record over a period, read one business day at a time."""

from collections.abc import Iterator
from dataclasses import replace

from ...adapters.store.database import Database
from ...domain.errors import LedgerWarning
from ...results import DailyPosition, Rows, Stream
from ..argument_types import KnownAt
from ..settlement.end_of_day import end_of_day
from ..view.paging import PinnedQuery
from ..view.period import Period
from ..view.query_context import Filters


def daily_positions(
    database: Database, known_at: KnownAt, period: Period, filters: Filters
) -> Stream[DailyPosition]:
    """Return each business day's positions. A member's accounts are chosen anew for each day."""
    pinned = PinnedQuery.pin(database, known_at, period.first, filters)
    calendar = pinned.ask(lambda query: query.view.calendar())

    def pages() -> Iterator[Rows[DailyPosition]]:
        days = calendar.between(period.first, period.last)
        for day in days:
            yield replace(pinned, as_of=day).ask(end_of_day)
        if not days:
            message = f"{calendar.market.name} is closed from {period.first} to {period.last}."
            yield Rows(warnings=[LedgerWarning(message, "market_closed")])

    return Stream(pages, period.last, pinned.commit_number)
