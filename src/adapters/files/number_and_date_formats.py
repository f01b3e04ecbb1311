"""How numbers and dates are written.

Each function gives every way in which a text can be read, keyed by the convention that reads it
so. "1,200" is 1200 with a decimal point and 1.2 with a decimal comma. The caller must choose.
"""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta, timezone, tzinfo
from decimal import Decimal

from ...domain.market import DEFAULT_MARKET, SAST, Market

_TOO_LONG = 100  # Characters. Longer text is not tried as a number or a date.

MARKS = ("point", "comma")
ORDERS = ("dmy", "mdy", "ymd")

# Unusual spaces, and apostrophes between thousands, become spaces. Dashes become a minus.
_TO_PLAIN_CHARACTERS = str.maketrans("\xa0\u202f\u2009\u2019'\u2212\u2013", "     --")
_RAND = r"(?:(?:ZAR|R) ?)?"
# Separates the digits from their sign and any mark of rand: "-R 5", "(5.00)", "5-" or "5 ZAR".
_SIGNED = re.compile(
    rf"{_RAND}(?:\( ?{_RAND}(?P<bracketed>[^()]+?) ?\)|"
    rf"(?P<sign>[+-]?) ?{_RAND}(?P<plain>[0-9., ]+?)(?P<trailing>-?))(?: ?(?:ZAR|R))?",
    re.IGNORECASE,
)
# The digits under each decimal mark: "1,234.5" or "1 234.5", and "1.234,5" or "1 234,5".
# `units` is the part before the decimal mark, and `gap` is what separates its thousands.
_UNSIGNED = {
    mark: re.compile(
        rf"(?P<units>[0-9]*|[1-9][0-9]{{0,2}}(?P<gap>[ {gap}])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*)"
        rf"(?:[{point}](?P<fraction>[0-9]*))?"
    )
    for mark, point, gap in (("point", ".", ","), ("comma", ",", "."))
}


_EXPONENT = re.compile(r"-?[0-9](\.[0-9]{1,30})?[eE][+-]?[0-9]{1,2}")  # "1.25E+2"
_PLAINLY_POINT = re.compile(r"[0-9]{1,15}\.[0-9]{1,2}")


def numbers(text: str) -> dict[str, Decimal]:
    """Return the number that a text gives under each decimal mark that can read it."""
    if _PLAINLY_POINT.fullmatch(text):  # Most prices; the rest would read them alike, but slowly.
        return {"point": Decimal(text)}
    if _EXPONENT.fullmatch(text):  # Only if it shows every unit: 1.2E+03 may be 1234, rounded.
        figure = Decimal(text)
        return {"point": figure} if int(figure.as_tuple().exponent) <= 0 else {}
    signed = (
        _SIGNED.fullmatch(text.translate(_TO_PLAIN_CHARACTERS).strip())
        if len(text) < _TOO_LONG
        else None
    )
    if not signed or (signed["sign"] and signed["trailing"]):
        return {}
    sign = "-" if signed["bracketed"] or signed["trailing"] else signed["sign"]
    readings = {}
    for mark, pattern in _UNSIGNED.items():
        parts = pattern.fullmatch(signed["bracketed"] or signed["plain"])
        if parts and (parts["units"] or parts["fraction"]):
            units = re.sub("[ .,]", "", parts["units"])
            readings[mark] = Decimal(f"{sign}{units}.{parts['fraction'] or ''}")
    return readings


_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {"sept": 9} | {
    word: number for number, name in enumerate(_MONTHS.split(), 1) for word in (name, name[:3])
}
# A day, with an optional weekday, time and zone: "wed, 16 mar 2022 2:30 pm utc".
_STAMP = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(?P<day>.+?)"
    r"(?:(?:,? |t)(?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})(?::[0-5][0-9](?:[.,][0-9]+)?)?"
    r" ?(?P<am_or_pm>am|pm)? ?(?P<zone>z|utc|gmt|sast|[+-][0-9]{2}(?::?[0-9]{2})?)?)?"
)
# A day whose month may be a word: "16th march 2022", "mar 16, 2022" or "16mar22".
_DAY = re.compile(
    r"([0-9]+|[a-z]+)(?:st|nd|rd|th)?[-/. ]*([0-9]+|[a-z]+)(?:st|nd|rd|th)?[-/., ]*([0-9]+)"
)
# "16/03/2022" or "2022-03-16" (groups 1, 3 and 4), or "20220316" (groups 5 to 7).
_NUMERIC_DAY = re.compile(
    r"([0-9]{1,4})([-/. ])([0-9]{1,2})\2([0-9]{1,4})|([0-9]{4})([0-9]{2})([0-9]{2})"
)
# "20220316-14:30:00" or "202203161430".
_COMPACT_STAMP = re.compile(r"^([0-9]{8})[-t ]?([0-9]{2}):?([0-9]{2}):?([0-9]{2})?(?![0-9:])")
EPOCH = date(1899, 12, 30)  # The day from which most spreadsheets count.
_SERIAL_YEARS = range(1990, 2100)  # A number that falls outside these is not taken for a date.


def _with_separators(stamp: re.Match[str]) -> str:
    """Rewrite a match of `_COMPACT_STAMP`, so that "202203161430" is "20220316 14:30:00"."""
    day, hour, minute, second = stamp.groups()
    return f"{day} {hour}:{minute}:{second or '00'}"


def serial_date(text: str, epoch: date) -> date | None:
    """Read a spreadsheet's count of days, such as "44636.5", as a date, or return None."""
    serial = re.fullmatch(r"([0-9]{5})(\.[0-9]*)?", text)
    if not serial:
        return None
    day = epoch + timedelta(int(serial[1]))
    return day if day.year in _SERIAL_YEARS else None


def dates(text: str, market: Market = DEFAULT_MARKET) -> dict[str, date]:
    """Return the date that a text gives under each order of day, month and year that can read it.

    A time with a zone is first converted to the market's zone, which may change the date.
    """
    text = _COMPACT_STAMP.sub(_with_separators, " ".join(text.lower().split()))
    stamp = _STAMP.fullmatch(text) if len(text) < _TOO_LONG else None
    if not stamp:
        return {}
    readings = {}
    for order, (year, month, day) in _candidates(stamp["day"]).items():
        if len(year) in (2, 4) and len(day) <= 2:
            with suppress(ValueError, OverflowError):
                full_year = int(year) + (2000 if len(year) == 2 else 0)
                midnight = datetime(full_year, int(month), int(day))
                readings[order] = market.date_of(_with_time(midnight, stamp))
    return readings


def _candidates(text: str) -> dict[str, tuple[str, str, str]]:
    """Return the year, month and day under each order. They may not make a real date."""
    if parts := _NUMERIC_DAY.fullmatch(text):
        first, second, third = parts.group(1, 3, 4) if parts[1] else parts.group(5, 6, 7)
        if len(first) == 4:
            return dict.fromkeys(ORDERS, (first, second, third))
        return {
            "dmy": (third, second, first),
            "mdy": (third, first, second),
            "ymd": (first, second, third),
        }
    if parts := _DAY.fullmatch(text):
        first, second, third = parts.groups()
        if second in _MONTH_NUMBERS:
            month = str(_MONTH_NUMBERS[second])
            year_first = (first, month, third)
            year_last = (third, month, first)
            candidates = dict.fromkeys(ORDERS, year_first if len(first) == 4 else year_last)
            # "15-jun-22" could start with its year. "15jun22", as in a contract code, cannot.
            if len(first) == len(third) == 2 and not text.isalnum():
                candidates["ymd"] = year_first
            return candidates
        if first in _MONTH_NUMBERS and len(third) == 4:
            return dict.fromkeys(ORDERS, (third, str(_MONTH_NUMBERS[first]), second))
    return {}


def _with_time(midnight: datetime, stamp: re.Match[str]) -> datetime:
    hour = int(stamp["hour"] or 0)
    if stamp["am_or_pm"]:
        hour = hour % 12 + (12 if stamp["am_or_pm"] == "pm" else 0)
    minute = int(stamp["minute"] or 0)
    return midnight.replace(hour=hour, minute=minute, tzinfo=_time_zone(stamp["zone"]))


def _time_zone(text: str | None) -> tzinfo | None:
    if text is None:
        return None
    if text == "sast":
        return SAST
    digits = re.sub("[^0-9]", "", text).ljust(4, "0")  # "z", "utc" and "gmt" give "0000".
    offset = timedelta(hours=int(digits[:2]), minutes=int(digits[2:]))
    return timezone(-offset if text.startswith("-") else offset)
