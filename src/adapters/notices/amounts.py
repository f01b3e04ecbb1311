"""The dividends that a notice declares, in whole units of their currency."""

import re
from collections.abc import Iterator
from decimal import Decimal

from ...domain.arithmetic import hundredth
from .wording import NUMBER, Wording

_DECLARED = re.compile(
    r"(?P<words>(?:(?!(?:and|an?|dividend) )[a-z]{1,12} ){0,3})dividends? (?:of|amounting to) "
    r"(?P<before>[a-z$£€]{0,4}?) ?(?P<number>\d(?:[\d,. ]{0,40}\d)?) ?"
    r"(?P<after>[a-z$£€. ]{0,25}?) ?"
    r"(?:(?:per|a) (?:ordinary )?share\b|and\b|[.,] )",
    re.IGNORECASE,
)
_CURRENCIES = {
    "ZAR": "r|rands?|sa|southafrican(?:rands?)?",
    "USD": r"us\$?|(?:us|unitedstates)(?:dollars?)?",
    "GBP": "£|pounds?(?:sterling)?|sterling",
    "EUR": "€|euros?",
    "HKD": r"hk\$?|hongkong(?:dollars?)?",
}
_SMALL_UNITS = {
    "p": "GBP",
    "pence": "GBP",
    "GBp": "GBP",
    "GBX": "GBP",
    "ZAc": "ZAR",
    "ZAC": "ZAR",
    "USc": "USD",
}


def dividends(wording: Wording) -> Iterator[tuple[str, Decimal | None, str | None]]:
    """The term, amount and currency of each. What is not certain is None."""
    converted = {code.upper() for code in re.findall(r"\b([A-Za-z]{3}) ?/ ?ZAR\b", wording.body)}
    is_foreign = bool(converted) or wording.mentions("converted to zar")
    for found in _DECLARED.finditer(wording.body):
        term = "special_dividend" if "special" in found["words"].lower() else "cash_dividend"
        amount = wording.figure(found["number"])
        currency, in_cents = _unit(found["before"], found["after"])
        if currency == "$" and len(converted) == 1 and min(converted).endswith("D"):
            currency = min(converted)
        if currency == "$" or (is_foreign and currency not in (converted or {currency} - {"ZAR"})):
            currency = None
        if amount is None or currency is None:
            yield term, None, None
        else:
            yield term, hundredth(amount) if in_cents else amount, currency


def unexplained(wording: Wording) -> list[str]:
    """Amounts for each share that were not read as a dividend."""
    declared = list(_DECLARED.finditer(wording.body))
    known = {found["number"] for found in declared}
    return [
        found[0]
        for found in re.finditer(
            rf"({NUMBER})[a-z$£€. ]{{0,25}} per (?:ordinary )?share\b", wording.body, re.IGNORECASE
        )
        if not any(found[1] in number for number in known)
    ]


def wording_of(wording: Wording, term: str) -> str:
    """What the notice says where it seems to declare a dividend, for a refusal to quote."""
    kind = "special" if term == "special_dividend" else "(?:cash|ordinary)"
    found = re.search(rf"{kind} dividend of .{{0,40}}", wording.body, re.IGNORECASE)
    return f' from "{found[0]}..."' if found else ""


def _unit(before: str, after: str) -> tuple[str | None, bool]:
    """The currency, and whether the amount is in its hundredths."""
    after = re.sub("[. ]", "", after)
    if not before and after in _SMALL_UNITS:
        return _SMALL_UNITS[after], True
    after, in_cents = re.subn("(?i:cents?)$|^c$", "", after)
    named = {_currency(word) for word in (before, after) if word}
    named = named - {"$"} if any(code and code.endswith("D") for code in named) else named
    if in_cents and not named:
        return "ZAR", True
    if len(named) != 1 or (in_cents and before and len(before) < 3):  # As in "R7 cents".
        return None, False
    return named.pop(), bool(in_cents)


def _currency(word: str) -> str | None:
    for code, pattern in _CURRENCIES.items():
        if re.fullmatch(pattern, word.lower()):
            return code
    if re.fullmatch(r"\$|dollars?", word.lower()):
        return "$"
    return word if re.fullmatch("[A-Z]{3}", word) else None
