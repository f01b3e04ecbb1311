"""Reads actions from a file: a notice as text or PDF, its terms as TOML or JSON, or a table."""

import json
import re
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from decimal import Decimal
from io import BytesIO
from itertools import product
from typing import Literal, NamedTuple

from ...domain.actions import Action, Document
from ...domain.actions.notice_checks import ExampleFactors
from ...domain.errors import ExdateError, LedgerWarning, Place, located, quoted, unknown
from ..files.number_and_date_formats import MARKS, ORDERS
from ..files.source import DOS_END_OF_FILE, File, Source, Upload, read_toml
from ..files.workbooks import is_workbook
from .action_table import Conventions, has_a_header_of_terms, read_table
from .limits import MAX_CHARACTERS, MAX_FILE, TOO_LONG
from .notice import read_notice

_NO_CONVENTIONS = Conventions()
_TOML_KEY = re.compile(r"(?m)^[^\S\n]*+(kind|ex_date)\s*+=")


class ActionInFile(NamedTuple):
    """An action, with what its file says about it beyond its terms."""

    action: Action
    replaces: tuple[str, ...] = ()  # The numbers of the notices that its notice says it replaces.
    place: Place | None = None  # Its line, if the file is a table.
    example_factors: ExampleFactors | None = None  # Set if its notice's example does not follow.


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
        contracts listed, and warnings: of a worked example that the terms do not give, and of each
        sentence that is not of a kind that the reader knows.

    Raises:
        ExdateError: With the code `unclear_notice` if a term is missing, is stated in two ways or
            cannot be read for certain, or if the notice may call the action off. The message then
            ends with a TOML draft to complete. `unreadable_file` if the file is missing, damaged,
            scanned or locked by a password. `limit_exceeded` if it is too large. Terms that are
            not valid are refused as `Action.from_terms` refuses them. A notice that says that it
            replaces another is `unclear_notice` too: give its file to `Ledger.revise`.
    """
    found = read_file(path)
    if len(found) > 1:
        raise ExdateError(
            f"this is a table of {len(found)} actions. Read it with read_actions.",
            "invalid_argument",
        )
    return found[0].action


def read_actions(
    path: File,
    *,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    decimal_mark: Literal["point", "comma"] | None = None,
) -> list[Action]:
    """Read all the corporate actions in a file, such as a table with one on each row.

    Nothing is recorded: pass the result to `Ledger.announce`, which records all of them or none.

    Args:
        path: A CSV file or a workbook whose columns are headed by the keys of the terms, or any
            file that `read_action` takes. An empty cell is a term that the row does not give.
        date_order: How to read a date such as 03/04/2022, if the table leaves that in doubt.
        decimal_mark: How to read a figure such as 1,250, if the table leaves that in doubt.

    Returns:
        The actions, in the file's order. Each has the file as its `document`.

    Raises:
        ExdateError: As `read_action` does. For a table, `faults` has the line of each fault.
    """
    return [found.action for found in read_file(path, Conventions(date_order, decimal_mark))]


def read_new_terms(path: File, action_id: str) -> Action:
    """Read the terms with which to revise an action. A notice may say that it replaces another.

    Of a table with several rows, the one with the action's id is taken.
    """
    actions = [found.action for found in read_file(path, may_replace=True)]
    candidates = [action for action in actions if len(actions) == 1 or action.id == action_id]
    if not candidates:
        raise ExdateError(
            f"this table has {len(actions)} actions, and none is {quoted(action_id)}. Give a file "
            "with only the new terms.",
            "invalid_argument",
        )
    return candidates[0]


def possible_readings(name: str, content: bytes) -> Iterator[list[ActionInFile]]:
    """Yield the actions in a file's bytes, once for each way in which the file can be read.

    Only a table has more than one way, because its reader may be told a date order and a decimal
    mark. The ledger keeps a file as an action's source only if some reading gives those very terms.
    """
    for date_order, decimal_mark in product((None, *ORDERS), (None, *MARKS)):
        conventions = Conventions(date_order, decimal_mark)
        try:
            found = read_file(Upload(name, BytesIO(content)), conventions, may_replace=True)
        except ExdateError as error:
            if any(fault.code == "ambiguous_value" for fault in error.faults):
                continue
            return
        yield found
        if not found[0].place:
            return


def read_file(
    path: File, conventions: Conventions = _NO_CONVENTIONS, *, may_replace: bool = False
) -> list[ActionInFile]:
    """Tell a file's form from its content, and read its actions. It has at least one."""
    _refuse_unknown_conventions(conventions)
    with closing(Source(path, MAX_FILE)) as source:
        content = source.binary().read()  # The action carries it, for the ledger to keep.
        if is_workbook(source):
            return _read_table(source, conventions, content)
        is_pdf = b"%PDF-" in source.start
        text = _pdf_text(source.name, content) if is_pdf else _plain_text(source)
        is_json = not is_pdf and text.lstrip().startswith("{")
        is_toml = source.name.lower().endswith(".toml") or (not is_pdf and _TOML_KEY.search(text))
        if not (is_pdf or is_json or is_toml) and has_a_header_of_terms(text):
            return _read_table(source, conventions, content)
    document = Document(source.file.name, source.file.sha256)
    try:
        if len(text) > MAX_CHARACTERS:
            raise ExdateError(TOO_LONG, "limit_exceeded")
        if is_json or is_toml:
            action = Action.from_terms(_json(text) if is_json else read_toml(text))
            return [ActionInFile(replace(action, document=document, _file=content))]
        notice = read_notice(text, document, may_replace=may_replace)
        action = replace(notice.action, _file=content)
        return [ActionInFile(action, notice.replaces, example_factors=notice.example_factors)]
    except ExdateError as error:
        raise located(source.name, error) from None


def _refuse_unknown_conventions(conventions: Conventions) -> None:
    for what, given, valid in (
        ("date order", conventions.date_order, ORDERS),
        ("decimal mark", conventions.decimal_mark, MARKS),
    ):
        if given is not None and given not in valid:
            raise ExdateError(unknown(what, given, valid), "invalid_argument")


def _read_table(source: Source, conventions: Conventions, content: bytes) -> list[ActionInFile]:
    """Read a table. Any warnings about the file go with its first action, so each is given once."""
    warnings: list[LedgerWarning] = []
    rows = read_table(source, conventions, warnings)
    # A kept file is read again under its base name, and must then give the same document.
    texts = tuple(warning.replace(source.name, source.file.name) for warning in warnings)
    found = []
    for number, (place, action) in enumerate(rows):
        document = Document(source.file.name, source.file.sha256, warnings=() if number else texts)
        found.append(ActionInFile(replace(action, document=document, _file=content), place=place))
    return found


def _json(text: str) -> dict[str, object]:
    def without_repeated_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
        if len(dict(pairs)) < len(pairs):
            raise ValueError("a key is given twice")
        return dict(pairs)

    try:
        terms: dict[str, object] = json.loads(
            text, parse_float=Decimal, object_pairs_hook=without_repeated_keys
        )
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise ExdateError(f"this is not valid JSON: {error}.", "unreadable_file") from None
    return terms


def _plain_text(source: Source) -> str:
    with source.text(source.encoding()) as text:
        return text.read(MAX_CHARACTERS + 1).rstrip(DOS_END_OF_FILE)


def _pdf_text(name: str, content: bytes) -> str:
    from .pdf_text import pdf_text  # pypdf is slow to load.

    return pdf_text(name, content)
