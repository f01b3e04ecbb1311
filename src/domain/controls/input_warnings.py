"""Warnings of input that is allowed, but is more often a mistake than meant.

They go with a write's receipt, and are not findings. One warning covers all the cases of its kind.
"""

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

_MOST_YEARS_TO_EXPIRY = 5  # An earlier trade date is likely to have its day and year swapped.


def while_market_closed(trades: Iterable[Leg], calendar: Calendar) -> Iterator[LedgerWarning]:
    """Warn once for each day that has trades and is not a business day."""
    example_by_day = {trade.date: trade.reference for trade in trades}
    for day, trade_id in sorted(example_by_day.items()):
        if not calendar.is_business_day(day):
            yield LedgerWarning(
                f"there are trades dated {day}, when {calendar.market.name} is closed, "
                f"such as {trade_id}.",
                "market_closed",
            )


def in_the_future(example_by_day: Mapping[date, str], today: date) -> Iterator[LedgerWarning]:
    """Warn of dates after today. `example_by_day` names one entry or price for each date."""
    ahead = [f"{example_by_day[day]} on {day}" for day in sorted(example_by_day) if day > today]
    if ahead:
        yield LedgerWarning(
            f"dated in the future: {abbreviate_list(ahead, 3)}. Today is {today}.", "future_date"
        )


def long_before_expiry(trades: Iterable[Leg]) -> Iterator[LedgerWarning]:
    too_early = [
        f"{trade.reference} in {trade.contract} on {trade.date}"
        for trade in trades
        if parse(trade.contract).expiry.year - trade.date.year > _MOST_YEARS_TO_EXPIRY
    ]
    if too_early:
        yield LedgerWarning(
            f"traded more than {_MOST_YEARS_TO_EXPIRY} years before expiry: "
            f"{abbreviate_list(too_early, 3)}. Is the order of day, month and year right?",
            "doubtful_date",
        )


def with_itself(trade_ids: Collection[str]) -> Iterator[LedgerWarning]:
    """Warn of these trades, in each of which an account traded with itself."""
    if trade_ids:
        yield LedgerWarning(
            f"the same account is buyer and seller in trade {abbreviate_list(trade_ids)}. "
            "Both sides are on record.",
            "self_trade",
        )


def ported(transfer_ids: Collection[str]) -> Iterator[LedgerWarning]:
    """Warn of these transfers, which have one account. The other may have been left out."""
    if transfer_ids:
        yield LedgerWarning(
            f"transfer {abbreviate_list(transfer_ids)} has only one account, "
            "so it enters or leaves the ledger.",
            "ported",
        )


def similar_names(
    role: str, new_names: Collection[str], existing_names: Iterable[str]
) -> Iterator[LedgerWarning]:
    """Warn of new names that look like other names. `role` is a word such as "account"."""
    names_by_plain_form = defaultdict(set)
    for name in [*new_names, *existing_names]:
        plain_form = re.sub(r"[\W_]", "", normalize("NFKC", name).casefold())
        names_by_plain_form[plain_form].add(name)
    groups = []
    for names in names_by_plain_form.values():
        if len(names) > 1 and not names.isdisjoint(new_names):
            groups.append(" and ".join(f'"{name}"' for name in sorted(names)))
    if groups:
        yield LedgerWarning(
            f"these are separate {role}s, and differ only by case or spacing, punctuation or wide "
            f"letters: {abbreviate_list(sorted(groups))}.",
            "similar_account",
        )


def futures_at_zero(prices: Iterable[Price]) -> Iterator[LedgerWarning]:
    at_zero = [
        f"{price.contract} on {price.date}"
        for price in prices
        if price.price == 0 and parse(price.contract).strike is None
    ]
    if at_zero:
        yield LedgerWarning(
            f"a settlement price of zero makes a future worthless: {abbreviate_list(at_zero, 3)}. "
            "If there was no price, leave the row out.",
            "zero_price",
        )


def own_adjustments(action_id: str, trades_at_zero: Collection[Leg]) -> Iterator[LedgerWarning]:
    """Warn of these trades at a price of zero, on an action's Ex-date and in its underlyings.

    Some brokers' systems book their own adjustment for an action as such a trade.
    """
    trade_ids = sorted({trade.reference for trade in trades_at_zero})
    if trade_ids:
        yield LedgerWarning(
            f"trade {abbreviate_list(trade_ids)} is at a price of zero on the Ex-date of "
            f"{action_id}. If it is a broker's own adjustment, it counts twice: cancel it.",
            "zero_price",
        )
