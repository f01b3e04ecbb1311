"""The threads on which requests run, and how callers share them.

Writes, queries and /health each have threads of their own, so none can use up another's. A request
that waits for its turn holds no thread and no connection.

One token may run only a few queries at once. Writes have no such share: they wait for the ledger's
lock in any case, and a gateway's concurrent writes can be batched only if they all reach it.
"""

from collections.abc import Awaitable, Callable
from contextlib import AsyncExitStack
from dataclasses import dataclass, field
from functools import partial

from anyio import CancelScope, CapacityLimiter, move_on_after, to_thread
from anyio.lowlevel import RunVar
from starlette.requests import Request
from starlette.responses import Response

from ..adapters.store.read_limit import with_priority
from ..domain.errors import StorageError, quoted

WRITE_THREADS = 500
HEALTH_THREADS = 2
QUERY_THREADS = 8  # As many as the connections that a ledger on PostgreSQL lends to queries.
QUERIES_PER_TOKEN = 3
MAX_WAITING_PER_TOKEN = 200
MAX_WAIT_SECONDS = 30

Work = Callable[[], Response]
"""All that is left to do for a request once its body has been received."""

RunWork = Callable[[Request, Work], Awaitable[Response]]
"""One of the methods of `Workers`."""


@dataclass
class _Limiters:
    """The limits of one event loop. A request holds its place in one until its work has ended.

    AnyIO calls a limiter's free places `available_tokens`. They are not the callers' tokens.
    """

    writes: CapacityLimiter = field(default_factory=lambda: CapacityLimiter(WRITE_THREADS))
    # The writes that are running or waiting. The limiter's own count would miss those that arrive
    # together, because `to_thread.run_sync` lets other tasks run before it joins the queue.
    writes_admitted: int = 0
    health: CapacityLimiter = field(default_factory=lambda: CapacityLimiter(HEALTH_THREADS))
    queries: CapacityLimiter = field(default_factory=lambda: CapacityLimiter(QUERY_THREADS))
    # `to_thread.run_sync` must be given a limiter, and waits at it with no time limit. So a query
    # waits at `queries` first, and then always finds room at this one.
    query_threads: CapacityLimiter = field(default_factory=lambda: CapacityLimiter(QUERY_THREADS))
    shares: dict[str, CapacityLimiter] = field(default_factory=dict)  # By the token's name.


async def _run_on_thread(work: Work, limiter: CapacityLimiter) -> Response:
    """Wait for the work to end, unless the server is stopping and cancels the request's task.

    Without `abandon_on_cancel`, newer releases of anyio wait even then, so a write that waits for
    the lock would keep the server from stopping. The shield holds off every other cancellation,
    such as a host's middleware may make when the client leaves.
    """
    with CancelScope(shield=True):
        response = await to_thread.run_sync(work, limiter=limiter, abandon_on_cancel=True)
    return response  # noqa: RET504 - To mypy, a scope may swallow an exception and go on.


class Workers:
    """Runs the work of one application's requests on worker threads.

    Args:
        has_tokens: If false, all requests come from one local caller, who may use every thread.
    """

    def __init__(self, *, has_tokens: bool) -> None:
        self._queries_per_caller = QUERIES_PER_TOKEN if has_tokens else QUERY_THREADS
        # A limiter works within one event loop, and a test client may start one for each request.
        self._limiters_of_loop: RunVar[_Limiters] = RunVar("exdate_limiters")

    async def run_write(self, request: Request, work: Work) -> Response:
        """Run a write or a dry run. What it reads on the way does not wait behind queries.

        Raises:
            StorageError: `busy` if every thread for writes is in use, and as many more are waiting.
        """
        limiters = self._limiters()
        if limiters.writes_admitted >= 2 * WRITE_THREADS:
            raise StorageError(f"{2 * WRITE_THREADS:,} writes are waiting already.", "busy")
        limiters.writes_admitted += 1
        try:
            return await _run_on_thread(partial(with_priority, work), limiters.writes)
        finally:
            limiters.writes_admitted -= 1

    async def run_health_check(self, request: Request, work: Work) -> Response:
        return await _run_on_thread(partial(with_priority, work), self._limiters().health)

    async def run_without_ledger(self, request: Request, work: Work) -> Response:
        """Run brief work that never uses the database, such as signing in."""
        return await to_thread.run_sync(work)

    async def run_query(self, request: Request, work: Work) -> Response:
        """Run a query, once its token's share and the server both have room for it.

        Raises:
            StorageError: `busy` if the token has too many queries waiting, or this waits too long.
        """
        limiters = self._limiters()
        name = request.scope["caller"].name
        if name not in limiters.shares:
            limiters.shares[name] = CapacityLimiter(self._queries_per_caller)
        share = limiters.shares[name]
        if share.statistics().tasks_waiting >= MAX_WAITING_PER_TOKEN:
            problem = f"the token {quoted(name)} has {MAX_WAITING_PER_TOKEN} queries waiting."
            raise StorageError(problem, "busy")

        must_wait = not (share.available_tokens and limiters.queries.available_tokens)
        async with AsyncExitStack() as places:
            with move_on_after(MAX_WAIT_SECONDS) as waiting:
                await places.enter_async_context(share)
                await places.enter_async_context(limiters.queries)
            if waiting.cancelled_caught:
                problem = f"a query of {quoted(name)} waited {MAX_WAIT_SECONDS} s for its turn."
                raise StorageError(problem, "busy")
            if must_wait and await request.is_disconnected():
                raise StorageError(f"{quoted(name)} left before its query's turn came.", "busy")
            return await _run_on_thread(work, limiters.query_threads)

    def _limiters(self) -> _Limiters:
        try:
            return self._limiters_of_loop.get()
        except LookupError:
            limiters = _Limiters()
            self._limiters_of_loop.set(limiters)
            return limiters
