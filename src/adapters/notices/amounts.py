"""The dividends that a notice declares, in whole units of their currency."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from ...domain.arithmetic import hundredth
from .wording import NUMBER, Wording

# Such as "special dividend of US$ 21 cents per share": `words` is "special ", and `before` and
# `after` are the units on each side of the number.
_DECLARED = re.compile(
    r"(?P<words>(?:(?!(?:and|an?|dividend) )[a-z]{1,12} ){0,3})dividends? (?:of|amounting to) "
    r"(?P<before>[a-z$£€]{0,4}?) ?(?P<number>\d(?:[\d,. ]{0,40}\d)?) ?"
    r"(?P<after>[a-z$£€. ]{0,25}?) ?"
    r"(?:(?:per|a) (?:ordinary )?share\b|and\b|[.,] )",
    re.IGNORECASE,
)
_AMOUNT_PER_SHARE = re.compile(
    rf"({NUMBER})[a-z$£€. ]{{0,25}} per (?:ordinary )?share\b", re.IGNORECASE
)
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


def dividends(wording: Wording) -> Iterator[DeclaredDividend]:
    """Yield each dividend that the body declares, as often as it is declared."""
    converted_from = {code.upper() for code in _RATE_TO_ZAR.findall(wording.body)}
    is_converted = wording.mentions("converted to zar")
    for found in _DECLARED.finditer(wording.body):
        term = "special_dividend" if "special" in found["words"].lower() else "cash_dividend"
        amount = wording.figure(found["number"])
        named_currency, in_cents = _unit(found["before"], found["after"])
        currency = _confirmed_currency(named_currency, converted_from, is_converted)
        if amount is None or currency is None:
            yield DeclaredDividend(term, None, None)
        else:
            yield DeclaredDividend(term, hundredth(amount) if in_cents else amount, currency)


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
    declared_numbers = {found["number"] for found in _DECLARED.finditer(wording.body)}
    return [
        found[0]
        for found in _AMOUNT_PER_SHARE.finditer(wording.body)
        if not any(found[1] in number for number in declared_numbers)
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
    return word if re.fullmatch("[A-Z]{3}", word) else None
