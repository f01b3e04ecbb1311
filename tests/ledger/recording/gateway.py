"""A gateway's threads, each sending its numbered calls with `batch` and repeating any that fails.

As a program, it prints a line for each call as soon as that is acknowledged, and never stops.
"""

import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import count

from exdate import Ledger, StorageError

from tests.book import FUTURE, call, trade

THREADS = 16


def records_of(name):
    """Two trades, so that half of a call would show."""
    return [trade(1, FUTURE, id=f"{name}a"), trade(1, call(700), id=f"{name}b")]


def send(ledger, name, errors):
    """Return the receipt of a call, once it has one. Every second call has a request id."""
    request_id = name if int(name[-1]) % 2 else None
    end = time.monotonic() + 60
    while True:
        try:
            return ledger.record(records_of(name), batch=True, request_id=request_id)
        except StorageError as error:
            errors.append(error.code)
            if time.monotonic() > end:
                raise
            time.sleep(0.05)


def commits_by_call(ledger):
    """Return the commit of each call that the log has. Fail if it has part of one, or one twice."""
    commits = {}
    for movement in ledger.journal(account="A"):
        commits.setdefault(movement.reference[:-1], []).append(movement.commit)
    assert all(len(both) == 2 and both[0] == both[1] for both in commits.values())
    return {name: both[0] for name, both in commits.items()}


def main(database):
    def send_for_ever(thread):
        for number in count():
            name = f"G{thread}-{number}"
            receipt = send(ledger, name, [])
            os.write(1, f"{name} {receipt.commit}\n".encode())

    with Ledger.open(database, actor="gateway") as ledger, ThreadPoolExecutor(THREADS) as threads:
        list(threads.map(send_for_ever, range(THREADS)))


if __name__ == "__main__":
    main(sys.argv[1])
