"""Events to log rows and back. A row's state is one line of JSON that opens with its schema.

To change an event's fields, raise its `class_version` and give it a static method
`upcast_v1_v2(state)` that edits the older dict in place, as the `eventsourcing` library does.
"""

import json
from collections.abc import Iterable
from decimal import localcontext
from typing import Any

from eventsourcing import persistence
from eventsourcing.persistence import StoredEvent

from ...domain.aggregate import TOPICS, Event
from ...domain.errors import DamageError, ExdateError, quoted
from ...sql import Row
from .codec import codec_for


class Mapper(persistence.Mapper[str]):
    """Unlike the library's mapper, it never imports a module that a stored topic names."""

    def __init__(self) -> None:
        pass

    def to_stored_event(self, domain_event: Any) -> StoredEvent:
        ((_, stream, version, topic, state),) = self.to_rows([domain_event], 0)
        return StoredEvent(stream, version, topic, state.encode())

    def to_rows(self, events: Iterable[Event], first_id: int) -> list[Row]:
        """As `exdate_events` holds them."""
        with localcontext(capitals=1):  # The host's context could spell 1E-7 as 1e-7.
            return [
                (id, e.originator_id, e.version, e.TOPIC, codec_for(e.TOPIC).encode(e))
                for id, e in enumerate(events, first_id)
            ]

    def to_domain_event(self, stored_event: StoredEvent) -> Event:
        row = stored_event
        return self.decode(row.originator_id, row.originator_version, row.topic, row.state)

    def decode(self, stream: object, version: int, topic: str, state: bytes) -> Event:
        try:
            codec = codec_for(topic)
            return codec.decode(
                state if state.startswith(codec.opening) else _upcast(TOPICS[topic], state)
            )
        except (ExdateError, ValueError, LookupError, TypeError, ArithmeticError) as error:
            cause = _cause(error) if topic in TOPICS else "its topic is unknown"
            raise DamageError(
                f"version {version} of {quoted(stream)} ({quoted(topic)}) cannot be read: {cause}."
            ) from None


def _upcast(cls: type[Event], stored: bytes) -> str:
    state = json.loads(stored)
    schema = state["schema"]
    if schema > cls.class_version:
        raise ExdateError(
            f"its schema, {schema}, is newer than this exdate knows. Upgrade exdate", "newer_format"
        )
    for old in range(schema, cls.class_version):
        if not hasattr(cls, f"upcast_v{old}_v{old + 1}"):
            raise ExdateError(f"there never was a schema {old}", "damaged")
        getattr(cls, f"upcast_v{old}_v{old + 1}")(state)
    return json.dumps(state)


def _cause(error: Exception) -> str:
    known = isinstance(error, ExdateError)
    return str(error).rstrip(".") if known else "its state is not the JSON of such an event"


MAPPER = Mapper()
