"""Jobs that time calls from Python. Each runs in its own process, and prints seconds a call."""

import multiprocessing
import sqlite3
import sys
import time
from collections.abc import Callable
from contextlib import closing
from decimal import Decimal
from statistics import median
from typing import Any

from . import market

TRADES = 2_000
WRITERS, WRITER = 8, ""
LONG_HISTORY = 100_000
ACCOUNTS = 97  # So many trades open them all, before any is timed.
ALL_READY: Callable[[], object] = bool


def trade(n: int, buyer: str = "", seller: str = "") -> dict[str, Any]:
    return {
        "trade_id": f"{WRITER}{buyer}S{n}",
        "trade_date": market.LDT,
        "contract": market.CONTRACTS[0 if buyer else n % len(market.CONTRACTS)],
        "quantity": 5,
        "price": Decimal("3000.25"),
        "buyer": buyer or WRITER + market.account(n % 97),
        "seller": seller or WRITER + market.account(97 + n % 89),
    }


def _timed(call: Callable[[int], object], n: int) -> float:
    start = time.perf_counter()
    call(n)
    return time.perf_counter() - start


def _mean(call: Callable[[int], object], times: int, warm_up: int = 1) -> float:
    for n in range(times, times + warm_up):
        call(n)
    ALL_READY()
    return sum(_timed(call, n) for n in range(times)) / times


def trades(database: str) -> float:
    from exdate import Ledger, Trade

    with Ledger.open(database) as ledger:
        return _mean(lambda n: ledger.record([Trade(**trade(n))]), TRADES, ACCOUNTS)


def baseline_trades(database: str) -> float:
    from .baseline import Book

    book = Book(database, create=not WRITER.startswith("W"))
    return _mean(lambda n: (book.trade(trade(n)), book.commit()), TRADES, ACCOUNTS)


def beside(database: str) -> float:
    """Our speed against the baseline's in one database, in short turns, as the machine drifts."""
    from exdate import Ledger, Trade

    from .baseline import Book

    book = Book(database)
    with Ledger.open(database) as ledger:
        both = (
            lambda n: (book.trade(trade(n)), book.commit()),
            lambda n: ledger.record([Trade(**trade(n))]),
        )
        turns = [
            [sum(_timed(call, n) for n in range(start, start + ACCOUNTS)) for call in both]
            for start in range(0, TRADES, ACCOUNTS)
        ]
    return median(plain / ours for plain, ours in turns[1:])


def _together(job: Callable[[str], float], database: str) -> float:
    """Eight processes at once, each with its own accounts. Seconds for a trade, in total."""
    fork = multiprocessing.get_context("fork")
    with fork.Pool(1) as pool:
        pool.apply(_share, (job, database, "first", 1))  # Makes the tables.
    globals().update(ALL_READY=fork.Barrier(WRITERS).wait)
    with fork.Pool(WRITERS) as pool:
        shares = [(job, database, f"W{n}", TRADES // WRITERS) for n in range(WRITERS)]
        return max(pool.starmap(_share, shares, chunksize=1)) / WRITERS


def _share(job: Callable[[str], float], database: str, writer: str, trades: int) -> float:
    globals().update(TRADES=trades, WRITER=writer)
    return job(database)


def writers(database: str) -> float:
    return _together(trades, database)


def baseline_writers(database: str) -> float:
    return _together(baseline_trades, database)


def account(database: str) -> float:
    from exdate import Ledger

    with Ledger.open(database) as ledger:
        return _mean(lambda n: ledger.positions(as_of=market.AS_OF, account=market.account(n)), 100)


def baseline_account(database: str) -> float:
    from .baseline import Book

    book = Book(database)
    return _mean(lambda n: book.positions(market.AS_OF, market.account(n)), 1)


def long_history(database: str) -> float:
    """The cost of a trade between two positions with long histories, over that on two new ones."""
    from exdate import Ledger, Trade

    with Ledger.open(database) as ledger:
        ledger.record(Trade(**trade(-n, "OLD", "OLDER")) for n in range(1, LONG_HISTORY + 1))
        pairs = [
            (
                _timed(lambda n: ledger.record([Trade(**trade(n, "OLD", "OLDER"))]), n),
                _timed(lambda n: ledger.record([Trade(**trade(n, f"B{n}", f"S{n}"))]), n),
            )
            for n in range(300)
        ]
    return median(old for old, _ in pairs) / median(new for _, new in pairs)


def floor(ledger: str) -> float:
    """A bare `executemany` of a ledger's log rows, into the same table and index."""
    with (
        closing(sqlite3.connect(ledger)) as source,
        closing(sqlite3.connect(f"{ledger}.floor")) as bare,
    ):
        rows = source.execute("SELECT * FROM exdate_events").fetchall()
        bare.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL")
        for (sql,) in source.execute(
            "SELECT sql FROM sqlite_master WHERE tbl_name = 'exdate_events' AND type <> 'trigger'"
        ):
            bare.execute(sql)
        insert = "INSERT INTO exdate_events VALUES (?, ?, ?, ?, ?)"
        return _timed(lambda _: (bare.executemany(insert, rows), bare.commit()), 0)


if __name__ == "__main__":
    print(globals()[sys.argv[1]](sys.argv[2]))
