"""Tells a fault in a file from an interrupt that arrived while the file was being read.

Libraries raise almost anything for a damaged file, so our readers catch broadly. But a host's
signal handler, such as a timeout, can also raise anything, and that must reach the host unchanged.
"""

from itertools import pairwise
from traceback import walk_tb
from types import FrameType


def is_an_interrupt(error: BaseException) -> bool:
    """Return whether an error is one such as KeyboardInterrupt, or came from a signal handler."""
    if not isinstance(error, Exception):
        return type(error).__name__ != "PanicException"  # A panic is a Rust reader's own failure.
    frames = [frame for frame, _ in walk_tb(error.__traceback__)]
    return any(_is_signal_handler(called, caller) for caller, called in pairwise(frames))


def _is_signal_handler(called: FrameType, caller: FrameType) -> bool:
    """Recognise a handler by its arguments: Python passes it the frame that it interrupted."""
    for local in called.f_locals.values():
        arguments = local if type(local) is tuple else (local,)  # It may take `*args`.
        if any(argument is caller for argument in arguments):
            return True
    return False
