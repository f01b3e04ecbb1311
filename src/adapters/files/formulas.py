"""Text that a spreadsheet or our own reader would mistake goes into CSV behind an apostrophe."""

import re

_AS_TEXT = re.compile(r'="(.*)"')
SPOILT = re.compile(
    r"#(REF!|N/A|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!|#+)|Err:\d{3}|[0-9][.,][0-9]+E\+[0-9]{2}"
)
"""An error, or a long id that was rounded."""
_MISTAKEN = re.compile(rf"'*[=+\-@]|'+[0-9]|'*({SPOILT.pattern})$")
_A_TOTAL = re.compile(
    r"(?i)\W*((.* )?(sub-?|grand )?totals?|totals? for .*|totaal|all( accounts)?|combined|net)\W*"
)


def escaped(text: str, *, is_account: bool = False) -> str:
    is_mistaken = _MISTAKEN.match(text) or (is_account and _A_TOTAL.fullmatch(text))
    return f"'{text}" if is_mistaken or unescaped(text) != text else text


def unescaped(text: str) -> str:
    """Also takes off what keeps a spreadsheet from making a number of 007: '007 or ="007"."""
    if text[:1] == "'" and (_MISTAKEN.match(text) or _A_TOTAL.fullmatch(text[1:])):
        return text[1:]
    if text[:1] == "=" and (literal := _AS_TEXT.fullmatch(text)):
        return literal[1].replace('""', '"').strip()
    return text


def names_a_total(account: object) -> bool:
    """Of a cell as it was written."""
    text = str(account).strip()
    return text[:1] != "'" and bool(_A_TOTAL.fullmatch(unescaped(text)))
