"""Repairs the slips of programs that write an .xlsx workbook's XML without an XML library.

A strict parser refuses each of them, though none leaves any doubt about a value:

- blank lines before the XML declaration, or zero bytes after the last tag
- the encoding spelled "utf8"
- a control character in a text. It becomes the format's own escape, such as "_x001F_".
"""

import codecs
import re
from collections.abc import Iterator

from ..allowance import TAGS, Allowance

_CONTROLS = bytes(code for code in range(32) if code not in b"\t\n\r")
# A reference to a character whose code is low enough that it may be a control, such as "&#31;".
_SMALL_REFERENCE = re.compile(rb"&#(?:x0{0,3}([01]?[0-9A-Fa-f])|0{0,3}([0-3]?[0-9]));")
_UNFINISHED_REFERENCE = re.compile(rb"&[#0-9A-Fa-fx]{0,7}\Z")
_LONGEST_REFERENCE = 9  # Bytes, as in "&#x0001F;".
_MISSPELLED_ENCODING = re.compile(rb"""\A(<\?xml[^>]{0,50}encoding=["'])utf8""", re.IGNORECASE)


def repaired(blocks: Iterator[bytes], allowance: Allowance, place: str) -> Iterator[bytes]:
    """Yield a part's content with those slips put right. UTF-16 is left as it is."""
    block = next(blocks, b"")
    if block.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\0" in block[:2]:
        yield block
        yield from blocks
        return
    block = block.removeprefix(codecs.BOM_UTF8).lstrip()
    block = _MISSPELLED_ENCODING.sub(rb"\1UTF-8", block)
    for next_block in blocks:
        # A reference that the end of a block cuts in two is carried over to the next block.
        unfinished = _UNFINISHED_REFERENCE.search(block, max(0, len(block) - _LONGEST_REFERENCE))
        end = unfinished.start() if unfinished else len(block)
        yield _with_controls_escaped(block[:end], allowance, place)
        block = block[end:] + next_block
    yield _with_controls_escaped(block.rstrip(b"\0"), allowance, place)


def _with_controls_escaped(block: bytes, allowance: Allowance, place: str) -> bytes:
    control_count = len(block) - len(block.translate(None, _CONTROLS))
    reference_count = len(_SMALL_REFERENCE.findall(block))
    # Each escape, old or new, takes about as long to read as a tag.
    allowance.spend(TAGS, block.count(b"_x") + control_count + 2 * reference_count, place)
    if control_count:
        for code in _CONTROLS:
            block = block.replace(bytes([code]), _escape(code))
    if reference_count:
        block = _SMALL_REFERENCE.sub(_escaped_if_a_control, block)
    return block


def _escaped_if_a_control(reference: re.Match[bytes]) -> bytes:
    hexadecimal, decimal = reference.groups()
    code = int(hexadecimal, 16) if hexadecimal else int(decimal)
    return _escape(code) if code in _CONTROLS else reference[0]


def _escape(code: int) -> bytes:
    return b"_x%04X_" % code
