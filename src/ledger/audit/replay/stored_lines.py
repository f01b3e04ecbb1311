r"""Searching the log's stored text without decoding it.

The hashes cover one line for each row: its stream, version, topic and JSON state, between tabs.

    position:ALPHA:15JUN22 AGL PHY \t 1 \t exdate.position.traded \t {..."date":"2022-03-15",...}

A replay needs few of the lines that it hashes, and decoding one costs far more than searching it.
So it searches for *markers*: bytes that every needed line has. A marker may match other lines too,
and those are dropped once they are taken apart.

These searches depend on the stored format: JSON with no spaces, and fields in their declared order.
"""

from collections.abc import Iterator
from datetime import date

from eventsourcing.persistence import StoredEvent

from ....domain.contracts import EVERY_UNDERLYING
from ....domain.errors import DamageError, quoted
from ....domain.positions.movements import DERIVED
from .reading_plan import ReadingPlan

_DATE_FIELD = b'"date":"'
"""What comes before a business date. In a movement, no other field can contain these bytes,
because JSON escapes a quote inside text."""

_DATE_LENGTH = len("2022-03-16")

BYTES_HOLDING_CLOSE_DATE = 100
"""A close's own date is within this many bytes of its state's start. The findings that it lists
have dates too, and all come later."""

DERIVED_TOPICS = {cause.TOPIC for cause in DERIVED}
"""The topics of the movements that the ledger works out for itself, such as an adjustment."""

POSITION_LINE = b"position:"
"""How the line of a movement starts. Its stream is "position:ACCOUNT:CONTRACT"."""

_PRICE_LINE = b"price:"
"""How the line of a price starts. Its stream is "price:CONTRACT:DATE"."""

_SUPPORTING_LINES = (
    b"action:",
    b"membership:",
    b"closure:",
    b"calendar:",
    b"finding:",
    b"allocation:",
    b"abandonment:",
    b"rate:",
    b"expiries\t",
    b"market\t",
)
"""How the lines of supporting rows start. A tab ends a stream's whole name. The day's distributions
and its close need no marker here, because they have the day's date."""


def markers_of_scope(plan: ReadingPlan) -> list[bytes]:
    """Return the markers of all that is dated on the day, and of the contracts in scope."""
    underlyings = plan.scope.first_expiries
    markers = [_DATE_FIELD + plan.scope.day.isoformat().encode()]
    markers += [f" {underlying}".encode() for underlying in underlyings]  # As in "15JUN22 AGL".
    if plan.expiring_stamp:
        markers.append(f":{plan.expiring_stamp} ".encode())  # As in "price:15JUN22 AGL".
    if EVERY_UNDERLYING in underlyings:
        markers += [POSITION_LINE, _PRICE_LINE]
    return markers


def markers_of_supporting_rows(plan: ReadingPlan) -> list[bytes]:
    streams = (stream.encode() for stream in plan.named_streams)
    return [*_SUPPORTING_LINES, *(stream for stream in streams if stream.startswith(_PRICE_LINE))]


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
    start = state.find(_DATE_FIELD) + len(_DATE_FIELD)
    return state[start : start + _DATE_LENGTH]


def date_of_close(beginning_of_state: str) -> date:
    """Return the day that an event in the stream of closes is about."""
    try:
        return date.fromisoformat(date_of_record(beginning_of_state.encode()).decode())
    except ValueError:
        raise DamageError(f"the close {quoted(beginning_of_state)} cannot be read.") from None


def is_close_of(day: date, state: bytes) -> bool:
    """Tell whether an event in the stream of closes is a day's close, or the undoing of that."""
    return _DATE_FIELD + day.isoformat().encode() in state[:BYTES_HOLDING_CLOSE_DATE]
