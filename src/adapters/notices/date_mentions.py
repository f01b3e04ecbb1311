"""Finds the dates in a sentence, however they are written, and what each is the date of.

A date's *role* is the Ex-date, the last day to trade ("ldt"), or something else. It comes from a
*name* in the sentence, such as "Ex-date" or "record date". If no name is near, it comes from a
*hint*, such as "takes effect".
"""

import re
from bisect import bisect
from collections.abc import Iterator
from datetime import date
from typing import Literal, NamedTuple

from ..files import number_and_date_formats

DateRole = Literal["ex_date", "ldt", "other"]  # A record date or a payment date is an "other".

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_MONTH = (
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may(?! (?:be|not|have)\b)|june?|july?"
    r"|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)(?![a-z])"
)
_DAY = r"\d{1,2}(?:st|nd|rd|th)?"
_DAY_IN_WORDS = r"(?:twenty[- ]|thirty[- ])?(?:first|second|third|[a-z]{3,9}th)"
_WRITTEN_DATE = re.compile(
    r"(?<![\w.,/])(?:"
    # A contract's expiry, as in "15JUN22 AGL", is passed over.
    r"(?P<expiry>(?-i:\d\d[A-Z]{3}\d\d [A-Z0-9]{2,20}\b))"
    # "2022-03-16", "16/03/2022" or "20220316".
    r"|(?P<numeric>\d{4}(?P<mark>[-/. ])\d\d?(?P=mark)\d\d?"
    r"|\d\d?(?P<separator>[-/. ])\d\d?(?P=separator)(?:\d{4}|(?<! )\d\d)"
    r"|20\d\d[01]\d[0-3]\d)(?!\d)"
    # "16 March 2022", "16-Mar-22" or "sixteenth of March".
    rf"|(?P<day>{_DAY}|{_DAY_IN_WORDS}(?= of| {_MONTH}))(?: (?:day )?of |[-/ ]?)(?P<month>{_MONTH})"
    r"(?:\.?,?[-/ ]?(?P<year>\d{4})(?!\d)|[-/]?(?P<short_year>\d\d)(?!\d))?"
    # "March 16, 2022".
    rf"|(?P<month_first>{_MONTH})\.? (?:the )?(?P<day_second>{_DAY})(?!\w|[.,]\d)"
    r"(?:,? (?P<year_last>\d{4})(?!\d))?"
    # "the 16th", at the end of a clause.
    r"|the (?P<day_alone>\d{1,2})(?:st|nd|rd|th)(?=[.,;]|$)"
    r")",
    re.IGNORECASE,
)

# The names of dates. The name of each group is a `DateRole`.
NAME_OF_A_DATE = re.compile(
    r"\b(?:(?P<ex_date>ex[-. ]{0,3}(?:date|day|div(?:idend)?|entitlement|distribution|split)"
    r"|(?:trad\w{1,3}|go\w{0,3}|quoted|marked) \W?ex|(?:effective|adjustment) date)"
    # Notices also write "LTD" for it. After a name in capitals, or before a code, it is "Limited".
    r"|(?P<ldt>LDT|(?<=[a-z] )(?-i:LTD)(?! \()|(?<=\()LTD|cum[- ](?:div\w*|date|entitlement)"
    r"|(?:last|final) (?:business )?"
    r"(?:da(?:y|te) (?:to|of|for) trad\w+|(?:trad|deal)\w+ da(?:y|te)))"
    r"|(?P<other>record[- ]?da(?:te|y)|(?:date|holders?|shareholders?) (?:of|on) record|register\w*"
    r"|recorded|pay(?:able|ment)?|paid|declaration|finali[sz]ation|announce\w+|publi\w+|dated"
    r"|issued|expir\w+|meeting|AGM|settle\w*|notice (?:of|date)))\b",
    re.IGNORECASE,
)
# These tell what a date is for only if no name is near it.
_HINT = re.compile(
    r"\b(?:(?P<ex_date>adjust(?:ments?|ed)|takes? (?:place|effect)|effective)"
    r"|(?P<ldt>close of business|held))\b",
    re.IGNORECASE,
)
# A briefing is held or takes place too. So those hints need a subject such as one of these.
_NEEDS_A_SUBJECT = re.compile(r"(?i:held|take)|effective")
_SUBJECT_OF_A_HINT = re.compile(
    r"\b(?:(?:action|event|split|sub-?division|consolidation|dividend|treatment|change|position"
    r"|contract|holding|share|future|option)s?|it|they|those|this(?! (?:market )?notice))\b",
    re.IGNORECASE,
)
# What comes between a date and a name that is its own: "16 March (Ex-date)".
_OWN_NAME_FOLLOWS = re.compile(
    r" ?\( ?(?:the )?\W?|,? (?:which )?(?:is|as|being|will be) (?:now )?the (?:\w+ )?", re.I
)
# What comes before a name that is only referred to: "two days after the Ex-date".
_REFERS_TO = re.compile(
    r"\b(?:after|before|follow(?:s|ing)|preced\w+|prior to|than|unlike|from) (?:the )?$", re.I
)
# "The record date for positions that are adjusted on the Ex-date is 18 March" names only one date.
_WITHIN_A_RECORD_DATE = re.compile(
    r"\brecord[- ]?date\b[^\d;]*\b(?:on|not|of|for|to) (?:the )?$", re.IGNORECASE
)
_COUNTED_FROM = re.compile(r" ?(?:\+|plus) ?\w")  # What follows a name in "LDT + 3".
# What comes before a word that only describes: "The Ex-date for the dividend payment is ...".
_DESCRIBES = re.compile(r"\b(?:previously|originally|(?:for|of) the(?: \w+){0,2}) $", re.IGNORECASE)
# But in "for the record date" or "of the payment date", the word still names a date.
_NAMES_A_DATE_ANYWAY = re.compile(r"record|regist|\w+ (?:date|on)\b", re.IGNORECASE)
_FURTHEST_NAME = 200  # Characters from its date.
_CHARACTERS_LOOKED_BACK = 80  # From a name or a hint, for the words that lead up to it.
_LONGEST_REFERRING_WORDS = 20  # Characters. It is room for anything that `_REFERS_TO` matches.


class DateMention(NamedTuple):
    """A date as a sentence writes it. `role` is None if the sentence does not say what it is."""

    written: re.Match[str]
    role: DateRole | None

    def may_be(self, day: date) -> bool:
        """Tell whether it can be read as this day. "16 March" may be in any year."""
        parts = self.written
        if parts["numeric"]:
            readings = number_and_date_formats.dates(parts["numeric"].replace(" ", "-"))
            return day in readings.values()
        day_of_month = re.match(r"\d+", parts["day"] or parts["day_second"] or parts["day_alone"])
        month = parts["month"] or parts["month_first"]
        year = parts["year"] or parts["year_last"] or parts["short_year"]
        return (
            day_of_month is not None
            and int(day_of_month[0]) == day.day
            and (not month or month[:3].casefold() == _MONTHS[day.month - 1])
            and (not year or int(year) in (day.year, day.year % 100))
        )


def written_dates(text: str) -> list[re.Match[str]]:
    """Return each date in a text, in order."""
    return [found for found in _WRITTEN_DATE.finditer(text) if not found["expiry"]]


def role_named_by(name: re.Match[str]) -> DateRole:
    """Return what a match of `NAME_OF_A_DATE` names."""
    if name["ex_date"]:
        return "ex_date"
    return "ldt" if name["ldt"] else "other"


def names_of_dates(sentence: str) -> list[re.Match[str]]:
    """Return the names of the dates that a sentence is about, and not those that it refers to."""
    return [name for name in NAME_OF_A_DATE.finditer(sentence) if not _is_in_passing(name)]


def _is_in_passing(name: re.Match[str]) -> bool:
    sentence = name.string
    before = sentence[max(name.start() - _CHARACTERS_LOOKED_BACK, 0) : name.start()]
    if name["other"] and _DESCRIBES.search(before):
        return not _NAMES_A_DATE_ANYWAY.match(sentence, name.start())
    return bool(
        _REFERS_TO.search(before[-_LONGEST_REFERRING_WORDS:])
        or _WITHIN_A_RECORD_DATE.search(before)
        or _COUNTED_FROM.match(sentence, name.end())
    )


def date_mentions(sentence: str) -> Iterator[DateMention]:
    """Yield the dates in a sentence, each with the role that the sentence gives it.

    A date takes the name in brackets after it. If as many dates as names are then left, as in a
    timetable, they are paired in order. Otherwise each takes the nearest name before it.
    """
    dates = written_dates(sentence)
    if not dates:
        return
    names = {name.start(): name for name in names_of_dates(sentence)}
    unnamed = []
    for written in dates:
        link = _OWN_NAME_FOLLOWS.match(sentence, written.end())
        if link and link.end() in names:
            yield DateMention(written, role_named_by(names.pop(link.end())))
        else:
            unnamed.append(written)

    free_names = list(names.values())
    hints = [hint for hint in _HINT.finditer(sentence) if _is_about_the_action(hint)]
    is_paired = len(names) == len(unnamed)
    for index, written in enumerate(unnamed):
        candidates = [free_names[index]] if is_paired else free_names
        if not _has_a_name_near(free_names, written):
            candidates = hints
        yield DateMention(written, _role_of_nearest(candidates, written))


def _is_about_the_action(hint: re.Match[str]) -> bool:
    if not _NEEDS_A_SUBJECT.match(hint[0]):
        return True
    start = max(hint.start() - _CHARACTERS_LOOKED_BACK, 0)
    subjects = _SUBJECT_OF_A_HINT.findall(hint.string, start, hint.start())
    # A word in capitals, before prose that is not, belongs to a heading.
    return any(hint[0].isupper() or not subject.isupper() for subject in subjects)


def _has_a_name_near(names: list[re.Match[str]], written: re.Match[str]) -> bool:
    following = bisect(names, written.start(), key=re.Match.start)
    neighbours = names[max(following - 1, 0) : following + 1]
    return any(abs(name.start() - written.start()) <= _FURTHEST_NAME for name in neighbours)


def _role_of_nearest(names: list[re.Match[str]], written: re.Match[str]) -> DateRole | None:
    """Return the role of the last name before a date, or else of the first, if it is near."""
    if not names:
        return None
    nearest = names[max(bisect(names, written.start(), key=re.Match.start) - 1, 0)]
    is_near = abs(nearest.start() - written.start()) <= _FURTHEST_NAME
    return role_named_by(nearest) if is_near else None
