"""A market whose quarters are all alike, so that only the ledger's age differs between them."""

import random
import sys
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from itertools import count, islice
from pathlib import Path
from typing import Any

import holidays
from exdate import Action, Ledger, Membership, Price, Trade

SHARES = [f"S{n:02}X" for n in range(40)]
ACCOUNTS = [f"A{n:03}" for n in range(400)]
TRADES_A_DAY, DAYS_A_QUARTER = 800, 63

_HOLIDAYS = holidays.financial_holidays("XJSE")
_CALENDAR = (date(2021, 1, 4) + timedelta(n) for n in count())
DAYS = list(islice((d for d in _CALENDAR if d.weekday() < 5 and d not in _HOLIDAYS), 1000))


def expiry(day: int) -> date:
    return DAYS[(day // DAYS_A_QUARTER + 1) * DAYS_A_QUARTER - 1]


def split_share(day: int) -> str | None:
    """One share is split each week. The last week's falls on the expiry day."""
    quarter, number = divmod(day, DAYS_A_QUARTER)
    return SHARES[(quarter * 13 + number // 5) % len(SHARES)] if number % 5 == 2 else None


def split(day: int, share: str | None = None) -> Action:
    terms = {"id": f"{day}/{share or 'X'}", "kind": "subdivision", "resultant": 2, "source": 1}
    return Action.from_terms(
        terms | {"underlying": share or split_share(day), "ex_date": DAYS[day]}
    )


def quotes(day: int) -> dict[str, Decimal]:
    """Six contracts on each share, with their settlement prices."""
    halved = {split_share(earlier) for earlier in range(day - day % DAYS_A_QUARTER, day + 1)}
    rng, prices = random.Random(day), {}
    for share in SHARES:
        future, level = f"{expiry(day):%d%b%y} {share} PHY".upper(), 200 // (1 + (share in halved))
        calls = [f"{future} {level * n // 10}C" for n in (11, 12, 13)]
        for code in (future, f"{future} DN", f"{future} CFD RODI", *calls):
            cents = rng.randrange(95 * level, 105 * level) // (20 if code in calls else 1)
            prices[code] = Decimal(cents) / 100
    return prices


def trades(day: int, number: int = TRADES_A_DAY, prefix: str = "T") -> Iterator[dict[str, Any]]:
    rng, prices = random.Random(day), list(quotes(day).items())
    for n in range(number):
        (code, price), (buyer, seller) = rng.choice(prices), rng.sample(ACCOUNTS, 2)
        yield {
            "trade_id": f"{prefix}{day:04}-{n:03}",
            "trade_date": DAYS[day],
            "contract": code,
            "quantity": rng.randint(1, 200),
            "price": price,
            "buyer": buyer,
            "seller": seller,
        }


def prices(day: int) -> list[dict[str, Any]]:
    return [
        {"date": DAYS[day], "contract": code, "price": price, "size": 100}
        for code, price in quotes(day).items()
    ]


def live(ledger: Ledger, days: range, *, closes: bool) -> None:
    """Each day starts by finishing the one before, so the last is left open."""
    for day in days:
        if not day:
            ledger.record(
                Membership(account=a, member=f"M{n % 20:02}", clearing_member=f"C{n % 4}")
                for n, a in enumerate(ACCOUNTS)
            )
        elif DAYS[day - 1] == expiry(day - 1):
            ledger.expire(DAYS[day - 1])
        if day and closes:
            ledger.close_day(DAYS[day - 1])
        if split_share(day):
            ledger.apply(split(day).id)
        if split_share(day + 1):
            ledger.announce(split(day + 1))
        ledger.record([*(Trade(**t) for t in trades(day)), *(Price(**p) for p in prices(day))])


def last_day(quarters: int) -> int:
    """The day before the last expiry, when the open book is at its largest."""
    return quarters * DAYS_A_QUARTER - 2


def build(quarters: int, database: Path, *, closes: bool) -> None:
    with Ledger.open(database, actor="bench") as ledger:
        live(ledger, range(last_day(quarters) + 1), closes=closes)


if __name__ == "__main__":
    build(int(sys.argv[1]), Path(sys.argv[2]), closes=sys.argv[3] == "closed")
