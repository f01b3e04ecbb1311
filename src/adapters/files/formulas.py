"""Text that a spreadsheet would run as a formula goes into CSV behind an apostrophe."""

import re

_FORMULA = re.compile(r"'*[=+\-@]|'+[0-9]")
_AS_TEXT = re.compile(r'="(.*)"')
ERROR = re.compile(r"#(REF!|N/A|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!|#+)|Err:\d{3}")


def escaped(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def unescaped(text: str) -> str:
    """Also takes off what keeps a spreadsheet from making a number of 007: '007 or ="007"."""
    if text[:1] == "'" and _FORMULA.match(text):
        return text[1:]
    if text[:1] == "=" and (literal := _AS_TEXT.fullmatch(text)):
        return literal[1].replace('""', '"').strip()
    return text
