"""Decodes an event's state from its line of JSON. `domain.event_json` says how that is written.

Pydantic does the work. Movements are nearly all of a log, so they have a faster decoder.

Pydantic is imported inside the functions, because importing it is slow and not every command
needs it.
"""

import datetime
from collections.abc import Callable
from decimal import Decimal
from functools import cache
from operator import itemgetter
from typing import Annotated, Any, NamedTuple, NotRequired

from typing_extensions import TypedDict  # Pydantic cannot use Python 3.11's own.

from ... import events  # noqa: F401 - Importing each event class registers its topic.
from ...domain.aggregate import TOPICS, Event
from ...domain.event_json import adapter_for
from ...domain.positions.attributes import Attributes
from ...domain.positions.movements import Correction, Leg, Movement
from ...domain.values import MAX_QUANTITY


class Codec(NamedTuple):
    """The decoder of one class of event, in its current schema version."""

    opening: bytes  # How a state in that version starts, such as `{"schema":1,`.
    decode: Callable[[bytes | str], Event]


@cache
def codec_for(topic: str) -> Codec:
    """Return the codec of the event class with this topic. Raise `KeyError` if there is none."""
    cls: Any = TOPICS[topic]
    opening = b'{"schema":%d,' % cls.class_version
    if issubclass(cls, Movement):
        return Codec(opening, _movement_decoder(cls))
    return Codec(opening, adapter_for(cls).validate_json)


@cache
def _movement_parser() -> Callable[[bytes | str], Any]:
    """Return a function that parses a movement's JSON into a dict of validated fields."""
    from pydantic import Field, TypeAdapter

    class Fields(TypedDict):
        version: int
        account: str
        contract: str
        date: datetime.date
        quantity: Annotated[int, Field(ge=-MAX_QUANTITY, le=MAX_QUANTITY)]
        price: Decimal | None
        reference: str
        counterpart: NotRequired[str]
        undoes: NotRequired[int]
        attributes: NotRequired[dict[str, str]]

    return TypeAdapter(Fields).validator.validate_json


_leg_fields = itemgetter("account", "contract", "date", "quantity", "price", "reference")


def _movement_decoder(cls: Any) -> Callable[[bytes | str], Movement]:
    is_correction = issubclass(cls, Correction)

    def decode(state: bytes | str) -> Any:
        fields = _movement_parser()(state)
        # A leg's first field, `cause`, is the movement's class.
        # This runs for every movement, and `tuple.__new__` skips a Python call in `Leg(...)`.
        leg = tuple.__new__(Leg, (cls, *_leg_fields(fields), fields.get("counterpart")))
        if is_correction:
            return cls(fields["version"], leg, fields["undoes"])
        if "attributes" in fields:
            return cls(fields["version"], leg, Attributes(fields["attributes"]))
        return cls(fields["version"], leg)

    return decode
