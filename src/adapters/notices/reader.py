"""Reads an action from a file, whichever of the three forms it has."""

import json
import logging
import re
from contextlib import closing
from dataclasses import replace
from decimal import Decimal
from io import BytesIO

from ...domain.actions import Action, Document
from ...domain.errors import ExdateError, located
from ..files.interrupts import is_an_interrupt
from ..files.source import MB, File, Source, Upload, read_toml
from .notice import read_notice

MAX_FILE = 20 * MB
MAX_PAGES = 50
MAX_CHARACTERS = 500_000

# With no handler at all, Python would print its complaints on the host's standard error.
logging.getLogger("pypdf").addHandler(logging.NullHandler())


def read_action(path: File) -> Action:
    """Read a JSE market notice, as text or PDF, or an action's terms as TOML or JSON."""
    with closing(Source(path, MAX_FILE)) as source:
        is_pdf = b"%PDF-" in source.start
        text = _pdf_text(source) if is_pdf else _plain_text(source)
        content = source.binary().read()
    document = Document(source.file.name, source.file.sha256)
    try:
        if len(text) > MAX_CHARACTERS:
            raise ExdateError(
                f"it is longer than the limit of {MAX_CHARACTERS:,} characters.", "limit_exceeded"
            )
        if not is_pdf and text.lstrip().startswith("{"):
            return replace(Action.from_terms(_json(text)), document=document, _file=content)
        named_toml = source.name.lower().endswith(".toml")
        if named_toml or (not is_pdf and re.search(r"(?m)^\s*(kind|ex_date)\s*=", text)):
            return replace(Action.from_terms(read_toml(text)), document=document, _file=content)
        return replace(read_notice(text, document), _file=content)
    except ExdateError as error:
        raise located(source.name, error) from None


def _json(text: str) -> dict[str, object]:
    def each_once(pairs: list[tuple[str, object]]) -> dict[str, object]:
        if len(dict(pairs)) < len(pairs):
            raise ValueError("a key is given twice")
        return dict(pairs)

    try:
        terms: dict[str, object] = json.loads(
            text, parse_float=Decimal, object_pairs_hook=each_once
        )
    except (ValueError, RecursionError) as error:
        raise ExdateError(f"this is not valid JSON: {error}.", "unreadable_file") from None
    return terms


def is_read_from(action: Action, content: bytes) -> bool:
    """Are these the terms and the notes that this file gives?"""
    try:
        again = read_action(
            Upload(action.document.name if action.document else "", BytesIO(content))
        )
    except ExdateError:
        return False
    return (again, again.document) == (action, action.document)


def _plain_text(source: Source) -> str:
    with source.text(source.encoding()) as text:
        return text.read(MAX_CHARACTERS + 1).rstrip("\x1a")


def _pdf_text(source: Source) -> str:
    from pypdf import PdfReader
    from pypdf.errors import FileNotDecryptedError

    try:
        pages = PdfReader(source.binary()).pages
        count = len(pages)
        text = "\n".join(page.extract_text() for page in pages) if count <= MAX_PAGES else ""
    except FileNotDecryptedError:
        raise ExdateError(
            f"{source.name} needs a password. Save a copy without one.", "unreadable_file"
        ) from None
    except Exception as error:  # A damaged PDF can raise almost anything.
        if is_an_interrupt(error):
            raise
        raise ExdateError(
            f"{source.name} cannot be read as a PDF: {error}.", "unreadable_file"
        ) from None
    if count > MAX_PAGES:
        raise ExdateError(
            f"{source.name} has {count} pages, past the limit of {MAX_PAGES}.", "limit_exceeded"
        )
    if not text.strip():
        raise ExdateError(
            f"{source.name} has no text: it looks like a scanned image. "
            "Ask for the original PDF, or write the terms as TOML.",
            "unreadable_file",
        )
    return text
