"""Verifying a ledger: that its log is sound, and that its read tables are what the log gives.

Someone who can write to the database can rewrite the log with new hashes. Only a hash that was kept
elsewhere shows that. Such a hash *anchors* its commit, and so all the commits before it.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from ...adapters.files import checkpoints
from ...adapters.store import schema
from ...adapters.store.database import Database, in_scratch
from ...adapters.store.log import Log
from ...domain.errors import DamageError, ExdateError, quoted
from ...projections import tables
from ...projections.fingerprint import Fingerprint
from ...results import Checkpoint, Verification
from ..argument_types import Output, Progress
from .log_checks import DamagedCommitError, check_commits_after, check_log_and_find
from .mismatches import Mismatch, first_mismatch
from .reprojection import project_log


def verify_ledger(
    database: Database, anchor_hash: str | None, progress: Progress | None
) -> Verification:
    """Verify everything, and that some commit has the `anchor_hash` if one is given."""
    return _verdict_of(database, lambda log: _verify_all(log, anchor_hash, progress))


def verify_against_checkpoint(
    database: Database,
    checkpoint_file: Output,
    signers_file: Output,
    *,
    new_only: bool,
    progress: Progress | None,
) -> Verification:
    """Verify with a signed checkpoint's hash as the anchor."""
    signed = checkpoints.read(Path(checkpoint_file), Path(signers_file))
    if signed is None:
        problem = f"{checkpoint_file} was changed, or none of the listed signers has signed it."
        return _nothing_verified(problem)
    checkpoint, signer = signed

    def verify(log: Log) -> Verification:
        if new_only:
            return replace(_verify_since(log, checkpoint), signer=signer, new_only=True)
        return replace(_verify_all(log, checkpoint.hash, progress), signer=signer)

    return _verdict_of(database, verify)


def _verdict_of(database: Database, verify: Callable[[Log], Verification]) -> Verification:
    """Run a check. Damage that stops it from even starting is a verdict too, and no error."""
    try:
        return database.read(verify, must_exist=True)
    except DamageError as error:
        return _nothing_verified(str(error))


def _nothing_verified(problem: str) -> Verification:
    return Verification(ok=False, commit=0, hash="", events=0, problem=problem)


def _verify_all(log: Log, anchor_hash: str | None, progress: Progress | None) -> Verification:
    if anchor_hash is not None:
        anchor_hash = _checked_hash(anchor_hash)
    try:
        verdict, anchored = check_log_and_find(log, anchor_hash)
        if anchor_hash is not None:
            if anchored is None:
                return replace(verdict, ok=False, problem=_anchor_not_found(log, anchor_hash))
            verdict = replace(verdict, anchored=anchored, unanchored=verdict.commit - anchored)
        mismatch = _compare_read_tables(log, progress)
    except DamagedCommitError as error:
        return error.verdict
    if mismatch:
        return replace(verdict, ok=False, bad_commit=mismatch.commit, problem=mismatch.problem)
    return verdict


def _checked_hash(text: str) -> str:
    commit_hash = text.strip().lower()
    if not re.fullmatch("[0-9a-f]{64}", commit_hash):
        raise ExdateError(
            f"head {quoted(text)} is not a hash of 64 hexadecimal digits.", "invalid_argument"
        )
    return commit_hash


def _anchor_not_found(log: Log, anchor_hash: str) -> str:
    """Word the problem. On a standby database, the commit may only be late in arriving."""
    if standby_hint := log.standby_hint():
        return f"no commit has the hash {anchor_hash}.{standby_hint}"
    return f"no commit has the hash {anchor_hash}: the log was rewritten or cut short."


def _verify_since(log: Log, checkpoint: Checkpoint) -> Verification:
    """Check only that the checkpoint's commit has its hash, and that later ones follow from it."""
    head = log.head
    anchored = checkpoint.commit
    if anchored > head.commit or log.hash_of(anchored) != checkpoint.hash:
        problem = f"commit {anchored} is not that of the checkpoint: the log was rewritten or cut."
        return Verification(ok=False, commit=0, hash=schema.GENESIS, events=0, problem=problem)
    try:
        check_commits_after(log, anchored)
    except DamagedCommitError as error:
        return error.verdict
    return Verification(
        ok=True,
        commit=head.commit,
        hash=head.hash,
        events=log.end() - log.last_id(anchored),
        anchored=anchored,
        unanchored=head.commit - anchored,
    )


def _compare_read_tables(log: Log, progress: Progress | None) -> Mismatch | None:
    """Fold the log into a scratch ledger, and compare that one's read tables with the stored ones.

    The table of movements is about as large as the log, so it is not copied. It is compared by a
    fingerprint: the sum of its rows' hashes. Only if that differs is the log folded again, with the
    movements, to find the row.
    """

    def fold_into(scratch: Log, fingerprint: Fingerprint | None) -> None:
        schema.drop_read_indexes(scratch.session)  # The tables are only scanned.
        project_log(log, scratch.session, progress, fingerprint)

    def compare_by_fingerprint(scratch: Log) -> tuple[bool, Mismatch | None]:
        """Return whether the movements match and, if so, the first mismatch in another table."""
        fingerprint = Fingerprint()
        fold_into(scratch, fingerprint)
        if not fingerprint.matches(log.session):
            return False, None
        return True, first_mismatch(log, scratch.session, skip=tables.movements)

    def compare_every_row(scratch: Log) -> Mismatch | None:
        fold_into(scratch, None)
        return first_mismatch(log, scratch.session)

    movements_match, mismatch = in_scratch(compare_by_fingerprint)
    return mismatch if movements_match else in_scratch(compare_every_row)
