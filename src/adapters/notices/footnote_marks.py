"""Takes footnote marks out of a notice's text, so that "0.63" with a raised 1 is never 0.631.

A raised digit beside a figure need not be a mark. It may be a power, or the cents of a price. So it
is taken out only if the notice has a footnote with that mark, and otherwise the notice is refused.
The footnote's own text stays, and is read like any other sentence.
"""

import re
import unicodedata
from typing import NamedTuple

# Digits and letters that are raised, lowered, circled or bracketed. Most would become plain ones
# when the text is normalised.
_SMALL_CHARACTERS = (
    "[\xaa\xb2\xb3\xb9\xba\u02b0-\u02b8\u02e1-\u02e3\u1d2c-\u1d6a\u1d9c-\u1dbf\u2070-\u209c"
    "\u2460-\u24ff\u2776-\u2793\u3192-\u3195\u3251-\u325f\u32b1-\u32bf\U0001f100-\U0001f10c]"
)
# Each way of writing a mark has one group, which is its label.
_MARK = re.compile(
    rf"({_SMALL_CHARACTERS}++(?:,{_SMALL_CHARACTERS}++)*+)"
    r"|<su[pb]>([^<>]{1,20})</su[pb]>"  # HTML, and what `pdf_text` writes.
    r"|\[\^?(\d{1,2})\]"  # "[1]", or Markdown's "[^1]".
    r"|\$?(?:\^|\\textsuperscript)\{([^{}]{1,20})\}\$?"  # LaTeX.
    r"|\^(\d{1,2})(?!\d)\^?"
)
# Daggers and the like are never part of a figure. Nor is a star, unless a product follows it.
_SYMBOL = re.compile(r"[\u2020\u2021\xa7\xb6\u204e\u2217]|(?<=[\d)])\\?\*(?!\n?\*| ?R?\d|\w)")
# A footnote whose own label is in ordinary characters, as in "1 Before tax." or "(a) Before tax."
_PLAIN_FOOTNOTE = re.compile(r"(?m)^[ \t]*\(?(\d{1,2}|[a-z])\)?[ \t]?(?=[A-Z][a-z ])")
_ORDINAL_ENDINGS = ("st", "nd", "rd", "th")
_FIGURE_BEFORE = re.compile(r"\d[.,]?[\s*]{0,3}$")
_FIGURE_AFTER = re.compile(r"[\s*]{0,3}[.,]?\d")
_WITHIN_A_FIGURE = re.compile(r"\d[.,]?\|[.,]?\d")  # The bar stands for the mark.
# What comes before the mark that opens a footnote: the start of a line, or the end of a sentence.
_STARTS_A_FOOTNOTE = re.compile(r"(?:^|[\n\f])[ \t]*$|[a-z)]\. $")
_CHARACTERS_AROUND = 12


class UnmarkedText(NamedTuple):
    text: str
    doubtful_figures: list[str]  # The words around each mark that may be part of a figure.


def without_footnote_marks(text: str) -> UnmarkedText:
    """Return a text without its marks, and the places where one may be part of a figure."""
    footnote_labels = set(_PLAIN_FOOTNOTE.findall(text))
    for mark in _MARK.finditer(text):
        if _starts_a_footnote(mark):
            footnote_labels.update(_labels(mark))
    doubtful_figures = []

    def replacement(mark: re.Match[str]) -> str:
        labels = _labels(mark)
        before = _text_before(mark)
        after = text[mark.end() : mark.end() + _CHARACTERS_AROUND]
        if labels[0] in _ORDINAL_ENDINGS:  # As in "16th March".
            return labels[0]
        is_beside_a_figure = _FIGURE_BEFORE.search(before) or _FIGURE_AFTER.match(after)
        is_within_a_figure = _WITHIN_A_FIGURE.search(f"{before[-2:]}|{after[:2]}")
        if is_within_a_figure or (is_beside_a_figure and not footnote_labels.issuperset(labels)):
            doubtful_figures.append(" ".join(f"{before}[{','.join(labels)}]{after}".split()))
        return " " if before[-1:].isalnum() and after[:1].isalnum() else ""

    unmarked = _MARK.sub(replacement, text)
    return UnmarkedText(_SYMBOL.sub(" ", unmarked), doubtful_figures)


def _labels(mark: re.Match[str]) -> list[str]:
    """Return the plain label of each footnote that a mark refers to, such as ["1", "2"]."""
    written = next(filter(None, mark.groups()))
    return re.findall(r"\w+", unicodedata.normalize("NFKC", written)) or ["?"]


def _text_before(mark: re.Match[str]) -> str:
    return mark.string[max(mark.start() - _CHARACTERS_AROUND, 0) : mark.start()]


def _starts_a_footnote(mark: re.Match[str]) -> bool:
    words_follow = re.match(r":?\s{0,3}[A-Z][a-z ]", mark.string[mark.end() : mark.end() + 6])
    return bool(words_follow and _STARTS_A_FOOTNOTE.search(_text_before(mark)))
