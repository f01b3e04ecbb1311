"""Requests a second over loopback, beside the same calls from Python. Prints them as JSON."""

import json
import multiprocessing
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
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


def _http(port: int, token: str, job: str) -> Call:
    connection = HTTPConnection("127.0.0.1", port)
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}

    def call(n: int) -> None:
        if job == "trade":
            body = json.dumps({"trades": [trade(n)]}, default=str).encode()
            connection.request("POST", "/v1/records", body, headers)
        else:
            connection.request(
                "GET", f"/v1/positions?account={market.account(n % 97)}", None, headers
            )
        response = connection.getresponse()
        if not (json.load(response)["commit"] and response.status == 200):
            sys.exit("the server did not do it.")

    return call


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
    with tempfile.TemporaryDirectory() as folder, multiprocessing.Pool(CLIENTS) as processes:
        token = issue(tokens := Path(folder, "tokens.toml"), Caller(name="bench", role="writer"))
        command = [sys.executable, "-m", "exdate", "serve", "--port", "0", "--db", database]
        server: Any = subprocess.Popen(
            [*command, "--tokens", str(tokens)], stdout=subprocess.PIPE, text=True
        )
        try:
            port = int(re.findall(r":(\d+)/", server.stdout.readline())[0])
            with Ledger.open(database) as ledger, ThreadPoolExecutor(CLIENTS) as threads:
                for job, clients in (("trade", 1), ("trade", CLIENTS), ("account", 1)):
                    turns = []
                    for _ in range(TURNS):
                        ours = _rate(threads, partial(_python, ledger, job), clients, first)
                        served = _rate(
                            processes, partial(_http, port, token, job), clients, first + CALLS
                        )
                        turns.append((ours, served, served / ours))
                        first += 2 * CALLS
                    figures[f"{job} {clients}"] = list(map(median, zip(*turns, strict=True)))
        finally:
            server.terminate()
    print(json.dumps(figures))


if __name__ == "__main__":
    main(sys.argv[1])
