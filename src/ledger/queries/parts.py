"""Long answers come in parts, each read in a transaction of its own at the same commit."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager
from datetime import date

from .view import View

ROWS_IN_A_PART = 20_000  # A day is never split.

Reopen = Callable[[], AbstractContextManager[View]]
"""The same view again."""


def runs_of_days(counts: Mapping[date, int]) -> Iterator[tuple[date, date]]:
    """The first and last day of each part."""
    run, rows = list[date](), 0
    for day in sorted(counts):
        if run and rows + counts[day] > ROWS_IN_A_PART:
            yield run[0], run[-1]
            run, rows = [], 0
        run.append(day)
        rows += counts[day]
    if run:
        yield run[0], run[-1]
