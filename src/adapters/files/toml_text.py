"""Parses TOML: layouts, terms, settings and tokens.

Python's parser takes time and memory by the square of a key's dotted parts, and what it returns may
be a number that takes a gigabyte to print. So those are refused before it starts.
"""

import re
import tomllib
from decimal import Decimal

from ...domain.errors import ExdateError
from ...domain.values import MAX_DIGITS
from .interrupts import is_an_interrupt

_MAX_KEY_PARTS = 10
_MAX_BARE_WORD = 1_000  # Characters of a key or a number.
_MAX_EXPONENT_DIGITS = 3

# One that is not closed runs as far as it can, so that no character is scanned twice.
# A multi-line string may end in five quotes: two of its own, and the three that close it.
_STRING_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]++|\\.|"(?!""))*+"{0,5}'
    r"|'''(?:[^']++|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\n]++|\\.)*+"?'
    r"|'[^'\n]*+'?"
    r"|#[^\n]*",
    re.DOTALL,
)
_SHORT_KEY = re.compile(r"[ \t]*+([\w-]{2,40})[ \t]*+=")
# What is refused outside strings and comments, and why.
_TOO_COSTLY = {
    rf"(?:\.[ \t]*+[\w-]++[ \t]*+){{{_MAX_KEY_PARTS}}}": (
        f"a key has more than the limit of {_MAX_KEY_PARTS} dotted parts"
    ),
    rf"(?<![\w-])[\w-]{{{_MAX_BARE_WORD + 1}}}": (
        f"a key or a number is longer than the limit of {_MAX_BARE_WORD:,} characters"
    ),
    # Such as 1e999999999, unless it is a key.
    r"[=\[,\s][+-]?[\d_.]++[eE][+-]?[0_]*+"
    rf"(?:\d_?){{{_MAX_EXPONENT_DIGITS + 1},}}+(?![ \t]*+[=.\w-])": (
        f"a number's exponent gives it more than the limit of {MAX_DIGITS} digits"
    ),
}


def read_toml(text: str) -> dict[str, object]:
    """Parse TOML, with exact decimals. No-break spaces, as pasted from a document, are allowed."""
    text = text.replace("\xa0", " ")
    _refuse_what_is_too_costly(text)
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        if is_an_interrupt(error):
            raise
        cause = "it is nested too deeply" if isinstance(error, RecursionError) else error
        about_quotes = ' Use straight quotes (").' if re.search("[\u201c\u201d]", text) else ""
        raise ExdateError(
            f"this is not valid TOML: {cause}.{about_quotes}", "unreadable_file"
        ) from None


def _refuse_what_is_too_costly(text: str) -> None:
    without_strings = _STRING_OR_COMMENT.sub(_placeholder, text)
    for pattern, problem in _TOO_COSTLY.items():
        if found := re.search(pattern, without_strings):
            line = without_strings.count("\n", 0, found.end()) + 1
            key = _SHORT_KEY.match(without_strings.split("\n")[line - 1])
            place = f"on line {line}, in {key[1]}" if key else f"on line {line}"
            raise ExdateError(f"{place}, {problem}.", "limit_exceeded")


def _placeholder(string_or_comment: re.Match[str]) -> str:
    """Return one letter for a string, with its line ends, and nothing for a comment."""
    text = string_or_comment[0]
    return "" if text.startswith("#") else "s" + "\n" * text.count("\n")
