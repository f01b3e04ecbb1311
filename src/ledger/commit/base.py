"""What every group of `Ledger` methods is built on."""

from collections.abc import Callable
from datetime import UTC, date, datetime

from ...adapters.store.callbacks import hosts_own_errors
from ...adapters.store.database import Database
from ...domain import values
from ...domain.market import Market, TimestampedDate
from ..argument_types import DateLike
from ..view.by_log.calendar import market_of


class Base:
    def __init__(
        self, database: Database, actor: str | None, clock: Callable[[], datetime]
    ) -> None:
        self._database, self._actor, self._clock = database, actor, clock

    def _now(self) -> datetime:
        with hosts_own_errors():
            return self._clock().astimezone(UTC)

    def _market(self) -> Market:
        """For what must be read or dated before the transaction."""
        return self._database.read(lambda log: market_of(log, log.head.commit))

    def _day(self, given: DateLike, what: str = "the date") -> date:
        day = values.day(given, what)
        return self._market().date_of(day) if isinstance(day, TimestampedDate) else day
