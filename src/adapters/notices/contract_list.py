"""The contracts that a notice lists."""

import re
from contextlib import suppress

from ...domain import contracts
from ...domain.errors import ExdateError

# "CFD" is both a word of a code and the instrument type printed after it. In a code, it is
# followed by the name of its interest rate: RODI or SABOR.
_WORD = rf"(?:CFD (?:RODI|SABOR)|(?!CFD)(?:{contracts.WORD}))"
_CODE = rf"\b\d\d[A-Z]{{3}}\d\d [A-Z0-9]+(?: {_WORD}\b){{0,12}}"  # "15JUN22 AGL PHY"
_INSTRUMENT_TYPE = r"(?i:single stock|(?:international )?dividend neutral|international equity|cfd)"

CONTRACT_ROW = rf"{_CODE}(?: {_INSTRUMENT_TYPE}\b)?"
"""A pattern for one row of the list."""


def listed_contracts(text: str) -> list[contracts.Contract]:
    """Return the contracts whose codes are in a text, in order."""
    listed = []
    for code in dict.fromkeys(found[0] for found in re.finditer(_CODE, text)):
        with suppress(ExdateError):
            listed.append(contracts.parse(code))
    return listed
