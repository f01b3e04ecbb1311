"""Recognises FIX by its content, in a file or from a host, and chooses the parser for its form."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from ...domain.errors import ExdateError
from ..files.allowance import FIX_ELEMENTS, FIX_FIELDS
from ..files.headers import term_of
from ..files.source import Source
from .fixml import parse_document
from .framing import SOH_BYTE, split_frames
from .message import Message, malformed
from .tagvalue import parse_frame

_BLOCK_SIZE = 2**16  # In bytes. A file is recognised by its first block.

# XML that names FIXML or a report: '<?xml version="1.0"?><FIXML>' or "<fx:TrdCaptRpt ".
_FIXML = re.compile(rb"[^\w<]*<.*?(?<=[<: ])(FIXML|TrdCaptRpt|PosRpt)[\s>/\[]", re.DOTALL)

# "8=FIX.4.4" or "8=FIXT.1.1", with the SOH after it if a log has spelled that out.
_BEGIN_STRING = re.compile(rb"8=FIXT?\.\d\.\d(?P<spelled_soh>\^A|<SOH>)?")

_CELL_BOUNDARY = re.compile(r'[,;\t|"]')
_HEADINGS_THAT_MAKE_A_TABLE = 3


class MessageFeed(NamedTuple):
    """The messages of one file, or of a host. Nothing is parsed until `messages` is called."""

    name: str
    messages: Callable[[], Iterator[Message]]


def feed_from_file(source: Source) -> MessageFeed | None:
    """Return the feed of a file's messages, or None if the file's content is not FIX."""
    first_block = next(_blocks(source))
    text = first_block.replace(b"\0", b"")  # Without its zero bytes, UTF-16 reads as ASCII.
    begin_string = _BEGIN_STRING.search(text)
    before_any_tag_value = text[: begin_string.start()] if begin_string else text
    if _FIXML.match(before_any_tag_value):
        _spend_allowance(source, b"<")
        return MessageFeed(source.name, lambda: parse_document(_blocks(source)))
    if not begin_string:
        return None
    if _has_table_header(first_block[: begin_string.start()]):
        return None  # It is a table that has a column of messages.
    if b"\0" in first_block[:8]:
        raise ExdateError(
            f"{source.name} is FIX in UTF-16, whose lengths cannot be checked.", "unreadable_file"
        )
    _spend_allowance(source, b"8=FIX")
    return MessageFeed(source.name, partial(_parse_tag_value, source, begin_string["spelled_soh"]))


def _spend_allowance(source: Source, start_of_element: bytes) -> None:
    """Refuse an archive's file that has far more in it than the archive's size can explain."""
    if source.allowance.size == source.size:  # It was not compressed.
        return
    for block in _blocks(source):
        source.allowance.spend(FIX_FIELDS, block.count(b"="), source.name)
        source.allowance.spend(FIX_ELEMENTS, block.count(start_of_element), source.name)


def _blocks(source: Source) -> Iterator[bytes]:
    return iter(partial(source.binary().read, _BLOCK_SIZE), b"")


def _has_table_header(start_of_file: bytes) -> bool:
    """Return whether a line has several headings that a table's reader knows, such as "Price"."""
    for line in start_of_file.decode("latin-1").splitlines()[:100]:
        cells = _CELL_BOUNDARY.split(line)[:200]
        known_headings = {term_of(cell) for cell in cells} - {None}
        if len(known_headings) >= _HEADINGS_THAT_MAKE_A_TABLE:
            return True
    return False


def _parse_tag_value(source: Source, spelled_soh: bytes | None) -> Iterator[Message]:
    blocks = _blocks(source)
    if spelled_soh:
        blocks = _with_soh_restored(blocks, spelled_soh)
    return map(parse_frame, split_frames(blocks))


def _with_soh_restored(blocks: Iterator[bytes], spelled_soh: bytes) -> Iterator[bytes]:
    """Replace a log's "^A" or "<SOH>" with SOH, even where it is split between two blocks."""
    tail_size = len(spelled_soh) - 1  # The most of a spelling that can be left incomplete.
    tail = b""
    for block in blocks:
        restored = (tail + block).replace(spelled_soh, SOH_BYTE)
        tail = restored[-tail_size:]
        if head := restored[:-tail_size]:  # An empty block would mean the end of the stream.
            yield head
    yield tail


def feed_from_host(host_items: Callable[[], Iterable[object]]) -> MessageFeed:
    """Return the feed of what a host's FIX engine received.

    Each item is text or bytes, and holds one message or more in either form.
    """

    def messages() -> Iterator[Message]:
        for item in host_items():
            yield from _parse_host_item(item)

    return MessageFeed("FIX", messages)


def _parse_host_item(item: object) -> Iterator[Message]:
    if not isinstance(item, str | bytes | bytearray):
        raise ExdateError(f"it is a {type(item).__name__}, not text or bytes.", "invalid_argument")
    data = _bytes_as_sent(item) if isinstance(item, str) else bytes(item)
    if _FIXML.match(data[:_BLOCK_SIZE]):
        blocks = (data[start : start + _BLOCK_SIZE] for start in range(0, len(data), _BLOCK_SIZE))
        return parse_document(blocks, "utf-8" if isinstance(item, str) else None)
    frames = list(split_frames([data]))
    if not frames:
        raise malformed("it is not a FIX message.")
    return map(parse_frame, frames)


def _bytes_as_sent(text: str) -> bytes:
    """Encode a message as Latin-1 if its length and checksum then agree, and else as UTF-8."""
    if not text.isascii() and text.startswith("8="):
        with suppress(UnicodeError, ExdateError):
            latin_1 = text.encode("latin-1")
            if list(split_frames([latin_1])):
                return latin_1
    return text.encode(errors="surrogatepass")
