"""The queue in which a process's calls of `record(batch=True)` wait for one another.

There is no background thread. The first call in the queue is the *leader*: its own thread takes the
write lock, and then takes along the calls that have queued up behind it meanwhile. When it is done,
the next call that is still waiting leads. So a lone call waits for nobody.

A call is in one of three states. It is *waiting* in the queue, where it can give up. It is *taken*
by a leader, and must then wait for the outcome. Or it has an outcome.
"""

import os
import threading
from collections import deque
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

from ...adapters.store.transactions import Deadline
from ...domain.errors import ExdateError, StorageError
from ...results import Recording
from .shared_commit import MOST_RECORDS_SHARED, SharedCall

MOST_CALLS_WAITING = 1_000


@dataclass(eq=False)
class QueuedCall:
    """One call, from its arrival until it has an outcome.

    Attributes:
        input: Its records and its request id.
        group: Only calls with equal groups share a commit. None shares with nobody.
        deadline: When it stops waiting for its turn.
        outcome: Its receipt or its error, once a leader has given it one.
    """

    input: SharedCall
    group: Hashable | None
    deadline: Deadline
    outcome: Recording | ExdateError | None = None
    has_left: bool = False  # Its thread has gone, as after an interrupt.
    wake_up: threading.Condition = field(init=False)


class CallQueue:
    """Every call goes through `join`, then `wait_for_turn` as often as it leads, then `leave`."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._waiting: deque[QueuedCall] = deque()
        self._taken: list[QueuedCall] = []  # The leader is first. Empty if nobody is writing.

    def join(self, call: QueuedCall) -> None:
        call.wake_up = threading.Condition(self._lock)
        with self._lock:
            if len(self._waiting) >= MOST_CALLS_WAITING:
                raise StorageError(
                    f"{MOST_CALLS_WAITING:,} calls are waiting to be recorded already. Nothing was "
                    "recorded. Try again.",
                    "busy",
                )
            self._waiting.append(call)

    def wait_for_turn(self, call: QueuedCall) -> bool:
        """Return True once a call leads. Return False if it gets an outcome, or its time is up."""
        with self._lock:
            while call.outcome is None:
                if not self._taken and self._waiting[0] is call:
                    self._taken.append(self._waiting.popleft())
                    return True
                if seconds_left := call.deadline.left:
                    call.wake_up.wait(seconds_left)
                elif call in self._taken:  # Its time is up, but a leader may be storing it.
                    call.wake_up.wait()
                else:
                    self._withdraw(call)
                    break
            return False

    def take_companions(self) -> list[QueuedCall]:
        """Take the waiting calls that can share the leader's commit. Return it and them."""
        with self._lock:
            leader = self._taken[0]
            if leader.group is not None and self._waiting:
                room = MOST_RECORDS_SHARED - len(leader.input.records)
                left_waiting: deque[QueuedCall] = deque()
                for call in self._waiting:
                    if call.group == leader.group and len(call.input.records) <= room:
                        room -= len(call.input.records)
                        self._taken.append(call)
                    else:
                        left_waiting.append(call)
                self._waiting = left_waiting
            return list(self._taken)

    def end_turn(self) -> None:
        """Wake the taken calls, and let the next one lead.

        A taken call with no outcome goes back to the front of the queue.
        """
        with self._lock:
            unfinished = [call for call in self._taken if not (call.outcome or call.has_left)]
            self._waiting.extendleft(reversed(unfinished))
            self._release_taken()

    def leave(self, call: QueuedCall) -> None:
        """Take a call out, in whatever state it is. This is safe to repeat.

        If it is the leader, its turn was cut short, and it may or may not have made its commit.
        """
        with self._lock:
            call.has_left = True
            if self._taken and self._taken[0] is call:
                for companion in self._taken[1:]:
                    companion.outcome = companion.outcome or _leader_was_stopped()
                self._release_taken()
            elif call.outcome is None and call in self._waiting:
                self._withdraw(call)

    def _release_taken(self) -> None:
        _wake(self._taken)
        self._taken = []
        self._wake_the_next_leader()

    def _withdraw(self, call: QueuedCall) -> None:
        self._waiting.remove(call)
        self._wake_the_next_leader()

    def _wake_the_next_leader(self) -> None:
        if self._waiting and not self._taken:
            _wake([self._waiting[0]])


class CallQueues:
    """A queue for each process, since a fork copies a queue and not the threads that are in it."""

    def __init__(self) -> None:
        self._by_process_id: dict[int, CallQueue] = {}

    def of_this_process(self) -> CallQueue:
        process_id = os.getpid()
        if process_id not in self._by_process_id:
            self._by_process_id.setdefault(process_id, CallQueue())  # Two threads may get here.
        return self._by_process_id[process_id]


def _wake(calls: Iterable[QueuedCall]) -> None:
    for call in calls:
        call.wake_up.notify()


def _leader_was_stopped() -> StorageError:
    return StorageError(
        "the thread that was writing this call's commit was stopped, so the commit may or may not "
        "be stored. Repeating the call is safe.",
        "outcome_unknown",
    )
