"""Telling a reader's own failure from an exception that merely passed through it."""

from itertools import pairwise
from traceback import walk_tb


def is_an_interrupt(error: BaseException) -> bool:
    """A signal handler may raise anything. It is known by its argument: its caller's frame."""
    if not isinstance(error, Exception):
        return type(error).__name__ != "PanicException"  # That is a Rust reader's own.
    for (caller, _), (called, _) in pairwise(walk_tb(error.__traceback__)):
        for given in called.f_locals.values():
            if any(its is caller for its in (given if type(given) is tuple else [given])):
                return True
    return False
