"""What the words in a file's cells mean. A word that is not here is never guessed at."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

RowStatus = Literal["new", "amend", "cancel", "dead", "rejected", "skip"]
""""cancel" is an order to cancel an entry. "dead" says that this row's own entry is cancelled."""


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """In lower case, with single spaces for punctuation, and "SellShort" as two words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text)
    return " ".join(re.split(r"[\W_]+", spaced.lower())).strip() or text.strip()


def _each(words: str) -> frozenset[str]:
    return frozenset(word.replace("_", " ") for word in words.split())


_BUYS = _each("buy buys b by bot bght bought buyer purchase purchases purchased bto btc cover")
_SELLS = _each("sell sells s sl sld sold seller sale sales ss sshort sto stc shortsell")
_QUALIFIERS = _each("you to open close opening closing short long exempt")
LONGS, SHORTS = _each("long l lng"), _each("short s sh sht")
_EXERCISES = {"exercise": 1, "exercised": 1} | dict.fromkeys(
    ("assign", "assigned", "assignment"), -1
)
MAY_BE_SALES = _each(
    "- dr cr debit credit ask offer write written verkoop verkauf vente venta vendita venda"
)
"""They could give a side, by a convention that only a layout can state."""


def side(word: str, kind: str = "") -> int | None:
    """1 for a purchase or a long, -1 for a sale or a short."""
    if kind == "exercises" and word in _EXERCISES:
        return _EXERCISES[word]
    if word in LONGS or word in SHORTS:
        return 1 if word in LONGS else -1
    verbs = set(word.split()) - _QUALIFIERS
    if verbs and verbs <= _BUYS and word not in ("buy short", "cover long"):
        return 1
    return -1 if verbs and verbs <= _SELLS else None


_STATUSES: dict[RowStatus, frozenset[str]] = {
    "new": _each(
        "new n trade traded new_trade original normal regular add insert active live valid ok good "
        "open done complete completed matched m filled fill f full_fill fully_filled executed "
        "confirmed affirmed accepted approved authorised authorized booked posted processed "
        "cleared "
        "registered settled allocated verified validated reported final official success"
    ),
    "amend": _each(
        "amend amended amendment correct corrected correction modify modified modification "
        "replace update updated change changed revised edit cancel_replace trade_correct"
    ),
    "cancel": _each(
        "cancel cancellation cancelation cxl canc bust delete remove reverse reversal trade_cancel"
    ),
    "rejected": _each("rejected reject"),
    "dead": _each(
        "cancelled canceled cxld busted broken deleted removed void voided annulled trade_cancelled"
    ),
}
STATUS = {word: status for status, words in _STATUSES.items() for word in words}


def status(word: str) -> RowStatus | None:
    """Also of a phrase, such as "trade cancelled by exchange"."""
    return STATUS.get(word) or STATUS.get(
        re.sub(r"^(trade|deal) | (by|on|at|per|as|due) .*", "", word)
    )


PART_FILLED = _each("partial partial_fill partially_filled part_filled partly_filled")
NOT_LIVE = re.compile(
    r"\b(cancel|cxl|canc\b|bust|void|delet|remov|revers|reject|annul|withdr|storn|kansell|amend|"
    r"correct|replace|supersed|rebook|pending|unmatched|unconfirmed|alleged|failed|duplicate|"
    r"inactive|invalid|error\b|contra\b)"
)
NOT_TRADES = _each(
    "exercise exercised assignment assigned expiry expired expiration transfer transfer_in "
    "transfer_out adjustment corporate_action corp_action dividend split fee "
    "balance opening_balance closing_balance brought_forward b_f position order quote"
)
NO = _each("n no false f 0 0_0 none - n_a")
YES = _each("y yes true t 1 1_0 x")
CLOSING = _each("c close closing closed to_close")

RIGHTS = {
    **dict.fromkeys(_each("c call calls call_option"), "C"),
    **dict.fromkeys(_each("p put puts put_option"), "P"),
    **dict.fromkeys(_each("o opt option options"), "option"),
    **dict.fromkeys(_each("f fut future futures ssf single_stock_future"), "future"),
    **dict.fromkeys(_each("cfd ecfd"), "CFD"),
    **dict.fromkeys(_each("dn dividend_neutral"), "DN"),
    **dict.fromkeys(_each("- n_a na none"), ""),
}
SETTLEMENTS = dict.fromkeys(_each("phy physical physically_settled delivery p"), "PHY") | (
    dict.fromkeys(_each("csh cash cash_settled c"), "CSH")
)


class UnitOfMeasure(NamedTuple):
    currency: str | None  # None: whichever the file is in.
    in_cents: bool


_CURRENCIES = (
    "zar usd gbp eur chf jpy aud cad hkd cny cnh sgd nzd sek nok dkk inr brl krw twd aed nad bwp "
    "zmw kes ngn mur"
)
_UNITS = {
    **{code: UnitOfMeasure(code.upper(), False) for code in _CURRENCIES.split()},
    **dict.fromkeys(_each("r rand rands sa_rand"), UnitOfMeasure("ZAR", False)),
    **dict.fromkeys(_each("zac zax zar_cents sa_cents zar_c"), UnitOfMeasure("ZAR", True)),
    **dict.fromkeys(_each("c cent cents cps"), UnitOfMeasure(None, True)),
    **dict.fromkeys(_each("gbx pence"), UnitOfMeasure("GBP", True)),
    **dict.fromkeys(_each("usc usx us_cents"), UnitOfMeasure("USD", True)),
    **dict.fromkeys(_each("$ us$ dollar dollars"), UnitOfMeasure("USD", False)),
    **dict.fromkeys(_each("£ pound pounds"), UnitOfMeasure("GBP", False)),
    **dict.fromkeys(_each("€ euro euros"), UnitOfMeasure("EUR", False)),
}


def unit(text: str) -> UnitOfMeasure | None:
    return _UNITS["gbx"] if text == "GBp" else _UNITS.get(text.lower()) or _UNITS.get(plain(text))


CHOICES = {
    "side": "buy or sell",
    "status": "new, amend, cancel or skip",
    "right": "call, put, option, future, CFD or DN",
    "settlement": "PHY or CSH",
    "currency": "a currency or unit, such as ZAR or cents",
}
"""What a layout may say that a word means, by field."""
