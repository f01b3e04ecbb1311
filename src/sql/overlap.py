"""Letting Python prepare the next page while the database stores this one."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import chain, islice
from typing import TypeVar

T = TypeVar("T")
U = TypeVar("U")


def overlapped(prepare: Callable[[T], U], pages: Iterable[T]) -> Iterator[U]:
    """Like `map`, one page ahead. `prepare` runs on another thread. It must use no connection."""
    pages = iter(pages)
    first = list(islice(pages, 2))
    if len(first) < 2:
        yield from map(prepare, first)
        return
    with ThreadPoolExecutor(1, "exdate") as thread:
        ready = thread.submit(prepare, first[0])
        for page in chain(first[1:], pages):
            done = ready.result()
            ready = thread.submit(prepare, page)
            yield done
        yield ready.result()
