"""Contract codes: EXPIRY UNDERLYING [PHY|CSH] [DN | CFD RATE | STRIKE(C|P)].

    15JUN22 AGL PHY              a future, physically settled
    13MAR23 9618I CSH DN         a dividend-neutral future
    16MAR23 AGL CSH CFD RODI     a CFD
    17MAR22 AGL PHY 688.6C       a call

A contract has one spelling, its `code`, and the rest of the ledger knows it by that text.
"""

import re
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from . import values
from .calendar import MONTHS
from .errors import ExdateError, quoted

_EXPIRY = re.compile(rf"([0-9]{{1,2}})({'|'.join(MONTHS)})([0-9]{{2}})")
_UNDERLYING = re.compile(r"(?!(PHY|CSH)$)(?=.{1,20}$)[A-Z0-9]+([&-][A-Z0-9]+)*")
_STRIKE = re.compile(r"([0-9]+(?:\.[0-9]*)?|\.[0-9]+)([CP])")
_MARK = re.compile(r"ANY|QUANTO|MINI|MAXI|CA[1-9][0-9]*")
_WORDS = ("PHY", "CSH", "DN", "CFD", "RODI", "SABOR")
_ORDER = re.compile(rf"((PHY|CSH) )?((DN|CFD (RODI|SABOR)|{_STRIKE.pattern}) )?")
EVERY_SHARE = "*"  # As an action's underlying.
STAMP_WIDTH = len("15JUN22")

WORD = "|".join([*_WORDS, _MARK.pattern, _STRIKE.pattern])
"""A pattern for any word that may follow the underlying."""


class Contract(NamedTuple):
    code: str
    expiry: date
    underlying: str
    strike: Decimal | None  # In rand. Only an option has one.
    is_call: bool
    future: str  # The one that an option is written on. Any other contract's own code.

    def changed(self, expiry: date, underlying: str, strike: Decimal | None) -> "Contract":
        """This contract with another expiry, underlying or strike."""
        _, _, *words = self.code.split()
        underlying = self.underlying if underlying == EVERY_SHARE else underlying
        if strike is not None:
            words = [f"{strike:f}{w[-1]}" if _STRIKE.fullmatch(w) else w for w in words]
        return parse(" ".join([stamp(expiry), underlying, *words]))

    @property
    def mark(self) -> int:
        """How often its size was adjusted: 1 for CA1."""
        _, _, *words = self.code.split()
        return max((int(word[2:]) for word in words if word.startswith("CA")), default=0)

    def marked_again(self) -> "Contract":
        expiry, underlying, *words = self.code.split()
        kept = (word for word in words if not word.startswith("CA"))
        return parse(" ".join([expiry, underlying, *kept, f"CA{self.mark + 1}"]))


def underlying_code(value: object, what: str) -> str:
    code = values.name(value, what).upper()
    if not _UNDERLYING.fullmatch(code):
        raise ExdateError(
            f"{what} {quoted(value)} is not a share code such as AGL or M&M.", "invalid_contract"
        )
    return code


def stamp(expiry: date) -> str:
    """An expiry, as a code spells it."""
    if expiry.year not in range(2000, 2100):
        raise ExdateError(f"the expiry {expiry} is outside 2000 to 2099.", "invalid_contract")
    return f"{expiry.day:02}{MONTHS[expiry.month - 1]}{expiry.year % 100:02}"


def checked(value: object) -> Contract:
    """The contract that someone's input names."""
    return parse(value if isinstance(value, str) else values.name(value, "contract"))


@lru_cache(maxsize=65536)
def parse(text: str) -> Contract:
    spaced = values.name(" ".join(text.upper().split()), "contract")
    try:
        return _parse(spaced)
    except ExdateError as error:
        raise ExdateError(f"contract {quoted(text)}: {error}", "invalid_contract") from None


def _parse(text: str) -> Contract:
    if " " not in text:
        raise ExdateError(
            "a code starts with an expiry and an underlying, as in 15JUN22 AGL PHY.",
            "invalid_contract",
        )
    first, second, *rest = text.split(maxsplit=2)
    expiry, underlying, start = _start(first, second)
    words, but_the_strike, strike, is_call = _terms(*rest)
    return Contract(start + words, expiry, underlying, strike, is_call, start + but_the_strike)


@lru_cache(maxsize=4096)
def _start(first: str, second: str) -> tuple[date, str, str]:
    expiry, underlying = _expiry(first), underlying_code(second, "underlying")
    return expiry, underlying, f"{stamp(expiry)} {underlying}"


@lru_cache(maxsize=16384)
def _terms(text: str = "") -> tuple[str, str, Decimal | None, bool]:
    """What follows the underlying, the same for its future, and an option's strike and type."""
    words = re.sub(r"(?<=[0-9]) (?=[CP]\b)", "", text).split()
    strike, is_call = None, False
    for index, word in enumerate(words):
        if option := _STRIKE.fullmatch(word):
            strike, is_call = values.positive(option[1], "strike"), option[2] == "C"
            words[index] = f"{strike:f}{option[2]}"
        elif word not in _WORDS and not _MARK.fullmatch(word):
            raise ExdateError(
                f"{quoted(word)} is not a known word. After the underlying come "
                f"{', '.join(_WORDS)}, a strike such as 700C, ANY, QUANTO, MINI, MAXI or CA1.",
                "invalid_contract",
            )
    unmarked = "".join(f"{word} " for word in words if not _MARK.fullmatch(word))
    if len(set(words)) < len(words) or not _ORDER.fullmatch(unmarked):
        raise ExdateError(
            "after the underlying come [PHY|CSH], then [DN | CFD RATE | STRIKE].",
            "invalid_contract",
        )
    of_the_future = (word for word in words if not _STRIKE.fullmatch(word))
    return " ".join(["", *words]), " ".join(["", *of_the_future]), strike, is_call


def _expiry(word: str) -> date:
    if parts := _EXPIRY.fullmatch(word):
        try:
            return date(2000 + int(parts[3]), MONTHS.index(parts[2]) + 1, int(parts[1]))
        except ValueError:
            pass
    raise ExdateError(f"{quoted(word)} is not an expiry date such as 15JUN22.", "invalid_contract")
