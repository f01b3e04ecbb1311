"""Takes page numbers, headers and footers out of a notice's sentences.

Printers call these a page's *furniture*.

A page may end anywhere. Its number would then join the figure that follows: "a dividend of", "1"
and "749.885 cents" would be 1 749.885 cents. So each line that is known to be furniture is taken
out. Where a number may or may not be furniture, a note such as "(page 1?)" takes its place. No
figure can be read across a note, so a term that is broken by one is refused.

Pages end at form feeds. A text that has none may still have page numbers.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from .limits import MAX_PAGES

PAGE_NOTE = r"\(page (?:\d+|break)\?\)"  # What is left where furniture may be.

_PAGE_LABEL = r"(?:page|pg\.?|p\.) ?\d{1,3}(?: ?(?:of|/) ?\d{1,3})?|\d{1,3} ?\| ?p ?a ?g ?e"
# A line that is furniture wherever it is.
_PLAIN_FURNITURE = re.compile(
    rf"{_PAGE_LABEL}|\d{{1,3}} of \d{{1,3}}|[-\u2013\u2014] ?\d{{1,3}} ?[-\u2013\u2014]"
    rf"|JSE Limited Reg No:? [\d/]+(?: Member of the World Federation of Exchanges)?"
    rf"(?: (?:{_PAGE_LABEL}|\d{{1,3}}))?",
    re.IGNORECASE,
)
_BARE_NUMBER = re.compile(r"\d{1,3}")
_PAGE_NUMBER = re.compile(
    r"(?<![\w.,/])(?:page )?(?P<number>\d{1,3})(?: ?(?:of|/) ?(?P<count>\d{1,3}))?(?![\w/]|[.,]\d)",
    re.IGNORECASE,
)
_LONGEST_FURNITURE = 200  # Characters.
_EDGE_LINES = 4  # A header or a footer is among this many lines at the start or end of its page.
_ENDS_IN_A_FIGURE = re.compile(r"\d[.,]?\**$")
_STARTS_WITH_A_FIGURE = re.compile(r"\**[.,]?\d")
# How a line starts if it carries on from a number: with no new sentence, or with a currency.
_GOES_ON_FROM_A_NUMBER = re.compile(r"[ \da-z.,]|[A-Z]{3} ")
_ENDS_A_SENTENCE = re.compile(r"[a-z)]\.$")

_LineOnPage = tuple[int, int]  # The index of a page, and that of a line on it.


class _LinePattern(NamedTuple):
    """What a header or a footer has in common with its copies on other pages."""

    text: str  # With "#" in place of the page's number. The line may have a "#" of its own too.
    has_page_number: bool


def without_page_furniture(text: str) -> str:
    """Return a notice's text as if it were one long page.

    A header or footer may say something that matters, such as "Withdrawn". So one copy of each is
    kept: where it is if it opens the notice, and otherwise at the end.
    """
    pages = [_lines_of(page) for page in text.split("\f") if page.strip()]
    left_out: set[_LineOnPage] = set()
    kept_at_the_end = []
    has_known_page_numbers = _has_plain_furniture(text)
    for pattern, places in _repeated_lines(pages):
        if pattern.has_page_number:
            has_known_page_numbers = True
        has_words = re.search(r"[^\W\d]", pattern.text)
        page_index, line_index = places[0]
        opens_the_notice = page_index == 0 and line_index < min(_EDGE_LINES, len(pages[0]) / 2)
        left_out.update(places[1:] if has_words and opens_the_notice else places)
        if has_words and not opens_the_notice:
            kept_at_the_end.append(f". {pattern.text}")  # The full stop makes it a new sentence.

    lines: list[str] = []
    for page_index, page in enumerate(pages):
        kept = [line for index, line in enumerate(page) if (page_index, index) not in left_out]
        kept = _without_blank_edges(kept)
        if lines and kept and _figures_meet(lines[-1], kept[0]):
            lines.append(" (page break?) ")
        if lines and kept and not has_known_page_numbers:
            kept[0] = _with_leading_number_set_apart(kept[0], page_index + 1)
        lines += kept
    return "\n".join([*_with_bare_numbers_set_apart(lines), *kept_at_the_end])


def _has_plain_furniture(text: str) -> bool:
    return any(_PLAIN_FURNITURE.fullmatch(" ".join(line.split())) for line in text.splitlines())


def _with_leading_number_set_apart(first_line: str, page_number: int) -> str:
    """Return a page's first line, with a note if it starts like "2 749.885" on page 2.

    The number may be that of this page, or of the one that has just ended.
    """
    joined_number = rf"^\s*+({page_number}|{page_number - 1})(?=\s++\d{{3}}(?!\d))"
    return re.sub(joined_number, r" (page \1?) ", first_line)


def _lines_of(page: str) -> list[str]:
    """Return a page's lines, without plain furniture, and with no two blank ones together."""
    lines: list[str] = []
    for line in page.splitlines():
        words = " ".join(line.split())
        is_another_blank = not words and not (lines and lines[-1])
        if not (is_another_blank or _PLAIN_FURNITURE.fullmatch(words)):
            lines.append(line if words else "")
    return _without_blank_edges(lines)


def _without_blank_edges(lines: list[str]) -> list[str]:
    filled = [index for index, line in enumerate(lines) if line]
    return lines[filled[0] : filled[-1] + 1] if filled else []


def _repeated_lines(pages: list[list[str]]) -> Iterator[tuple[_LinePattern, list[_LineOnPage]]]:
    """Yield each line that all pages, or all but one, have at an edge, and the places of it.

    The line is yielded without its page's number, which is all that may differ between pages.
    """
    if len(pages) > MAX_PAGES:  # Only a text file can have so many. Its numbers get notes.
        return
    places_by_pattern: dict[_LinePattern, dict[int, int]] = defaultdict(dict)
    for page_index, page in enumerate(pages):
        filled = [index for index, line in enumerate(page) if line]
        # From the edges inwards, so that the outermost of two like lines is taken.
        for index in (*filled[::-1][:_EDGE_LINES], *filled[:_EDGE_LINES]):
            for pattern in _patterns_of(page[index], page_index + 1, len(pages)):
                places_by_pattern[pattern].setdefault(page_index, index)
    taken: set[_LineOnPage] = set()
    for pattern, places in places_by_pattern.items():
        is_on_most_pages = len(places) >= max(2, len(pages) - 1)
        if is_on_most_pages and taken.isdisjoint(places.items()):
            taken.update(places.items())
            yield pattern, list(places.items())


def _patterns_of(line: str, page_number: int, page_count: int) -> Iterator[_LinePattern]:
    """Yield what a line has in common with its copies on other pages, if it is furniture."""
    words = " ".join(line.split())
    if re.search(r"[^\W\d]", words):  # A figure alone is never taken for a header.
        yield _LinePattern(words, has_page_number=False)
    for found in _PAGE_NUMBER.finditer(words[:_LONGEST_FURNITURE]):
        if int(found["number"]) == page_number and int(found["count"] or page_count) == page_count:
            text = f"{words[: found.start()]}#{words[found.end() :]}"
            yield _LinePattern(text, has_page_number=True)


def _with_bare_numbers_set_apart(lines: list[str]) -> Iterator[str]:
    """Yield the lines, with a note for each number that is alone on its line beside a figure.

    Such a number is left out if it comes after the end of a sentence and touches no figure, since
    it is then a page number. Within a sentence it stays.
    """
    filled = [line for line in lines if line]
    has_a_word_on_each_line = sum(" " in line.strip() for line in filled) < len(filled) / 10
    if has_a_word_on_each_line:  # Then a number alone on its line is nothing unusual.
        yield from lines
        return
    cut_width = _width_of_cut_lines(filled)
    # For each line that is not blank, the nearest such lines before it and after it.
    neighbours = zip(["", *filled], [*filled[1:], ""], strict=False)
    for line in lines:
        before, after = next(neighbours) if line else ("", "")
        number = line.strip()
        if not _BARE_NUMBER.fullmatch(number):
            yield line
        elif len(before) == cut_width and not _GOES_ON_FROM_A_NUMBER.match(after):
            yield line  # It is the end of the line before it.
        elif _figures_meet(before, number) or _figures_meet(number, after):
            yield f" (page {number}?) "
        elif not _ENDS_A_SENTENCE.search(before.rstrip()[-2:]):
            yield line


def _width_of_cut_lines(lines: list[str]) -> int | None:
    """Return the width at which lines were cut, even inside words, or None if they were not."""
    widths = Counter(map(len, lines))
    widest = max(widths, default=0)
    return widest if widths[widest] > max(len(lines) / 10, 3) else None


def _figures_meet(first: str, second: str) -> bool:
    ends_in_a_figure = _ENDS_IN_A_FIGURE.search(first.rstrip()[-5:])
    return bool(ends_in_a_figure and _STARTS_WITH_A_FIGURE.match(second.lstrip()))
