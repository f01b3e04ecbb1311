"""The text of a PDF's page, in runs that each have one size and one baseline.

pypdf decodes the characters, and puts in the spaces and the line breaks. But it joins all the text
of a line, so that 0.63 with a raised 1 comes out as 0.631. It is therefore given a copy of the page
that has only the text, and that makes it hand over each string by itself.

A page is a list of operations. These are the operators that matter here:

    Tj TJ ' "   show a string               Tf    choose a font and its size
    cm          change the coordinates      Ts    set the *rise* of text above its line
    q Q         save and restore the state  Do    draw a picture or a form

A matrix is six numbers: where the x axis points, where the y axis points, and the origin.
"""

from collections.abc import Iterator
from math import hypot
from typing import Any, NamedTuple

from pypdf import PageObject
from pypdf.generic import ContentStream, DictionaryObject, NameObject, StreamObject

from .pdf_limits import OverBudget, PdfBudget

_Operation = tuple[Any, bytes]  # The operands, and then the operator.

_MAX_NESTING = 20
_MAX_OPERATIONS = 150_000  # On one page, with each use of a form counted.
_MAX_SHOWN_AT_ONCE = 32_767  # Bytes, in one operation.
_MAX_FONTS = 24  # On one page.

_IDENTITY = (1, 0, 0, 1, 0, 0)
# pypdf hands over its text whenever the coordinates change. This changes them by nothing.
_END_OF_RUN: _Operation = (list(_IDENTITY), b"cm")
_SHOWS_TEXT = (b"Tj", b"TJ", b"'", b'"')
_PLACES_TEXT = frozenset(b"BT ET q Q cm Tc Tw Tz TL Ts Td TD Tm T*".split())
_FONT_PROGRAMS = ("/FontFile", "/FontFile3")  # Those in which pypdf may look for an encoding.


class TextRun(NamedTuple):
    """Some text, with the height of its font and of its baseline on the page, in points."""

    text: str
    size: float
    baseline: float


def runs_of(page: PageObject, budget: PdfBudget, most_characters: int) -> list[TextRun] | None:
    """Return a page's text in the order in which it is drawn, or None if there is too much."""
    text_only = _TextOnlyPage(page, budget).build()
    collector = _RunCollector(budget, most_characters)
    try:
        text_only.extract_text(
            visitor_text=collector.add_text, visitor_operand_after=collector.after_operation
        )
    except _TooMuchText:
        return None
    return collector.runs


class _TooMuchText(Exception):
    """Stops pypdf in the middle of a page."""


class _TextOnlyPage:
    """Copies the operations of a page that show or place text, and the fonts that they use.

    A *form* is a drawing that a page or another form uses by name. Its operations are copied in
    its place. Left to itself, pypdf would skip a damaged form in silence.
    """

    def __init__(self, page: PageObject, budget: PdfBudget) -> None:
        self._page = page
        self._budget = budget
        self._fonts = DictionaryObject()
        self._parsed_forms: dict[int, list[_Operation]] = {}  # By the `id` of the form.
        self._operations_seen = 0

    def build(self) -> PageObject:
        contents = _entry(self._page, "/Contents")
        for part in contents if isinstance(contents, list) else [contents]:
            self._budget.count_stream(part and part.get_object())
        content = ContentStream(None, self._page.pdf)
        if isinstance(contents, list | StreamObject):
            resources = _entry(self._page, "/Resources")
            content.operations = list(self._copy(self._parse(contents), resources, depth=0))
        copy = PageObject(self._page.pdf)
        copy[NameObject("/Contents")] = content
        copy[NameObject("/Resources")] = DictionaryObject({NameObject("/Font"): self._fonts})
        return copy

    def _parse(self, stream: Any) -> list[_Operation]:
        return ContentStream(stream, self._page.pdf, "bytes").operations

    def _copy(
        self, operations: list[_Operation], resources: object, depth: int
    ) -> Iterator[_Operation]:
        self._budget.check_time()
        self._operations_seen += len(operations) + 1
        if self._operations_seen > _MAX_OPERATIONS:
            raise OverBudget(f"a page has over the limit of {_MAX_OPERATIONS:,} drawing steps")
        for operands, operator in operations:
            if operator in _PLACES_TEXT:
                yield operands, operator
            elif operator in _SHOWS_TEXT and operands:
                _refuse_a_long_string(operands[-1])
                yield operands, operator
                yield _END_OF_RUN
            elif operator == b"Tf" and operands:
                font = _entry(_entry(resources, "/Font"), operands[0])
                yield [self._name_of(font), *operands[1:]], operator
            elif operator == b"Do" and operands:
                drawing = _entry(_entry(resources, "/XObject"), operands[0])
                if isinstance(drawing, StreamObject) and _entry(drawing, "/Subtype") != "/Image":
                    yield from self._copy_form(drawing, resources, depth + 1)

    def _copy_form(self, form: StreamObject, resources: object, depth: int) -> Iterator[_Operation]:
        if depth > _MAX_NESTING:
            raise OverBudget(f"its drawings are nested past the limit of {_MAX_NESTING} levels")
        if id(form) not in self._parsed_forms:
            self._budget.count_stream(form)
            self._parsed_forms[id(form)] = self._parse(form)
        own_resources = _entry(form, "/Resources") or resources
        yield [], b"q"
        yield _entry(form, "/Matrix") or list(_IDENTITY), b"cm"
        yield from self._copy(self._parsed_forms[id(form)], own_resources, depth)
        yield [], b"Q"

    def _name_of(self, font: object) -> NameObject:
        """Return a font's name in the copy. Two forms may have one name for different fonts."""
        name = NameObject(f"/F{id(font)}")
        if isinstance(font, DictionaryObject) and name not in self._fonts:
            if len(self._fonts) == _MAX_FONTS:
                raise OverBudget(f"a page has over the limit of {_MAX_FONTS} fonts")
            self._budget.count_character_map(_entry(font, "/ToUnicode"))
            self._budget.count_stream(_entry(font, "/Encoding"))
            if "/ToUnicode" not in font:
                for key in _FONT_PROGRAMS:
                    self._budget.count_stream(_entry(_entry(font, "/FontDescriptor"), key))
            self._fonts[name] = font
        return name


def _entry(dictionary: object, key: object) -> Any:
    """Return a dictionary's value with any reference followed. Return None if there is none."""
    if isinstance(dictionary, DictionaryObject) and isinstance(key, str) and key in dictionary:
        return dictionary[key]
    return None


def _refuse_a_long_string(shown: object) -> None:
    parts = shown if isinstance(shown, list) else [shown]
    length = sum(len(part) if isinstance(part, bytes | str) else 1 for part in parts)
    if length > _MAX_SHOWN_AT_ONCE:
        raise OverBudget(f"a line is longer than the limit of {_MAX_SHOWN_AT_ONCE:,} characters")


class _RunCollector:
    """Receives pypdf's text, and follows the size and the rise of the font that it is in."""

    def __init__(self, budget: PdfBudget, most_characters: int) -> None:
        self.runs: list[TextRun] = []
        self._budget = budget
        self._characters_left = most_characters
        self._pending_text: list[str] = []
        self._font_size = 0.0
        self._rise = 0.0
        self._saved_states: list[tuple[float, float]] = []

    def add_text(self, text: str, *_: object) -> None:
        self._characters_left -= len(text)
        if self._characters_left < 0:
            raise _TooMuchText
        self._pending_text.append(text)

    def after_operation(
        self, operator: bytes, operands: Any, page_matrix: list[float], text_matrix: list[float]
    ) -> None:
        if operands is _END_OF_RUN[0]:
            self._end_run(page_matrix, text_matrix)
        elif operator == b"Tf":
            self._font_size = _number(operands, 1, self._font_size)
        elif operator == b"Ts":
            self._rise = _number(operands, 0, self._rise)
        elif operator == b"q":
            self._saved_states.append((self._font_size, self._rise))
        elif operator == b"Q" and self._saved_states:
            self._font_size, self._rise = self._saved_states.pop()

    def _end_run(self, page_matrix: list[float], text_matrix: list[float]) -> None:
        self._budget.check_time()
        # Where the text starts on the page, and which way is up for it. The page may be rotated.
        up_x, up_y = _turned(text_matrix[2], text_matrix[3], page_matrix)
        x, y = _turned(text_matrix[4], text_matrix[5], page_matrix)
        x += page_matrix[4]
        y += page_matrix[5]
        scale = hypot(up_x, up_y) or 1.0
        baseline = (x * up_x + y * up_y) / scale + self._rise * scale
        text = "".join(self._pending_text)
        self._pending_text.clear()
        self.runs.append(TextRun(text, abs(self._font_size) * scale, baseline))


def _turned(x: float, y: float, matrix: list[float]) -> tuple[float, float]:
    """Return a vector as a matrix rotates and scales it."""
    return x * matrix[0] + y * matrix[2], x * matrix[1] + y * matrix[3]


def _number(operands: Any, index: int, default: float) -> float:
    is_given = index < len(operands) and isinstance(operands[index], int | float)
    return float(operands[index]) if is_given else default
