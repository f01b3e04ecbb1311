"""Events to log rows and back. A row's state is one line of JSON that opens with its schema.

To change an event's fields, raise its `class_version` and give it a static method
`upcast_v1_v2(state)` that edits the older dict in place, as the `eventsourcing` library does.
"""

import json
from functools import cache
from typing import Any

from eventsourcing import persistence
from eventsourcing.persistence import StoredEvent

from ...domain import commits, corporate_action, expiry, positions, registers  # noqa: F401
from ...domain.errors import DamageError, ExdateError, quoted
from ...domain.streams import TOPICS, Event


@cache
def _codec(cls: Any) -> tuple[bytes, Any, Any]:
    from pydantic import TypeAdapter

    adapter = TypeAdapter(cls)
    opening = b'{"schema":%d,' % cls.class_version
    return opening, adapter.serializer.to_json, adapter.validator.validate_json


class Mapper(persistence.Mapper[str]):
    """Unlike the library's mapper, it never imports a module that a stored topic names."""

    def __init__(self) -> None:
        pass

    def to_stored_event(self, domain_event: Any) -> StoredEvent:
        opening, encode, _ = _codec(domain_event.__class__)
        state = opening + encode(domain_event)[1:]
        return StoredEvent(
            domain_event.originator_id, domain_event.version, domain_event.TOPIC, state
        )

    def to_domain_event(self, stored_event: StoredEvent) -> Event:
        try:
            cls: Any = TOPICS[stored_event.topic]
            state = stored_event.state
            opening, _, decode = _codec(cls)
            event: Event = decode(state if state.startswith(opening) else _upcast(cls, state))
        except (ExdateError, ValueError, LookupError, TypeError, ArithmeticError) as error:
            cause = "its topic is unknown" if stored_event.topic not in TOPICS else _cause(error)
            raise DamageError(
                f"version {stored_event.originator_version} of {quoted(stored_event.originator_id)}"
                f" ({quoted(stored_event.topic)}) cannot be read: {cause}."
            ) from None
        return event


def _upcast(cls: type[Event], stored: bytes) -> str:
    state = json.loads(stored)
    schema = state["schema"]
    if schema > cls.class_version:
        raise ExdateError(f"its schema, {schema}, is newer than this exdate knows. Upgrade exdate")
    for old in range(schema, cls.class_version):
        if not hasattr(cls, f"upcast_v{old}_v{old + 1}"):
            raise ExdateError(f"there never was a schema {old}")
        getattr(cls, f"upcast_v{old}_v{old + 1}")(state)
    return json.dumps(state)


def _cause(error: Exception) -> str:
    known = isinstance(error, ExdateError)
    return str(error).rstrip(".") if known else "its state is not the JSON of such an event"


MAPPER = Mapper()
