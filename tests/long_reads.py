"""Queries that hold their thread and their connection until a test lets them end."""

import threading
import time


class LongReads:
    """Give `on_sql` to a ledger. A `prolonged` query then stops at its first statement."""

    def __init__(self):
        self._thread = threading.local()
        self._may_end = threading.Event()
        self._starts = []

    @property
    def started(self):
        return len(self._starts)

    def prolonged(self, query):
        def run(*arguments, **options):
            self._thread.must_wait = True
            return query(*arguments, **options)

        return run

    def on_sql(self, _statement, _seconds):
        if getattr(self._thread, "must_wait", False):
            self._thread.must_wait = False
            self._starts.append(threading.get_ident())
            self._may_end.wait(60)

    def end(self):
        self._may_end.set()


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
