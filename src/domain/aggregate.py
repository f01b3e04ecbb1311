"""Events and aggregates, in the shape and with the names of the `eventsourcing` library.

An aggregate is the state that one stream of events adds up to. Its methods are the business's
verbs: each checks its rule, and then calls `trigger_event`. The caller stores the
`pending_events`, in the write's transaction. Only an aggregate gives an event its version.

The library's own base classes are not used. They stamp every event with a time, and can reach a
state only by replay. Here the commit carries the time, and a position resumes from a snapshot.
"""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import localcontext
from typing import Any, ClassVar, Concatenate, Generic, ParamSpec, Self, TypeVar

from .errors import ExdateError
from .event_json import encode_state

TOPICS: dict[str, type["Event"]] = {}
"""Every stored event class, by topic. Topics are part of the stored format."""

_AGGREGATE_CLASSES: dict[type["Event"], type["Aggregate[Any]"]] = {}


@dataclass(frozen=True, slots=True)
class Event:
    """Something that happened, as one row of the log. Every event that the feed delivers is one.

    Attributes:
        version: The event's place in its own stream, from 1.
        TOPIC: The name under which its type is stored, such as "exdate.position.traded".
        verb: The topic's last word, such as "traded".
    """

    TOPIC: ClassVar[str]
    verb: ClassVar[str]
    class_version: ClassVar[int] = 1  # The schema version stored with each event.

    version: int

    def __init_subclass__(cls) -> None:
        if "TOPIC" in vars(cls):
            TOPICS[cls.TOPIC] = cls
            cls.verb = cls.TOPIC.rpartition(".")[2]

    @property
    def originator_id(self) -> str:
        """The name of the stream that the event belongs to."""
        raise NotImplementedError

    @property
    def originator_version(self) -> int:
        """The `version`, under the name by which the `eventsourcing` library reads it."""
        return self.version

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON that the HTTP API's feed gives for this event, for `json.dumps`.

        It has the event's `topic`, its `stream`, and the fields of its stored state.
        """
        with localcontext(capitals=1):  # The host's context could spell 1E-7 as 1e-7.
            state = json.loads(self.stored_state())
        return {"topic": self.TOPIC, "stream": self.originator_id, **state}

    def stored_state(self) -> str:
        """Return the line of JSON that the log stores. This is for the store: use `to_dict`."""
        return encode_state(self)

    def mutate(self, aggregate: "Aggregate[Any] | None") -> "Aggregate[Any]":
        """Return the aggregate after this event. The library's `Repository` replays by this."""
        if aggregate is None:
            aggregate = aggregate_class_of(type(self)).before(self)
        aggregate.mutate(self)
        return aggregate


E = TypeVar("E", bound=Event)
_Triggered = TypeVar("_Triggered", bound=Event)
_Fields = ParamSpec("_Fields")


class Aggregate(Generic[E]):
    """The state that one stream of events adds up to.

    A subclass names the events of its stream: `class Position(Aggregate, events=[Movement])`.
    """

    __slots__ = ("id", "pending_events", "version")

    def __init_subclass__(cls, events: Iterable[type[Event]] = ()) -> None:
        super().__init_subclass__()
        for event_class in events:
            _AGGREGATE_CLASSES[event_class] = cls

    def __init__(self, id: str, version: int = 0) -> None:
        self.id = id  # The name of its stream.
        self.version = version  # That of its latest event, or 0 before the first.
        self.pending_events: list[E] = []  # Triggered, and not yet handed over to be stored.

    @classmethod
    def before(cls, first_event: E) -> Self:
        """Return the aggregate as it was before its first event: empty, and at version 0.

        A replay starts from this. The event only says which aggregate it is, and is not applied.
        """
        raise NotImplementedError

    def apply(self, event: E) -> None:
        """Change the state as an event says, whether the event is new or stored."""
        raise NotImplementedError

    def trigger_event(
        self,
        event_class: Callable[Concatenate[int, _Fields], _Triggered],
        /,
        *fields: _Fields.args,
        **named_fields: _Fields.kwargs,
    ) -> _Triggered:
        """Make the stream's next event, apply it, and keep it among the pending events."""
        event: Any = event_class(self.version + 1, *fields, **named_fields)
        self.apply(event)
        self.version += 1
        self.pending_events.append(event)
        return event  # type: ignore[no-any-return]

    def mutate(self, event: E) -> None:
        """Apply the stream's next stored event."""
        if event.version != self.version + 1:
            from eventsourcing.domain import OriginatorVersionError  # Slow to load.

            raise OriginatorVersionError(event.version, self.version + 1)
        self.apply(event)
        self.version = event.version

    def collect_events(self) -> list[E]:
        """Return the pending events, which are then no longer pending."""
        collected = self.pending_events
        self.pending_events = []
        return collected


def aggregate_class_of(event_class: type[Event]) -> type[Aggregate[Any]]:
    """Return the class of aggregate whose stream holds events of this class.

    Some events, such as a commit's seal, add up to no state. They have none, and are refused.
    """
    for base in event_class.__mro__:
        if base in _AGGREGATE_CLASSES:
            return _AGGREGATE_CLASSES[base]
    raise ExdateError(
        f"{event_class.__name__} is a note in the log, and belongs to no aggregate.",
        "invalid_argument",
    )
