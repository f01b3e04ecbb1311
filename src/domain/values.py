"""Checks on the plain values that enter the ledger. Each returns the value's one stored form.

Each check takes the value and `what`, the name that a refusal calls it by. It raises `ExdateError`
with the code `invalid_value` or `limit_exceeded`. The checks run for every cell of an import, so
each first tries a cheap test for a value that is already in its stored form.
"""

import re
import unicodedata
from datetime import date, datetime
from decimal import Decimal

from .errors import ExdateError, quoted
from .market import DEFAULT_MARKET, TimestampedDate

ZERO = Decimal(0)
MAX_NAME = 200
MAX_SENTENCE = 2000
MAX_DIGITS = 30
MAX_QUANTITY = 10**15 - 1  # A workbook holds 15 digits exactly; a BIGINT holds sums of them.
YEARS = range(1900, 2200)

# Such as "779", "-779.50" or ".5": no exponent, and no separators between digits.
_PLAIN_NUMBER = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)")


def name(value: object, what: str, longest: int = MAX_NAME) -> str:
    """Return an account, member or id without surrounding spaces. Case and leading zeros count."""
    if type(value) is str and value.isalnum() and value.isascii() and len(value) <= longest:
        return value
    if not isinstance(value, str):
        raise ExdateError(f"{what} must be text, not {type(value).__name__}.", "invalid_value")
    if not value.isascii():
        value = unicodedata.normalize("NFC", value).replace("\xa0", " ")
    text = value.strip()
    if not text:
        raise ExdateError(f"{what} is empty.", "invalid_value")
    if not text.isprintable():
        raise ExdateError(
            f"{what} {quoted(text)} holds a character that cannot be printed.", "invalid_value"
        )
    if len(text) > longest:
        raise ExdateError(
            f"{what} {quoted(text)} is longer than {longest} characters.", "limit_exceeded"
        )
    return text


def sentence(value: object, what: str) -> str:
    """Return free text, such as a reason, on one line."""
    text = " ".join(value.split()) if isinstance(value, str) else value
    return name(text, what, MAX_SENTENCE)


def whole(value: object, what: str) -> int:
    """Return a signed whole number of contracts."""
    if type(value) is not int:
        exact = number(value, what)
        value = int(exact)
        if value != exact:
            raise ExdateError(
                f'{what} "{exact:f}" is not a whole number of contracts.', "invalid_value"
            )
    if not -MAX_QUANTITY <= value <= MAX_QUANTITY:
        raise ExdateError(
            f"{what} has more than {len(str(MAX_QUANTITY))} digits.", "limit_exceeded"
        )
    return value


def number(value: object, what: str) -> Decimal:
    """Return a Decimal, integer or numeric text as a Decimal without trailing zeros."""
    if type(value) is not Decimal or not value.is_finite():
        value = _as_decimal(value, what)
    if not value:
        return ZERO
    # This works on the text, because Decimal.normalize would round by the host's decimal context.
    text = str(value)
    has_trailing_zero = text[-1] == "0" and "." in text
    if not has_trailing_zero and len(text) <= MAX_DIGITS and "E" not in text.upper():
        return value
    if abs(value.adjusted()) <= MAX_DIGITS:  # Never write out a number such as 1E+999999999.
        units, _, fraction = f"{value:f}".partition(".")
        fraction = fraction.rstrip("0")
        if len(units.lstrip("-")) + len(fraction) <= MAX_DIGITS:
            return Decimal(f"{units}.{fraction}")
    raise ExdateError(
        f"{what} {quoted(value)} has more than {MAX_DIGITS} digits.", "limit_exceeded"
    )


def _as_decimal(value: object, what: str) -> Decimal:
    if type(value) is int or (isinstance(value, str) and _PLAIN_NUMBER.fullmatch(value.strip())):
        return Decimal(value)
    if isinstance(value, float):
        raise ExdateError(
            f"{what} {value} is a float, which is not exact. Give a Decimal.", "invalid_value"
        )
    raise ExdateError(
        f"{what} {quoted(value)} is not a plain number such as 779.50.", "invalid_value"
    )


def not_negative(value: object, what: str) -> Decimal:
    exact = number(value, what)
    if exact < 0:
        raise ExdateError(f'{what} "{exact:f}" is negative.', "invalid_value")
    return exact


def positive(value: object, what: str) -> Decimal:
    exact = number(value, what)
    if exact <= 0:
        raise ExdateError(f'{what} "{exact:f}" must be more than zero.', "invalid_value")
    return exact


def day(value: object, what: str) -> date:
    """Return the business date of a date, a timestamp or the ISO text of either.

    The date of a timestamp with a zone depends on the market, which is not known yet. So that gives
    a `TimestampedDate`, which the ledger dates again in its own zone. A timestamp with no zone is
    taken to be in the market's, so it keeps its date.
    """
    if type(value) is date and value.year in YEARS:
        return value
    if isinstance(value, str):
        try:
            value = datetime.fromisoformat(value.strip())
        except ValueError:
            raise ExdateError(
                f"{what} {quoted(value)} is not a date such as 2022-03-16.", "invalid_value"
            ) from None
    if not isinstance(value, date):
        raise ExdateError(f"{what} {quoted(value)} is not a date.", "invalid_value")
    if value.year not in YEARS:
        raise ExdateError(
            f"{what} {value} is outside the years {YEARS[0]} to {YEARS[-1]}.", "invalid_value"
        )
    if not isinstance(value, datetime):
        return value
    if not value.tzinfo:
        return value.date()
    dated = TimestampedDate.fromordinal(DEFAULT_MARKET.date_of(value).toordinal())
    dated.time = value
    return dated


def set_frozen_fields(frozen: object, **checked: object) -> None:
    """Set the fields of a frozen dataclass to their stored form. For use in `__post_init__`."""
    for field, value in checked.items():
        object.__setattr__(frozen, field, value)


def check_name_fields(frozen: object, *fields: str) -> None:
    """Check these fields of a frozen dataclass with `name`, and keep their stored form."""
    set_frozen_fields(frozen, **{field: name(getattr(frozen, field), field) for field in fields})
