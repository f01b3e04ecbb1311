"""Many callers with one trade each, with `batch` and without. Prints the figures as JSON.

Every comparison is of short turns, taken in rotation, because the machine's speed drifts.
"""

import argparse
import json
import multiprocessing
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from functools import partial
from itertools import count
from pathlib import Path
from statistics import median, quantiles
from typing import Any, NamedTuple

from exdate import Ledger, Trade

from . import market
from .baseline import Book
from .processes import DATABASES, duration, run
from .served import post_trade, serving

CALLERS = 32
TURNS = 7
_ACCOUNTS_OF_A_CALLER = 6
_BASELINE_PROCESSES = 8
_SECONDS_IN_A_TURN = 1.5

Send = Callable[[dict[str, Any]], object]
_turn_numbers = count()


class Turn(NamedTuple):
    trades_a_second: float
    slowest_percent: float  # The 99th percentile of a call's seconds.


def _trade(turn: int, caller: int, number: int) -> dict[str, Any]:
    """Each caller has its own accounts, so that the baseline's writers never conflict."""
    return {
        "trade_id": f"T{turn}-{caller}-{number}",
        "trade_date": market.LDT,
        "contract": market.CONTRACTS[(caller + turn + number) % len(market.CONTRACTS)],
        "quantity": 5,
        "price": Decimal("3000.25"),
        "buyer": f"A{caller}x{number % _ACCOUNTS_OF_A_CALLER}",
        "seller": f"A{caller}x{(number + 1) % _ACCOUNTS_OF_A_CALLER}",
    }


def _send_for_a_turn(
    connect: Callable[[], Send], turn: int, start: float, caller: int
) -> tuple[list[float], float]:
    """Send trades one after another. Return each call's seconds, and when the last one ended."""
    send = connect()
    time.sleep(max(start - time.monotonic(), 0))
    latencies: list[float] = []
    while (now := time.monotonic()) < start + _SECONDS_IN_A_TURN or not latencies:
        send(_trade(turn, caller, len(latencies)))
        latencies.append(time.monotonic() - now)
    return latencies, now


def _turn(pool: Any, connect: Callable[[], Send], callers: int) -> Turn:
    start = time.monotonic() + 0.3  # By then, every caller has connected.
    send = partial(_send_for_a_turn, connect, next(_turn_numbers), start)
    results = list(pool.map(send, range(callers)))
    latencies = [seconds for own_latencies, _ in results for seconds in own_latencies]
    end = max(end for _, end in results)
    return Turn(len(latencies) / (end - start), quantiles(latencies, n=100)[-1])


def _in_rotation(jobs: dict[str, Callable[[], Turn]]) -> dict[str, list[Turn]]:
    """The first round only opens the accounts, and is left out."""
    rounds = [{name: job() for name, job in jobs.items()} for _ in range(TURNS + 1)]
    return {name: [turns[name] for turns in rounds[1:]] for name in jobs}


def _to_the_ledger(ledger: Ledger, *, batch: bool) -> Send:
    def send(trade: dict[str, Any]) -> None:
        receipt = ledger.record([Trade(**trade)], batch=batch)
        if not (receipt.commit and receipt.tallies[0].recorded == 1):
            sys.exit("the ledger did not record it.")

    return send


def _to_the_baseline(book: Book) -> Send:
    return book.trade_and_commit


_books_by_database: dict[str, Book] = {}


def _to_this_process_baseline(database: str) -> Send:
    if database not in _books_by_database:
        _books_by_database[database] = Book(database, create=False)
    return _to_the_baseline(_books_by_database[database])


def from_python(database: str) -> dict[str, list[Turn]]:
    beside = database if "://" in database else f"{database}.baseline"
    with (
        multiprocessing.Pool(_BASELINE_PROCESSES) as processes,
        ThreadPoolExecutor(CALLERS) as threads,
        Ledger.open(database) as ledger,
    ):
        plain = partial(_to_the_ledger, ledger, batch=False)
        batched = partial(_to_the_ledger, ledger, batch=True)
        baseline = partial(_to_the_baseline, Book(beside))
        own_baseline = partial(_to_this_process_baseline, beside)
        return _in_rotation(
            {
                "many": partial(_turn, threads, plain, CALLERS),
                "many, batched": partial(_turn, threads, batched, CALLERS),
                "one": partial(_turn, threads, plain, 1),
                "one, batched": partial(_turn, threads, batched, 1),
                "baseline, one": partial(_turn, threads, baseline, 1),
                "baseline, threads": partial(_turn, threads, baseline, CALLERS),
                "baseline, processes": partial(_turn, processes, own_baseline, _BASELINE_PROCESSES),
            }
        )


def over_http(database: str) -> dict[str, list[Turn]]:
    with multiprocessing.Pool(CALLERS) as processes, serving(database) as (port, token):
        plain = partial(post_trade, port, token, "/v1/records")
        batched = partial(post_trade, port, token, "/v1/records?batch=true")
        return _in_rotation(
            {
                "many": partial(_turn, processes, plain, CALLERS),
                "many, batched": partial(_turn, processes, batched, CALLERS),
            }
        )


def _speeds(turns: list[list[float]], others: list[list[float]]) -> str:
    """Give the others' speed, these turns' speed, and the median of their ratios in each round."""
    ours = [Turn(*turn).trades_a_second for turn in turns]
    theirs = [Turn(*turn).trades_a_second for turn in others]
    ratio = median(one / other for one, other in zip(ours, theirs, strict=True))
    return f"{median(theirs):,.0f}, then {median(ours):,.0f}: {ratio:.2f}x"


def _column(new_database: Callable[[], str]) -> Iterator[tuple[str, str]]:
    python = json.loads(run("benchmarks.batching", "from_python", new_database()).output)
    http = json.loads(run("benchmarks.batching", "over_http", new_database()).output)
    baselines = [turns for name, turns in python.items() if name.startswith("baseline")]
    best = max(baselines, key=lambda turns: median(Turn(*turn).trades_a_second for turn in turns))
    yield f"{CALLERS} threads", _speeds(python["many, batched"], python["many"])
    yield "the baseline's best, then those threads", _speeds(python["many, batched"], best)
    yield "one thread", _speeds(python["one, batched"], python["one"])
    yield f"{CALLERS} HTTP clients", _speeds(http["many, batched"], http["many"])
    plain, batched = (
        median(Turn(*turn).slowest_percent for turn in turns) for turns in http.values()
    )
    yield "their 99th percentile of latency", f"{duration(plain)}, then {duration(batched)}"


def table(folder: Path, titles: list[str], _: argparse.Namespace) -> Iterator[list[str]]:
    columns = []
    for title in titles:
        with DATABASES[title](folder / title) as new_database:
            columns.append(dict(_column(new_database)))
    yield ["Trades a second without `batch`, then with it", *titles]
    yield from ([work, *(column[work] for column in columns)] for work in columns[0])


if __name__ == "__main__":
    job = {"from_python": from_python, "over_http": over_http}[sys.argv[1]]
    print(json.dumps(job(sys.argv[2])))
