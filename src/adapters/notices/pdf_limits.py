"""Keeps the reading of one PDF within a few seconds, and a few hundred megabytes.

A PDF's size says little about its cost. Its streams are compressed, one drawing may be used a
million times, and a font may describe 65,536 characters in one line. So there are three limits:

- pypdf's own settings bound each single step, such as unpacking or parsing one stream.
- `PdfBudget` adds up the bytes that are unpacked, and the characters that fonts describe.
- It also watches the processor time, which bounds any other work. A notice needs a small part
  of what is allowed, and time that is spent waiting for a busy machine does not count.
"""

import re
from contextlib import AbstractContextManager
from io import BytesIO
from time import thread_time
from typing import Any

from pypdf import PdfReader, apply_configuration
from pypdf.generic import StreamObject

from ..files.source import MB

_MAX_SECONDS = 3
_MAX_STREAM = 2 * MB  # Unpacked. Pictures are never unpacked.
_MAX_UNPACKED = 20 * MB
_MAX_TOKENS_IN_A_STREAM = 250_000
_MAX_OBJECTS = 100_000
_MAX_PAGE_TREE = 2_000
_MAX_MAPPED_CHARACTERS = 550_000  # By the ranges in all its fonts. pypdf lists each one.
# In a font's map: the first code, the last code, and the character that the first stands for.
_RANGE = re.compile(rb"<([0-9A-Fa-f]{1,16})>\s*+<([0-9A-Fa-f]{1,16})>\s*+<[0-9A-Fa-f]*+>")
_READS_BETWEEN_CHECKS = 1_000
_MOST_PASSES_OVER_THE_FILE = 5


class OverBudget(BaseException):
    """A PDF costs too much to read. The message says how, as in "it takes too long to read".

    It is not an `Exception`, because pypdf would take that for damage and try to carry on.
    """


class PdfBudget:
    """What the reading of one PDF may still use."""

    def __init__(self) -> None:
        self._deadline = thread_time() + _MAX_SECONDS
        self._unpacked = 0
        self._mapped_characters = 0
        self._counted_streams: dict[int, StreamObject] = {}  # By `id`.

    def check_time(self) -> None:
        if thread_time() > self._deadline:
            raise OverBudget(f"it takes over {_MAX_SECONDS} seconds of processor time to read")

    def count_stream(self, stream: object) -> None:
        """Unpack a stream, and count its bytes once. Anything but a stream is passed over."""
        if not isinstance(stream, StreamObject) or id(stream) in self._counted_streams:
            return
        self._counted_streams[id(stream)] = stream
        size = len(stream.get_data())
        self._unpacked += size
        if size > _MAX_STREAM:
            raise OverBudget(f"one of its parts is over the limit of {_MAX_STREAM // MB} MB")
        if self._unpacked > _MAX_UNPACKED:
            raise OverBudget(f"it unpacks to over the limit of {_MAX_UNPACKED // MB} MB")
        self.check_time()

    def count_character_map(self, stream: object) -> None:
        """Count the stream that gives a font's characters, and those that its ranges cover."""
        if not isinstance(stream, StreamObject):
            return
        self.count_stream(stream)
        for section in stream.get_data().split(b"beginbfrange")[1:]:
            ranges, _, _ = section.partition(b"endbfrange")
            for first, last in _RANGE.findall(ranges):
                self._mapped_characters += max(int(last, 16) - int(first, 16), 0)
        if self._mapped_characters > _MAX_MAPPED_CHARACTERS:
            raise OverBudget(
                f"its fonts describe over the limit of {_MAX_MAPPED_CHARACTERS:,} characters"
            )


def limits_on_each_step() -> AbstractContextManager[object]:
    """Return a context in which pypdf raises `LimitReachedError` for a step that is too large.

    It affects only the thread that enters it, so a host's own use of pypdf is not changed.
    """
    return apply_configuration(
        array_based_stream_maximum_output_length=_MAX_STREAM,
        brotli_maximum_output_length=_MAX_STREAM,
        lzw_maximum_output_length=_MAX_STREAM,
        run_length_maximum_output_length=_MAX_STREAM,
        zlib_maximum_output_length=_MAX_STREAM,
        ascii85_maximum_output_length=_MAX_STREAM,
        zlib_maximum_recovery_input_length=_MAX_STREAM // 10,
        stream_decoding_work_maximum_length=2 * _MAX_STREAM,
        stream_parsing_work_maximum_count=_MAX_TOKENS_IN_A_STREAM,
        page_tree_maximum_entries=_MAX_PAGE_TREE,
        page_tree_maximum_page_entries=_MAX_OBJECTS,
        jbig2dec_binary=None,  # No file may make pypdf start another program.
    )


class BudgetedPdfReader(PdfReader):
    """A `PdfReader` that consults a budget as it reads the file and looks objects up."""

    def __init__(self, content: bytes, budget: PdfBudget) -> None:
        self._budget = budget
        super().__init__(
            _TimedFile(content, budget),
            xref_stream_maximum_entries=_MAX_OBJECTS,
            xref_rebuild_maximum_entries=_MAX_OBJECTS,
        )

    def get_object(self, indirect_reference: Any) -> Any:
        self._budget.check_time()
        found = super().get_object(indirect_reference)
        if isinstance(found, StreamObject) and found.get("/Type") == "/ObjStm":
            self._budget.count_stream(found)  # It holds other objects, and pypdf will unpack it.
        return found


class _TimedFile(BytesIO):
    """A file that checks the time as it is read. pypdf parses a file a few bytes at a time."""

    def __init__(self, content: bytes, budget: PdfBudget) -> None:
        super().__init__(content)
        self._budget = budget
        self._reads = 0
        self._bytes_read = 0
        self._most_bytes = _MOST_PASSES_OVER_THE_FILE * len(content) + _MAX_UNPACKED

    def read(self, size: int | None = -1, /) -> bytes:
        self._reads += 1
        if self._reads % _READS_BETWEEN_CHECKS == 0:
            self._budget.check_time()
        data = super().read(size)
        self._bytes_read += len(data)
        if self._bytes_read > self._most_bytes:  # Each of many streams may claim the whole file.
            raise OverBudget("its parts overlap, so that it is read many times over")
        return data
