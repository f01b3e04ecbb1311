"""Events and aggregates, in the shape of the `eventsourcing` library's protocols.

The library's own base classes stamp every event with a time, and can reach a state only by
replay. Here the commit carries the time, and a position resumes from its latest state.
"""

from dataclasses import dataclass
from typing import ClassVar, Generic, Self, TypeVar

TOPICS: dict[str, type["Event"]] = {}
"""Every stored event class, by topic. Topics are part of the stored format."""


@dataclass(frozen=True, slots=True)
class Event:
    """A row of the log."""

    TOPIC: ClassVar[str]
    verb: ClassVar[str]  # The topic's last word, such as "traded" or "applied".
    class_version: ClassVar[int] = 1  # The schema version stored with each event.

    version: int  # Its place in its own stream, from 1.

    def __init_subclass__(cls) -> None:
        if "TOPIC" in vars(cls):
            TOPICS[cls.TOPIC] = cls
            cls.verb = cls.TOPIC.rpartition(".")[2]

    @property
    def originator_id(self) -> str:
        raise NotImplementedError

    @property
    def originator_version(self) -> int:
        return self.version


E = TypeVar("E", bound=Event)


class Aggregate(Generic[E]):
    """The state that one stream of events adds up to."""

    def __init__(self, id: str, version: int = 0) -> None:
        self.id = id
        self.version = version
        self._pending: list[E] = []

    def evolve(self, event: E) -> Self:
        """Take in the stream's next stored event."""
        if event.version != self.version + 1:
            from eventsourcing.domain import OriginatorVersionError  # Slow to load.

            raise OriginatorVersionError(event.version, self.version + 1)
        self._take(event)
        self.version = event.version
        return self

    def collect_events(self) -> list[E]:
        collected, self._pending = self._pending, []
        return collected

    def _trigger(self, event: E) -> None:
        self._take(event)
        self.version = event.version
        self._pending.append(event)

    def _take(self, event: E) -> None:
        raise NotImplementedError
