"""`record(batch=True)`: calls that are waiting share one commit, as in a database's group commit.

Most of the cost of a small write is its commit's: the lock, the seal, the round trips and the wait
for the disk. Calls that share a commit pay that once. `call_queue` says who waits for whom, and
`shared_commit` how one commit serves several calls. Both end in the `Committer`, as any write does.
"""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

from ...adapters.store.callbacks import hosts_own_errors
from ...domain.errors import ExdateError, StorageError
from ...results import Recording
from ..commit.committer import Committer, PreparedWrite, WriteOptions
from .call_queue import CallQueue, QueuedCall
from .record import Record, RecordAll
from .shared_commit import (
    CannotShare,
    RecordTogether,
    SharedCall,
    SharedRecording,
    can_share_a_commit,
)


def record_in_batch(
    committer: Committer,
    queue: CallQueue,
    records: Iterable[Record],
    options: WriteOptions,
    *,
    amend: bool,
) -> Recording:
    """Record one call's records, in a commit that other calls may share. Return once it is made."""
    _refuse_what_cannot_be_batched(committer, options)
    command = RecordAll.of(records, options, amend=amend)
    with hosts_own_errors():  # The caller's iterator runs in the caller's own thread.
        listed = list(command.records)
    write = committer.prepare(RecordAll(listed, amend), options)
    group = None
    if can_share_a_commit(listed, amend=amend):
        group = (write.options.actor, write.options.reason)
    call = QueuedCall(SharedCall(listed, write.request), group, committer.database.new_deadline())

    try:
        try:
            queue.join(call)
            while queue.wait_for_turn(call):
                _lead(committer, queue, call, write)
        finally:
            queue.leave(call)
    finally:
        queue.leave(call)  # In case an interrupt cut the first call short.

    if call.outcome is None:
        # Its time is up. It tries once, as an ordinary write that does not wait. If the lock is
        # still held, that write's refusal says why.
        return committer.commit(write, call.deadline)
    if isinstance(call.outcome, ExdateError):
        raise call.outcome
    return call.outcome


def _refuse_what_cannot_be_batched(committer: Committer, options: WriteOptions) -> None:
    if options.dry_run or options.propose or committer.preview is not None:
        raise ExdateError(
            "batch cannot be used with a dry run or a proposal, which is about one call alone. "
            "Leave batch out.",
            "invalid_argument",
        )
    if not committer.database.commits_by_itself:
        raise ExdateError(
            "batch needs a ledger that commits by itself, and this one joins your transactions. "
            "Open it on a path, a URL, or an Engine that has a pool of connections.",
            "invalid_argument",
        )


def _lead(
    committer: Committer, queue: CallQueue, leader: QueuedCall, own_write: PreparedWrite[Recording]
) -> None:
    """Make one commit, for the leader and for the calls that are waiting once it has the lock."""
    calls = [leader]
    write: PreparedWrite[Any] = own_write

    def with_companions() -> PreparedWrite[Any]:
        nonlocal calls, write
        calls = queue.take_companions()
        if len(calls) > 1:
            together = RecordTogether([call.input for call in calls])
            write = committer.prepare(together, own_write.options._replace(request_id=None))
        else:
            write = own_write
        return write

    try:
        result = committer.commit(own_write, leader.deadline, replace_once_locked=with_companions)
    except CannotShare as cannot_share:
        _regroup(calls, cannot_share.refused)
    except ExdateError as error:
        # The error is the leader's own if it was alone. So is one that follows a stored commit,
        # as an observer's does. `CallQueue.leave` then gives any companions `outcome_unknown`.
        if len(calls) == 1 or write.is_stored:
            raise
        if error.code == "outcome_unknown":
            for call in calls:
                call.outcome = StorageError(str(error), error.code)
        else:  # Nothing was stored.
            _regroup(calls, refused=())
    else:
        _hand_out(result, calls)
    queue.end_turn()


def _hand_out(result: Recording | SharedRecording, calls: Sequence[QueuedCall]) -> None:
    if isinstance(result, Recording):
        calls[0].outcome = result
        return
    for index in result.recorded:
        calls[index].outcome = result.receipt_of(index)
    for index in result.repeats:
        calls[index].group = None  # Alone, it gets its first result, or is refused.


def _regroup(calls: Sequence[QueuedCall], refused: Collection[int]) -> None:
    """Split calls that could not share a commit: the refused ones from the rest, or else in two."""
    if refused:
        for index in refused:
            calls[index].group = None
        return
    middle = len(calls) // 2
    for half in (calls[:middle], calls[middle:]):
        new_group = object()  # Equal only to itself, so no later call joins it.
        for call in half:
            call.group = new_group
