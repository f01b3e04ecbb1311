"""Reads an action from a file: a notice as text or PDF, or its terms as TOML or JSON."""

import json
import logging
import re
from contextlib import closing
from dataclasses import replace
from decimal import Decimal
from io import BytesIO
from typing import NamedTuple

from ...domain.actions import Action, Document
from ...domain.errors import ExdateError, Place, located
from ..files.interrupts import is_an_interrupt
from ..files.source import DOS_END_OF_FILE, MB, File, Source, Upload, read_toml
from .notice import read_notice

MAX_FILE = 20 * MB
MAX_PAGES = 50
MAX_CHARACTERS = 500_000

_TOML_KEY = re.compile(r"(?m)^\s*(kind|ex_date)\s*=")

# With no handler at all, Python would print pypdf's warnings on the host's standard error.
logging.getLogger("pypdf").addHandler(logging.NullHandler())


class ActionInFile(NamedTuple):
    """An action, with what its file says about it beyond its terms."""

    action: Action
    replaces: tuple[str, ...] = ()  # The numbers of the notices that its notice says it replaces.
    place: Place | None = None  # Its line, if the file is a table.


def read_action(path: File) -> Action:
    """Read a corporate action from a JSE market notice, or from a file of its terms.

    Nothing is recorded: pass the result to `Ledger.announce`. A notice can be read if it announces
    a special dividend, a subdivision or a consolidation. Any other kind needs a file of terms.

    Args:
        path: A notice as text or PDF, or an action's terms as TOML or JSON. The form is told from
            the content, except that a name ending in ".toml" means TOML. The limits are 20 MB,
            50 pages and 500,000 characters.

    Returns:
        The action. Its `document` has the file's name and SHA-256. For a notice it also has the
        contracts listed, and warnings, such as of a worked example that the terms do not give.

    Raises:
        ExdateError: With the code `unclear_notice` if a term is missing, is stated in two ways or
            cannot be read for certain, or if the notice may call the action off. The message then
            ends with a TOML draft to complete. `unreadable_file` if the file is missing, damaged,
            scanned or locked by a password. `limit_exceeded` if it is too large. Terms that are
            not valid are refused as `Action.from_terms` refuses them. A notice that says that it
            replaces another is `unclear_notice` too: give its file to `Ledger.revise`.
    """
    (found,) = _read_file(path, may_replace=False)
    return found.action


def read_new_terms(path: File, action_id: str) -> Action:
    """Read the terms with which to revise an action. A notice may say that it replaces another."""
    (found,) = _read_file(path, may_replace=True)
    return found.action


def read_again(name: str, content: bytes) -> list[ActionInFile]:
    """Return the actions in a file's bytes, or none if they cannot be read.

    The ledger keeps a file as an action's source only if the terms were not changed after reading.
    """
    try:
        return _read_file(Upload(name, BytesIO(content)), may_replace=True)
    except ExdateError:
        return []


def _read_file(path: File, *, may_replace: bool) -> list[ActionInFile]:
    with closing(Source(path, MAX_FILE)) as source:
        is_pdf = b"%PDF-" in source.start
        text = _pdf_text(source) if is_pdf else _plain_text(source)
        content = source.binary().read()  # The action carries it, for the ledger to keep.
    document = Document(source.file.name, source.file.sha256)
    try:
        if len(text) > MAX_CHARACTERS:
            raise ExdateError(
                f"it is longer than the limit of {MAX_CHARACTERS:,} characters.", "limit_exceeded"
            )
        if not is_pdf and text.lstrip().startswith("{"):
            terms = _json(text)
        elif source.name.lower().endswith(".toml") or (not is_pdf and _TOML_KEY.search(text)):
            terms = read_toml(text)
        else:
            action, replaced_ids = read_notice(text, document, may_replace=may_replace)
            return [ActionInFile(replace(action, _file=content), replaced_ids)]
        return [ActionInFile(replace(Action.from_terms(terms), document=document, _file=content))]
    except ExdateError as error:
        raise located(source.name, error) from None


def _json(text: str) -> dict[str, object]:
    def without_repeated_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
        if len(dict(pairs)) < len(pairs):
            raise ValueError("a key is given twice")
        return dict(pairs)

    try:
        terms: dict[str, object] = json.loads(
            text, parse_float=Decimal, object_pairs_hook=without_repeated_keys
        )
    except (ValueError, RecursionError) as error:
        raise ExdateError(f"this is not valid JSON: {error}.", "unreadable_file") from None
    return terms


def _plain_text(source: Source) -> str:
    with source.text(source.encoding()) as text:
        return text.read(MAX_CHARACTERS + 1).rstrip(DOS_END_OF_FILE)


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
