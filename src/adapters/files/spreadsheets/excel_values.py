"""What Excel's stored numbers and error codes stand for, in all three of its formats.

A date is stored as a number of days, and only the cell's number format says that it is one.
"""

import re
import struct
from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from typing import Literal

from ..number_and_date_formats import EPOCH

EPOCH_1904 = date(1904, 1, 1)  # Some workbooks, mostly from old Macs, count their dates from it.

NumberMeaning = Literal["number", "date", "duration"]  # "date" includes a time of day.

_BUILT_IN_FORMATS: dict[int, NumberMeaning] = {
    **dict.fromkeys((*range(14, 23), 45, 47), "date"),
    **dict.fromkeys((*range(27, 37), *range(50, 59)), "date"),  # In Chinese, Japanese and Korean.
    46: "duration",
}
_LONGEST_FORMAT = 255  # Characters that are looked at. Excel allows no more.
# Text in quotes, and the character after a backslash, an underscore or an asterisk.
_LITERAL = re.compile(r'"[^"]*"?|[\\_*].', re.DOTALL)
_ELAPSED_TIME = re.compile(r"\[(h+|m+|s+)\]")
_IN_BRACKETS = re.compile(r"\[[^\]]*\]?")  # A colour, a condition or a currency.
# A letter of a date or a time. "aaa" is the day of the week in East Asian formats. After any other
# "a" only AM/PM counts, so that "General" and "0.00 AUD" have none.
_DATE_LETTER = re.compile(r"[^a]*?(?:[dmyhs]|aaa|a.*[pm/])")
_MILLISECONDS_PER_DAY = 86_400_000
_FALSE_LEAP_DAY = 60  # Excel counts a 29 February 1900, so earlier days are one off.
_ERRORS = {
    0x00: "#NULL!",
    0x07: "#DIV/0!",
    0x0F: "#VALUE!",
    0x17: "#REF!",
    0x1D: "#NAME?",
    0x24: "#NUM!",
    0x2A: "#N/A",
}
# The two lowest bits of an "RK" value.
_IS_IN_HUNDREDTHS = 0b01
_IS_AN_INTEGER = 0b10
_UPPER_HALF = struct.Struct("<4xi")
_DOUBLE = struct.Struct("<d")


def meaning_of_format(code: str) -> NumberMeaning:
    """Return what a number format, such as "yyyy-mm-dd" or "0.00", shows a number as."""
    for_positives = _LITERAL.sub("", code[:_LONGEST_FORMAT]).lower().partition(";")[0]
    elapsed = _ELAPSED_TIME.search(for_positives)
    before_elapsed = for_positives[: elapsed.start()] if elapsed else for_positives
    if _DATE_LETTER.match(_IN_BRACKETS.sub("", before_elapsed)):
        return "date"
    return "duration" if elapsed else "number"


def meaning_of_format_id(format_id: int, defined: Mapping[int, NumberMeaning]) -> NumberMeaning:
    """Return the meaning of a format that the workbook has `defined`, or else of Excel's own."""
    return defined.get(format_id) or _BUILT_IN_FORMATS.get(format_id, "number")


def shown_value(number: float, meaning: NumberMeaning, epoch: date) -> object:
    """Return a number, or the date, time or duration that it is shown as if there can be one."""
    if meaning == "number":
        return number
    try:
        elapsed = timedelta(milliseconds=round(number * _MILLISECONDS_PER_DAY))
        if meaning == "duration":
            return elapsed
        if epoch == EPOCH and number < _FALSE_LEAP_DAY:
            elapsed += timedelta(days=1)
        moment = datetime.combine(epoch, time()) + elapsed
    except (OverflowError, ValueError):
        return number
    if number < 1:  # The whole part counts days, and the fraction is the time of day.
        return moment.time()
    has_a_time_of_day = number % 1 != 0
    return moment if has_a_time_of_day else moment.date()


def unpacked_number(packed: int) -> float:
    """Return the number that the binary formats pack into a signed 32-bit "RK" value.

    Its upper 30 bits are either an integer, or the first 30 bits of a 64-bit float.
    """
    number: float
    if packed & _IS_AN_INTEGER:
        number = packed >> 2
    else:
        without_flags = packed & ~(_IS_AN_INTEGER | _IS_IN_HUNDREDTHS)
        (number,) = _DOUBLE.unpack(_UPPER_HALF.pack(without_flags))
    return number / 100 if packed & _IS_IN_HUNDREDTHS else number


def describe_error(code: int) -> str:
    """Return what a cell with this error code holds, such as "the error #REF!"."""
    return f"the error {_ERRORS.get(code, code)}"
