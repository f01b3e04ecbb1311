"""Finds the sentences that give one of a notice's terms another value.

A corrected notice often keeps its first wording, and adds a sentence such as "The Ex-date has been
moved to 20 June 2024". The reader does not choose between the two values: the notice is refused. So
is one that says that a term has changed, and does not say that it has changed to what was read.

A sentence about another date, such as the record date, gives no term a value.
"""

import re
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from .amounts import MentionedAmount, amounts_in
from .date_mentions import DateMention, date_mentions, names_of_dates, role_named_by
from .example import FORMULA
from .wording import Wording

_CHANGED = (
    r"(?:mov|chang|amend|revis|correct|updat|alter|shift|push|extend|advanc|increas|decreas|reduc"
    r"|rais|lower|doubl|halv|restat)(?:ed|es|s|e)?|brought forward|put back|cut|reset"
    r"|now(?! (?:be )?pa(?:id|yable) (?:on|to)\b)"
    r"|(?:earlier|later|higher|incorrect|wrong)|to be (?:confirmed|announced|advised|determined)"
    r"|TB[ACD]"
)
# What may come between a term's name and the word that says that it has changed.
_IS = (
    r"(?: (?:for|of) (?:the|this)(?: \w+){1,2}| amount| per share| above)?\)?:?"
    r"(?: (?:has|have|is|are|was|were|will|shall|to|been|being|be|since|also|hereby|\w+ly"
    r"|(?:a|one|two|three|\d) (?:business )?(?:days?|weeks?))){0,5}"
)
_HAS_CHANGED = re.compile(rf"{_IS} (?:{_CHANGED})\b", re.IGNORECASE)
_CHANGES_THE = re.compile(rf"\b(?:{_CHANGED}|new) (?:(?:the|its) )?(?:\w+ )?$", re.IGNORECASE)
_IS_THE_OLD_VALUE = re.compile(
    r"\b(?:not|no longer|instead of|rather than)(?: be)?(?: on)? $", re.I
)
_FROM = re.compile(r"\bfrom (?:\w+day,? )?$", re.IGNORECASE)

_DIVIDEND = re.compile(
    r"\b(?:(?P<special>special(?: cash)?)|(?P<cash>cash|ordinary|interim|final))?[- ]?"
    r"\b(?:dividends?(?![- ]neutral| date)|distributions?|pay-?outs?"
    r"|(?<!margin )(?<!fee )amount)\b",
    re.IGNORECASE,
)
# These introduce an amount for each share without naming a dividend.
_IS_PAID = re.compile(
    r"\b(?:(?:receives?|gets?)(?! an? (?:fee|rebate))|special payment)\b", re.IGNORECASE
)
_DATE_OF = re.compile(r"\bda(?:te|y) (?:for|of|in respect of) (?:\w+ ?){0,4}+$", re.IGNORECASE)
_OF_A_RATIO = re.compile(r"\b(?:ratio|split|sub-?division|consolidation)\b", re.IGNORECASE)
_COUNT = r"(\d{1,9}(?:\.\d{1,9})?)"
_RATIO = re.compile(
    rf"(?<![\d.,])(?<!\d ){_COUNT}(?:(?: \w+){{0,3}} for(?: every| each)? |-for-| ?: ?){_COUNT}"
    r"(?![, ]?\d)",
    re.IGNORECASE,
)
_CHARACTERS_LOOKED_BACK = 40


class OtherValue(NamedTuple):
    """A sentence, and the keys of the terms that it may give another value."""

    sentence: str
    terms: tuple[str, ...]


def other_values(wording: Wording, terms: Mapping[str, object]) -> Iterator[OtherValue]:
    """Yield each sentence that disagrees with the terms that were read from the notice."""
    for sentence in wording.sentences:
        prose = FORMULA.sub(" ", sentence)  # A worked example has a check of its own.
        disputed = [*_disputed_dates(prose, terms), *_disputed_dividends(wording, prose, terms)]
        if _disputes_the_ratio(prose, terms):
            disputed += ["resultant", "source"]
        if disputed:
            yield OtherValue(sentence, tuple(dict.fromkeys(disputed)))


def _disputed_dates(sentence: str, terms: Mapping[str, object]) -> Iterator[str]:
    mentions = list(date_mentions(sentence))
    changed = {role_named_by(name) for name in names_of_dates(sentence) if _has_changed(name)}
    for term in ("ex_date", "ldt"):
        day = terms.get(term)
        if not isinstance(day, date):
            continue
        # In "16 March (Ex-date) is moved to 20 June", the second date has no name of its own.
        roles = (term, None) if term in changed else (term,)
        given = [mention for mention in mentions if mention.role in roles]
        if not all(_confirms(mention, day) for mention in given):
            yield term
        elif term in changed and all(_FROM.search(_text_before(each.written)) for each in given):
            yield term  # It has changed, and the sentence gives no new value.


def _confirms(mention: DateMention, day: date) -> bool:
    return mention.may_be(day) and not _IS_THE_OLD_VALUE.search(_text_before(mention.written))


def _has_changed(name: re.Match[str]) -> bool:
    """Tell whether the words around a term's name say that it has changed."""
    return bool(
        _HAS_CHANGED.match(name.string, name.end()) or _CHANGES_THE.search(_text_before(name))
    )


def _amount_has_changed(dividend: re.Match[str]) -> bool:
    """In "The record date for the dividend has changed", the amount has not."""
    return _has_changed(dividend) and not _DATE_OF.search(_text_before(dividend))


def _text_before(found: re.Match[str]) -> str:
    return found.string[max(found.start() - _CHARACTERS_LOOKED_BACK, 0) : found.start()]


def _disputed_dividends(wording: Wording, sentence: str, terms: Mapping[str, object]) -> list[str]:
    """Return the keys of the dividends to which a sentence may give another amount.

    Each amount in the sentence must be that of a dividend that it names, or the sum of the two. If
    it names neither the special nor the cash dividend, it may be about either.
    """
    special = terms.get("special_dividend")
    cash = terms.get("cash_dividend") or Decimal(0)
    names = list(_DIVIDEND.finditer(sentence))
    if not (isinstance(special, Decimal) and isinstance(cash, Decimal)):
        return []
    if not (names or _IS_PAID.search(sentence)):
        return []
    names_the_special = re.search(r"(?i)\bspecial\b", sentence)
    names_the_cash = any(name["cash"] for name in names)
    values = {"special_dividend": Fraction(special), "cash_dividend": Fraction(cash)}
    if names_the_special and not names_the_cash:
        del values["cash_dividend"]
    elif names_the_cash and not names_the_special:
        del values["special_dividend"]

    currency = terms.get("currency")
    amounts = amounts_in(wording, sentence)
    # What a foreign dividend comes to in rand is an illustration, as the rate is not yet known.
    amounts = [each for each in amounts if not (each.currency == "ZAR" and currency != "ZAR")]
    allowed = {*values.values(), sum(values.values())} - {0}
    agree = all(each.currency in (None, currency) and each.readings & allowed for each in amounts)
    changes_without_an_amount = not amounts and any(map(_amount_has_changed, names))
    if agree and not (changes_without_an_amount or _are_swapped(names, amounts, values)):
        return []
    # It may dispute a cash dividend that the terms do not have at all.
    return [term for term in values if term in terms] or list(values)


def _are_swapped(
    names: list[re.Match[str]], amounts: list[MentionedAmount], values: Mapping[str, Fraction]
) -> bool:
    """Tell whether a sentence names both dividends, and follows one with the other's amount."""
    if not len(names) == len(amounts) == len(values) == 2:
        return False
    if not names[0].start() < amounts[0].start < names[1].start() < amounts[1].start:
        return False
    return any(
        name[which] and values[f"{which}_dividend"] not in amount.readings
        for name, amount in zip(names, amounts, strict=True)
        for which in ("special", "cash")
    )


def _disputes_the_ratio(sentence: str, terms: Mapping[str, object]) -> bool:
    """Tell whether a sentence gives another ratio than `resultant` shares for every `source`."""
    resultant = terms.get("resultant")
    source = terms.get("source")
    names = list(_OF_A_RATIO.finditer(sentence))
    if not (names and isinstance(resultant, Decimal) and isinstance(source, Decimal)):
        return False
    # Either order is allowed, since "10:1" and "1:10" are both in use for the same split.
    own_low, own_high = sorted((Fraction(resultant), Fraction(source)))
    given = [sorted(map(Fraction, pair)) for pair in _RATIO.findall(sentence)]
    if not given:
        return any(name[0].lower() == "ratio" and _has_changed(name) for name in names)
    return any(low * own_high != high * own_low for low, high in given)
