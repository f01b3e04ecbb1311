"""Runs a function or the command in a child process, with its memory and its CPU time capped.

This is for tests of small inputs that could have a huge cost. If a reader runs away, its test fails
and the machine is unharmed. Mark such a test `external`, since it needs a second process.

    result = capped.command("import", "trades.ods")
    assert result.status == 2
    assert capped.call(count_rows, "trades.ods") == 10

Each child is forked from one process that has already imported exdate. So the first call takes
about a second, later ones take milliseconds, and no call sees what another left in memory.
"""

import io
import multiprocessing
import os
import resource
import signal
import traceback
from contextlib import redirect_stderr, redirect_stdout

from exdate import ExdateError
from exdate.cli.main import run

from tests.conftest import Result

MEMORY = 500 * 2**20  # Bytes of address space, which includes Python and exdate themselves.
SECONDS = 5  # Of CPU time, which does not depend on what else the machine is doing.
_PATIENCE = 20  # A child that only waits is stopped after this many times its CPU limit.

_processes = multiprocessing.get_context("forkserver")
_processes.set_forkserver_preload(["pytest", "exdate.cli.main", "exdate.ledger.ledger"])


class RanAwayError(AssertionError):
    """The child ran out of memory or time, crashed, or raised anything but an `ExdateError`."""


def call(function, *arguments, seconds=SECONDS, memory=MEMORY, **keywords):
    """Return `function(*arguments, **keywords)`, run in a capped child.

    The function must be defined at the top level of a module, and its arguments and result must be
    fit to pickle. The child has this process's working folder and environment.

    Raises:
        ExdateError: The function refused its input. The message and the code are kept.
        RanAwayError: It failed in any other way.
    """
    receiver, sender = _processes.Pipe(duplex=False)
    work = (function, arguments, keywords)
    child = _processes.Process(
        target=_run_in_child, args=(work, dict(os.environ), seconds, memory, sender)
    )
    child.start()
    sender.close()
    try:
        if not receiver.poll(seconds * _PATIENCE):
            raise RanAwayError(f"still waiting after {seconds * _PATIENCE} seconds")
        outcome, value = receiver.recv()
    except EOFError:
        child.join()
        if child.exitcode == -signal.SIGXCPU:
            raise RanAwayError(f"used over {seconds} seconds of CPU time") from None
        raise RanAwayError(f"the process died with status {child.exitcode}") from None
    finally:
        child.kill()
        child.join()
        receiver.close()
    if outcome == "refused":
        raise ExdateError(*value)
    if outcome == "failed":
        raise RanAwayError(value)
    return value


def command(*arguments, seconds=SECONDS, memory=MEMORY):
    """Run the `exdate` command in a capped child, and return its status, output and errors."""
    return call(_run_command, list(map(str, arguments)), seconds=seconds, memory=memory)


def _run_command(arguments):
    out = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)
    err = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)
    with redirect_stdout(out), redirect_stderr(err):
        status = run(arguments)
    return Result(status, out.buffer.getvalue().decode(), err.buffer.getvalue().decode())


def _run_in_child(work, environment, seconds, memory, sender):
    function, arguments, keywords = work
    os.environ.clear()
    os.environ.update(environment)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds + 1))
    try:
        sender.send(("returned", function(*arguments, **keywords)))
    except ExdateError as error:
        # A reader that runs out of memory may report it as a file that cannot be read.
        if _was_caused_by_memory(error):
            sender.send(("failed", f"ran out of memory, and said: {error}"))
        else:
            sender.send(("refused", (str(error), error.code)))
    except BaseException:
        sender.send(("failed", traceback.format_exc()))


def _was_caused_by_memory(error):
    while error is not None and not isinstance(error, MemoryError):
        error = error.__context__
    return error is not None
