"""Making calls of `record(batch=True)` wait together, so that a test does not depend on timing."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial


def waiting_calls(ledger):
    """How many calls are in the queue, with the one that leads and is waiting for the lock."""
    queue = ledger._call_queues.of_this_process()
    return len(queue._waiting) + len(queue._taken)


def wait_for(condition):
    end = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.001)


@contextmanager
def lock_held(ledger):
    """Hold the write lock from another thread, by a dry run that has nothing to record."""
    has_it, is_released = threading.Event(), threading.Event()

    def nothing():
        has_it.set()
        is_released.wait(60)
        yield from ()

    holder = threading.Thread(target=lambda: ledger.record(nothing(), dry_run=True))
    holder.start()
    try:
        assert has_it.wait(30)
        yield
    finally:
        is_released.set()
        holder.join()


def outcomes_of(ledger, *functions):
    """Queue the functions' calls up in order, let them go, and return each result or exception."""
    with ThreadPoolExecutor(len(functions)) as threads:
        futures = []
        with lock_held(ledger):
            for number, function in enumerate(functions, 1):
                futures.append(threads.submit(function))
                wait_for(lambda number=number: waiting_calls(ledger) == number)
        return [future.exception(60) or future.result() for future in futures]


def together(ledger, *calls):
    """As `outcomes_of`. Each call is a list of records, or a pair of such a list and options."""
    with_options = [call if isinstance(call, tuple) else (call, {}) for call in calls]
    return outcomes_of(
        ledger,
        *(partial(ledger.record, records, batch=True, **how) for records, how in with_options),
    )
