"""The statements of positions that others have given for a day, kept to check the ledger by."""

import datetime
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Self

from ..aggregate import Aggregate, Event
from ..positions.book import PositionKey


@dataclass(frozen=True, slots=True)
class StatementRecorded(Event):
    """Someone else's statement of positions was kept. Within its filters, it replaces any earlier.

    Attributes:
        date: The business date at whose close the positions were held.
        accounts: The accounts that the statement covers. None means all.
        underlyings: The underlyings that it covers. None means all.
        contracts: The contracts that it covers. None means all.
        held: Each account, contract and quantity, in contracts and negative for a short.
    """

    TOPIC = "exdate.statement.recorded"

    date: datetime.date
    accounts: tuple[str, ...] | None
    underlyings: tuple[str, ...] | None
    contracts: tuple[str, ...] | None
    held: tuple[tuple[str, str, int], ...]

    @property
    def originator_id(self) -> str:
        """The name of the stream of that day's statements."""
        return statement_stream(self.date)


def statement_stream(day: datetime.date) -> str:
    return f"statement:{day}"


class RecordedStatements(Aggregate[StatementRecorded], events=[StatementRecorded]):
    """One day's statements. Within its filters, each replaces any earlier one."""

    def __init__(self, day: datetime.date) -> None:
        super().__init__(statement_stream(day))
        self.day = day
        self.latest: StatementRecorded | None = None
        self.history: list[StatementRecorded] = []  # Oldest first.

    def record(
        self,
        quantities: Mapping[PositionKey, int],
        accounts: Collection[str] | None,
        underlyings: Collection[str] | None,
        contracts: Collection[str] | None,
    ) -> None:
        """Record a statement, unless it is the latest one again. A filter of None means any."""
        held = tuple((*key, quantity) for key, quantity in sorted(quantities.items()) if quantity)
        fields = (self.day, _sorted(accounts), _sorted(underlyings), _sorted(contracts), held)
        # It is built with the latest event's version, so that only the other fields can differ.
        is_a_repeat = self.latest == StatementRecorded(self.version, *fields)
        if not is_a_repeat:
            self.trigger_event(StatementRecorded, *fields)

    @classmethod
    def before(cls, first_event: StatementRecorded) -> Self:
        return cls(first_event.date)

    def apply(self, event: StatementRecorded) -> None:
        self.latest = event
        self.history.append(event)


def _sorted(names: Collection[str] | None) -> tuple[str, ...] | None:
    return None if names is None else tuple(sorted(names))
