"""How numbers and dates are written.

Each function gives every way in which a text can be read, keyed by the convention that reads it
so. "1,200" is 1200 with a decimal point and 1.2 with a decimal comma. The caller must choose.
"""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal

from ...domain.market import DEFAULT_MARKET, SAST, Market

MARKS = ("point", "comma")
ORDERS = ("dmy", "mdy", "ymd")

_SPACES = str.maketrans("\xa0\u202f\u2009\u2019'\u2212\u2013", "     --")
_RAND = r"(?:(?:ZAR|R) ?)?"
_SIGNED = re.compile(
    rf"{_RAND}(?:\( ?{_RAND}(?P<bracketed>[^()]+?) ?\)|"
    rf"(?P<sign>[+-]?) ?{_RAND}(?P<plain>[0-9., ]+?)(?P<trailing>-?))(?: ?(?:ZAR|R))?",
    re.IGNORECASE,
)
_UNSIGNED = {
    mark: re.compile(
        rf"(?P<units>[0-9]*|[1-9][0-9]{{0,2}}(?P<gap>[ {gap}])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*)"
        rf"(?:[{point}](?P<fraction>[0-9]*))?"
    )
    for mark, point, gap in (("point", ".", ","), ("comma", ",", "."))
}


_EXPONENT = re.compile(r"-?[0-9](\.[0-9]{1,30})?[eE][+-]?[0-9]{1,2}")
_PLAINLY_POINT = re.compile(r"[0-9]{1,15}\.[0-9]{1,2}")


def numbers(text: str) -> dict[str, Decimal]:
    if _PLAINLY_POINT.fullmatch(text):  # Most prices; the rest would read them alike, but slowly.
        return {"point": Decimal(text)}
    if _EXPONENT.fullmatch(text):  # Only if it shows every unit: 1.2E+03 may be 1234, rounded.
        figure = Decimal(text)
        return {"point": figure} if int(figure.as_tuple().exponent) <= 0 else {}
    signed = _SIGNED.fullmatch(text.translate(_SPACES).strip()) if len(text) < 100 else None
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
_STAMP = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(?P<day>.+?)"
    r"(?:(?:,? |t)(?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})(?::[0-5][0-9](?:[.,][0-9]+)?)?"
    r" ?(?P<half>am|pm)? ?(?P<zone>z|utc|gmt|sast|[+-][0-9]{2}(?::?[0-9]{2})?)?)?"
)
_DAY = re.compile(
    r"([0-9]+|[a-z]+)(?:st|nd|rd|th)?[-/. ]*([0-9]+|[a-z]+)(?:st|nd|rd|th)?[-/., ]*([0-9]+)"
)
_NUMERIC_DAY = re.compile(
    r"([0-9]{1,4})([-/. ])([0-9]{1,2})\2([0-9]{1,4})|([0-9]{4})([0-9]{2})([0-9]{2})"
)


_COMPACT_STAMP = re.compile(r"^([0-9]{8})[-t ]?([0-9]{2}):?([0-9]{2}):?([0-9]{2})?(?![0-9:])")
EPOCH = date(1899, 12, 30)
_SERIAL_YEARS = range(1990, 2100)


def _spaced(stamp: re.Match[str]) -> str:
    day, hour, minute, second = stamp.groups()
    return f"{day} {hour}:{minute}:{second or '00'}"


def serial_date(text: str, epoch: date) -> date | None:
    """A spreadsheet's count of days. Any fraction is the time of day."""
    serial = re.fullmatch(r"([0-9]{5})(\.[0-9]*)?", text)
    day = serial and epoch + timedelta(int(serial[1]))
    return day if day and day.year in _SERIAL_YEARS else None


def dates(text: str, market: Market = DEFAULT_MARKET) -> dict[str, date]:
    """Business dates: a time with a zone is first taken to the market's."""
    text = _COMPACT_STAMP.sub(_spaced, " ".join(text.lower().split()))
    stamp = _STAMP.fullmatch(text) if len(text) < 100 else None
    readings = {}
    for order, (year, month, day) in _candidates(stamp["day"]).items() if stamp else ():
        if stamp and len(year) in (2, 4) and len(day) <= 2:
            with suppress(ValueError, OverflowError):
                full_year = int(year) + (2000 if len(year) == 2 else 0)
                midnight = datetime(full_year, int(month), int(day))
                readings[order] = market.date_of(_with_time(midnight, stamp))
    return readings


def _candidates(text: str) -> dict[str, tuple[str, str, str]]:
    """Year, month and day under each order."""
    if parts := _NUMERIC_DAY.fullmatch(text):
        a, b, c = parts.group(1, 3, 4) if parts[1] else parts.group(5, 6, 7)
        if len(a) == 4:
            return dict.fromkeys(ORDERS, (a, b, c))
        return {"dmy": (c, b, a), "mdy": (c, a, b), "ymd": (a, b, c)}
    if parts := _DAY.fullmatch(text):
        a, b, c = parts.groups()
        if b in _MONTH_NUMBERS:
            month = str(_MONTH_NUMBERS[b])
            usual = dict.fromkeys(ORDERS, (a, month, c) if len(a) == 4 else (c, month, a))
            could_be_swapped = len(a) == len(c) == 2 and not text.isalnum()  # Not as in 15JUN22.
            return usual | {"ymd": (a, month, c)} if could_be_swapped else usual
        if a in _MONTH_NUMBERS and len(c) == 4:
            return dict.fromkeys(ORDERS, (c, str(_MONTH_NUMBERS[a]), b))
    return {}


def _with_time(midnight: datetime, stamp: re.Match[str]) -> datetime:
    hour, zone = int(stamp["hour"] or 0), SAST if stamp["zone"] else None
    if stamp["half"]:
        hour = hour % 12 + (12 if stamp["half"] == "pm" else 0)
    if stamp["zone"] not in (None, "sast"):
        digits = re.sub("[^0-9]", "", stamp["zone"]).ljust(4, "0")
        offset = timedelta(hours=int(digits[:2]), minutes=int(digits[2:]))
        zone = timezone(-offset if stamp["zone"][0] == "-" else offset)
    return midnight.replace(hour=hour, minute=int(stamp["minute"] or 0), tzinfo=zone)
