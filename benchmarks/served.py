"""Requests a second over loopback, beside the same calls from Python. Prints them as JSON."""

import json
import multiprocessing
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from http.client import HTTPConnection
from pathlib import Path
from statistics import median
from typing import Any

from exdate import Ledger, Trade
from exdate.server.tokens import Caller, issue

from . import market
from .calls import trade

CALLS, CLIENTS, TURNS = 480, 16, 9

Call = Callable[[int], object]


@contextmanager
def serving(database: str) -> Iterator[tuple[int, str]]:
    """Run `exdate serve` on a database. Give its port, and a writer's token."""
    with tempfile.TemporaryDirectory() as folder:
        tokens = Path(folder, "tokens.toml")
        token = issue(tokens, Caller(name="bench", role="writer"))
        command = [sys.executable, "-m", "exdate", "serve", "--port", "0", "--db", database]
        server: Any = subprocess.Popen(
            [*command, "--tokens", str(tokens)], stdout=subprocess.PIPE, text=True
        )
        try:
            yield int(re.findall(r":(\d+)/", server.stdout.readline())[0]), token
        finally:
            server.terminate()


def _connect(port: int, token: str) -> Callable[[str, str, bytes | None], None]:
    connection = HTTPConnection("127.0.0.1", port)
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}

    def request(method: str, path: str, body: bytes | None) -> None:
        connection.request(method, path, body, headers)
        response = connection.getresponse()
        if not (response.status == 200 and json.load(response)["commit"]):
            raise RuntimeError(f"the server answered {response.status}, or made no commit.")

    return request


def post_trade(port: int, token: str, path: str) -> Callable[[dict[str, Any]], None]:
    """Return a function that posts one trade. All its calls use one connection."""
    request = _connect(port, token)
    return lambda fields: request(
        "POST", path, json.dumps({"trades": [fields]}, default=str).encode()
    )


def _http(port: int, token: str, job: str) -> Call:
    if job == "trade":
        post = post_trade(port, token, "/v1/records")
        return lambda n: post(trade(n))
    request = _connect(port, token)
    return lambda n: request("GET", f"/v1/positions?account={market.account(n % 97)}", None)


def _python(ledger: Ledger, job: str) -> Call:
    if job == "trade":
        return lambda n: ledger.record([Trade(**trade(n))])
    return lambda n: ledger.positions(account=market.account(n % 97))


def _share(make: Callable[[], Call], numbers: range) -> None:
    call = make()
    for n in numbers:
        call(n)


def _rate(pool: Any, make: Callable[[], Call], clients: int, first: int) -> float:
    shares, start = (
        [range(first + c, first + CALLS, clients) for c in range(clients)],
        time.perf_counter(),
    )
    list(pool.map(partial(_share, make), shares))
    return CALLS / (time.perf_counter() - start)


def main(database: str) -> None:
    figures, first = {}, 0
    with (
        multiprocessing.Pool(CLIENTS) as processes,
        serving(database) as (port, token),
        Ledger.open(database) as ledger,
        ThreadPoolExecutor(CLIENTS) as threads,
    ):
        for job, clients in (("trade", 1), ("trade", CLIENTS), ("account", 1)):
            turns = []
            for _ in range(TURNS):
                ours = _rate(threads, partial(_python, ledger, job), clients, first)
                served = _rate(processes, partial(_http, port, token, job), clients, first + CALLS)
                turns.append((ours, served, served / ours))
                first += 2 * CALLS
            figures[f"{job} {clients}"] = list(map(median, zip(*turns, strict=True)))
    print(json.dumps(figures))


if __name__ == "__main__":
    main(sys.argv[1])
