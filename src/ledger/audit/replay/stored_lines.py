r"""Searching the log's stored text without decoding it.

The hashes cover one line for each row: its stream, version, topic and JSON state, between tabs.

    position:ALPHA:15JUN22 AGL PHY \t 1 \t exdate.position.traded \t {..."date":"2022-03-15",...}

A replay needs few of the lines that it hashes, and decoding one costs far more than searching it.
So it searches for *markers*: bytes that every needed line has. A marker may match other lines too,
and those are dropped once they are taken apart.

These searches depend on the stored format: JSON with no spaces, and fields in their declared order.
"""

import json
import re
from collections.abc import Iterator
from datetime import date
from functools import cache

from eventsourcing.persistence import StoredEvent

from ....domain.errors import DamageError, quoted
from ....domain.positions.movements import DERIVED

DATE_FIELD = b'"date":"'
"""What comes before a business date. In a movement, no other field can contain these bytes,
because JSON escapes a quote inside text."""

_DATE_LENGTH = len("2022-03-16")

BYTES_HOLDING_CLOSE_DATE = 60
"""A close's own date is within this many bytes of its state's start. The findings that it lists
have dates too, and all come later. So does any name, which a database in SQL_ASCII could cut in the
middle of a character."""

DERIVED_TOPICS = {cause.TOPIC for cause in DERIVED}
"""The topics of the movements that the ledger works out for itself, such as an adjustment."""

POSITION_LINE = b"position:"
"""How the line of a movement starts. Its stream is "position:ACCOUNT:CONTRACT"."""


def lines_with_any(markers: list[bytes], text: bytes) -> Iterator[bytes]:
    """Yield each line of a text that has a marker, once, in order, without its newline."""
    ends_by_start: dict[int, int] = {}
    for marker in markers:
        end = 0
        while (found_at := text.find(marker, end)) >= 0:
            start = text.rfind(b"\n", 0, found_at) + 1
            end = text.index(b"\n", found_at)
            ends_by_start[start] = end
    return (text[start:end] for start, end in sorted(ends_by_start.items()))


def last_line(text: bytes) -> bytes:
    start = text.rfind(b"\n", 0, -1) + 1
    return text[start:-1]


def split_line(line: bytes) -> tuple[str, int, str, bytes]:
    """Return a line's stream, version, topic and state."""
    try:
        stream, version, topic, state = line.split(b"\t", 3)
        return stream.decode(), int(version), topic.decode(), state
    except ValueError:
        raise DamageError(f"the row {quoted(line)} cannot be read.") from None


def stored_event(line: bytes) -> StoredEvent:
    return StoredEvent(*split_line(line))


def contract_of_position(line: bytes) -> bytes:
    """Return the contract in a movement's line. An account may have a colon, but no code has."""
    stream, _, _ = line.partition(b"\t")
    _, _, code = stream.rpartition(b":")
    return code


def date_of_record(state: bytes) -> bytes:
    """Return the business date of a movement or a dated fact, as ISO text, which sorts by date."""
    start = state.find(DATE_FIELD) + len(DATE_FIELD)
    return state[start : start + _DATE_LENGTH]


def text_field(state: bytes, name: str) -> str | None:
    """Return the first text that a state has under a name, at any depth, or None if it has none."""
    found = _pattern_of_field(name).search(state)
    if found is None:
        return None
    try:
        text: str = json.loads(found[1])
    except ValueError:
        raise DamageError(f"the row {quoted(state)} cannot be read.") from None
    return text


def date_field(state: bytes, name: str) -> date:
    """Return the first date that a state has under a name. Raise `DamageError` if it has none."""
    try:
        return date.fromisoformat(text_field(state, name) or "")
    except ValueError:
        raise DamageError(f"the row {quoted(state)} has no valid {name}.") from None


@cache
def _pattern_of_field(name: str) -> re.Pattern[bytes]:
    """Match a name, and then capture a JSON string with its quotes."""
    return re.compile(rb'"%b":("(?:[^"\\]|\\.)*")' % name.encode())


def date_of_close(beginning_of_state: str) -> date:
    """Return the day that an event in the stream of closes is about."""
    try:
        return date.fromisoformat(date_of_record(beginning_of_state.encode()).decode())
    except ValueError:
        raise DamageError(f"the close {quoted(beginning_of_state)} cannot be read.") from None


def is_close_of(day: date, state: bytes) -> bool:
    """Tell whether an event in the stream of closes is a day's close, or the undoing of that."""
    return DATE_FIELD + day.isoformat().encode() in state[:BYTES_HOLDING_CLOSE_DATE]
