"""The dividends that a notice declares, in whole units of their currency."""

import re
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from ...domain.arithmetic import hundredth
from .date_mentions import written_dates
from .wording import NUMBER, Wording

# Such as "special dividend of US$ 21 cents per share": `words` is "special ", and `before` and
# `after` are the units on each side of the number.
_OF_AN_AMOUNT = (
    r"dividends? (?:of|amounting to) "
    r"(?P<before>[a-z$£€]{0,4}?) ?(?P<number>\d(?:[\d,. ]{0,40}\d)?) ?"
    r"(?P<after>[a-z$£€. ]{0,25}?) ?"
    r"(?:(?:per|a) (?:ordinary )?share\b|and\b|[.,] |\.$)"
)
_DECLARED = re.compile(
    rf"\b(?P<words>(?:(?!(?:and|an?|dividend) )[a-z]{{1,12}}+ ){{0,3}}){_OF_AN_AMOUNT}",
    re.IGNORECASE,
)
DECLARED_AMOUNT = re.compile(_OF_AN_AMOUNT, re.IGNORECASE)
_AMOUNT_PER_SHARE = re.compile(
    rf"((?>{NUMBER}))[a-z$£€. ]{{0,25}} per (?:ordinary )?share\b", re.IGNORECASE
)
_CODES = "ZAR|USD|GBP|EUR|HKD|AUD|CAD|CHF|JPY|CNY"
_UNIT_AFTER = (
    rf"(?:(?:{_CODES}|US|SA|euro|South African) )?(?:cents?|dollars?|rands?)|c|cps|p|pence|pounds?"
    rf"|euros?|GBX|ZAC|USc|{_CODES}"
)
_NUMBER_IN_WORDS = (
    r"one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|[a-z]{3,5}teen"
    r"|(?:twen|thir|for|fif|six|seven|eigh|nine)ty|hundred|thousand"
)
# Any sum of money: "R8", "800c", "eight rand", or a figure with no unit, as in "is now 8.00".
_ANY_AMOUNT = re.compile(
    rf"(?:(?<![a-z])(?P<before>R|(?:US|HK)?\$|£|€|{_CODES}) ?"
    r"|(?P<lead>(?:\b(?:is|be|to|of|at|now|reads?|dividend)|[:=]) ))?"
    rf"(?<![\d.,/])(?P<number>(?>{NUMBER}))(?: ?(?P<after>{_UNIT_AFTER})\b)?"
    rf"|\b(?:{_NUMBER_IN_WORDS}) (?:{_UNIT_AFTER})\b|\b(?:is|be|to|now) (?:nil|zero)\b",
    re.IGNORECASE,
)
_ENDS_A_BARE_AMOUNT = re.compile(r"[.,;]?$|[,;] | (?:per|a) share| (?:and|instead|rather|not) ")
_RATE_TO_ZAR = re.compile(r"\b([A-Za-z]{3}) ?/ ?ZAR\b")  # "USD/ZAR"
_SOME_DOLLAR = "$"  # In place of a currency, until it is known whose dollar is meant.
# The names of each currency, in lower case and without spaces.
_CURRENCIES = {
    "ZAR": "r|rands?|sa|southafrican(?:rands?)?",
    "USD": r"us\$?|(?:us|unitedstates)(?:dollars?)?",
    "GBP": "£|pounds?(?:sterling)?|sterling",
    "EUR": "€|euros?",
    "HKD": r"hk\$?|hongkong(?:dollars?)?",
}
_CURRENCY_OF_SMALL_UNIT = {
    "p": "GBP",
    "pence": "GBP",
    "GBp": "GBP",
    "GBX": "GBP",
    "ZAc": "ZAR",
    "ZAC": "ZAR",
    "USc": "USD",
}


class DeclaredDividend(NamedTuple):
    """One mention of a dividend. The amount and the currency are None unless both are certain."""

    term: str  # "special_dividend", or "cash_dividend" for an ordinary one.
    amount: Decimal | None  # For each share, in whole units of the currency.
    currency: str | None


class MentionedAmount(NamedTuple):
    """A sum of money in any sentence."""

    start: int  # Where it is in the sentence.
    readings: set[Fraction]  # What it may be, in whole units. Empty if it cannot be read.
    currency: str | None  # None if it names none for certain.


def dividends(wording: Wording) -> list[DeclaredDividend]:
    """Return each dividend that the body declares, as often as it is declared.

    "The dividend of 750 cents" only refers to one, if that amount is declared elsewhere.
    """
    declared = []
    referred_to = []
    for words, dividend in _dividends_with_their_words(wording):
        if words.lower().split()[-1:] in (["the"], ["this"]):
            referred_to.append(dividend)
        else:
            declared.append(dividend)
    amounts = {(dividend.amount, dividend.currency) for dividend in declared}
    return declared + [each for each in referred_to if (each.amount, each.currency) not in amounts]


def _dividends_with_their_words(wording: Wording) -> Iterator[tuple[str, DeclaredDividend]]:
    converted_from = {code.upper() for code in _RATE_TO_ZAR.findall(wording.body)}
    is_converted = wording.mentions("converted to zar")
    for found in _DECLARED.finditer(wording.body):
        term = "special_dividend" if "special" in found["words"].lower() else "cash_dividend"
        amount = wording.figure(found["number"])
        named_currency, in_cents = _unit(found["before"], found["after"])
        currency = _confirmed_currency(named_currency, converted_from, is_converted)
        if amount is None or currency is None:
            yield found["words"], DeclaredDividend(term, None, None)
        else:
            in_whole_units = hundredth(amount) if in_cents else amount
            yield found["words"], DeclaredDividend(term, in_whole_units, currency)


def amounts_in(wording: Wording, sentence: str) -> list[MentionedAmount]:
    """Return the sums of money in one of a notice's sentences, however they are written."""
    starts_of_dates = {written.start() for written in written_dates(sentence)}
    amounts = []
    for found in _ANY_AMOUNT.finditer(sentence):
        if not found["number"]:  # It is in words.
            amounts.append(MentionedAmount(found.start(), set(), None))
        elif found.start("number") not in starts_of_dates and _is_money(found):
            amounts.append(_mentioned_amount(wording, found))
    return amounts


def _is_money(found: re.Match[str]) -> bool:
    if found["before"] or found["after"]:
        return True
    following = found.string[found.end() : found.end() + 12]
    ends_its_line = "." in found["number"] and following[1:2].isupper()
    return bool(found["lead"] and (ends_its_line or _ENDS_A_BARE_AMOUNT.match(following)))


def _mentioned_amount(wording: Wording, found: re.Match[str]) -> MentionedAmount:
    figure = wording.figure(found["number"])
    if figure is None:
        return MentionedAmount(found.start(), set(), None)
    currency, in_cents = _unit(found["before"] or "", found["after"] or "")
    whole = Fraction(figure)
    if currency is None:
        return MentionedAmount(found.start(), {whole, whole / 100}, None)
    is_bare_cents = not found["before"] and found["after"].lower() in ("c", "cent", "cents")
    if currency == _SOME_DOLLAR or is_bare_cents:  # It may be in the dividend's own currency.
        currency = None
    return MentionedAmount(found.start(), {whole / 100 if in_cents else whole}, currency)


def _confirmed_currency(
    currency: str | None, converted_from: set[str], is_converted: bool
) -> str | None:
    """Return a dividend's currency, or None unless it fits what the notice says of conversion.

    `converted_from` has the currencies whose rate to ZAR the notice names, and the dividend must
    be in one of them. A bare "$" is USD if the only such rate is USD/ZAR. `is_converted` is whether
    the notice says "converted to ZAR", so that the dividend cannot already be in ZAR.
    """
    if currency == _SOME_DOLLAR:
        if len(converted_from) != 1:
            return None
        (only_currency,) = converted_from
        return only_currency if _is_a_dollar(only_currency) else None
    if converted_from:
        return currency if currency in converted_from else None
    if is_converted and currency == "ZAR":
        return None
    return currency


def _is_a_dollar(code: str | None) -> bool:
    """Return True for a code such as USD, HKD or AUD."""
    return code is not None and code.endswith("D")


def unexplained_amounts(wording: Wording) -> list[str]:
    """Return the amounts for each share that were not read as a dividend, as they are worded."""
    declared_numbers = {found["number"] for found in DECLARED_AMOUNT.finditer(wording.body)}
    return [
        found[0]
        for found in _AMOUNT_PER_SHARE.finditer(wording.body)
        if found[1] not in declared_numbers
    ]


def quote_declaration(wording: Wording, term: str) -> str:
    """Quote the place that seems to declare this dividend, for a refusal. It may be empty."""
    kind = "special" if term == "special_dividend" else "(?:cash|ordinary)"
    found = re.search(rf"{kind} dividend of .{{0,40}}", wording.body, re.IGNORECASE)
    return f' from "{found[0]}..."' if found else ""


def _unit(before: str, after: str) -> tuple[str | None, bool]:
    """Return the currency that the words around a number name, and whether it is in hundredths.

    "US$" and "cents" give ("USD", True). Cents alone are South African.
    """
    after = re.sub("[. ]", "", after)
    if not before and after in _CURRENCY_OF_SMALL_UNIT:
        return _CURRENCY_OF_SMALL_UNIT[after], True
    after, in_cents = re.subn("(?i:cents?)$|^c$", "", after)
    named = {_currency(word) for word in (before, after) if word}
    if any(map(_is_a_dollar, named)):
        named.discard(_SOME_DOLLAR)  # As in "$5 USD".
    if in_cents and not named:
        return "ZAR", True
    has_symbol = 0 < len(before) < 3  # Such as "R" or "$", and not "USD" or "US$".
    has_symbol_and_cents = in_cents and has_symbol  # "R7 cents" could mean either.
    if len(named) != 1 or has_symbol_and_cents:
        return None, False
    return named.pop(), bool(in_cents)


def _currency(word: str) -> str | None:
    for code, pattern in _CURRENCIES.items():
        if re.fullmatch(pattern, word.lower()):
            return code
    if re.fullmatch(r"\$|dollars?", word.lower()):
        return _SOME_DOLLAR
    # "JSE" beside an amount is a page's header or footer.
    return word if re.fullmatch("(?!JSE)[A-Z]{3}", word) else None
