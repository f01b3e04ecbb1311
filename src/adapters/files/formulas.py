"""Text that a spreadsheet would run as a formula goes into CSV behind an apostrophe."""

import re

_FORMULA = re.compile(r"'*[=+\-@]")


def escaped(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def unescaped(text: str) -> str:
    return text[1:] if text[:1] == "'" and _FORMULA.match(text) else text
