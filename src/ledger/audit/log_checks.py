"""Checking that the log is as it was written, without decoding its events.

A sound log has rows numbered 1, 2, 3 with no gap, and ends in a seal. Each seal has the hash of its
commit's rows and of the commit before. `exdate_head` names the last commit.

The log is fetched in blocks of rows, as text with one line for each row. `ChainCheck` cuts a block
after each seal, and hashes the *pieces*. Its `damaged` is the first commit whose hash is wrong.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ...adapters.store import log_search, schema
from ...adapters.store.chain import ChainCheck
from ...adapters.store.log import Log
from ...domain.errors import DamageError, quoted
from ...results import Verification

_WRONG_HASH = "its events do not give its hash."
_NOT_IN_TURN = "its events are not numbered in turn."
_WRONG_HEAD = "exdate_head does not match it."


class DamagedCommitError(DamageError):
    """The first commit that fails a check. `verdict` says how far the log is sound."""

    def __init__(
        self, log: Log, bad_commit: int, cause: object, *, last_sound: int | None = None
    ) -> None:
        super().__init__(f"commit {bad_commit} is damaged: {cause}")
        if last_sound is None:
            last_sound = bad_commit - 1
        self.verdict = Verification(
            ok=False,
            commit=last_sound,
            hash=log.hash_of(last_sound),
            events=log.last_id(last_sound),
            bad_commit=bad_commit,
            problem=str(self),
        )


class CheckedLog(NamedTuple):
    verdict: Verification
    anchored_commit: int | None  # The commit that has the hash which was looked for, if any has.


def check_log(log: Log) -> Verification:
    """Check the whole log, or raise `DamagedCommitError`."""
    return check_log_and_find(log, None).verdict


def check_log_and_find(log: Log, wanted_hash: str | None) -> CheckedLog:
    """Check the whole log, and find the commit that has a hash in the same pass."""
    if log.recorder.select_notifications(None, 1, stop=0):  # Any row with an id of 0 or less.
        raise DamagedCommitError(log, 1, "the log has a row before event 1.")
    chain = ChainCheck(1, schema.GENESIS)
    end = log.end()
    anchored_commit = 0 if wanted_hash == schema.GENESIS else None
    rows_seen = 0
    for ids in log_search.blocks(0, end):
        for piece in chain.pieces(log_search.text(log.session, ids)):
            rows_seen += piece.count(b"\n")
            if wanted_hash and not anchored_commit and piece.endswith(_end_of_seal(wanted_hash)):
                anchored_commit = chain.commit
        if chain.damaged:
            raise DamagedCommitError(log, chain.damaged, _WRONG_HASH)
        if rows_seen != ids[-1]:  # With no gap, there are as many rows so far as the last id says.
            bad_commit = _commit_with_a_gap(log, ids)
            raise DamagedCommitError(log, bad_commit, _NOT_IN_TURN)
    last_commit = chain.commit - 1
    _check_end_of_log(log, last_commit, chain.hash, end)
    verdict = Verification(ok=True, commit=last_commit, hash=chain.hash, events=end)
    return CheckedLog(verdict, anchored_commit)


def check_log_without_indexes(log: Log) -> Verification:
    """Check the log's hashes and versions, while one of its indexes is faulty.

    This tells a damaged log, which needs a backup, from a damaged index, which can be made again.
    The other checks search the indexes, and so would blame a sound commit.
    """
    chain = ChainCheck(1, schema.GENESIS)
    verdict = Verification(ok=True, commit=0, hash=schema.GENESIS, events=0)
    versions: dict[str, int] = {}
    cause = None
    with log_search.all_without_an_index(log.session) as rows:
        for expected_id, (id, stream, version, line) in enumerate(rows, 1):
            if verdict.commit == log.head.commit:
                break  # Later rows may be another writer's. `check_log` judges them.
            versions[stream] = versions.get(stream, 0) + 1
            if id != expected_id:
                cause = _NOT_IN_TURN
            elif version != versions[stream]:
                cause = f"event {id} should be version {versions[stream]} of {quoted(stream)}."
            else:
                list(chain.pieces(line or b""))  # The chain hashes each piece as it hands it out.
                cause = _WRONG_HASH if chain.damaged else None
            if cause:
                break
            if chain.commit > verdict.commit + 1:
                verdict = Verification(ok=True, commit=chain.commit - 1, hash=chain.hash, events=id)
    if verdict.commit == log.head.commit:
        return verdict
    bad_commit = verdict.commit + 1
    problem = f"commit {bad_commit} is damaged: {cause or 'it is missing, or has no seal.'}"
    return replace(verdict, ok=False, bad_commit=bad_commit, problem=problem)


def checked_text(log: Log, first: int, last: int) -> Iterator[tuple[int, bytes]]:
    """Yield a run of commits in pieces of whole lines, each after the number of its commit.

    The hashes are checked, given that of the commit before. Read to the end, which is where a
    wrong one raises `DamagedCommitError`.
    """
    chain = ChainCheck(first, log.hash_of(first - 1))
    for ids in log_search.blocks(log.last_id(first - 1), log.last_id(last)):
        for text in chain.pieces(log_search.text(log.session, ids)):
            yield min(chain.commit, last), text  # Only a stray seal takes it past the last.
    if chain.damaged or chain.commit != last + 1:
        raise DamagedCommitError(log, chain.damaged or last, _WRONG_HASH)


def check_commits_after(log: Log, commit_number: int) -> None:
    """Check that the commits after one follow from it, and lead to the head."""
    for _ in checked_text(log, commit_number + 1, log.head.commit):
        pass  # Only the hashes matter.
    check_head(log)


def check_head(log: Log) -> None:
    """Check that the log ends with the commit that `exdate_head` names."""
    head = log.head
    if log.hash_of(head.commit) != head.hash or log.end() != log.last_id(head.commit):
        raise DamagedCommitError(log, head.commit, _WRONG_HEAD)


def _end_of_seal(commit_hash: str) -> bytes:
    """Return how a seal's stored line ends. The hash is the last field of its JSON."""
    return f'"hash":"{commit_hash}"}}\n'.encode()


def _check_end_of_log(log: Log, last_commit: int, last_hash: str, end: int) -> None:
    head = log.head
    if log.last_id(last_commit) != end:
        raise DamagedCommitError(log, last_commit + 1, "the log ends in events that have no seal.")
    if head.commit > last_commit:
        cause = f"it is missing. The head is at commit {head.commit}."
        raise DamagedCommitError(log, last_commit + 1, cause)
    last_time = log.seal(last_commit).time.isoformat() if last_commit else None
    if head.commit != last_commit or head.hash != last_hash or head.time != last_time:
        # Only the head's row is wrong. The commit that it should name passed every check.
        raise DamagedCommitError(log, last_commit, _WRONG_HEAD, last_sound=last_commit)


def _commit_with_a_gap(log: Log, ids: range) -> int:
    """Return the commit in which the first of these ids that has no row would be."""
    stored_ids = {id for *_, id in log_search.page(log.session, ids)}
    missing_id = next((id for id in ids if id not in stored_ids), ids[0])
    try:
        commit_number, _ = log_search.commit_holding(log.session, missing_id)
    except DamageError:
        return log.head.commit + 1
    return commit_number
