"""The log, commit by commit: the latest commits, and the feed that a host follows."""

from collections.abc import Sequence

from ...adapters.store.log import Log
from ...domain.aggregate import Event
from ...domain.commits import Sealed
from ...domain.errors import ExdateError, LedgerWarning, quoted
from ...results import Commit, Rows
from ..view.ledger_view import LedgerView
from ..view.query_context import view_known_at


def latest_commits(view: LedgerView, limit: int) -> Rows[Commit]:
    """Return the last `limit` commits up to the view's, oldest first, without their events.

    It warns if there are earlier ones.
    """
    _check_limit(limit)
    last = view.commit_number
    first = max(last - limit + 1, 1)
    commits = (_commit(view.log.seal(number)) for number in range(first, last + 1))
    warnings = []
    if first > 1:
        message = (
            f"this lists only the latest {limit:,} of {last:,} commits. For the earlier ones, "
            f"raise the limit, or ask as known at commit {first - 1}."
        )
        warnings.append(LedgerWarning(message, "rows_left_out"))
    return Rows(commits, None, last, warnings)


def feed(log: Log, after: int, limit: int, expected_hash: str | None) -> list[Commit]:
    """Return up to `limit` commits that follow commit `after`, with their events.

    `expected_hash` is the hash that the reader has for commit `after`.
    """
    if expected_hash is not None:
        _require_in_chain(log, after, expected_hash)
    after = view_known_at(log, after).commit_number
    _check_limit(limit)
    commits = []
    events: list[Event] = []
    for event in log.events(after, min(after + limit, log.head.commit)):
        if isinstance(event, Sealed):  # A commit's last event.
            commits.append(_commit(event, events))
            events = []
        else:
            events.append(event)
    return commits


def _require_in_chain(log: Log, commit_number: int, expected_hash: str) -> None:
    """Refuse unless the log has this commit, with this hash."""
    if type(commit_number) is int and commit_number > log.head.commit:
        log.refuse_if_ahead(commit_number)  # Only on a standby, where it may yet arrive.
        stored_hash = None
    else:  # `view_known_at` refuses a value that names no commit.
        commit_number = view_known_at(log, commit_number).commit_number
        stored_hash = log.hash_of(commit_number)
    if stored_hash != str(expected_hash).strip().lower():
        raise ExdateError(
            f"commit {commit_number} with the hash {quoted(expected_hash)} is not in this chain. "
            "Was the ledger restored from a backup? Start the reader again from a commit that "
            "both have.",
            "cursor_not_in_chain",
        )


def _check_limit(limit: int) -> None:
    if type(limit) is not int or limit < 1:
        raise ExdateError(f"limit {quoted(limit)} must be 1 or more.", "invalid_argument")


def _commit(seal: Sealed, events: Sequence[Event] = ()) -> Commit:
    return Commit(
        commit=seal.version,  # The seals are one stream, with a version for each commit.
        time=seal.time,
        actor=seal.actor,
        reason=seal.reason,
        command=seal.command,
        files=seal.files,
        hash=seal.hash,
        events=tuple(events),
        approver=seal.approver,
    )
