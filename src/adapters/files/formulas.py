"""Escapes text in CSV that would be mistaken for something else, by putting an apostrophe first.

A spreadsheet would run an account called "=1+1" as a formula, and our own reader would take one
called "Total" for a row of totals. `unescaped` reverses `escaped`.
"""

import re

# A formula that gives only text, such as ="007".
_TEXT_FORMULA = re.compile(r'="(.*)"')
SPOILT = re.compile(
    r"#(REF!|N/A|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!|#+)|Err:\d{3}|[0-9][.,][0-9]+E\+[0-9]{2}"
)
"""A cell that a spreadsheet has ruined: an error, or a long id rounded to 1.23E+15."""
# The start of a formula, a number that has an apostrophe already, or what looks like a ruined cell.
_NEEDS_ESCAPING = re.compile(rf"'*+[=+\-@]|'++[0-9]|'*+({SPOILT.pattern})$")
# Such as "Grand total", "Total for ABC" or "All accounts".
_TOTAL_LABEL = re.compile(
    r"(?i)\W*+((.* )?(sub-?|grand )?totals?|totals? for .*+|totaal|all( accounts)?|combined|net)\W*"
)


def escaped(text: str, *, is_account: bool = False) -> str:
    """Return text as it should be written in a CSV cell."""
    is_mistaken = _NEEDS_ESCAPING.match(text) or (is_account and _TOTAL_LABEL.fullmatch(text))
    # Text that reading would change, such as an account called "'Total", needs an apostrophe too.
    return f"'{text}" if is_mistaken or unescaped(text) != text else text


def unescaped(text: str) -> str:
    """Return the text that a CSV cell stands for.

    This also removes what people write to keep leading zeros in a spreadsheet: '007 or ="007".
    """
    if text[:1] == "'" and (_NEEDS_ESCAPING.match(text) or _TOTAL_LABEL.fullmatch(text[1:])):
        return text[1:]
    if text[:1] == "=" and (literal := _TEXT_FORMULA.fullmatch(text)):
        return literal[1].replace('""', '"').strip()
    return text


def names_a_total(account: object) -> bool:
    """Return whether an account cell, not yet unescaped, is a label such as "Total"."""
    text = str(account).strip()
    return text[:1] != "'" and bool(_TOTAL_LABEL.fullmatch(unescaped(text)))
