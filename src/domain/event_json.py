"""Encodes an event's state as one line of JSON. The log stores that line, and the feed gives it.

Commit hashes cover these bytes, so the order of the fields and their spelling must not change.
Pydantic does the work for most events. Movements are nearly all of a log, so `Movement` has a
faster encoder that is written by hand. `adapters.store.codec` reads the line back.
"""

from functools import cache
from typing import Any

_NOT_ADVISORY = ',"advisory":false'
_NOTHING_COMPUTED = ',"computed":[]'
_NO_ACTUAL_EXPIRY = ',"actual_expiry":null'
_LEFT_OUT_WHILE_DEFAULT: dict[str, tuple[str, ...]] = {
    "exdate.action.applied": (',"rounding_account":null',),
    "exdate.action.withdrawn": (',"replaced_by":null',),
    "exdate.action.announced": (',"replaces":null',),
    "exdate.action.amended": (',"replaces":null',),
    "exdate.day.closed": (_NOTHING_COMPUTED, ',"advisories":[]', _NOT_ADVISORY),
    "exdate.day.corrected": (_NOTHING_COMPUTED,),
    "exdate.finding.acknowledged": (_NOT_ADVISORY,),
    "exdate.price.recorded": (_NO_ACTUAL_EXPIRY,),
    "exdate.price.removed": (_NO_ACTUAL_EXPIRY,),
    "exdate.market.configured": (
        ',"dividends":"recorded"',
        ',"day_count":365',
        ',"rounding_account":null',
        ',"stop_on":[]',
        ',"cash_limit":"1000000"',
    ),
}
"""By topic, the fields that were added to an event after its release, with their defaults as JSON.

Leaving these out gives a write the same bytes as an earlier release gave it, so that release's
proposals can still be approved. Text cannot contain them, because JSON escapes its quotes.
"""


def encode_state(event: Any) -> str:
    """Return the JSON of an event that is not a movement. It opens with the schema's version."""
    fields = adapter_for(event.__class__).dump_json(event).decode().removeprefix("{")
    state = f'{{"schema":{event.class_version},{fields}'
    for field_with_default in _LEFT_OUT_WHILE_DEFAULT.get(event.TOPIC, ()):
        state = state.replace(field_with_default, "")
    return state


@cache
def adapter_for(event_class: Any) -> Any:
    """Return the pydantic adapter that writes and reads events of this class."""
    from pydantic import TypeAdapter  # Slow to load, and not every command needs it.

    return TypeAdapter(event_class)
