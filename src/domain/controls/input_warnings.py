"""Entries that are allowed, and are more often a mistake than meant. Each kind gets one warning."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date
from unicodedata import normalize

from ..calendar import Calendar
from ..contracts import parse
from ..errors import LedgerWarning, abbreviate_list
from ..facts.prices import Price
from ..positions.movements import Leg

_LONGEST_LIFE = 5  # Years. An earlier date is likely to have its day and year swapped.


def while_market_closed(trades: Iterable[Leg], calendar: Calendar) -> Iterator[LedgerWarning]:
    for day, id in sorted({trade.date: trade.reference for trade in trades}.items()):
        if not calendar.is_business_day(day):
            yield LedgerWarning(
                f"there are trades dated {day}, when {calendar.market.name} is closed, such as "
                f"{id}.",
                "market_closed",
            )


def in_the_future(dated: Mapping[date, str], today: date) -> Iterator[LedgerWarning]:
    """`dated` names one entry or price for each date."""
    if ahead := [f"{what} on {day}" for day, what in sorted(dated.items()) if day > today]:
        yield LedgerWarning(
            f"dated in the future: {abbreviate_list(ahead, 3)}. Today is {today}.", "future_date"
        )


def long_before_expiry(trades: Iterable[Leg]) -> Iterator[LedgerWarning]:
    if early := [t for t in trades if parse(t.contract).expiry.year - t.date.year > _LONGEST_LIFE]:
        named = (f"{trade.reference} in {trade.contract} on {trade.date}" for trade in early)
        yield LedgerWarning(
            f"traded more than {_LONGEST_LIFE} years before expiry: {abbreviate_list(named, 3)}. "
            "Is the order of day, month and year right?",
            "doubtful_date",
        )


def with_itself(ids: Collection[str]) -> Iterator[LedgerWarning]:
    if ids:
        yield LedgerWarning(
            f"the same account is buyer and seller in trade {abbreviate_list(ids)}. Both sides "
            "are on record.",
            "self_trade",
        )


def ported(ids: Collection[str]) -> Iterator[LedgerWarning]:
    """An empty cell is all that tells it from a transfer within the ledger."""
    if ids:
        yield LedgerWarning(
            f"transfer {abbreviate_list(ids)} has only one account, so it enters or leaves the "
            "ledger.",
            "ported",
        )


def similar_names(what: str, new: Collection[str], known: Iterable[str]) -> Iterator[LedgerWarning]:
    spellings = defaultdict(set)
    for account in [*new, *known]:
        spellings[re.sub(r"[\W_]", "", normalize("NFKC", account).casefold())].add(account)
    alike = (names for names in spellings.values() if len(names) > 1 and not names.isdisjoint(new))
    if groups := sorted(" and ".join(f'"{name}"' for name in sorted(names)) for names in alike):
        yield LedgerWarning(
            f"these are separate {what}s, and differ only by case or spacing, punctuation or wide "
            f"letters: {abbreviate_list(groups)}.",
            "similar_account",
        )


def futures_at_zero(prices: Iterable[Price]) -> Iterator[LedgerWarning]:
    zero = [p for p in prices if p.price == 0 and parse(p.contract).strike is None]
    if zero:
        named = (f"{price.contract} on {price.date}" for price in zero)
        yield LedgerWarning(
            f"a settlement price of zero makes a future worthless: {abbreviate_list(named, 3)}. "
            "If there was no price, leave the row out.",
            "zero_price",
        )


def own_adjustments(action_id: str, at_zero: Collection[Leg]) -> Iterator[LedgerWarning]:
    """`at_zero` are the trades at no price on that action's Ex-date, in its underlyings."""
    if ids := sorted({trade.reference for trade in at_zero}):
        yield LedgerWarning(
            f"trade {abbreviate_list(ids)} is at a price of zero on the Ex-date of "
            f"{action_id}. If it is a "
            "broker's own adjustment, it counts twice: cancel it.",
            "zero_price",
        )
