"""Entries that are allowed, and are more often a slip than meant. Each kind gets one warning."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date

from .calendar import is_business_day
from .contracts import parse
from .errors import Caution, some
from .positions import Leg
from .registers import Price

_LONGEST_LIFE = 5  # Years. An earlier date is likely to have its day and year swapped.


def on_closed_days(trades: Iterable[Leg]) -> Iterator[Caution]:
    for day, id in sorted({trade.date: trade.reference for trade in trades}.items()):
        if not is_business_day(day):
            yield Caution(
                f"there are trades dated {day}, when the JSE is closed, such as {id}.",
                "market_closed",
            )


def in_the_future(dated: Mapping[date, str], today: date) -> Iterator[Caution]:
    """`dated` names one entry or price for each date."""
    if ahead := [f"{what} on {day}" for day, what in sorted(dated.items()) if day > today]:
        yield Caution(f"dated in the future: {some(ahead, 3)}. Today is {today}.", "future_date")


def long_before_expiry(trades: Iterable[Leg]) -> Iterator[Caution]:
    if early := [t for t in trades if parse(t.contract).expiry.year - t.date.year > _LONGEST_LIFE]:
        named = (f"{trade.reference} in {trade.contract} on {trade.date}" for trade in early)
        yield Caution(
            f"traded more than {_LONGEST_LIFE} years before expiry: {some(named, 3)}. "
            "Is the order of day, month and year right?",
            "doubtful_date",
        )


def with_itself(ids: Collection[str]) -> Iterator[Caution]:
    if ids:
        yield Caution(
            f"the same account is buyer and seller in trade {some(ids)}. Both sides are on record.",
            "self_trade",
        )


def ported(ids: Collection[str]) -> Iterator[Caution]:
    """An empty cell is all that tells it from a transfer within the ledger."""
    if ids:
        yield Caution(
            f"transfer {some(ids)} has only one account, so it enters or leaves the ledger.",
            "ported",
        )


def similar_accounts(new: Collection[str], known: Iterable[str]) -> Iterator[Caution]:
    spellings = defaultdict(set)
    for account in [*new, *known]:
        spellings["".join(account.casefold().split())].add(account)
    alike = (names for names in spellings.values() if len(names) > 1 and not names.isdisjoint(new))
    if groups := sorted(" and ".join(f'"{name}"' for name in sorted(names)) for names in alike):
        yield Caution(
            f"these are separate accounts, and differ only by case or spacing: {some(groups)}.",
            "similar_account",
        )


def futures_at_zero(prices: Iterable[Price]) -> Iterator[Caution]:
    zero = [p for p in prices if not p.price and parse(p.contract).strike is None]
    if zero:
        named = (f"{price.contract} on {price.date}" for price in zero)
        yield Caution(
            f"a settlement price of zero makes a future worthless: {some(named, 3)}. "
            "If there was no price, leave the row out.",
            "zero_price",
        )


def own_adjustments(action_id: str, at_zero: Collection[Leg]) -> Iterator[Caution]:
    """`at_zero` are the trades at no price on that action's Ex-date, in its underlyings."""
    if ids := sorted({trade.reference for trade in at_zero}):
        yield Caution(
            f"trade {some(ids)} is at a price of zero on the Ex-date of {action_id}. If it is a "
            "broker's own adjustment, it counts twice: cancel it.",
            "zero_price",
        )
