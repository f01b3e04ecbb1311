"""A FIX message as fields by their tags, whichever form it came in, and the values of those."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from ...domain import values
from ...domain.errors import ExdateError, quoted
from ..files.source import MB
from . import tags

MAX_MESSAGE_BYTES = MB
MAX_FIELD_LENGTH = 4_000  # In characters, of a field that is read.
MAX_LEGS = 200
MAX_SIDES = 10
MAX_PARTIES = 200
MAX_QUALIFIERS = 1_000
# Those limits are not checked for a message of fewer bytes than this, which costs little anyway.
SMALL_MESSAGE_BYTES = 4_000

# Values of MsgType.
TRADE_CAPTURE_REPORT = "AE"
POSITION_REPORT = "AP"

Fields = dict[str, str]  # Each field's text, by its tag.
Qualifier = tuple[str, str]  # A tag and its value. `doubts` says what a qualifier is.


class Side(NamedTuple):
    """The buying or the selling side of a trade."""

    fields: Fields
    parties: list[Fields]


@dataclass(slots=True)
class Message:
    """The fields of one message that the ledger reads.

    Attributes:
        msg_type: MsgType (35), or "<Name>" for a FIXML element that is not read.
        has_trade_ids: Whether its version of FIX has TradeID (1003). FIX 4.4 does not.
        fields: The fields outside any repeating group, including those of the instrument.
        parties: The parties that belong to no side.
        sides: The sides of a trade.
        legs: The legs of a spread. A leg's fields have the tags that they would have in a trade of
            their own, so LegSymbol is under Symbol.
        quantities: The quantities of a position, one for each PosType (703).
        qualifiers: The qualifiers from every part of the message. One in a side or a leg has the
            tag that the message's own would have, so SideTrdSubType is under TrdSubType.
        sent_tags: The tag of every field, read or not, in the order in which they came. A trade's
            attributes are taken from these. In FIXML they are the names of the XML attributes of
            the report and its sides, and each side opens with the tag of Side.
        sent_texts: The text of each of those fields.
    """

    msg_type: str
    has_trade_ids: bool = True
    fields: Fields = field(default_factory=dict)
    parties: list[Fields] = field(default_factory=list)
    sides: list[Side] = field(default_factory=list)
    legs: list[Fields] = field(default_factory=list)
    quantities: list[Fields] = field(default_factory=list)
    qualifiers: list[Qualifier] = field(default_factory=list)
    sent_tags: Sequence[str] = ()
    sent_texts: Sequence[str] = ()


def qualifier(tag: str, text: str) -> Qualifier:
    """Return a qualifier with its value in one spelling. FIX allows "045" for the number 45."""
    if len(text) > 1:
        text = text.strip()
        if text.isdigit():
            text = text.lstrip("0") or "0"
    return tag, text


def refuse_if_oversized(message: Message) -> None:
    """Refuse a report that has far more entries, or far longer fields, than any real one.

    Each leg is read against every side, and the values of fields are cached. So without
    these limits, a small file could take minutes or gigabytes.
    """
    parties = [*message.parties, *(party for side in message.sides for party in side.parties)]
    for count, limit, what in (
        (len(message.legs), MAX_LEGS, "legs"),
        (len(message.sides), MAX_SIDES, "sides"),
        (len(parties), MAX_PARTIES, "parties"),
        (len(message.qualifiers), MAX_QUALIFIERS, "fields that qualify its terms"),
    ):
        if count > limit:
            raise ExdateError(f"it has more than the limit of {limit:,} {what}.", "limit_exceeded")
    sides = [side.fields for side in message.sides]
    groups = (message.fields, *sides, *parties, *message.legs, *message.quantities)
    for tag, text in chain(message.qualifiers, *(fields.items() for fields in groups)):
        if len(text) > MAX_FIELD_LENGTH:
            raise ExdateError(
                f"{tags.label(tag)} is longer than the limit of {MAX_FIELD_LENGTH:,} characters.",
                "limit_exceeded",
            )


def malformed(problem: str) -> ExdateError:
    """Return a refusal such as "it is cut short.". The reader puts "a.fix message 3" before it."""
    return ExdateError(problem, "malformed_message")


def too_long() -> ExdateError:
    return ExdateError(
        f"it is longer than the limit of {MAX_MESSAGE_BYTES:,} bytes.", "limit_exceeded"
    )


def require(fields: Fields, *required_tags: str) -> None:
    """Refuse the message unless each of the tags has a value."""
    if not all(map(fields.get, required_tags)):
        missing = [tags.label(tag) for tag in required_tags if not fields.get(tag)]
        raise ExdateError(f"it has no {' and no '.join(missing)}.", "missing_field")


def read_number(fields: Fields, tag: str) -> Decimal:
    return values.number(fields[tag], tags.label(tag))


def read_date(fields: Fields, tag: str) -> date:
    if day := _parse_date(fields[tag]):
        return day
    raise ExdateError(f"{tags.label(tag)} {quoted(fields[tag])} is not a date.", "invalid_value")


@lru_cache(maxsize=4096)  # A feed repeats a few dates in every message.
def _parse_date(text: str) -> date | None:
    """Parse tag=value's "20220315" or FIXML's "2022-03-15". Return None for anything else.

    FIXML may add midnight, a time zone or both, as in "2022-03-15T00:00:00Z". Any other time is not
    accepted, because it could fall on another day in the market's own zone.
    """
    compact = text.replace("-", "", 2) if text[4:5] == "-" else text
    digits = compact[:8]
    if len(digits) != 8 or not digits.isdigit():
        return None
    zone = compact[8:].removeprefix("T00:00:00")
    is_fixml = "-" in text[:5]
    if zone and not (is_fixml and zone.startswith(("Z", "+", "-"))):
        return None
    try:
        return date.fromisoformat(digits)
    except ValueError:
        return None
