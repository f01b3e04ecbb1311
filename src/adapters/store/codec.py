"""An event's state as JSON. Movements, which are nearly all of a log, are written out by hand."""

import datetime
from collections.abc import Callable
from decimal import Decimal
from functools import cache, lru_cache, partial
from json.encoder import encode_basestring as _quote
from operator import itemgetter
from typing import Annotated, Any, NamedTuple, NotRequired

from typing_extensions import TypedDict  # Pydantic cannot use Python 3.11's own.

from ... import events  # noqa: F401  (Importing each event class registers its topic.)
from ...domain.aggregate import TOPICS, Event
from ...domain.positions.movements import Correction, Leg, Movement
from ...domain.values import MAX_QUANTITY


class Codec(NamedTuple):
    opening: bytes  # Up to the comma after the schema version.
    encode: Callable[[Any], str]
    decode: Callable[[bytes | str], Event]


@cache
def codec_for(topic: str) -> Codec:
    cls = TOPICS[topic]
    opening = b'{"schema":%d,' % cls.class_version
    if issubclass(cls, Movement):
        return Codec(opening, partial(_encode_movement, opening.decode()), _movement_decoder(cls))
    from pydantic import TypeAdapter

    adapter = TypeAdapter(cls)
    return Codec(
        opening,
        lambda event: (opening + adapter.dump_json(event)[1:]).decode(),
        adapter.validate_json,
    )


_iso = lru_cache(maxsize=4096)(datetime.date.isoformat)


def _encode_movement(opening: str, event: Movement) -> str:
    _, account, contract, date, quantity, price, reference, counterpart = event.leg
    figure = "null" if price is None else f'"{price!s}"'
    rest = "" if counterpart is None else f',"counterpart":{_quote(counterpart)}'
    if isinstance(event, Correction):
        rest += f',"undoes":{event.undoes}'
    return (
        f'{opening}"version":{event.version},"account":{_quote(account)},"contract":"{contract}",'
        f'"date":"{_iso(date)}","quantity":{quantity},"price":{figure},'
        f'"reference":{_quote(reference)}{rest}}}'
    )


@cache
def _movement_fields() -> Callable[[bytes | str], Any]:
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


_LEG = itemgetter("account", "contract", "date", "quantity", "price", "reference")


def _movement_decoder(cls: Any) -> Callable[[bytes | str], Movement]:
    is_correction = issubclass(cls, Correction)

    def decode(state: bytes | str) -> Any:
        fields = _movement_fields()(state)
        leg = tuple.__new__(Leg, (cls, *_LEG(fields), fields.get("counterpart")))
        return (
            cls(fields["version"], leg, fields["undoes"])
            if is_correction
            else cls(fields["version"], leg)
        )

    return decode
