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
    """Converts events. Unlike the library's mapper, it never imports what a stored topic names."""

    def __init__(self) -> None:
        pass  # The library's mapper needs a transcoder, and this one does not.

    def to_stored_event(self, domain_event: Any) -> StoredEvent:
        ((_, stream, version, topic, state),) = self.to_rows([domain_event], 0)
        return StoredEvent(stream, version, topic, state.encode())

    def to_rows(self, events: Iterable[Event], first_id: int) -> list[Row]:
        """Return the events as rows of `exdate_events`, with ids that count up from `first_id`.

        Each row is (id, stream, version, topic, state), and its state is text.
        """
        with localcontext(capitals=1):  # The host's context could spell 1E-7 as 1e-7.
            return [
                (id, event.originator_id, event.version, event.TOPIC, event.stored_state())
                for id, event in enumerate(events, first_id)
            ]

    def to_domain_event(self, stored_event: StoredEvent) -> Event:
        row = stored_event
        return self.decode(row.originator_id, row.originator_version, row.topic, row.state)

    def decode(self, stream: object, version: int, topic: str, state: bytes) -> Event:
        """Return the event that a row holds. Raise `DamageError` if it cannot be read."""
        try:
            codec = codec_for(topic)
            if state.startswith(codec.opening):  # It is in the current schema version.
                return codec.decode(state)
            return codec.decode(_upcast(TOPICS[topic], state))
        except (ExdateError, ValueError, LookupError, TypeError, ArithmeticError) as error:
            cause = _cause(error) if topic in TOPICS else "its topic is unknown"
            raise DamageError(
                f"version {version} of {quoted(stream)} ({quoted(topic)}) cannot be read: {cause}."
            ) from None


def _upcast(cls: type[Event], stored: bytes) -> str:
    """Return an event's JSON in the current schema version, given that of an older one."""
    state = json.loads(stored)
    schema = state["schema"]
    if schema > cls.class_version:
        raise ExdateError(
            f"its schema, {schema}, is newer than this exdate knows. Upgrade exdate", "newer_format"
        )
    for old in range(schema, cls.class_version):
        upcast = getattr(cls, f"upcast_v{old}_v{old + 1}", None)
        if upcast is None:
            raise ExdateError(f"there never was a schema {old}", "damaged")
        upcast(state)
    return json.dumps(state)


def _cause(error: Exception) -> str:
    if isinstance(error, ExdateError):
        return str(error).rstrip(".")
    return "its state is not the JSON of such an event"


MAPPER = Mapper()
