"""Receiving a request's body, and parsing it as JSON or as a form.

The event loop only receives the bytes, so a slow sender holds no thread. The functions that parse
them are called on a worker thread, so a large or faulty body holds up no other request.
"""

import json
import re
from collections import Counter
from collections.abc import AsyncIterator, Iterable, Iterator
from contextlib import asynccontextmanager, contextmanager
from tempfile import SpooledTemporaryFile
from typing import IO, Any

import anyio
from python_multipart.multipart import parse_options_header
from starlette.datastructures import FormData, UploadFile
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.types import Message

from ..domain.errors import ExdateError, quoted
from . import refusals

# Each takes far more memory than its few bytes of JSON. No valid body of 64 MB has so many.
MAX_LISTS_AND_OBJECTS = 2_000_000

_MAX_FORM_BYTES_IN_MEMORY = 2**20  # A larger form is kept in a temporary file.
_BLOCK_BYTES = 2**16
_JSON_MEDIA_TYPE = re.compile(r"\s*application/([^;]*\+)?json\s*(;|$)", re.IGNORECASE)
# In JSON: a whole string, even one that is never closed, or else the start of a list or an object.
_STRING_OR_OPENING = re.compile(r'"(?:[^"\\]++|\\.)*+"?|(?P<opening>[\[{])', re.DOTALL)


def _unreadable() -> HTTPException:
    """Return the error that `app` words as "the body cannot be read"."""
    return HTTPException(400)


async def receive_json(request: Request) -> bytes:
    """Return the bytes of a body, for `parse_json`."""
    try:
        return await request.body()
    except ClientDisconnect:
        raise _unreadable() from None


def parse_json(request: Request, body: bytes) -> Any:
    """Return what a body holds. It need not be labelled as JSON: curl's by default is not.

    Raises:
        ExdateError: `invalid_argument` if it is not JSON, has a key twice in one object, or has too
            many lists and objects.
    """
    try:
        text = body.decode(json.detect_encoding(body), "surrogatepass")
        _refuse_too_many_lists_and_objects(text)
        return _JSON_DECODER.decode(text)
    except (ValueError, RecursionError) as error:
        is_labelled = _JSON_MEDIA_TYPE.match(request.headers.get("content-type", ""))
        if not (body and is_labelled):
            raise ExdateError("the body is not JSON.", "invalid_argument") from None
        if isinstance(error, json.JSONDecodeError):
            fault = {"type": "json_invalid", "loc": (error.pos,), "msg": "JSON decode error"}
            raise refusals.from_validation_errors([fault]) from None
        # It is not Unicode, is nested too deeply, or has a number of thousands of digits.
        raise _unreadable() from None


def _refuse_too_many_lists_and_objects(text: str) -> None:
    # This quick count includes the brackets inside strings, so it can only be too high.
    if text.count("[") + text.count("{") <= MAX_LISTS_AND_OBJECTS:
        return
    count = 0
    for match in _STRING_OR_OPENING.finditer(text):
        if match["opening"]:
            count += 1
        if count > MAX_LISTS_AND_OBJECTS:
            raise ExdateError(
                f"the body has more than {MAX_LISTS_AND_OBJECTS:,} lists and objects.",
                "invalid_argument",
            )


def _object_without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    json_object = dict(pairs)
    if len(json_object) < len(pairs):
        refuse_repeats(name for name, _ in pairs)
    return json_object


def _whole_number(digits: str) -> int:
    """Convert digits just as the JSON decoder would by itself.

    The decoder is written in C, and holds the GIL except while it calls Python code. Giving it this
    function lets other threads run while it reads a long list of numbers.
    """
    return int(digits)


_JSON_DECODER = json.JSONDecoder(object_pairs_hook=_object_without_repeats, parse_int=_whole_number)


def refuse_repeats(names: Iterable[str]) -> None:
    """Refuse a name that is given twice. Otherwise all but its last value would be dropped."""
    for name, count in Counter(names).items():
        if count > 1:
            raise ExdateError(f"{quoted(name)} is given twice.", "invalid_argument")


@asynccontextmanager
async def received_form(request: Request) -> AsyncIterator[IO[bytes]]:
    """Give the bytes of a body as a file, for `parsed_form`, and delete it after the block."""
    with SpooledTemporaryFile(_MAX_FORM_BYTES_IN_MEMORY) as body:
        try:
            async for chunk in request.stream():
                body.write(chunk)
        except (ClientDisconnect, OSError):
            raise _unreadable() from None
        body.seek(0)
        yield body


@contextmanager
def parsed_form(request: Request, body: IO[bytes]) -> Iterator[FormData]:
    """Give the fields and files of a form, and delete the files after the block."""
    end_check = _MultipartEndCheck(request.headers.get("content-type", ""))

    async def receive_from_file() -> Message:
        block = body.read(_BLOCK_BYTES)
        end_check.inspect(block)
        return {"type": "http.request", "body": block, "more_body": bool(block)}

    async def parse() -> FormData:
        return await Request(request.scope, receive_from_file).form()

    try:
        # Starlette's parser is a coroutine, so this thread runs an event loop of its own for it.
        form = anyio.run(parse)
    except (ValueError, OSError):
        raise _unreadable() from None
    try:
        yield form
    finally:
        for _, value in form.multi_items():
            if isinstance(value, UploadFile):
                value.file.close()


class _MultipartEndCheck:
    """Refuses a multipart body that ends before its closing boundary.

    Starlette silently drops an unfinished last field. If that field were `dry_run`, a preview
    would become a real write.
    """

    def __init__(self, content_type: str) -> None:
        media_type, options = parse_options_header(content_type)
        self._awaits_boundary = media_type.lower() == b"multipart/form-data"
        self._closing_boundary = b"\n--%b--" % options.get(b"boundary", b"")
        # The end of the last block, since a boundary may span two. It starts as a line break, so
        # that the boundary is also found at the very start of a form that has no fields.
        self._tail = b"\n"

    def inspect(self, block: bytes) -> None:
        """Look at the next block of the body. An empty block is its end."""
        if not self._awaits_boundary:
            return
        if not block:
            raise _unreadable()
        received = self._tail + block
        self._awaits_boundary = self._closing_boundary not in received
        self._tail = received[-len(self._closing_boundary) :]
