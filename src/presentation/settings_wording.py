"""What each of a market's settings means, for a reader who does not have the manual."""

from dataclasses import fields
from typing import NamedTuple

from ..domain.market import Market
from .cells import cell_text, label_for

_MEANINGS = {
    "currency": "The currency of every price and amount.",
    "calendar": "The exchange whose business days apply.",
    "zone": "The time zone that gives a time its business date.",
    "book": "Whether the ledger holds a whole market, in which longs must equal shorts, or only "
    "one member's side.",
    "strict": "Whether every finding stops a close. If not, only the gravest do.",
    "tolerance": "How far a price may be from the market before it is a finding, as a fraction.",
    "exercise": "Whether options that are in the money are exercised at expiry without a request.",
    "options": "Whether options are marked to market each day (variation), or paid for when they "
    "are bought (premium).",
    "approval": "The writes that need a second person's approval.",
    "allocation": "How new positions are rounded to whole contracts, unless an action says.",
    "method": "What a corporate action adjusts, unless its terms say.",
    "payout_method": "The same, for a special dividend or a capital reduction.",
    "rounding": "The decimal places of an action's figures, unless its terms say.",
    "dividends": "Whether the ledger computes the cash dividends of CFDs and dividend-neutral "
    "futures, or pays only those that were recorded.",
    "day_count": "The days in a year, for the funding of CFDs.",
    "rounding_account": "The account that takes the odd contracts that an action's rounding "
    "leaves.",
    "stop_on": "The advisories that count as findings, and so stop a close.",
    "cash_limit": "A cash entry that is larger than this draws an advisory.",
}


def settings_explained(market: Market) -> list[tuple[str, object, str]]:
    """Return each setting's key, its value and its meaning."""
    return [(key.name, getattr(market, key.name), _MEANINGS[key.name]) for key in fields(market)]


class SettingInWords(NamedTuple):
    key: str  # As a file of settings spells it.
    label: str
    value: str
    meaning: str


_LABELS = {
    "zone": "Time zone",
    "approval": "Needs approval",
    "method": "Adjustment method",
    "payout_method": "Method for payouts",
    "rounding": "Decimal places",
    "stop_on": "Advisories that stop a close",
}
_VALUES: dict[tuple[str, object], str] = {
    ("book", "market"): "A whole market",
    ("book", "member"): "One member's side",
    ("exercise", "automatic"): "Automatic",
    ("exercise", "manual"): "Only on request",
    ("options", "variation"): "Marked to market each day (variation)",
    ("options", "premium"): "Paid for when bought (premium)",
}


def settings_in_words(market: Market) -> list[SettingInWords]:
    """Return each setting with a label and a value that a page can show."""
    in_words = []
    for key, value, meaning in settings_explained(market):
        text = cell_text(value, "words" if key == "rounding" else "plain") or "none"
        label = _LABELS.get(key) or label_for(key)
        in_words.append(SettingInWords(key, label, _VALUES.get((key, value), text), meaning))
    return in_words
