"""What the words in a file's cells mean. A word that is not here is never guessed at."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

RowStatus = Literal["new", "amend", "cancel", "dead", "rejected", "skip"]
"""What a row's status column asks for.

"cancel" is an instruction to cancel an earlier entry. "dead" says that the entry on this very row
has been cancelled.
"""


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Return text as words are compared: "Sell-Short" and "SellShort" are both "sell short".

    Unlike `headers.plain`, this keeps a space between words.
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text)
    return " ".join(re.split(r"[\W_]+", spaced.lower())).strip() or text.strip()


def _word_set(words: str) -> frozenset[str]:
    """Return the set of these words. An underscore joins a phrase: "to_close" is "to close"."""
    return frozenset(word.replace("_", " ") for word in words.split())


_BUYS = _word_set("buy buys b by bot bght bought buyer purchase purchases purchased bto btc cover")
_SELLS = _word_set("sell sells s sl sld sold seller sale sales ss sshort sto stc shortsell")
# These do not change a side: "you bought to open" is a purchase.
_QUALIFIERS = _word_set("you to open close opening closing short long exempt")
LONGS = _word_set("long l lng")
SHORTS = _word_set("short s sh sht")
_EXERCISES = {"exercise": 1, "exercised": 1, "assign": -1, "assigned": -1, "assignment": -1}
MAY_BE_SALES = _word_set(
    "- dr cr debit credit ask offer write written verkoop verkauf vente venta vendita venda"
)
"""Words that could give a side, but by a convention that only a layout can state."""


def side(word: str, kind: str = "") -> int | None:
    """Return 1 for a purchase or a long, -1 for a sale or a short, and None for any other word.

    `word` is as `plain` gives it. Where the table's `kind` is "exercises", an exercise is 1 and an
    assignment is -1.
    """
    if kind == "exercises" and word in _EXERCISES:
        return _EXERCISES[word]
    if word in LONGS or word in SHORTS:
        return 1 if word in LONGS else -1
    main_words = set(word.split()) - _QUALIFIERS
    # "buy short" and "cover long" contradict themselves, so they give no side.
    if main_words and main_words <= _BUYS and word not in ("buy short", "cover long"):
        return 1
    return -1 if main_words and main_words <= _SELLS else None


_STATUSES: dict[RowStatus, frozenset[str]] = {
    "new": _word_set(
        "new n trade traded new_trade original normal regular add insert active live valid ok good "
        "open done complete completed matched m filled fill f full_fill fully_filled executed "
        "confirmed affirmed accepted approved authorised authorized booked posted processed "
        "cleared registered settled allocated verified validated reported final official success"
    ),
    "amend": _word_set(
        "amend amended amendment correct corrected correction modify modified modification "
        "replace update updated change changed revised edit cancel_replace trade_correct"
    ),
    "cancel": _word_set(
        "cancel cancellation cancelation cxl canc bust delete remove reverse reversal trade_cancel"
    ),
    "rejected": _word_set("rejected reject"),
    "dead": _word_set(
        "cancelled canceled cxld busted broken deleted removed void voided annulled trade_cancelled"
    ),
}
STATUS = {word: status for status, words in _STATUSES.items() for word in words}
_AROUND_A_STATUS = re.compile(r"^(trade|deal) | (by|on|at|per|as|due) .*")


def status(word: str) -> RowStatus | None:
    """Return the status that a word gives, or a phrase such as "trade cancelled by exchange"."""
    return STATUS.get(word) or STATUS.get(_AROUND_A_STATUS.sub("", word))


PART_FILLED = _word_set("partial partial_fill partially_filled part_filled partly_filled")
# The stems of words which suggest that a row is not a live trade, in whatever column they are.
NOT_LIVE = re.compile(
    r"\b(cancel|cxl|canc\b|bust|void|delet|remov|revers|reject|annul|withdr|storn|kansell|amend|"
    r"correct|replace|supersed|rebook|pending|unmatched|unconfirmed|alleged|failed|duplicate|"
    r"inactive|invalid|error\b|contra\b)"
)
# Types of row that a history of transactions may list among its trades.
NOT_TRADES = _word_set(
    "exercise exercised assignment assigned expiry expired expiration transfer transfer_in "
    "transfer_out adjustment corporate_action corp_action dividend split fee "
    "balance opening_balance closing_balance brought_forward b_f position order quote"
)
# How a flag is written. "0_0" and "1_0" are what `plain` makes of "0.0" and "1.0".
NO = _word_set("n no false f 0 0_0 none - n_a")
YES = _word_set("y yes true t 1 1_0 x")
# How an "Open/Close" column says that a trade closes a position.
CLOSING = _word_set("c close closing closed to_close")

# What a put/call column may say. Some exports give the type of instrument there. A dash and
# the like give "", which is a known word that says nothing.
RIGHTS = {
    **dict.fromkeys(_word_set("c call calls call_option"), "C"),
    **dict.fromkeys(_word_set("p put puts put_option"), "P"),
    **dict.fromkeys(_word_set("o opt option options"), "option"),
    **dict.fromkeys(_word_set("f fut future futures ssf single_stock_future"), "future"),
    **dict.fromkeys(_word_set("cfd ecfd"), "CFD"),
    **dict.fromkeys(_word_set("dn dividend_neutral"), "DN"),
    **dict.fromkeys(_word_set("- n_a na none"), ""),
}
SETTLEMENTS = dict.fromkeys(_word_set("phy physical physically_settled delivery p"), "PHY") | (
    dict.fromkeys(_word_set("csh cash cash_settled c"), "CSH")
)


class UnitOfMeasure(NamedTuple):
    """The unit of a price: a currency, or its hundredths."""

    currency: str | None  # None: whichever the file is in.
    in_cents: bool


_CURRENCIES = (
    "zar usd gbp eur chf jpy aud cad hkd cny cnh sgd nzd sek nok dkk inr brl krw twd aed nad bwp "
    "zmw kes ngn mur"
)
_UNITS = {
    **{code: UnitOfMeasure(code.upper(), False) for code in _CURRENCIES.split()},
    **dict.fromkeys(_word_set("r rand rands sa_rand"), UnitOfMeasure("ZAR", False)),
    **dict.fromkeys(_word_set("zac zax zar_cents sa_cents zar_c"), UnitOfMeasure("ZAR", True)),
    **dict.fromkeys(_word_set("c cent cents cps"), UnitOfMeasure(None, True)),
    **dict.fromkeys(_word_set("gbx pence"), UnitOfMeasure("GBP", True)),
    **dict.fromkeys(_word_set("usc usx us_cents"), UnitOfMeasure("USD", True)),
    **dict.fromkeys(_word_set("$ us$ dollar dollars"), UnitOfMeasure("USD", False)),
    **dict.fromkeys(_word_set("£ pound pounds"), UnitOfMeasure("GBP", False)),
    **dict.fromkeys(_word_set("€ euro euros"), UnitOfMeasure("EUR", False)),
}


def unit(text: str) -> UnitOfMeasure | None:
    """Return the unit that a text such as "USD" or "cents" names, or None."""
    if text == "GBp":  # Pence. Only its case tells it from pounds.
        return _UNITS["gbx"]
    return _UNITS.get(text.lower()) or _UNITS.get(plain(text))


CHOICES = {
    "side": "buy or sell",
    "status": "new, amend, cancel or skip",
    "right": "call, put, option, future, CFD or DN",
    "settlement": "PHY or CSH",
    "currency": "a currency or unit, such as ZAR or cents",
}
"""What a layout may say that a word means, by field."""
