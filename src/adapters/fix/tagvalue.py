"""The tag=value form, raw or in an engine's log. No refusal repeats what a message holds: a logon
may have a password.
"""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import compress, zip_longest

from ...domain.errors import ExdateError
from .message import (
    LEG_TAGS,
    MAX_MESSAGE,
    POSITION_REPORT,
    TRADE_REPORT,
    Fields,
    Message,
    Side,
    named,
)

SOH = "\x01"
START = re.compile(rb"8=FIXT?\.\d\.\d([\x01|^;])9=(\d{1,12})\1")
_LONGEST_START, _LONGEST_LOGON = 40, 2_100
_REMAINS = re.compile(rb"8=FIXT?\.\d\.\d[\x01|^;]|[\x01|^;](9=\d+|35=\w\w?|10=\d{3})[\x01|^;]")
_BEGUN = re.compile(rb"(?<![\w=])8(=(F(I(XT?[.\d]{0,4})?)?)?)?\Z")
# An engine that hides a password in its log spoils that logon's length and checksum.
_MASKED_LOGON = re.compile(
    rb"35=A([\x01|^;])(?:(?!8=FIX).){0,1000}?554=\*+\1(?:(?!8=FIX).){0,1000}?(?<=[\x01|^;])10=\d{3}"
)
_KIND = re.compile(r"35=\w{1,3}", re.ASCII)
_END = len("10=000|")

# Each data field may hold SOH, and follows a field that gives its length.
_DATA_AFTER = {
    tag: str(int(tag) + 1)
    for tag in """
    90 95 212 348 350 352 354 356 358 360 362 364 445 618 621 1184 1277 1280 1282 1397 1401
    1403 1468 1578 1620 1664 1733 1871 1874 2072 2074 2111 2179 2287 2351 2481 2637 2651
    2665 2715 2718 2721 2797 40004 40008 40978 40980 40982 40984 40986 40988 41083 41101
    41107 41256 41320 41324 41458 41476 41482 41653 41710 41806 41811 41873 41969 42025
    42171 42451 42652 42947
    """.split()  # noqa: SIM905
} | {
    "93": "89",
    "1525": "1527",
    "1678": "1697",
    "2372": "2371",
    "2494": "2493",
    "2522": "2521",
    "43110": "42486",
    "43109": "42684",
    "43111": "42982",
    "2802": "2801",
    "2809": "2808",
    "2815": "2814",
}

# The field that counts each group, and the one that opens each of its entries.
_GROUPS = {
    "552": "54",
    "453": "448",
    "802": "523",
    "555": "600",
    "702": "703",
    "753": "707",
    "78": "79",
    "136": "137",
    "454": "455",
    "539": "524",
    "576": "577",
    "627": "628",
    "711": "311",
    "756": "757",
    "768": "769",
    "1116": "1117",
    "1907": "1903",
}
_OPENERS = {opener: group for group, opener in _GROUPS.items()}
_OWN = (
    "571 572 1003 1126 487 856 939 150 442 32 31 75 423 854 721 715 728 43 97 17 880 700 65 762 "
    "55 48 22 107 167 461 541 202 201 947 1193 1524"
)
_LEVEL = {
    **dict.fromkeys(_OWN.split(), "message"),
    **dict.fromkeys(("54", "1", "1009", "15", "1154"), "side"),
    **dict.fromkeys(("448", "447", "452"), "party"),
    **dict.fromkeys(("703", "704", "705"), "quantity"),
    **dict.fromkeys(LEG_TAGS, "leg"),
}


def _malformed(cause: str) -> ExdateError:
    return ExdateError(cause, "malformed_message")


def checksum(start: bytes) -> str:
    return f"{sum(start) % 256:03}"


def frames(blocks: Iterable[bytes]) -> Iterator[str]:
    """Each message with SOH between its fields, a character to a byte, and without its checksum.

    What lies between messages, such as a log's own times, is passed over.
    """
    blocks, data, at = iter(blocks), b"", 0
    while True:
        start = START.search(data, at)
        if not start:  # A start may be cut by the block's end, so that much is kept.
            block = next(blocks, b"")
            cut = max(at, len(data) - _LONGEST_START) if block else len(data)
            _refuse_remains(data, at, cut)
            if not block:
                if _BEGUN.search(data, at):
                    raise _malformed("it is cut short.")
                return
            data, at = data[cut:] + block, 0
            continue
        _refuse_remains(data, at, start.start())
        if (length := int(start[2])) > MAX_MESSAGE:
            raise ExdateError(
                f"it is longer than the limit of {MAX_MESSAGE:,} bytes.", "limit_exceeded"
            )
        at, size = start.start(), len(start[0]) + length
        while len(data) < at + size + _END + _LONGEST_LOGON and (block := next(blocks, b"")):
            data, at = data[at:] + block, 0
        if masked := _MASKED_LOGON.match(data, at + len(start[0])):
            yield f"8=FIX{SOH}9={SOH}35=A{SOH}"
            at = masked.end()
            continue
        body, end = data[at : at + size], data[at + size : at + size + _END]
        yield _checked(body, end, start[1], length)
        at += size + _END - 1


def _refuse_remains(data: bytes, start: int, end: int) -> None:
    found = end - start > 2 and _REMAINS.search(data, start, end + _LONGEST_START)
    if found and found.start() < end:
        raise _malformed("it does not start with BeginString (8) and BodyLength (9).")


def _checked(body: bytes, end: bytes, separator: bytes, length: int) -> str:
    if len(end) < _END - 1:
        raise _malformed(f"it is cut short: BodyLength (9) gives {length} bytes and a checksum.")
    # A log may drop the last separator.
    is_framed = body.endswith(separator) and end.startswith(b"10=") and end[3:6].isdigit()
    if not (is_framed and end[6:] in (separator, b"\r", b"\n", b"")):
        raise _malformed(f"it does not end where BodyLength (9), {length}, says. Was it cut short?")
    body = body.replace(separator, SOH.encode())
    if (due := checksum(body)) != (given := end[3:6].decode()):
        raise _malformed(f"its CheckSum (10) is {given}, but its bytes give {due}.")
    return body.decode("latin-1")


def parse(frame: str) -> Message:
    version, _, kind, body = f"{frame}{SOH}".split(SOH, 3)
    if not _KIND.fullmatch(kind):
        raise _malformed("its third field is not MsgType (35).")
    message = Message(kind[3:], has_trade_ids=version.startswith("8=FIXT"))
    if message.kind in (TRADE_REPORT, POSITION_REPORT) and (body := body[:-1]):
        pairs = _pairs(body[:-1].split(SOH))
        tags, texts = tuple(tag for tag, _ in pairs), [text for _, text in pairs]
        counts, used = _places(tags)
        _check_groups(tags, tuple(compress(texts, counts)))
        read = compress(texts, used)
        _fill(message, compress(tags, used), read if frame.isascii() else map(_text, read))
    return message


@lru_cache(maxsize=256)  # A feed has few shapes of message.
def _places(tags: tuple[str, ...]) -> tuple[list[bool], list[bool]]:
    """Which fields are the groups' counts, and which we read."""
    return [tag in _GROUPS for tag in tags], [tag in _LEVEL or tag == "311" for tag in tags]


def _pairs(fields: list[str]) -> list[tuple[str, str]]:
    pairs, rest = [], iter(fields)
    for field in rest:
        tag, _, value = field.partition("=")
        if tag in _DATA_AFTER:
            _pass_over_data(tag, value, rest)
        elif tag.isdigit() and tag[0] != "0" and tag != field:
            pairs.append((tag, value))
        else:
            raise _malformed(f"its field {len(pairs) + 4} is not a tag and a value.")
    return pairs


def _pass_over_data(tag: str, length: str, rest: Iterator[str]) -> None:
    data, _, value = next(rest, "").partition("=")
    size, due = len(value), _count(tag, length)
    while size < due and (more := next(rest, None)) is not None:
        size += 1 + len(more)
    if (data, size) != (_DATA_AFTER[tag], due):
        raise _malformed(
            f"tag {tag} does not give the length of a tag {_DATA_AFTER[tag]} after it."
        )


def _count(tag: str, value: str) -> int:
    if not (value.isascii() and value.isdigit() and len(value) < 10):
        raise _malformed(f"{named(tag)} is not a count.")
    return int(value)


@lru_cache(maxsize=256)
def _check_groups(tags: tuple[str, ...], counts: tuple[str, ...]) -> None:
    """Each group has as many entries as it says, up to where the same group starts again."""
    openers, left = _OPENERS, dict[str, int]()
    said = iter(counts)
    for tag, first in zip_longest(tags, tags[1:]):
        if tag in _GROUPS:
            if left.get(tag):
                raise _wrong_count(tag)
            left[tag] = _count(tag, next(said))
            if tag == "555" and left[tag] and first in LEG_TAGS:  # A venue may give no symbol.
                openers = openers | {str(first): tag}
        elif tag in openers:
            if not left.get(group := openers[tag]):
                raise _wrong_count(group)
            left[group] -= 1
    for group in filter(left.get, left):
        raise _wrong_count(group)


def _wrong_count(group: str) -> ExdateError:
    return _malformed(f"{named(group)} is missing, or is not the number of its group's entries.")


def _fill(message: Message, tags: Iterable[str], texts: Iterable[str]) -> None:
    parties, leg_opener = message.parties, None
    for tag, value in zip(tags, texts, strict=True):
        if (level := _LEVEL.get(tag)) is None:  # The first underlying is enough.
            message.fields.setdefault(tag, value)
            continue
        into: Fields | None = message.fields
        if level == "side":
            if tag == "54":
                message.sides.append(Side({}, parties := []))
            into = message.sides[-1].fields if message.sides else into
        elif level == "party":
            if tag == "448":
                parties.append({})
            into = parties[-1] if parties else None
        elif level == "quantity":
            if tag == "703":
                message.quantities.append({})
            into = message.quantities[-1] if message.quantities else None
        elif level == "leg":
            leg_opener = leg_opener or tag
            if tag == leg_opener:
                message.legs.append({})
            into, tag = message.legs[-1], LEG_TAGS[tag]
        if into is None or into.setdefault(tag, value) != value:
            raise _malformed(f"{named(tag)} is given twice, or outside its group.")


def _text(value: str) -> str:
    """UTF-8 where it is valid, and else the standard's Latin-1."""
    try:
        return value.encode("latin-1").decode()
    except UnicodeError:
        return value


def framed(fields: Iterable[tuple[str, object]]) -> bytes:
    """A FIXT.1.1 message, from its fields from MsgType on."""
    body = "".join(f"{tag}={value}{SOH}" for tag, value in fields).encode()
    start = f"8=FIXT.1.1{SOH}9={len(body)}{SOH}".encode() + body
    return start + f"10={checksum(start)}{SOH}".encode()
