"""Stopping a replay at the commit of a signed checkpoint, and not at the ledger's head.

The replay is then as known at that commit, or at an earlier one. It hashes no later commit, so it
cannot vouch for what they changed. Its result says how many there are.
"""

from datetime import date

from ....adapters.store import log_search
from ....adapters.store.log import Log
from ....domain.closing import MONEY
from ....domain.errors import ExdateError
from ....results import Checkpoint, SignedHead
from ..log_checks import checked_text
from ..signing import AcceptedCheckpoint
from .close_history import CloseHistory


def why_not_of_this_log(log: Log, checkpoint: Checkpoint) -> str | None:
    """Return what is wrong if the log's commit with the checkpoint's number lacks its hash."""
    number = checkpoint.commit
    if number > log.head.commit and (standby_hint := log.standby_hint()):
        return f"the checkpoint's commit, {number}, has not arrived here.{standby_hint}"
    if number > log.head.commit or log.hash_of(number) != checkpoint.hash:
        return (
            f"commit {number} is not that of the checkpoint: the log was rewritten or cut short, "
            "or the checkpoint is of another ledger."
        )
    return None


def refuse_if_before_the_close(log: Log, day: date, checkpoint: Checkpoint) -> None:
    """Refuse a checkpoint at which a closed day was still open. Its dues would go unchecked."""
    close = CloseHistory(log, day, log.head.commit).own
    if close and close.row_id > log.last_id(checkpoint.commit):
        close_commit, _ = log_search.commit_holding(log.session, close.row_id)
        raise ExdateError(
            f"the checkpoint is of commit {checkpoint.commit}, and {day} was closed later, in "
            f"commit {close_commit}. Give a later checkpoint, or none.",
            "invalid_argument",
        )


def refuse_if_before_the_commit(commit_number: int, checkpoint: Checkpoint) -> None:
    """Refuse a `known_at` that the checkpoint does not cover."""
    if commit_number > checkpoint.commit:
        raise ExdateError(
            f"known-at asks for commit {commit_number}, and the checkpoint covers only the commits "
            f"up to {checkpoint.commit}. Give a later checkpoint, or none.",
            "invalid_argument",
        )


def tie_to_checkpoint(
    log: Log, day: date, commit_number: int, signed: AcceptedCheckpoint
) -> SignedHead:
    """Check the chain from a replay's commit on to the checkpoint's, or raise `DamageError`."""
    for _ in checked_text(log, commit_number + 1, signed.checkpoint.commit):
        pass  # Only the hashes matter.
    return SignedHead(
        commit=signed.checkpoint.commit,
        hash=signed.checkpoint.hash,
        signer=signed.signer,
        later_commits=log.head.commit - commit_number,
        changed_in=_later_corrections(log, day, commit_number),
    )


def _later_corrections(log: Log, day: date, commit_number: int) -> tuple[int, ...]:
    """Return the commits after one whose records of corrections name a closed day."""
    # The stored JSON of a `ClosedDaysCorrected` can name the day in two of its fields.
    in_moved = f'"date":"{day}"'.encode()  # Some money moved on the day.
    in_reached = f'["{day}",'.encode()  # The day's controls must be checked again.
    last_replayed_id = log.last_id(commit_number)
    ids = [
        row.id
        for row in log_search.rows_containing(log.session, MONEY, f'"{day}"', log.end())
        if row.id > last_replayed_id and (in_moved in row.state or in_reached in row.state)
    ]
    return tuple(log_search.commits_holding(log.session, ids))
