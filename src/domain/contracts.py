"""Contract codes: EXPIRY UNDERLYING [PHY|CSH] [DN | CFD RATE | STRIKE(C|P)].

    15JUN22 AGL PHY              a future, physically settled
    13MAR23 9618I CSH DN         a dividend-neutral future
    16MAR23 AGL CSH CFD RODI     a CFD, with the name of its interest rate: RODI or SABOR
    17MAR22 AGL PHY 688.6C       a call

A code may also carry extra words, called marks, which have nothing to do with marking to market.
ANY, QUANTO, MINI and MAXI tell one contract from another, and change no position or due. CA1, CA2
and so on count the corporate actions that have changed the contract's size.

A contract has one spelling, its `code`, and the rest of the ledger knows it by that text.
"""

import re
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Literal

from . import values
from .calendar import MONTHS
from .errors import ExdateError, quoted

# Day, month and year, as in "15JUN22" or "5JUN22".
EXPIRY_YEARS = range(2000, 2100)  # A contract's code has two digits for the year.
_EXPIRY = re.compile(rf"([0-9]{{1,2}})({'|'.join(MONTHS)})([0-9]{{2}})")
# Such as "AGL", "9618I", "M&M" or "BAJAJ-AUTO".
_UNDERLYING = re.compile(
    r"(?!(PHY|CSH)$)"  # Not a settlement type, which would mean that the underlying was left out.
    r"(?=.{1,20}$)"  # At most 20 characters.
    r"[A-Z0-9]+([&-][A-Z0-9]+)*"
)
# The strike, and C for a call or P for a put, as in "688.6C".
_STRIKE = re.compile(r"([0-9]+(?:\.[0-9]*)?|\.[0-9]+)([CP])")
# The space in "700 C".
_SPACE_AFTER_STRIKE = re.compile(r"(?<=[0-9]) (?=[CP]\b)")
_MARK = re.compile(r"ANY|QUANTO|MINI|MAXI|CA[1-9][0-9]*")
RATE_NAMES = ("RODI", "SABOR")
"""The interest rates that the code of a CFD may name."""
_WORDS = ("PHY", "CSH", "DN", "CFD", *RATE_NAMES)
# The words after the underlying, without marks and each followed by a space, as in "CSH CFD RODI ".
_WORD_ORDER = re.compile(rf"((PHY|CSH) )?((DN|CFD (RODI|SABOR)|{_STRIKE.pattern}) )?")

EVERY_UNDERLYING = "*"
"""The underlying of an action that applies to every underlying."""

STAMP_WIDTH = len("15JUN22")
"""The width of the expiry that starts every code."""

WORD = "|".join([*_WORDS, _MARK.pattern, _STRIKE.pattern])
"""A pattern for any word that may follow the underlying."""

OptionType = Literal["call", "put"]
ContractKind = Literal["future", "option", "cfd"]
SettlementType = Literal["physical", "cash"]


@dataclass(frozen=True, slots=True, order=True, repr=False)
class Contract:
    """What a contract's code says. Get one from `Contract.parse`.

    `str(contract)` is its code, and the ledger takes a `Contract` wherever it takes a code. Two
    contracts are equal if their codes are, and they sort by their codes.

    The public part is `code`, `expiry`, `underlying`, `strike`, `option_type`, `kind` and
    `settlement`. The rest is for the ledger's own rules, and may change.

    Attributes:
        code: The contract's one spelling, such as "15JUN22 AGL PHY 700C".
        expiry: The day on which its code says that it expires.
        underlying: The code of what it is a contract on, such as "AGL".
        strike: An option's strike, in whole units of the market's currency. Otherwise None.
        is_call: True for a call. False for a put, and for anything that is not an option.
        future: The code of the future that an option is written on. Otherwise the same as `code`.

    Example:
        >>> from exdate import Contract
        >>> option = Contract.parse("15jun22 agl phy 688.60c")
        >>> print(option)
        15JUN22 AGL PHY 688.6C
        >>> print(option.underlying, option.expiry, option.strike, option.option_type)
        AGL 2022-06-15 688.6 call
    """

    code: str
    expiry: date = field(compare=False)
    underlying: str = field(compare=False)
    strike: Decimal | None = field(compare=False)
    is_call: bool = field(compare=False)
    future: str = field(compare=False)

    @staticmethod
    def parse(code: "Contract | str") -> "Contract":
        """Return the contract that a code names, whatever its case, spacing and trailing zeros.

        Args:
            code: A code such as "15JUN22 AGL PHY 700C".

        Raises:
            ExdateError: `invalid_contract`, `invalid_value` if it is empty or is not text, or
                `limit_exceeded` if it is too long.
        """
        return checked(code)

    def __str__(self) -> str:
        return self.code

    def __repr__(self) -> str:
        return f"Contract.parse({self.code!r})"

    @property
    def option_type(self) -> OptionType | None:
        """For an option, "call" or "put". Otherwise None."""
        if self.strike is None:
            return None
        return "call" if self.is_call else "put"

    @property
    def kind(self) -> ContractKind:
        """Whether it is a "future", an "option" or a "cfd".

        A dividend-neutral future is a "future". The word DN in its code tells it from the others.
        """
        if self.strike is not None:
            return "option"
        return "cfd" if "CFD" in self.words else "future"

    @property
    def settlement(self) -> SettlementType | None:
        """How it settles: "physical" for PHY, "cash" for CSH, or None if its code has neither."""
        words = self.words
        if "PHY" in words:
            return "physical"
        return "cash" if "CSH" in words else None

    def changed(self, expiry: date, underlying: str, strike: Decimal | None) -> "Contract":
        """Return this contract with another expiry, underlying and strike.

        An underlying of "*", or a strike of None, leaves that one as it is.
        """
        words = self.words
        if underlying == EVERY_UNDERLYING:
            underlying = self.underlying
        if strike is not None:
            new_word = f"{strike:f}{'C' if self.is_call else 'P'}"
            words = [new_word if _STRIKE.fullmatch(word) else word for word in words]
        return parse(" ".join([stamp(expiry), underlying, *words]))

    @property
    def words(self) -> list[str]:
        """The words of the code after the underlying, such as ["CSH", "CFD", "RODI"]."""
        return self.code.split()[2:]

    @property
    def mark(self) -> int:
        """The number in the code's CA mark, such as 1 for CA1, or 0 if it has none."""
        return max((int(word[2:]) for word in self.words if word.startswith("CA")), default=0)

    @property
    def rate_name(self) -> str | None:
        """The name of a CFD's interest rate, such as "RODI". None for any other contract."""
        return next((word for word in self.words if word in RATE_NAMES), None)

    @property
    def is_owed_dividends(self) -> bool:
        """Whether it is a CFD or a dividend-neutral future. Other prices allow for dividends."""
        return "CFD" in self.words or "DN" in self.words

    @property
    def is_quanto(self) -> bool:
        """Whether it pays a foreign price in the market's currency, with no conversion."""
        return "QUANTO" in self.words

    def marked_again(self) -> "Contract":
        """Return this contract with the next CA mark at its end: CA1, or CA2 in place of CA1."""
        expiry, underlying, *words = self.code.split()
        unmarked = (word for word in words if not word.startswith("CA"))
        return parse(" ".join([expiry, underlying, *unmarked, f"CA{self.mark + 1}"]))


def underlying_code(value: object, what: str) -> str:
    """Return an underlying's code in upper case, or refuse it with `invalid_contract`."""
    code = values.name(value, what).upper()
    if not _UNDERLYING.fullmatch(code):
        raise ExdateError(
            f"{what} {quoted(value)} is not a share code such as AGL or M&M.", "invalid_contract"
        )
    return code


def stamp(expiry: date) -> str:
    """Return an expiry as a code spells it, such as "15JUN22"."""
    if expiry.year not in EXPIRY_YEARS:
        raise ExdateError(f"the expiry {expiry} is outside 2000 to 2099.", "invalid_contract")
    return f"{expiry.day:02}{MONTHS[expiry.month - 1]}{expiry.year % 100:02}"


def checked(value: object) -> Contract:
    """Return the contract that a caller gave as a code or a `Contract`. Refuse anything else."""
    if isinstance(value, str):
        return parse(value)
    if isinstance(value, Contract):
        # Only its code is trusted, since a caller can build one whose fields disagree.
        return checked(value.code)
    return parse(values.name(value, "contract"))


@lru_cache(maxsize=65536)
def parse(text: str) -> Contract:
    """Return the contract that a code names, whatever its case, spacing and trailing zeros."""
    tidied = values.name(" ".join(text.upper().split()), "contract")
    try:
        return _parse(tidied)
    except ExdateError as error:
        raise ExdateError(f"contract {quoted(text)}: {error}", "invalid_contract") from None


def _parse(text: str) -> Contract:
    if " " not in text:
        raise ExdateError(
            "a code starts with an expiry and an underlying, as in 15JUN22 AGL PHY.",
            "invalid_contract",
        )
    # The two halves of a code are cached apart: a market has many codes, but few distinct halves.
    expiry_word, underlying_word, *rest = text.split(maxsplit=2)
    expiry, underlying, prefix = _parse_prefix(expiry_word, underlying_word)
    suffix, future_suffix, strike, is_call = _parse_suffix(*rest)
    return Contract(prefix + suffix, expiry, underlying, strike, is_call, prefix + future_suffix)


@lru_cache(maxsize=4096)
def _parse_prefix(expiry_word: str, underlying_word: str) -> tuple[date, str, str]:
    """Return a code's expiry, its underlying, and the two as the code spells them."""
    expiry = _parse_expiry(expiry_word)
    underlying = underlying_code(underlying_word, "underlying")
    return expiry, underlying, f"{stamp(expiry)} {underlying}"


@lru_cache(maxsize=16384)
def _parse_suffix(text: str = "") -> tuple[str, str, Decimal | None, bool]:
    """Read what follows the underlying.

    Return its one spelling, that spelling without the strike, the strike, and whether it is a call.
    For example, "PHY 700.00 C" gives (" PHY 700C", " PHY", 700, True).
    """
    words = _SPACE_AFTER_STRIKE.sub("", text).split()
    strike = None
    is_call = False
    for index, word in enumerate(words):
        if option := _STRIKE.fullmatch(word):
            strike_text, call_or_put = option.groups()
            strike = values.positive(strike_text, "strike")
            is_call = call_or_put == "C"
            words[index] = f"{strike:f}{call_or_put}"
        elif word not in _WORDS and not _MARK.fullmatch(word):
            raise ExdateError(
                f"{quoted(word)} is not a known word. After the underlying come "
                f"{', '.join(_WORDS)}, a strike such as 700C, ANY, QUANTO, MINI, MAXI or CA1.",
                "invalid_contract",
            )

    repeats_a_word = len(set(words)) < len(words)
    without_marks = "".join(f"{word} " for word in words if not _MARK.fullmatch(word))
    if repeats_a_word or not _WORD_ORDER.fullmatch(without_marks):
        raise ExdateError(
            "after the underlying come [PHY|CSH], then [DN | CFD RATE | STRIKE].",
            "invalid_contract",
        )
    suffix = "".join(f" {word}" for word in words)
    future_suffix = "".join(f" {word}" for word in words if not _STRIKE.fullmatch(word))
    return suffix, future_suffix, strike, is_call


def _parse_expiry(word: str) -> date:
    if match := _EXPIRY.fullmatch(word):
        day, month, year = match.groups()
        try:
            return date(2000 + int(year), MONTHS.index(month) + 1, int(day))
        except ValueError:
            pass  # There is no such day, as with 31FEB22.
    raise ExdateError(f"{quoted(word)} is not an expiry date such as 15JUN22.", "invalid_contract")
