"""Runs an engine in a worker process, and reports the first case that is a fault.

A hang in a regular expression, or a failed allocation in a library written in Rust, never returns
to Python. So the limits are the kernel's, and the worker copies each case to shared memory before
it tries it. However the worker dies, its parent then knows the case. This needs Linux.
"""

import ctypes
import faulthandler
import multiprocessing
import os
import resource
import signal
import sys
import traceback
from pathlib import Path
from typing import NamedTuple

from exdate import ExdateError

LARGEST_CASE = 2**20  # In bytes.
_PATIENCE = 20  # A worker that only waits is stopped after this many times its CPU limit.
_LOG_LINES_SHOWN = 30
_STATUS_AFTER_A_TRACEBACK = 81
_STATUS_AFTER_MEMORY_RAN_OUT = 82

_processes = multiprocessing.get_context("fork")


class Caps(NamedTuple):
    seconds: float = 5  # Of CPU time, for one case.
    memory: int = 500 * 2**20  # Bytes that the worker may grow by, over all its cases.


class FuzzFault(NamedTuple):
    kind: str  # "traceback", "hang", "memory" or "crash".
    case: bytes
    details: str  # What the worker printed, such as the traceback.


class WorkerResult(NamedTuple):
    tried: int
    accepted: int  # How many of those were read, and not refused.
    fault: FuzzFault | None


class _Progress(ctypes.Structure):
    """What the worker shares with its parent."""

    _fields_ = (
        ("tried", ctypes.c_long),
        ("accepted", ctypes.c_long),
        ("case_size", ctypes.c_long),
        ("case", ctypes.c_ubyte * LARGEST_CASE),
    )


def watch(engine, read, caps, log_path):
    """Call `engine(try_case)` in a worker, until it returns or a case is a fault.

    `try_case(data)` calls `read(data)` under the caps. The worker's output goes to `log_path`.
    """
    progress = _processes.RawValue(_Progress)
    worker = _processes.Process(target=_work, args=(engine, read, caps, log_path, progress))
    worker.start()
    try:
        tried_before = None
        while worker.is_alive() and progress.tried != tried_before:
            tried_before = progress.tried
            worker.join(caps.seconds * _PATIENCE)
        status = worker.exitcode  # None if it is still waiting.
    finally:
        worker.kill()
        worker.join()
    fault = None
    if status != 0:
        details = _details_in(Path(log_path).read_text(errors="replace"))
        case = ctypes.string_at(progress.case, progress.case_size)
        fault = FuzzFault(_kind_of_fault(status, details), case, details)
    return WorkerResult(progress.tried, progress.accepted, fault)


def _details_in(log):
    """Return the start of a hung worker's stack, which is innermost first, or else the log's end."""
    _, heading, stack = log.rpartition("Stack (most recent call first):")
    if heading:
        lines = (heading + stack).splitlines()[:_LOG_LINES_SHOWN]
    else:
        lines = log.splitlines()[-_LOG_LINES_SHOWN:]
    return "\n".join(line[:200] for line in lines)


def _kind_of_fault(status, details):
    if status in (None, -signal.SIGPROF):
        return "hang"
    if status == _STATUS_AFTER_MEMORY_RAN_OUT or "memory allocation of" in details:  # From Rust.
        return "memory"
    return "traceback" if status == _STATUS_AFTER_A_TRACEBACK else "crash"


def _work(engine, read, caps, log_path, progress):
    sys.stderr = open(log_path, "w", buffering=1, errors="replace")  # noqa: SIM115
    os.dup2(sys.stderr.fileno(), 2)
    _cap_memory(caps.memory)
    # At the timer's signal, this prints the stack. The signal's default action then ends the worker.
    faulthandler.register(signal.SIGPROF, all_threads=False, chain=True)

    def try_case(data):
        ctypes.memmove(progress.case, data, min(len(data), LARGEST_CASE))
        progress.case_size = min(len(data), LARGEST_CASE)
        progress.tried += 1
        signal.setitimer(signal.ITIMER_PROF, caps.seconds)
        try:
            read(data)
            progress.accepted += 1
        except BaseException as error:
            _exit_unless_clean(error)
        signal.setitimer(signal.ITIMER_PROF, 0)

    engine(try_case)


def _cap_memory(growth):
    pages_in_use = int(Path("/proc/self/statm").read_text().split()[0])
    limit = pages_in_use * resource.getpagesize() + growth
    resource.setrlimit(resource.RLIMIT_AS, (limit, resource.getrlimit(resource.RLIMIT_AS)[1]))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def _exit_unless_clean(error):
    """End the worker, unless this is a refusal. One that memory running out has caused is a fault."""
    cause = error
    while cause is not None and not isinstance(cause, MemoryError):
        cause = cause.__context__
    if cause is None and isinstance(error, ExdateError):
        return
    try:
        traceback.print_exception(cause or error)
    finally:  # Printing may run out of memory too.
        os._exit(_STATUS_AFTER_MEMORY_RAN_OUT if cause else _STATUS_AFTER_A_TRACEBACK)
