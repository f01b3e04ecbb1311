"""Finding the ids, accounts and contracts that a typed text may mean, in any letter case."""

from contextlib import suppress
from datetime import date

from ...domain.contracts import parse, underlying_code
from ...domain.errors import ExdateError
from ...results import FoundName, Rows
from ..view.ledger_view import LedgerView

_MOST_WORDS_IN_A_CODE = 8  # A longer text is no code, and each word would cost two look-ups.


def find_names(view: LedgerView, text: str) -> Rows[FoundName]:
    """Answer `Ledger.find_names`."""
    found: list[FoundName] = []
    if text.strip() and text.isprintable():  # A database may refuse any other character.
        found += [FoundName("id", id) for id in sorted(view.spellings.ids_like(text))]
        found += [FoundName("account", name) for name in sorted(view.spellings.accounts_like(text))]
        found += [FoundName("contract", code) for code in _contracts_like(view, text)]
    return Rows(found, None, view.commit_number)


def _contracts_like(view: LedgerView, text: str) -> list[str]:
    """Return the contracts ever held or priced whose codes have all the words of a text."""
    with suppress(ExdateError):
        text = parse(text).code  # Such as "100C" for "100.00c".
    words = set(text.upper().split())
    if len(words) > _MOST_WORDS_IN_A_CODE:
        return []
    codes: set[str] = set()
    for word in words:
        try:
            underlying = underlying_code(word, "underlying")
        except ExdateError:
            continue
        codes.update(view.positions.contracts_on(underlying, date.min))
        codes.update(view.prices.contracts_on(underlying, date.min))
    matching = [code for code in codes if words <= set(code.split())]
    return sorted(matching, key=lambda code: (parse(code).expiry, code))
