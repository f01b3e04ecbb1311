"""What every group of `Ledger` methods stands on."""

import os
from collections.abc import Callable, Mapping
from datetime import UTC, date, datetime
from typing import Any

from ..adapters.files.source import File as File
from ..adapters.store.database import Database
from ..adapters.store.hosts_code import hosts_own_errors
from ..domain import values
from ..domain.market import DateOfATime, Market
from .loading.market import market_of

Day = date | str
Output = str | os.PathLike[str]
Layout = File | Mapping[str, Any] | None
"""A layout file, or its keys and values."""
Progress = Callable[[int, int], None]
"""Called now and then with the work done and the work in all."""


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

    def _day(self, given: Day, what: str = "the date") -> date:
        day = values.day(given, what)
        return self._market().date_of(day) if isinstance(day, DateOfATime) else day
