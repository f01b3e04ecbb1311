"""Finds tag=value messages in a stream of bytes, and checks each one's length and checksum.

A *frame* is one message's text, from its BeginString up to its CheckSum, not yet split into fields.

The stream may be raw, or an engine's log with other text between the messages. No refusal repeats
what a message holds, because a Logon may have a password.
"""

import re
from collections.abc import Iterable, Iterator

from .message import MAX_MESSAGE_BYTES, malformed, too_long

SOH = "\x01"  # The standard's separator of fields. A log may put "|", "^" or ";" in its place.
SOH_BYTE = b"\x01"

# BeginString and BodyLength, which open every message: "8=FIX.4.4|9=148|".
_START = re.compile(rb"8=FIXT?\.\d\.\d(?P<separator>[\x01|^;])9=(?P<length>\d{1,12})(?P=separator)")

# A piece of a message whose start is damaged: "8=FIX.4.4|", "|9=148|", "|35=AE|" or "|10=092|".
_FRAGMENT = re.compile(rb"8=FIXT?\.\d\.\d[\x01|^;]|[\x01|^;](9=\d+|35=\w\w?|10=\d{3})[\x01|^;]")

# A BeginString that the end of the stream cuts off: "8", "8=FI" or "8=FIXT.1".
_CUT_OFF_START = re.compile(rb"(?<![\w=])8(=(F(I(XT?[.\d]{0,4})?)?)?)?\Z")

# A Logon whose Password the engine has hidden: "35=A|553=me|554=***|10=092". Hiding it spoils the
# length and the checksum, so those are not checked.
_MASKED_LOGON = re.compile(
    rb"35=A(?P<separator>[\x01|^;])"
    rb"(?>"  # An atomic group, so that only the first Password is tried.
    rb"(?:(?!8=FIX).){0,1000}?"  # Other fields, short of the next message.
    rb"554=\*+(?P=separator))"
    rb"(?:(?!8=FIX).){0,1000}?"
    rb"(?<=[\x01|^;])10=\d{3}"
)
_EMPTY_LOGON = f"8=FIX{SOH}9={SOH}35=A{SOH}"  # What is yielded in place of a masked one.

# In bytes.
_LONGEST_START = 40
_LONGEST_MASKED_LOGON = 2_100  # The pattern's two runs of 1,000, and the fields that it names.
_TRAILER_SIZE = len("10=000|")


def split_frames(blocks: Iterable[bytes]) -> Iterator[str]:
    """Yield each message without its CheckSum, with SOH after each field and a character per byte.

    A block may end anywhere. Text between messages, such as a log's own times, is passed over,
    unless it looks like a piece of a damaged message.
    """
    blocks = iter(blocks)
    buffer = b""
    offset = 0  # All of the buffer before this has been dealt with.
    while True:
        start = _START.search(buffer, offset)
        if not start:
            block = next(blocks, b"")
            if not block:
                _refuse_fragment(buffer, offset, len(buffer))
                if _CUT_OFF_START.search(buffer, offset):
                    raise malformed("it is cut short.")
                return
            # The buffer may end in the first bytes of a start, so its tail is searched again.
            tail = max(offset, len(buffer) - _LONGEST_START)
            _refuse_fragment(buffer, offset, tail)
            buffer = buffer[tail:] + block
            offset = 0
            continue

        _refuse_fragment(buffer, offset, start.start())
        offset = start.start()
        start_text, separator, length_text = start.group(0, "separator", "length")
        body_length = int(length_text)
        if body_length > MAX_MESSAGE_BYTES:
            raise too_long()
        frame_size = len(start_text) + body_length

        bytes_needed = frame_size + _TRAILER_SIZE + _LONGEST_MASKED_LOGON
        while len(buffer) < offset + bytes_needed and (block := next(blocks, b"")):
            buffer = buffer[offset:] + block
            offset = 0

        if masked_logon := _MASKED_LOGON.match(buffer, offset + len(start_text)):
            yield _EMPTY_LOGON
            offset = masked_logon.end()
            continue
        end = offset + frame_size
        trailer = buffer[end : end + _TRAILER_SIZE]
        yield _checked_frame(buffer[offset:end], trailer, separator, body_length)
        offset = end + _TRAILER_SIZE - 1  # A log may drop the last separator.


def _refuse_fragment(buffer: bytes, start: int, end: int) -> None:
    """Refuse the stream if a piece of a message begins in `buffer[start:end]`."""
    if end - start <= 2:  # The usual gap: a separator and a line break.
        return
    fragment = _FRAGMENT.search(buffer, start, end + _LONGEST_START)
    if fragment and fragment.start() < end:
        raise malformed("it does not start with BeginString (8) and BodyLength (9).")


def _checked_frame(frame: bytes, trailer: bytes, separator: bytes, body_length: int) -> str:
    """Return the frame as text, if the trailer after it is a CheckSum field that agrees with it."""
    if len(trailer) < _TRAILER_SIZE - 1:
        raise malformed(
            f"it is cut short: BodyLength (9) gives {body_length} bytes and a checksum."
        )
    digits = trailer[3:6]
    is_followed_by_checksum = (
        frame.endswith(separator)
        and trailer.startswith(b"10=")
        and digits.isdigit()
        and trailer[6:] in (separator, b"\r", b"\n", b"")  # A log may drop the last separator.
    )
    if not is_followed_by_checksum:
        raise malformed(
            f"it does not end where BodyLength (9), {body_length}, says. Was it cut short?"
        )
    frame = frame.replace(separator, SOH_BYTE)
    stated = digits.decode()
    computed = _checksum(frame)
    if stated != computed:
        raise malformed(f"its CheckSum (10) is {stated}, but its bytes give {computed}.")
    return frame.decode("latin-1")


def _checksum(frame: bytes) -> str:
    return f"{sum(frame) % 256:03}"


def encode_message(fields: Iterable[tuple[str, object]]) -> bytes:
    """Return a whole FIXT.1.1 message, given each of its tags and values from MsgType on."""
    body = "".join(f"{tag}={value}{SOH}" for tag, value in fields).encode()
    frame = f"8=FIXT.1.1{SOH}9={len(body)}{SOH}".encode() + body
    return frame + f"10={_checksum(frame)}{SOH}".encode()
