"""Encodes an event's state as one line of JSON, and decodes it.

Pydantic does the work for most events. Movements are nearly all of a log, so they have a faster
encoder that is written by hand. Commit hashes cover these bytes, so the order of the fields and
their spelling must not change.

Pydantic is imported inside the functions, because importing it is slow and not every command
needs it.
"""

import datetime
from collections.abc import Callable
from decimal import Decimal
from functools import cache, lru_cache, partial
from json.encoder import encode_basestring as _quote
from operator import itemgetter
from typing import Annotated, Any, NamedTuple, NotRequired

from typing_extensions import TypedDict  # Pydantic cannot use Python 3.11's own.

from ... import events  # Importing each event class also registers its topic.
from ...domain.aggregate import TOPICS, Event
from ...domain.positions.movements import Correction, Leg, Movement
from ...domain.values import MAX_QUANTITY

_NOT_ADVISORY = ',"advisory":false'
_NO_ACTUAL_EXPIRY = ',"actual_expiry":null'
_LEFT_OUT_WHILE_DEFAULT: dict[type[Event], tuple[str, ...]] = {
    events.Applied: (',"rounding_account":null',),
    events.ActionWithdrawn: (',"replaced_by":null',),
    events.Announced: (',"replaces":null',),
    events.TermsAmended: (',"replaces":null',),
    events.DayClosed: (',"advisories":[]', _NOT_ADVISORY),
    events.FindingAcknowledged: (_NOT_ADVISORY,),
    events.PriceRecorded: (_NO_ACTUAL_EXPIRY,),
    events.PriceRemoved: (_NO_ACTUAL_EXPIRY,),
    events.MarketConfigured: (
        ',"dividends":"recorded"',
        ',"day_count":365',
        ',"rounding_account":null',
        ',"stop_on":[]',
        ',"cash_limit":"1000000"',
    ),
}
"""The fields that were added to an event after its release, each with its default as JSON.

Leaving these out gives a write the same bytes as an earlier release gave it, so that release's
proposals can still be approved. Text cannot contain them, because JSON escapes its quotes.
"""


class Codec(NamedTuple):
    """The encoder and the decoder of one class of event, in its current schema version."""

    opening: bytes  # How a state in that version starts, such as `{"schema":1,`.
    encode: Callable[[Any], str]
    decode: Callable[[bytes | str], Event]


@cache
def codec_for(topic: str) -> Codec:
    """Return the codec of the event class with this topic. Raise `KeyError` if there is none."""
    cls = TOPICS[topic]
    opening = b'{"schema":%d,' % cls.class_version
    if issubclass(cls, Movement):
        return Codec(opening, partial(_encode_movement, opening.decode()), _movement_decoder(cls))
    from pydantic import TypeAdapter

    adapter = TypeAdapter(cls)
    left_out = _LEFT_OUT_WHILE_DEFAULT.get(cls, ())

    def encode(event: Event) -> str:
        fields = adapter.dump_json(event)[1:]  # Without the brace, which `opening` supplies.
        state = (opening + fields).decode()
        for field_with_default in left_out:
            state = state.replace(field_with_default, "")
        return state

    return Codec(opening, encode, adapter.validate_json)


_iso_date = lru_cache(maxsize=4096)(datetime.date.isoformat)


def _encode_movement(opening: str, event: Movement) -> str:
    # Only free text goes through `_quote`. A contract code has nothing that JSON must escape.
    _, account, contract, date, quantity, price, reference, counterpart = event.leg
    price_json = "null" if price is None else f'"{price!s}"'
    optional_fields = "" if counterpart is None else f',"counterpart":{_quote(counterpart)}'
    if isinstance(event, Correction):
        optional_fields += f',"undoes":{event.undoes}'
    return (
        f'{opening}"version":{event.version},"account":{_quote(account)},"contract":"{contract}",'
        f'"date":"{_iso_date(date)}","quantity":{quantity},"price":{price_json},'
        f'"reference":{_quote(reference)}{optional_fields}}}'
    )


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
        return cls(fields["version"], leg)

    return decode
